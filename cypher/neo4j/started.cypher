// When the server's process started, since a restored backup repeats transaction ids.
// SHOW DATABASES will not do: its lastStartTime survives a restart. No parameters.
CALL dbms.queryJmx('java.lang:type=Runtime') YIELD attributes
RETURN attributes.StartTime.value
