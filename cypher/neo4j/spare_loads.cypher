// The tags of the loads that failed or were replaced, and still have nodes. No parameters.
WITH COLLECT { MATCH (n:Network:_Planner) RETURN n._load } AS current
MATCH (n:_Planner|_PlannerStaged)
WHERE NOT n._load IN current
RETURN collect(DISTINCT n._load)
