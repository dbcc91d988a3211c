// Edit: runs a line more or less often.
// Parameters:
//   line   a line's id or name
//   times  2 is twice as often, and 0.5 half as often
// :param {line: '2', times: 2}
// Scope: typical waits are divided by times, and the timetable gains or loses trips. Each pattern
//   (direction or variant) is treated alone, for each service: 2 puts a trip halfway between every
//   two, and 0.5 keeps every other. So peaks stay peaks, and the first trip stays. A new trip is
//   like the one before it, with an id such as t1@30600 and no block.
// Stores: Neo4j and file.
MATCH (line:Line:_Planner)
WHERE (line.id = $line OR line.name = $line) AND $times > 0
// Lists count from 0 in Neo4j and from 1 in the file, and [1, 0][1] is that number.
WITH line, 1.0 * $times AS times, [1, 0][1] AS base
MATCH (line)<-[:OF]-(pattern:Pattern:_Planner)-[:RUNS]->(timing:Timing:_Planner)
UNWIND range(base, base + size(timing.trips) - 1) AS run
WITH line, times, base, pattern.number AS variant, timing.services[run] AS service,
     timing.`starts`[run] AS leaves, timing.number AS owner, run
// The file sorts only under a limit.
ORDER BY leaves, owner, run LIMIT 10000000
WITH line, times, base, variant, service,
     collect(leaves) AS clock, collect(owner) AS owners, collect(run) AS runs
UNWIND range(0, size(clock) - 1) AS nth
// Slot k of the new timetable lies k / times trips into the old. Each trip fills those up to the
// next, and the last trip one at most.
WITH line, times, nth, owners[base + nth] AS owner, runs[base + nth] AS run,
     clock[base + nth] AS leaves, nth = size(clock) - 1 AS final,
     clock[base + CASE WHEN nth = size(clock) - 1 THEN nth ELSE nth + 1 END] AS following,
     toInteger(round(ceil(round(nth * times, 6)), 0)) AS low,
     toInteger(round(ceil(round((nth + 1) * times, 6)), 0)) AS high
UNWIND range(low, high) AS slot
WITH line, times, owner, run, leaves, slot < high AND (slot = low OR NOT final) AS kept,
     leaves + toInteger(round((slot / times - nth) * (following - leaves), 0)) AS moved
MATCH (line)<-[:OF]-(:Pattern:_Planner)-[:RUNS]->(timing:Timing:_Planner)
WHERE timing.number = owner
WITH timing, times, run, leaves, kept, moved ORDER BY moved, run LIMIT 10000000
WITH timing,
     collect(CASE WHEN kept AND moved = leaves THEN timing.trips[run]
                  WHEN kept THEN timing.trips[run] + '@' + toString(moved) END) AS trips,
     collect(CASE WHEN kept THEN moved END) AS clock,
     collect(CASE WHEN kept THEN timing.services[run] END) AS services,
     collect(CASE WHEN kept AND size(timing.headsigns) > 0 THEN timing.headsigns[run] END) AS signs,
     collect(CASE WHEN kept AND size(timing.blocks) > 0
             THEN CASE WHEN moved = leaves THEN timing.blocks[run] ELSE '' END END) AS blocks,
     collect(CASE WHEN kept AND size(timing.headways) > 0
             THEN toInteger(round(timing.headways[run] / times, 0)) END) AS headways,
     collect(CASE WHEN kept AND size(timing.wheelchairs) > 0 THEN timing.wheelchairs[run] END)
     AS wheelchairs,
     collect(CASE WHEN kept AND size(timing.directions) > 0 THEN timing.directions[run] END)
     AS directions
SET timing.trips = coalesce(trips, []), timing.`starts` = clock, timing.services = services,
    timing.headsigns = signs, timing.blocks = blocks, timing.headways = headways,
    timing.wheelchairs = wheelchairs, timing.directions = directions
// A count leaves one row, even for a line with no timetable.
WITH count(*) AS timings
MATCH (line:Line:_Planner)
WHERE (line.id = $line OR line.name = $line) AND $times > 0
MATCH (line)<-[:`ON`]-(:LineStop:_Planner)<-[board:BOARD]-(:Stop:_Planner)
SET board.seconds = toInteger(round(board.seconds / (1.0 * $times), 0))
WITH line, min(board.seconds) AS least
OPTIONAL MATCH (line)<-[:OF]-(:Pattern:_Planner)-[:RUNS]->(timing:Timing:_Planner)
RETURN line.id AS id, line.name AS name, round(least / 60.0, 2) AS shortest_wait,
       sum(coalesce(size(timing.trips), 0)) AS trips
ORDER BY id
