// Edit: takes a line out of service.
// Parameters:
//   line  a line's id or name
// :param {line: '2'}
// Scope: the line is deleted with its patterns and trips, for typical journeys and the timetable
//   alike. Its stops stay. A fare that served no other line goes too.
// Stores: Neo4j and file.
MATCH (line:Line:_Planner)
WHERE line.id = $line OR line.name = $line
OPTIONAL MATCH (line)<-[:OF]-(:Pattern:_Planner)-[:RUNS]->(timing:Timing:_Planner)
DETACH DELETE timing
WITH DISTINCT line
OPTIONAL MATCH (line)<-[:OF]-(pattern:Pattern:_Planner)
DETACH DELETE pattern
WITH DISTINCT line
OPTIONAL MATCH (line)<-[:`ON`]-(here:LineStop:_Planner)
DETACH DELETE here
WITH DISTINCT line, line.id AS suspended, line.name AS name
DETACH DELETE line
RETURN suspended, name
ORDER BY suspended
