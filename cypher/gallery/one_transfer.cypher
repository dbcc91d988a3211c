// The best journeys with one transfer, with time and price.
// Parameters:
//   origin       a stop's id or name, or a station's id
//   destination  the same
//   top          how many to list
// :param {origin: 'Lighthouse', destination: 'University', top: 10}
// Scope: exactly two rides with a change at one stop and no other walk, at typical times, by time
//   and then price. Nobody changes at either end, or back onto the vehicle just left. The better
//   of this and direct is as good as `planner route --no-walk --max-transfers 1 --order time`.
//   price is null unless all fares go by line alone (flat, staged or a through ticket), as in
//   line lists. Changed or deleted BOARD, RIDE, ALIGHT and TRANSFER relationships count.
//   It ignores the rules that change_rules lists; where there are any, ask `planner route`.
// Stores: Neo4j and file.
MATCH (network:Network:_Planner)
OPTIONAL MATCH (scheme:FareScheme:_Planner)
WITH network, count(scheme) AS schemes
OPTIONAL MATCH (fare:Fare:_Planner)
OPTIONAL MATCH (fare)-[:RULE]->(rule:FareRule:_Planner)
// Prices are given only where there are no products, and each rule names only a line of its own.
WITH network.first_wait AS first_wait, schemes, min(fare.currency) AS currency,
     max(fare.currency) AS last_currency, count(*) AS rules,
     count(DISTINCT CASE
       WHEN coalesce(rule.origin, rule.destination) IS NULL AND size(rule.zones) = 0
        AND size(fare.agencies) = 0 AND fare.duration IS NULL AND coalesce(fare.transfers, 0) = 0
       THEN rule.line END) AS lines_named
UNWIND [schemes = 0 AND currency = last_currency AND rules = lines_named] AS priced
// Find the rides from the origin (leg 1) and those to the destination (leg 2) in one pass.
UNWIND [1, 2] AS leg
WITH first_wait, currency, priced, leg, CASE leg WHEN 1 THEN $origin ELSE $destination END AS asked
MATCH (terminus:Stop:_Planner)
WHERE terminus.id = asked OR terminus.name = asked OR terminus.parent = asked
// DISTINCT makes Neo4j start from the stop, and not from every line.
WITH DISTINCT first_wait, currency, priced, leg, terminus
// Of these two types, only BOARD has seconds.
MATCH (terminus)-[door:BOARD|ALIGHT]-(here:LineStop:_Planner)-[:`ON`]->(line:Line:_Planner),
      (line)<-[:OF]-(pattern:Pattern:_Planner)
WHERE (door.seconds IS NOT NULL) = (leg = 1) AND pattern.number = here.pattern AND pattern.typical
// Number the hops away from here. Counting round the list lets a ride on a loop pass its start.
WITH currency, priced, leg, line, here, pattern.stop_count AS lap, pattern.loop AS circular,
     CASE WHEN first_wait AND leg = 1 THEN door.seconds ELSE 0 END AS wait, 3 - 2 * leg AS way
MATCH (line)<-[:`ON`]-(passed:LineStop:_Planner)-[hop:RIDE]->(:LineStop:_Planner)
WHERE passed.pattern = here.pattern
WITH currency, priced, leg, line, here, lap, circular, wait, way, hop.seconds AS seconds,
     way * (passed.position - here.position) + 2 - leg AS away
WHERE circular OR away > 0
WITH currency, priced, leg, line, here, lap, circular, wait, way,
     collect({away: (away + lap - 1) % lap + 1, seconds: seconds}) AS steps
OPTIONAL MATCH (fare:Fare:_Planner)-[:RULE]->(rule:FareRule:_Planner)
WHERE priced AND rule.line = line.id
// Lists count from 0 in Neo4j and from 1 in the file, and [1, 0][1] is that number.
WITH currency, leg, line, here, lap, circular, wait, way, steps, [1, 0][1] AS base,
     CASE WHEN fare.transfers IS NULL THEN fare.number END AS through,
     [0] + coalesce(fare.stage_hops, [0]) + [2147483647] AS bounds,
     fare.stage_prices + [fare.price] AS prices
MATCH (line)<-[:`ON`]-(there:LineStop:_Planner)
WHERE there.pattern = here.pattern AND (circular OR way * (there.position - here.position) > 0)
WITH currency, leg, line, wait, steps, base, through, bounds, prices, there,
     (way * (there.position - here.position) + lap) % lap AS hops
UNWIND range(base, base + size(bounds) - 2) AS stage
WITH currency, leg, line, wait, steps, through, there, hops, prices[stage] AS cost,
     bounds[stage] AS low, bounds[stage + 1] AS high
WHERE low < hops AND hops <= high
UNWIND steps AS step
WITH currency, leg, line, wait, through, there, hops, cost, step
WHERE step.away <= hops
WITH currency, leg, line, wait, through, there, hops, cost,
     sum(step.seconds) AS riding, count(*) AS found
WHERE found = hops
MATCH (there)-[door:BOARD|ALIGHT]-(via:Stop:_Planner)
WHERE (door.seconds IS NOT NULL) = (leg = 2)
// Pair the rides that meet at a stop.
WITH currency, via, leg, {line: line.name, seconds: wait + coalesce(door.seconds, 0) + riding,
     hops: hops, cost: cost, through: through, pattern: there.pattern, at: there.position} AS ride
WITH currency, via, collect(CASE leg WHEN 1 THEN ride END) AS firsts,
     collect(CASE leg WHEN 2 THEN ride END) AS lasts
WHERE size(firsts) > 0 AND size(lasts) > 0
  AND NOT $origin IN [via.id, via.name, coalesce(via.parent, via.id)]
  AND NOT $destination IN [via.id, via.name, coalesce(via.parent, via.id)]
MATCH (via)-[change:TRANSFER]->(same:Stop:_Planner)
WHERE same.id = via.id
UNWIND firsts AS a
UNWIND lasts AS b
WITH currency, via, change, a, b
WHERE a.pattern <> b.pattern OR a.at <> b.at
RETURN round((a.seconds + change.seconds + b.seconds) / 60.0, 2) AS minutes,
       (a.cost + CASE WHEN a.through = b.through THEN 0 ELSE b.cost END)
       / CASE WHEN currency =~ 'BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|X[AOP]F'
         THEN 1.0 WHEN currency =~ 'BHD|IQD|JOD|KWD|LYD|OMR|TND' THEN 1000.0
         WHEN currency =~ 'CLF|UYW' THEN 10000.0 ELSE 100.0 END AS price,
       a.line AS ride_1, a.hops AS hops_1, via.name AS change_at, b.line AS ride_2, b.hops AS hops_2
ORDER BY minutes, price, ride_1, change_at, ride_2, hops_1, hops_2
// Browser sends every number as a float.
LIMIT toInteger($top)
