// Brings staged nodes into sight, and counts them. Parameters: label, ids, load (this load's tag).
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND n._load = $load
REMOVE n:_PlannerStaged
SET n:$($label):_Planner
RETURN count(*)
