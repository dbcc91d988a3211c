// Edit: sets a line's typical wait.
// Parameters:
//   line     a line's id or name
//   minutes  the wait at each stop: half the time between vehicles
// :param {line: '2', minutes: 2}
// Scope: typical journeys only. With a time to depart or arrive, a line that has a timetable keeps
//   its trips: use change_frequency for those.
// Stores: Neo4j and file.
MATCH (line:Line:_Planner)
WHERE line.id = $line OR line.name = $line
MATCH (line)<-[:OF]-(pattern:Pattern:_Planner)
WITH line, count(CASE WHEN pattern.timetabled THEN 1 END) AS timetabled
MATCH (line)<-[:`ON`]-(:LineStop:_Planner)<-[board:BOARD]-(:Stop:_Planner)
SET board.seconds = toInteger(round($minutes * 60.0, 0))
RETURN DISTINCT line.id AS id, line.name AS name, round(board.seconds / 60.0, 2) AS wait,
       CASE timetabled WHEN 0 THEN 'all journeys' ELSE 'typical journeys only' END AS affects
ORDER BY id
