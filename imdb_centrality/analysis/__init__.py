"""The questions that users ask, answered from stored results or by a search."""
