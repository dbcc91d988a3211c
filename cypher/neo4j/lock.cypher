// Waits for other loads, and keeps them out until this transaction ends, however it ends.
// The lock is on the constraint's index entry, and outlasts the node. No parameters.
CREATE (n:_PlannerLock {name: 'load'})
DELETE n
