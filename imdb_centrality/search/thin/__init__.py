"""Long thin graphs, such as roads: there cuts come late, and far-apart lanes never meet."""
