"""Pajek's networks: numbered vertices, then sections of arcs and of edges in any order.

No library reads them safely: networkx merges vertices that share a label and takes a second
section's heading for an edge, and igraph stops at a blank line.
"""

import re
from collections.abc import Iterator

from imdb_centrality.networks.edges import Edges, check_room, declared
from imdb_centrality.text.file import Block, TextFile

_VERTEX = re.compile(r'\S+\s*(?:"([^"]*)"|(\S*))')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist")


def read_pajek(file: TextFile, blocks: Iterator[Block]) -> Edges:
    nodes: dict[str, str | None] = {}
    edges: list[tuple[str, str, bool]] = []
    section = ""

    def vertex(cell: str) -> str:
        if (id := cell.lstrip("0")) not in nodes:
            raise file.error(
                line, f"{cell[:40]!r} is no vertex from 1 to {len(nodes):,}. Mend the line."
            )
        return id

    for line, text in _lines(blocks):
        first, *rest = text.split()
        if first.startswith("*"):
            section = first.lower().partition(":")[0]
            if section == "*vertices" and not nodes and rest and re.fullmatch(r"\d{1,18}", rest[0]):
                check_room(int(rest[0]))
                nodes = dict.fromkeys(map(str, range(1, int(rest[0]) + 1)))
            elif section not in (_LINKS if nodes else ("*network",)):
                raise file.error(
                    line,
                    f"Pajek's {text[:40]!r} cannot be read here. Save one network, as its "
                    "vertices with arcs or edges.",
                )
        elif section == "*vertices" and (found := _VERTEX.match(text)):
            nodes[vertex(first)] = found[1] or found[2]
        else:
            heads = rest if section.endswith("list") else rest[:1] or [""]
            edges += [(vertex(first), vertex(head), "arcs" in section) for head in heads]
    return declared(nodes, edges)._replace(kind="Pajek")


def _lines(blocks: Iterator[Block]) -> Iterator[tuple[int, str]]:
    for block in blocks:
        for line, text in enumerate(block.data.decode().split("\n"), block.first_line):
            if (text := text.strip()) and not text.startswith(("%", "/*")):
                yield line, text
