// Deletes the planner's relationships among staged and retired nodes, in batches.
// Placeholder: types (ours, joined by bars).
// Parameter spare: the tags of the loads whose staged nodes may go.
MATCH (a:_PlannerStaged|_PlannerRetired)
WHERE a:_PlannerRetired OR a._load IN $spare
CALL (a) {
  MATCH (a)-[r:<types>]->(b)
  WHERE b:_PlannerStaged OR b:_PlannerRetired
  DELETE r
} IN TRANSACTIONS OF 2000 ROWS
