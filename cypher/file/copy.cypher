// Fills one table. Placeholder: table.
// Parameter rows: an Arrow table, which for relationships starts with their ends' primary keys.
COPY `<table>` FROM $rows
