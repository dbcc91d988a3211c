// Takes the current network's nodes of one label out of sight. Placeholder: label.
MATCH (n:`<label>`:_Planner)
REMOVE n:`<label>`:_Planner
SET n:_PlannerRetired
