// Edit: sets the price of a fare product.
// Parameters:
//   product  its id or name, as fares lists it
//   price    in major units, as 2.5; below 0 for a discount
//   rider    a category's id or name; '' for the default rider
//   medium   the id or name of a means of payment; '' for all but concessions
// :param {product: 'town_single', price: 2.5, rider: '', medium: ''}
// Scope: GTFS Fares v2, for typical journeys and the timetable alike. It changes the prices that
//   the product has for that rider and medium, and adds none. For other fares, use set_fare.
//   The values above suit examples/wrenford.
// Stores: Neo4j and file.
MATCH (cost:Price:_Planner)-[:PRICE_OF]->(product:Product:_Planner)
WHERE product.id = $product OR product.name = $product
OPTIONAL MATCH (cost)-[:FOR_RIDER]->(rider:Rider:_Planner)
OPTIONAL MATCH (cost)-[:PAID_WITH]->(medium:Medium:_Planner)
WITH product, cost, rider, medium, 1.0 * cost.price AS before, cost.currency AS currency
WHERE coalesce(CASE WHEN $rider = '' THEN rider.id IS NULL OR rider.`default`
               ELSE rider.id = $rider OR rider.name = $rider END, false)
  AND coalesce(CASE WHEN $medium = '' THEN NOT coalesce(medium.concession, false)
               ELSE medium.id = $medium OR medium.name = $medium END, false)
WITH product, cost, rider, medium, before, currency,
     CASE WHEN currency =~ 'BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|X[AOP]F'
       THEN 1.0 WHEN currency =~ 'BHD|IQD|JOD|KWD|LYD|OMR|TND' THEN 1000.0
       WHEN currency =~ 'CLF|UYW' THEN 10000.0 ELSE 100.0 END AS unit
WITH product, cost, rider, medium, before, currency, unit,
     toInteger(round($price * unit, 0)) AS amount
SET cost.price = amount
RETURN product.id AS id, rider.id AS rider_id, medium.id AS medium_id, before / unit AS was,
       amount / unit AS price, currency
ORDER BY id, rider_id, medium_id
