// A line's stops in order, for each direction.
// Parameters:
//   line  a line's id or name
// :param {line: '2'}
// Scope: every pattern (direction or variant) of the line. minutes_to_next is null where the
//   pattern ends or is cut. On a loop, the last stop leads back to the first.
// Stores: Neo4j and file.
MATCH (line:Line:_Planner)
WHERE line.id = $line OR line.name = $line
MATCH (line)<-[:`ON`]-(here:LineStop:_Planner)
OPTIONAL MATCH (here)-[hop:RIDE]->(:LineStop:_Planner)
RETURN line.id AS line_id, here.pattern AS pattern, here.position AS position,
       here.stop AS stop_id, here.name AS stop_name,
       round(hop.seconds / 60.0, 2) AS minutes_to_next
ORDER BY pattern, position
