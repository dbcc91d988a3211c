// Takes out of sight, in batches, the nodes that were too many for the swap.
// Placeholder: label. Parameter spare: the tags of the loads that are not current.
MATCH (n:`<label>`:_Planner)
WHERE n._load IN $spare
CALL (n) {
  REMOVE n:`<label>`:_Planner
  SET n:_PlannerRetired
} IN TRANSACTIONS OF 20000 ROWS
