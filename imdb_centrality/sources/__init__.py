"""Reading what users have: dumps, legacy lists, credits tables and edge lists."""
