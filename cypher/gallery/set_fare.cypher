// Edit: sets the price of a ticket.
// Parameters:
//   fare   the id of a ticket, as fares lists it
//   price  in major units, as 2.5
// :param {fare: 'metro-flat-3', price: 4}
// Scope: a fare of a line list or of GTFS Fares v1, for typical journeys and the timetable alike.
//   A staged fare starts at this price, and each stage moves by as much. For Fares v2, use
//   set_price.
// Stores: Neo4j and file.
MATCH (fare:Fare:_Planner)
WHERE fare.id = $fare
// Lists count from 0 in Neo4j and from 1 in the file, and [1, 0][1] is that number.
WITH fare, fare.currency AS currency, [1, 0][1] AS base,
     coalesce(fare.stage_prices + [fare.price], [fare.price]) AS prices
WITH fare, currency, base, prices, prices[base] AS before,
     CASE WHEN currency =~ 'BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|X[AOP]F'
       THEN 1.0 WHEN currency =~ 'BHD|IQD|JOD|KWD|LYD|OMR|TND' THEN 1000.0
       WHEN currency =~ 'CLF|UYW' THEN 10000.0 ELSE 100.0 END AS unit
WITH fare, currency, base, prices, before, unit,
     toInteger(round($price * unit, 0)) - before AS rise
UNWIND range(base, base + size(prices) - 1) AS stage
WITH fare, currency, before, unit, rise,
     collect(CASE WHEN stage < base + size(prices) - 1 THEN prices[stage] + rise END) AS stages
SET fare.stage_prices = coalesce(stages, []), fare.price = fare.price + rise
RETURN fare.id AS id, before / unit AS was, (before + rise) / unit AS price, currency
