// All relationships of one type.
// Placeholders: type, start and end (labels), values (properties of x, each after a comma).
MATCH (a:`<start>`)-[x:`<type>`]->(b:`<end>`)
RETURN offset(id(a)), offset(id(b)) <values>
