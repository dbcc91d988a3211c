"""Cypher statements, one per file."""
