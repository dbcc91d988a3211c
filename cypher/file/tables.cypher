// The names of all tables, to tell whose database this is. No parameters.
CALL show_tables() RETURN name
