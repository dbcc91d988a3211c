// The format version and load id of the current network; no row if there is none. No parameters.
MATCH (n:Network:_Planner)
RETURN n.planner_format, n.load_id
