"""Exact public transport journeys by transfers, time and price."""

__version__ = "0.1.0"
