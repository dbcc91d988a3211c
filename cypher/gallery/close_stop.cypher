// Edit: closes a stop or station.
// Parameters:
//   stop  a stop's id or name, or a station's id
// :param {stop: 'Town Hall'}
// Scope: nobody gets on or off there any more, at typical times or by the timetable. Vehicles pass
//   through and take as long as before. The place and its walks stay, so that `planner compare`
//   can tell what its people lose.
// Stores: Neo4j and file.
MATCH (stop:Stop:_Planner)
WHERE stop.id = $stop OR stop.name = $stop OR stop.parent = $stop
WITH DISTINCT stop
OPTIONAL MATCH (stop)-[board:BOARD]->(:LineStop:_Planner)
DELETE board
WITH DISTINCT stop
OPTIONAL MATCH (stop)<-[alight:ALIGHT]-(:LineStop:_Planner)
DELETE alight
RETURN DISTINCT stop.id AS closed, stop.name AS name
ORDER BY closed
