// The format version. Every format keeps it in this place. No parameters.
MATCH (n:Network) RETURN n.planner_format
