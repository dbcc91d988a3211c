"""Walking along streets."""
