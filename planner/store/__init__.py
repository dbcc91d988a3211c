"""Where a network is kept: Neo4j, or an embedded file."""
