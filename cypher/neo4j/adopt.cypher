// Puts each retired node that someone's relationship kept alive in the place of its successor,
// so that the relationship leads to the current network again. The network stays the same.
// Placeholder: label. Parameter types: the planner's types of relationship.
MATCH (old:`_PlannerRetired<label>`)
CALL (old) {
  MATCH (new:`<label>`:_Planner {id: old.id})
  WHERE NOT EXISTS { (new)-[r]-(other) WHERE NOT (other:_Planner AND type(r) IN $types) }
  CALL (old, new) {
    MATCH (new)-[r]-()
    WITH DISTINCT r
    WITH r,
         CASE startNode(r) WHEN new THEN old ELSE startNode(r) END AS a,
         CASE endNode(r) WHEN new THEN old ELSE endNode(r) END AS b
    CREATE (a)-[moved:$(type(r))]->(b)
    SET moved = properties(r)
    DELETE r
  }
  WITH old, new, properties(new) AS values
  DELETE new
  SET old = values, old:`<label>`:_Planner
  REMOVE old:_PlannerRetired:`_PlannerRetired<label>`
} IN TRANSACTIONS OF 200 ROWS
