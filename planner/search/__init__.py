"""The searches. They see integers, and import no store and no loader."""
