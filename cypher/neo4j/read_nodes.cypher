// The network's nodes of one label, as records of many rows: a record for each is slow, and one
// for all would hold the whole timetable in the heap. Those made by hand have no _load.
// Placeholders: label, values (properties of x, each after a comma), rows (in a record).
WITH COLLECT { MATCH (n:Network:_Planner) RETURN n._load } AS current
MATCH (x:`<label>`:_Planner)
WHERE x._load IS NULL OR x._load IN current
WITH collect(x) AS found
UNWIND range(0, size(found) - 1, <rows>) AS first
RETURN [x IN found[first..first + <rows>] | [id(x) <values>]]
