"""GML, through networkx."""

import re
from collections.abc import Iterator

from imdb_centrality.errors import CentralityError
from imdb_centrality.networks.listing import Listing, declared
from imdb_centrality.text.file import Block, TextFile

_GRAPH = re.compile(r"(?m)^(\s*graph\s*\[)")
# What networkx would refuse, though it has no bearing on who is linked to whom.
_KEYS = re.compile(r"(?m)^\s*(multigraph|key) +\S+ *$")


def read_gml(file: TextFile, blocks: Iterator[Block]) -> Listing:
    try:
        import networkx as nx
    except ImportError:
        raise CentralityError(
            f"{file.path} is GML, which is read through networkx. Install it with "
            "`pip install networkx`, or this package's extra `graphs`."
        ) from None
    text = b"".join(block.data for block in blocks).decode()
    # networkx takes only ASCII, and a repeated edge only in a multigraph.
    text = _GRAPH.sub(r"\1 multigraph 1 ", _KEYS.sub("", text), count=1)
    try:
        graph = nx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label=None)
    except RecursionError:
        raise CentralityError(f"{file.path} is GML that nests too deep. Is it a graph?") from None
    except (nx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise CentralityError(
            f"{file.path} is GML that is damaged or cut short ({str(error)[:100]}). Get a new copy."
        ) from None
    labels = {id: data.get("label", data.get("name")) for id, data in graph.nodes.items()}
    nodes = {str(id): None if label is None else str(label) for id, label in labels.items()}
    edges = [(str(tail), str(head), graph.is_directed()) for tail, head in graph.edges()]
    return declared(nodes, edges)._replace(kind="GML")
