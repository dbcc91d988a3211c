// Creates a batch of nodes, and gives their ids in order.
// Placeholders: labels, properties (each taken from row). Parameters: rows, load (this load's tag).
UNWIND $rows AS row
CREATE (n:<labels> {_load: $load, <properties>})
RETURN collect(id(n))
