"""Film tables."""
