// All nodes of one label. Placeholders: label, values (properties of x, each after a comma).
MATCH (x:`<label>`)
RETURN offset(id(x)) <values>
