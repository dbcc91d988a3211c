// How many nodes a swap would have to take out of sight. No parameters.
MATCH (n:_Planner)
RETURN count(n)
