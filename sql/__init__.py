"""The schema, snapshot edges, and queries on results."""
