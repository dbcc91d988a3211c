// Every ticket and product, with its prices.
// Parameters: none.
// Scope: a row for each price of a product (GTFS Fares v2), then one for each ticket of a line list
//   or of Fares v1. A null rider or medium fits any. rules counts the rules that lead to it, and a
//   ticket with none fits any ride. A staged fare shows its first stage. fare_map draws the rules.
// Stores: Neo4j and file.
MATCH (cost:Price:_Planner)-[:PRICE_OF]->(product:Product:_Planner)
OPTIONAL MATCH (product)<-[use:CHARGES|TRANSFER_COSTS]-()
WITH product, cost, cost.currency AS currency, count(use) AS rules
OPTIONAL MATCH (cost)-[:FOR_RIDER]->(category:Rider:_Planner)
OPTIONAL MATCH (cost)-[:PAID_WITH]->(means:Medium:_Planner)
RETURN 'product' AS kind, product.id AS id, coalesce(cost.name, product.name) AS name,
       category.id AS rider, means.id AS medium, cost.price /
       CASE WHEN currency =~ 'BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|X[AOP]F'
       THEN 1.0 WHEN currency =~ 'BHD|IQD|JOD|KWD|LYD|OMR|TND' THEN 1000.0
       WHEN currency =~ 'CLF|UYW' THEN 10000.0 ELSE 100.0 END AS price, currency, rules
ORDER BY id, rider, medium
UNION ALL
MATCH (fare:Fare:_Planner)
OPTIONAL MATCH (fare)-[:RULE]->(rule:FareRule:_Planner)
WITH fare, fare.currency AS currency, count(rule) AS rules
// Lists count from 0 in Neo4j and from 1 in the file, and [1, 0][1] is that number.
// nullif gives a null that the file accepts as text.
RETURN 'ticket' AS kind, fare.id AS id, nullif('', '') AS name, nullif('', '') AS rider,
       nullif('', '') AS medium,
       coalesce((fare.stage_prices + [fare.price])[[1, 0][1]], fare.price) /
       CASE WHEN currency =~ 'BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|X[AOP]F'
       THEN 1.0 WHEN currency =~ 'BHD|IQD|JOD|KWD|LYD|OMR|TND' THEN 1000.0
       WHEN currency =~ 'CLF|UYW' THEN 10000.0 ELSE 100.0 END AS price, currency, rules
ORDER BY id
