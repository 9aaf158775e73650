"""Film sources on their way into a database: IMDb's dumps and lists, and tables."""
