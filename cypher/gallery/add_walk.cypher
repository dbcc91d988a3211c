// Edit: adds a walk between two stops.
// Parameters:
//   origin       a stop's id or name, or a station's id
//   destination  the same
//   minutes      how long it takes
// :param {origin: 'Pier', destination: 'Zoo', minutes: 5}
// Scope: both ways, between all stops that fit, for typical journeys and the timetable alike. It
//   lifts a ban that was loaded. A shorter walk that is there still counts, and one longer than
//   --max-walk (by default 20 minutes) is not taken.
// Stores: Neo4j and file.
MATCH (a:Stop:_Planner)
WHERE a.id = $origin OR a.name = $origin OR a.parent = $origin
WITH DISTINCT a, toInteger(round($minutes * 60.0, 0)) AS seconds
MATCH (b:Stop:_Planner)
WHERE (b.id = $destination OR b.name = $destination OR b.parent = $destination) AND a.id <> b.id
CREATE (a)-[:TRANSFER {seconds: seconds}]->(b), (b)-[:TRANSFER {seconds: seconds}]->(a)
RETURN a.id AS origin, b.id AS destination, round(seconds / 60.0, 2) AS minutes
ORDER BY origin, destination
