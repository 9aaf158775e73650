"""Exact closeness searches. They know arrays, and nothing of actors, SQL or terminals."""
