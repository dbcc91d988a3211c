// The network's relationships of one type, as one record.
// Placeholders: type, start and end (labels), values (properties of x, each after a comma).
MATCH (a:`<start>`:_Planner)-[x:`<type>`]->(b:`<end>`:_Planner)
RETURN collect([id(a), id(b) <values>])
