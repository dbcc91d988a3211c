// Makes neo4j/lock exclusive. It binds a label that only the planner uses. No parameters.
CREATE CONSTRAINT planner_lock IF NOT EXISTS FOR (n:_PlannerLock) REQUIRE n.name IS UNIQUE
