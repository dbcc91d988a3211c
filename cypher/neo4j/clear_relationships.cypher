// Deletes the planner's relationships among staged or retired nodes, in batches.
// Placeholders: label (staged or retired), types (ours, joined by bars).
// Parameter spare: the tags of the loads whose staged nodes may go; null for retired nodes.
MATCH (a:`<label>`)-[r:<types>]->(:`<label>`)
WHERE $spare IS NULL OR a._load IN $spare
CALL (r) { DELETE r } IN TRANSACTIONS OF 20000 ROWS
