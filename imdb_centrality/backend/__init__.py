"""The engine as a backend of networkx, which imports this module whenever it is imported itself.

So nothing is imported here, and `interface` is loaded only when a call may go to it.
"""


def backend_info() -> dict[str, object]:
    """What networkx adds to its own documentation."""
    remark = {"additional_docs": "`distance`, and `sp` where networkx has it, must be None."}
    return {
        "backend_name": "imdb_centrality",
        "project": "imdb-centrality",
        "package": "imdb_centrality",
        "short_summary": "Closeness by bit-parallel searches, on all cores.",
        "functions": {"closeness_centrality": remark, "harmonic_centrality": remark},
    }
