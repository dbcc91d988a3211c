// Moves the log into the file, and reports a failure that closing would hide. No parameters.
CHECKPOINT
