"""`python -m benchmarks` measures speed; `.paper` and `.rivals` count arcs as the paper does."""
