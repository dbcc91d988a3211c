// Draws a line: its hops in each direction, and its stops.
// Parameters:
//   line  a line's id or name
// :param {line: '2'}
// Scope: every pattern of the line, a row for each hop. alight leads from the end of the hop to
//   its stop, if riders can get off there.
// Stores: Neo4j and file.
MATCH (line:Line:_Planner)
WHERE line.id = $line OR line.name = $line
MATCH (line)<-[:`ON`]-(here:LineStop:_Planner)
MATCH hop = (here)-[:RIDE]->(there:LineStop:_Planner)
OPTIONAL MATCH alight = (there)-[:ALIGHT]->(:Stop:_Planner)
RETURN here.pattern AS pattern, here.position AS position, hop, alight
ORDER BY pattern, position
