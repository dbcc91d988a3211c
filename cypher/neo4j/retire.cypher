// Takes the current network out of sight. Placeholder: labels (all of ours, joined by colons).
// Parameters: unswapped (the labels to leave to neo4j/retire_late, unless made by hand),
// named (the labels that neo4j/adopt needs to know again).
MATCH (n:_Planner)
WHERE none(label IN labels(n) WHERE label IN $unswapped) OR n._load IS NULL
WITH n, [label IN labels(n) WHERE label IN $named | '_PlannerRetired' + label] AS former
REMOVE n:_Planner:<labels>
SET n:_PlannerRetired:$(former)
