"""Graphs as arrays: their types, how they are built, and their connected components."""
