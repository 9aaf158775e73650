"""The paper's method, and its bounds on reach."""
