"""Exact closeness searches. They know arrays, and nothing of actors, SQL or terminals.

Start with `topk.py`, which has the whole method in order.
"""
