// Creates a batch of nodes that no ordinary query sees yet, and gives their ids in order.
// Placeholder: properties (each taken from row). Parameters: rows, load (this load's tag).
UNWIND $rows AS row
CREATE (n:_PlannerStaged {_load: $load, <properties>})
RETURN collect(id(n))
