// The direct lines from one stop to another, with time and price.
// Parameters:
//   origin       a stop's id or name, or a station's id
//   destination  the same
// :param {origin: 'Harbour', destination: 'Town Hall'}
// Scope: every single ride with no walk, at typical times, by time and then price. The first is
//   as good as `planner route --no-walk --max-transfers 0`.
//   price is null unless all fares go by line alone (flat, staged or a through ticket), as in
//   line lists. Changed or deleted BOARD, RIDE and ALIGHT relationships count.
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
MATCH (start:Stop:_Planner)
WHERE start.id = $origin OR start.name = $origin OR start.parent = $origin
// DISTINCT makes Neo4j start from the stop, and not from every line.
WITH DISTINCT first_wait, currency, priced, start
MATCH (start)-[board:BOARD]->(here:LineStop:_Planner)-[:`ON`]->(line:Line:_Planner),
      (line)<-[:OF]-(pattern:Pattern:_Planner)
WHERE pattern.number = here.pattern AND pattern.typical
WITH first_wait, currency, priced, board, here, line, pattern
MATCH (line)<-[:`ON`]-(there:LineStop:_Planner)-[:ALIGHT]->(goal:Stop:_Planner)
WHERE there.pattern = here.pattern AND (pattern.loop OR there.position > here.position)
  AND (goal.id = $destination OR goal.name = $destination OR goal.parent = $destination)
// Counting round the list lets a ride on a loop pass its start.
WITH currency, priced, line, here, there, pattern.stop_count AS lap,
     (there.position - here.position + pattern.stop_count) % pattern.stop_count AS hops,
     CASE WHEN first_wait THEN board.seconds ELSE 0 END AS wait
MATCH (line)<-[:`ON`]-(passed:LineStop:_Planner)-[hop:RIDE]->(:LineStop:_Planner)
WHERE passed.pattern = here.pattern AND (passed.position - here.position + lap) % lap < hops
WITH currency, priced, line, here, there, hops, wait, sum(hop.seconds) AS riding, count(*) AS found
WHERE found = hops
OPTIONAL MATCH (fare:Fare:_Planner)-[:RULE]->(rule:FareRule:_Planner)
WHERE priced AND rule.line = line.id
// Lists count from 0 in Neo4j and from 1 in the file, and [1, 0][1] is that number.
WITH currency, line, here, there, hops, wait + riding AS seconds, [1, 0][1] AS base,
     [0] + coalesce(fare.stage_hops, [0]) + [2147483647] AS bounds,
     fare.stage_prices + [fare.price] AS prices
UNWIND range(base, base + size(bounds) - 2) AS stage
WITH currency, line, here, there, hops, seconds, prices, stage, bounds
WHERE bounds[stage] < hops AND hops <= bounds[stage + 1]
RETURN round(seconds / 60.0, 2) AS minutes,
       prices[stage]
       / CASE WHEN currency =~ 'BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|X[AOP]F'
         THEN 1.0 WHEN currency =~ 'BHD|IQD|JOD|KWD|LYD|OMR|TND' THEN 1000.0
         WHEN currency =~ 'CLF|UYW' THEN 10000.0 ELSE 100.0 END AS price,
       line.name AS ride, here.name AS board_at, there.name AS alight_at, hops
ORDER BY minutes, price, ride, board_at, alight_at, hops
