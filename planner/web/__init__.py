"""The HTTP API and the page of `planner serve`. Nothing here is public to Python."""
