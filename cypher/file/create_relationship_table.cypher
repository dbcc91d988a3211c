// Declares one type of relationship.
// Placeholders: type, start and end (labels), columns (names and types, each after a comma).
CREATE REL TABLE `<type>` (FROM `<start>` TO `<end>` <columns>)
