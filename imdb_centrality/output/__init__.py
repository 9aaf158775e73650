"""Rows, and how they and the names in them are written as text."""
