// Deletes staged and retired nodes in batches, but none that someone's relationship still needs.
// Parameter spare: the tags of the loads whose staged nodes may go.
MATCH (n:_PlannerStaged|_PlannerRetired)
WHERE (n:_PlannerRetired OR n._load IN $spare) AND NOT EXISTS { (n)--() }
CALL (n) { DELETE n } IN TRANSACTIONS OF 20000 ROWS
