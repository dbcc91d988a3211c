// The network's nodes of one label, as one record. Those made by hand have no _load.
// Placeholders: label, values (properties of x, each after a comma).
WITH COLLECT { MATCH (n:Network:_Planner) RETURN n._load } AS current
MATCH (x:`<label>`:_Planner)
WHERE x._load IS NULL OR x._load IN current
RETURN collect([id(x) <values>])
