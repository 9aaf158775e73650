"""The two methods that the paper measures itself against, counting arcs as it does.

Both are written from outlines, not from their own papers: docs/paper.md lists the assumptions.
"""
