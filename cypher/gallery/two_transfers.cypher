// The best journeys with two transfers, with time and price.
// Parameters:
//   origin       a stop's id or name, or a station's id
//   destination  the same
//   top          how many to list
// :param {origin: 'Lighthouse', destination: 'Golf Course', top: 10}
// Scope: exactly three rides with each change at one stop and no other walk, at typical times, by
//   time and then price. Each middle ride is listed once, with its best first and last ride.
//   Nobody changes at either end, or back onto the vehicle just left. The best of this, direct and
//   one_transfer is as good as `planner route --no-walk --max-transfers 2 --order time`.
//   price is null unless all fares go by line alone (flat, staged or a through ticket), as in
//   line lists. Changed or deleted BOARD, RIDE, ALIGHT and TRANSFER relationships count.
//   It ignores the rules that change_rules lists; where there are any, ask `planner route`.
// Stores: Neo4j only, since the file's Cypher has no subqueries and no reduce. There, use
//   `planner route FROM TO --search lines --max-transfers 2 --order time,price`.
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
CALL (first_wait, priced) {
  // The stops where a rider may not change.
  WITH COLLECT {
    MATCH (stop:Stop:_Planner)
    WHERE $origin IN [stop.id, stop.name, stop.parent]
       OR $destination IN [stop.id, stop.name, stop.parent]
    RETURN stop
  } AS ends
  UNWIND ends AS terminus
  // The rides from the origin (leg 1) and those to the destination (leg 3).
  CALL (terminus, first_wait) {
    WITH terminus WHERE $origin IN [terminus.id, terminus.name, terminus.parent]
    MATCH (terminus)-[board:BOARD]->(here:LineStop:_Planner)-[ridden:RIDE*]->(there)
    MATCH (there)-[:ALIGHT]->(via:Stop:_Planner)
    RETURN 1 AS leg, here, there, via, ridden,
           CASE WHEN first_wait THEN board.seconds ELSE 0 END AS wait
    UNION ALL
    WITH terminus WHERE $destination IN [terminus.id, terminus.name, terminus.parent]
    MATCH (terminus)<-[:ALIGHT]-(here:LineStop:_Planner)<-[ridden:RIDE*]-(there)
    MATCH (there)<-[board:BOARD]-(via:Stop:_Planner)
    RETURN 3 AS leg, here, there, via, ridden, board.seconds AS wait
  }
  WITH * WHERE here <> there AND NOT via IN ends
  MATCH (via)-[change:TRANSFER]->(via)
  WITH leg, here, collect({via: via, at: there, hops: size(ridden),
       seconds: reduce(sum = wait + change.seconds, hop IN ridden | sum + hop.seconds)}) AS rides
  MATCH (here)-[:ON]->(line)<-[:OF]-(:Pattern {number: here.pattern, typical: true})
  OPTIONAL MATCH (fare:Fare:_Planner)-[:RULE]->(:FareRule {line: line.id}) WHERE priced
  UNWIND rides AS ride
  WITH leg, ride.via AS via, ride {.*, line: line.name,
       through: CASE WHEN fare.transfers IS NULL THEN fare END,
       cost: coalesce(fare.stage_prices[size([most IN fare.stage_hops WHERE most < ride.hops])],
                      fare.price)} AS ride
  ORDER BY ride.seconds, ride.cost, ride.line, ride.hops
  WITH leg, via, collect(ride) AS rides
  // At each line-stop there, keep the soonest of those rides that another vehicle makes.
  MATCH (via)-[door:BOARD|ALIGHT]-(here:LineStop:_Planner)
  WHERE (door:BOARD) = (leg = 1)
  WITH leg, here, door, [ride IN rides WHERE ride.at <> here] AS rides
  WHERE size(rides) > 0
  WITH leg, here, door, rides, rides[0].seconds AS soonest
  WITH here.pattern AS number, leg, here, {position: here.position,
       seconds: soonest + coalesce(door.seconds, 0),
       rides: [ride IN rides WHERE ride.seconds = soonest]} AS meeting
  WITH number, head(collect(here)) AS sample,
       collect(CASE leg WHEN 1 THEN meeting END) AS entries,
       collect(CASE leg WHEN 3 THEN meeting END) AS exits
  WHERE size(entries) > 0 AND size(exits) > 0
  MATCH (sample)-[:ON]->(line)<-[:OF]-(pattern:Pattern {number: number, typical: true})
  // clock holds the time to each position of the pattern. A missing hop takes 1e9 seconds.
  CALL (line, number) {
    MATCH (line)<-[:ON]-(here:LineStop {pattern: number})-[hop:RIDE]->()
    WITH here.position AS position, hop ORDER BY position
    RETURN collect([position, hop.seconds]) AS hops
  }
  WITH line, entries, exits, pattern.loop AS circular, pattern.stop_count AS lap,
       reduce(clock = [0], hop IN hops + [[pattern.stop_count, 0]] |
         clock + [gap IN range(1, hop[0] + 1 - size(clock)) | clock[-1] + gap * 1000000000]
               + (clock[-1] + (hop[0] + 1 - size(clock)) * 1000000000 + hop[1])) AS clock
  // [position, seconds, meeting], timed so that an entry's and a later exit's seconds add up to the
  // journey's. On a loop, each exit comes round again a lap later.
  WITH line, lap,
       [entry IN entries |
        [entry.position, entry.seconds - clock[entry.position], entry]] AS entries,
       [exit IN exits | [exit.position, exit.seconds + clock[exit.position], exit]]
       + [exit IN exits WHERE circular |
          [exit.position + lap, exit.seconds + clock[exit.position] + clock[lap], exit]] AS exits
  WITH line, lap, entries, exits,
       reduce(best = 1000000000, entry IN entries | reduce(least = best, exit IN exits |
         CASE WHEN entry[0] < exit[0] < entry[0] + lap AND entry[1] + exit[1] < least
              THEN entry[1] + exit[1] ELSE least END)) AS best
  WHERE best < 1000000000
  WITH line, lap, entries, exits, best ORDER BY best
  // Nothing slower than the best of the top-th pattern can be listed.
  WITH collect({line: line, lap: lap, entries: entries, exits: exits, best: best}) AS middles
  WITH middles, coalesce(middles[toInteger($top) - 1].best, 999999999) AS slowest
  UNWIND [middle IN middles WHERE middle.best <= slowest] AS middle
  RETURN middle.line AS line, middle.lap AS lap, middle.entries AS entries, middle.exits AS exits,
         slowest
}
OPTIONAL MATCH (fare:Fare:_Planner)-[:RULE]->(:FareRule {line: line.id}) WHERE priced
UNWIND entries AS on
UNWIND [off IN exits WHERE on[0] < off[0] < on[0] + lap AND on[1] + off[1] <= slowest] AS off
// Of equally fast rides, take one that shares the middle ride's ticket, or else the cheapest.
WITH currency, line, fare, off[0] - on[0] AS hops, on[1] + off[1] AS seconds,
     head([ride IN on[2].rides WHERE ride.through = fare] + on[2].rides) AS a,
     head([ride IN off[2].rides WHERE ride.through = fare] + off[2].rides) AS c
WITH *, CASE WHEN a.through = fare THEN 0 ELSE a.cost END
     + coalesce(fare.stage_prices[size([most IN fare.stage_hops WHERE most < hops])], fare.price)
     + CASE WHEN c.through = fare THEN 0 ELSE c.cost END AS cost
// Only an aggregation lets go of the lists above. The sort would count them again for each row.
WITH round(seconds / 60.0, 2) AS minutes,
     cost
     / CASE WHEN currency =~ 'BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|X[AOP]F'
       THEN 1.0 WHEN currency =~ 'BHD|IQD|JOD|KWD|LYD|OMR|TND' THEN 1000.0
       WHEN currency =~ 'CLF|UYW' THEN 10000.0 ELSE 100.0 END AS price,
     a.line AS ride_1, a.via.name AS change_1, line.name AS ride_2, c.via.name AS change_2,
     c.line AS ride_3, [a.hops, hops, c.hops] AS hops, count(*) AS alike
RETURN minutes, price, ride_1, change_1, ride_2, change_2, ride_3, hops
ORDER BY minutes, price, ride_1, change_1, ride_2, change_2, ride_3, hops
// Browser sends every number as a float.
LIMIT toInteger($top)
