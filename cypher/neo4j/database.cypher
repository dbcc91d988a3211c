// Which database this is and when it started, since a restored backup repeats transaction ids.
// No parameters.
SHOW HOME DATABASE YIELD databaseID, lastStartTime
RETURN databaseID, toString(lastStartTime)
