"""Graphs as arrays, built with polars."""
