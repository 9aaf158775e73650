"""Graph files and graph objects, as numbered graphs."""
