// Speeds up people's look-ups by id. It is no constraint, since others may use the label too.
// Placeholder: label.
CREATE INDEX `planner_<label>_id` IF NOT EXISTS FOR (n:`<label>`) ON (n.id)
