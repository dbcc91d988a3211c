// Deletes staged or retired nodes in batches, but none that someone's relationship still needs.
// Placeholder: label (staged or retired).
// Parameter spare: the tags of the loads whose staged nodes may go; null for retired nodes.
MATCH (n:`<label>`)
WHERE ($spare IS NULL OR n._load IN $spare) AND NOT EXISTS { (n)--() }
CALL (n) { DELETE n } IN TRANSACTIONS OF 20000 ROWS
