"""`python -m benchmarks` measures speed; `python -m benchmarks.paper`, the paper's tables."""
