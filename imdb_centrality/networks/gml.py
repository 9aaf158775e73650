"""GML, through networkx."""

import re
from collections.abc import Iterator

from imdb_centrality.errors import CentralityError
from imdb_centrality.networks.edges import Edges, declared
from imdb_centrality.text.file import Block, TextFile

_GRAPH = re.compile(r"(?m)^(\s*graph\s*\[)")
# What networkx would refuse, though it has no bearing on who is linked to whom.
_KEYS = re.compile(r"(?m)^\s*(multigraph|key)[ \t]+\S+[ \t]*$")
_FAULTS = {
    r"found EOF at": "is cut short, or lacks a closing bracket. Mend it, or get a new copy",
    r"more than one graph": "holds more than one graph. Save each in a file of its own",
    r"^node id (.{1,60}) is duplicated": r"has two nodes with the id \1. Give each its own",
    r"undefined (?:source|target) (.{1,60})$": r"has an edge at \1, but no such node. Add it",
    r"^(node|edge) #\d+ has no '(\w+)'": r"lacks the \2 of some \1. Add it, or remove the \1",
}


def read_gml(file: TextFile, blocks: Iterator[Block]) -> Edges:
    try:
        import networkx as nx
    except ImportError:
        raise CentralityError(
            f"{file.path} is GML, which is read through networkx. Install it with "
            "`pip install networkx`, or this package's extra `graphs`."
        ) from None
    original = b"".join(block.data for block in blocks).decode()
    # networkx takes only ASCII, and a repeated edge only in a multigraph.
    text = _GRAPH.sub(r"\1 multigraph 1 ", _KEYS.sub("", original), count=1)
    try:
        graph = nx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label=None)
    except RecursionError as error:
        raise CentralityError(f"{file.path} is GML that nests too deep. Is it a graph?") from error
    except (nx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise _explain(file, original, str(error)) from error
    labels = {id: data.get("label", data.get("name")) for id, data in graph.nodes.items()}
    nodes = {str(id): None if label is None else str(label) for id, label in labels.items()}
    edges = [(str(tail), str(head), graph.is_directed()) for tail, head in graph.edges()]
    return declared(nodes, edges)._replace(kind="GML")


def _explain(file: TextFile, text: str, complaint: str) -> CentralityError:
    """What networkx complains of, in our words."""
    for pattern, fault in _FAULTS.items():
        if found := re.search(pattern, complaint):
            return CentralityError(f"{file.path} is GML that {found.expand(fault)}.")
    if not (position := re.search(r"at \((\d+), \d+\)$", complaint)):
        return CentralityError(f"{file.path} is GML that is damaged. Get a new copy.")
    line = int(position[1])
    for removed in _KEYS.finditer(text):  # Blank lines above a key were removed with it.
        if "\n" in removed[0] and text.count("\n", 0, removed.start()) < line:
            line += removed[0].count("\n")
    return file.error(line, "this GML is damaged. Mend it, or get a new copy.")
