"""One breadth-first search at a time."""
