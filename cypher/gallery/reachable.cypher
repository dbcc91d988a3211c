// All that is reachable from a stop with no transfer.
// Parameters:
//   stop  a stop's id or name, or a station's id
// :param {stop: 'Harbour'}
// Scope: one ride and no walk, at typical times, as `planner route --no-walk --max-transfers 0`.
//   minutes is the fastest such journey, and lines counts those that go there. Changed or
//   deleted BOARD, RIDE and ALIGHT relationships count.
// Stores: Neo4j and file.
MATCH (network:Network:_Planner), (start:Stop:_Planner)
WHERE start.id = $stop OR start.name = $stop OR start.parent = $stop
// DISTINCT makes Neo4j start from the stop, and not from every line.
WITH DISTINCT network, start
MATCH (start)-[board:BOARD]->(here:LineStop:_Planner)-[:`ON`]->(line:Line:_Planner),
      (line)<-[:OF]-(pattern:Pattern:_Planner)
WHERE pattern.number = here.pattern AND pattern.typical
WITH line, here, pattern.stop_count AS lap, pattern.loop AS circular,
     CASE WHEN network.first_wait THEN board.seconds ELSE 0 END AS wait
// Counting round the list lets a ride on a loop pass its start.
MATCH (line)<-[:`ON`]-(passed:LineStop:_Planner)-[hop:RIDE]->(:LineStop:_Planner)
WHERE passed.pattern = here.pattern AND (circular OR passed.position >= here.position)
WITH line, here, lap, circular, wait,
     collect({away: (passed.position - here.position + lap) % lap + 1,
              seconds: hop.seconds}) AS steps
MATCH (line)<-[:`ON`]-(there:LineStop:_Planner)
WHERE there.pattern = here.pattern AND (circular OR there.position > here.position)
WITH line, wait, steps, there, (there.position - here.position + lap) % lap AS hops
UNWIND steps AS step
WITH line, wait, there, hops, step
WHERE step.away <= hops
WITH line, wait, there, hops, sum(step.seconds) AS riding, count(*) AS found
WHERE found = hops
MATCH (there)-[:ALIGHT]->(goal:Stop:_Planner)
WHERE goal.id <> $stop AND goal.name <> $stop AND coalesce(goal.parent, goal.id) <> $stop
WITH goal, min(wait + riding) AS seconds, count(DISTINCT line.id) AS lines
RETURN goal.id AS id, goal.name AS name, round(seconds / 60.0, 2) AS minutes, lines
ORDER BY minutes, id
