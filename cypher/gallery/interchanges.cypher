// The busiest interchanges: the stops where most lines call.
// Parameters:
//   top  how many to list
// :param {top: 10}
// Scope: platforms count towards their station. Stops that are a walk apart count separately.
// Stores: Neo4j and file.
MATCH (stop:Stop:_Planner)
WITH DISTINCT stop, coalesce(stop.parent, stop.id) AS place
MATCH (stop)-[:BOARD|ALIGHT]-(here:LineStop:_Planner)
WITH place, count(DISTINCT here.line) AS lines
ORDER BY lines DESC, place
// Browser sends every number as a float.
LIMIT toInteger($top)
MATCH (named:Stop:_Planner)
WHERE named.id = place
RETURN named.id AS id, named.name AS name, lines
ORDER BY lines DESC, id
