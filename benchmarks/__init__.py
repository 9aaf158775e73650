"""Speed against peers (`python -m benchmarks`), and the paper's tables (`python -m benchmarks.paper`)."""
