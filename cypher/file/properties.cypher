// The names of the Network table's properties, to tell whose table it is. No parameters.
CALL table_info('Network') RETURN name
