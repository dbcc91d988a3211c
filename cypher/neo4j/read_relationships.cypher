// The network's relationships of one type, as one record, even those between the wrong labels.
// Placeholders: type, values (properties of x, each after a comma).
WITH COLLECT { MATCH (n:Network:_Planner) RETURN n._load } AS current
MATCH (a:_Planner)-[x:`<type>`]->(b:_Planner)
WHERE a._load IS NULL OR a._load IN current
RETURN collect([id(a), id(b) <values>])
