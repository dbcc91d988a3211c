// The lines that call at a stop.
// Parameters:
//   stop  a stop's id or name, or a station's id
// :param {stop: 'Town Hall'}
// Scope: every line that riders can board or leave there, at any hour. calls counts its
//   line-stops at the stop: one for each direction, variant and visit.
// Stores: Neo4j and file.
MATCH (stop:Stop:_Planner)
WHERE stop.id = $stop OR stop.name = $stop OR stop.parent = $stop
// DISTINCT makes Neo4j start from the stop, and not from every line.
WITH DISTINCT stop
MATCH (stop)-[:BOARD|ALIGHT]-(here:LineStop:_Planner)-[:`ON`]->(line:Line:_Planner)
WITH line, count(DISTINCT here) AS calls
RETURN line.id AS id, line.name AS name, line.long_name AS long_name, line.mode AS mode, calls
ORDER BY mode, name, id
