// Draws all that is reachable from a stop with no transfer.
// Parameters:
//   stop  a stop's id or name, or a station's id
// :param {stop: 'Harbour'}
// Scope: as reachable, with one path for each boarding: the ride to the last stop where one can
//   get off. At a busy stop that is more than the 300 nodes that Browser draws by default.
// Stores: Neo4j only, since the file's Cypher follows at most 30 hops. There, use reachable.
MATCH (start:Stop:_Planner)
WHERE $stop IN [start.id, start.name, start.parent]
// DISTINCT makes Neo4j start from the stop, and not from every line.
WITH DISTINCT start
MATCH (start)-[:BOARD]->(here:LineStop:_Planner)-[:ON]->(line:Line),
      (line)<-[:OF]-(:Pattern {number: here.pattern, typical: true})
CALL (start, here) {
  MATCH ride = (start)-[:BOARD]->(here)-[:RIDE*]->(there)-[:ALIGHT]->(:Stop:_Planner)
  WHERE there <> here
  RETURN ride ORDER BY length(ride) DESC LIMIT 1
}
RETURN line.name AS line, ride
ORDER BY line, here.pattern, here.position
