// Draws the rules and prices of a line's products.
// Parameters:
//   line  a line's id or name
// :param {line: '2'}
// Scope: GTFS Fares v2: each leg rule that names the line's group of lines or names none, with its
//   areas, and each price of its product. Which rule holds for a ride also depends on priorities
//   and timeframes: ask `planner route`. The sample network has no products, and gives no rows.
// Stores: Neo4j and file.
MATCH (scheme:FareScheme:_Planner)-[:PRICES]->(line:Line:_Planner)
WHERE line.id = $line OR line.name = $line
MATCH charge = (rule:LegRule:_Planner)-[:CHARGES]->(product:Product:_Planner)<-[:PRICE_OF]-
               (cost:Price:_Planner)
WHERE coalesce(rule.scheme, 0) = scheme.number
OPTIONAL MATCH (rule)-[:ON_LINES]->(named:LineGroup:_Planner)
OPTIONAL MATCH lines = (rule)-[:ON_LINES]->(own:LineGroup:_Planner)-[:GROUPS]->(line)
WITH rule, product, cost, charge, lines, named, own
WHERE named.id IS NULL OR own.id IS NOT NULL
OPTIONAL MATCH origin = (rule)-[:FROM_AREA]->(:Area:_Planner)
OPTIONAL MATCH destination = (rule)-[:TO_AREA]->(:Area:_Planner)
OPTIONAL MATCH rider = (cost)-[:FOR_RIDER]->(:Rider:_Planner)
OPTIONAL MATCH medium = (cost)-[:PAID_WITH]->(:Medium:_Planner)
RETURN rule.number AS leg_rule, product.id AS id, cost.price AS minor_units,
       charge, lines, origin, destination, rider, medium
ORDER BY leg_rule, minor_units
