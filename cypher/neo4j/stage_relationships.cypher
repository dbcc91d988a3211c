// Joins staged nodes by a batch of relationships, and counts them.
// Placeholders: type, properties (each taken from row).
// Parameters: rows (each starts with the ids of both ends), load (this load's tag).
UNWIND $rows AS row
MATCH (a) WHERE id(a) = row[0] AND a._load = $load
MATCH (b) WHERE id(b) = row[1] AND b._load = $load
CREATE (a)-[:`<type>` {<properties>}]->(b)
RETURN count(*)
