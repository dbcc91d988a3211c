// Edit: adds a line through existing stops.
// Parameters:
//   name     its id and name, which no line may have yet
//   like     the id or name of a line whose mode, agency and fares it shares
//   stops    in order, each an id, a name or a station's id; of several that fit, the first by id
//   minutes  from each stop to the next; the last figure serves for the rest
//   wait     minutes at each boarding: half the time between vehicles
// :param {name: 'X', like: '2', stops: ['Lighthouse', 'Zoo', 'Airport'], minutes: [4, 6], wait: 3}
// Scope: it runs both ways. It has no timetable, so journeys with a time to depart or arrive may
//   ride it at any hour, after that wait. With an unknown stop or line, nothing is added.
// Stores: Neo4j and file.
// Lists count from 0 in Neo4j and from 1 in the file, and [1, 0][1] is that number.
UNWIND range(0, size($stops) - 1) AS at
WITH at, $stops[[1, 0][1] + at] AS asked
MATCH (stop:Stop:_Planner)
WHERE stop.id = asked OR stop.name = asked OR stop.parent = asked
// A platform comes before its station and its entrances.
OPTIONAL MATCH (stop)-[:BOARD|ALIGHT]-(served:LineStop:_Planner)
WITH at, min(CASE WHEN served.position IS NOT NULL THEN stop.id END) AS platform,
     min(stop.id) AS other
WITH collect({at: at, id: coalesce(platform, other)}) AS calls
WHERE size(calls) = size($stops) AND size(calls) > 1 AND size($minutes) > 0
OPTIONAL MATCH (taken:Line:_Planner)
WHERE taken.id = $name OR taken.name = $name
WITH calls, count(taken.id) AS clashes
WHERE clashes = 0
MATCH (old:LineStop:_Planner)
WITH calls, max(old.pattern) + 1 AS next_pattern, max(old.number) + 1 AS next_call
MATCH (model:Line:_Planner)
WHERE model.id = $like OR model.name = $like
WITH calls, next_pattern, next_call, model ORDER BY model.id LIMIT 1
// The number -1 marks the line until the end.
CREATE (line:Line:_Planner {id: $name, name: $name, mode: model.mode, long_name: '',
                            agency: model.agency, number: -1})
WITH calls, next_pattern, next_call, line, size(calls) AS lap
UNWIND [0, 1] AS way
CREATE (:Pattern:_Planner {number: next_pattern + way, line: $name, stop_count: lap, loop: false,
                           headsign: '', typical: true, timetabled: false})-[:OF]->(line)
WITH calls, next_pattern, next_call, line, lap, way
UNWIND calls AS visit
WITH line, next_pattern + way AS variant, next_call + way * lap + visit.at AS serial,
     visit.id AS id, CASE way WHEN 0 THEN visit.at ELSE lap - 1 - visit.at END AS at
MATCH (stop:Stop:_Planner)
WHERE stop.id = id
CREATE (here:LineStop:_Planner {pattern: variant, position: at, stop: id, name: stop.name,
                                line: $name, mode: line.mode, typical: true, number: serial}),
       (here)-[:`ON`]->(line), (here)-[:ALIGHT]->(stop),
       (stop)-[:BOARD {seconds: toInteger(round($wait * 60.0, 0))}]->(here)
// An aggregate leaves one row, even where the step before it found nothing to do.
WITH min(variant) AS outward
MATCH (line:Line:_Planner {number: -1})<-[:`ON`]-(a:LineStop:_Planner),
      (line)<-[:`ON`]-(b:LineStop:_Planner)
WHERE a.pattern = b.pattern AND b.position = a.position + 1
WITH a, b,
     CASE WHEN a.pattern = outward THEN a.position ELSE size($stops) - 1 - b.position END AS hop
WITH a, b,
     $minutes[[1, 0][1] + CASE WHEN hop < size($minutes) THEN hop ELSE size($minutes) - 1 END]
     AS minutes
CREATE (a)-[:RIDE {seconds: toInteger(round(minutes * 60.0, 0))}]->(b)
WITH count(*) AS done
MATCH (model:Line:_Planner)
WHERE model.id = $like OR model.name = $like
WITH min(model.id) AS model_id
MATCH (old:FareRule:_Planner)
WITH model_id, max(old.number) + 1 AS next_rule
MATCH (:Line:_Planner {number: -1}), (fare:Fare:_Planner)-[:RULE]->(rule:FareRule:_Planner)
WHERE rule.line = model_id
CREATE (fare)-[:RULE]->(:FareRule:_Planner {line: $name, origin: rule.origin, zones: rule.zones,
                        destination: rule.destination, number: next_rule + rule.number})
WITH count(*) AS done
MATCH (model:Line:_Planner)
WHERE model.id = $like OR model.name = $like
WITH model ORDER BY model.id LIMIT 1
MATCH (line:Line:_Planner {number: -1}), (scheme:FareScheme:_Planner)-[:PRICES]->(model)
CREATE (scheme)-[:PRICES]->(line)
WITH DISTINCT line, model
MATCH (lines:LineGroup:_Planner)-[:GROUPS]->(model)
CREATE (lines)-[:GROUPS]->(line)
WITH count(*) AS done
MATCH (line:Line:_Planner {number: -1})
SET line.number = null
WITH count(*) AS added
WHERE added > 0
MATCH (:Line:_Planner {id: $name})<-[:`ON`]-(here:LineStop:_Planner)
OPTIONAL MATCH (here)-[hop:RIDE]->(:LineStop:_Planner)
RETURN here.pattern AS pattern, here.position AS position, here.stop AS stop_id,
       here.name AS stop_name, round(hop.seconds / 60.0, 2) AS minutes_to_next
ORDER BY pattern, position
