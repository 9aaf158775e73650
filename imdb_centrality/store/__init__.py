"""The database: one source under one filter, and the results computed from it."""
