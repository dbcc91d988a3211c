// The tags of the loads that left staged nodes behind. No parameters.
MATCH (n:_PlannerStaged)
RETURN collect(DISTINCT n._load)
