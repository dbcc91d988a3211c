// The network's nodes of one label, as one record.
// Placeholders: label, values (properties of x, each after a comma).
MATCH (x:`<label>`:_Planner)
RETURN collect([id(x) <values>])
