"""Pajek's networks: numbered vertices, then sections of arcs and of edges in any order.

A project holds networks among partitions, vectors and the like. Its first network is read.

No library reads them safely: networkx merges vertices that share a label and takes a second
section's heading for an edge, and igraph stops at a blank line.
"""

import re
from collections.abc import Iterator
from itertools import count

from imdb_centrality.networks.edges import Edges, check_memory, declared
from imdb_centrality.networks.layout import is_number
from imdb_centrality.output.words import counted, listed
from imdb_centrality.text.file import Block, TextFile, numbered_lines

_VERTEX = re.compile(r'\S+\s*(?:"([^"]*)"|(\S*))')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist")
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(file: TextFile, blocks: Iterator[Block]) -> Edges:
    nodes: dict[str, str | None] = {}
    edges: list[tuple[str, str, bool]] = []
    section, first_mode, cells = "", 0, count()

    def vertex(cell: str) -> str:
        if (id := cell.lstrip("0")) not in nodes:
            raise file.error(
                line, f"{cell[:40]!r} is no vertex from 1 to {len(nodes):,}. Mend the line."
            )
        return id

    def end_matrix() -> None:
        size = (first_mode or len(nodes)) * (len(nodes) - first_mode)
        if section == "*matrix" and next(cells) < size:
            raise file.error(line, "the matrix is cut short. Mend it, or get a new copy.")

    for line, text in _first_network(file, blocks):
        first, *rest = text.split()
        if first.startswith("*"):
            end_matrix()
            section, cells = first.lower().partition(":")[0], count()
            if section == "*vertices" and not nodes and rest and re.fullmatch(r"\d{1,18}", rest[0]):
                check_memory(int(rest[0]))
                nodes = dict.fromkeys(map(str, range(1, int(rest[0]) + 1)))
                # A two-mode network also gives the size of its first mode.
                if rest[1:] and rest[1] in nodes and int(rest[1]) < len(nodes):
                    first_mode = int(rest[1])
            elif not (nodes and section in (*_LINKS, "*matrix")):
                raise file.error(
                    line,
                    f"Pajek's {text[:40]!r} cannot be read here. Save one network, as its "
                    "vertices with arcs or edges.",
                )
        elif section == "*matrix":
            for cell in text.split():
                # A two-mode matrix has the first mode as rows, and the rest as columns.
                row, column = divmod(next(cells), len(nodes) - first_mode)
                if not is_number(cell) or row >= (first_mode or len(nodes)):
                    raise file.error(line, f"{cell[:40]!r} has no place in this matrix. Mend it.")
                if float(cell.replace(",", ".")):
                    edges.append((str(row + 1), str(first_mode + column + 1), not first_mode))
        elif section == "*vertices" and (found := _VERTEX.match(text)):
            nodes[vertex(first)] = found[1] or found[2]
        else:
            heads = rest if section.endswith("list") else rest[:1] or [""]
            edges += [(vertex(first), vertex(head), "arcs" in section) for head in heads]
    end_matrix()
    return declared(nodes, edges)._replace(kind="Pajek")


def _first_network(file: TextFile, blocks: Iterator[Block]) -> Iterator[tuple[int, str]]:
    """The lines of the first network. Notes name the other objects of a project."""
    networks: list[str] = []
    others, is_wanted, has_begun = 0, True, False
    for line, padded in numbered_lines(blocks):
        if not (text := padded.strip()) or text.startswith(("%", "/*")):
            continue
        kind = text.split()[0].lower()
        if kind == "*network":
            if has_begun and not networks:
                networks.append("the first")
            networks.append(repr(text[len(kind) :].strip()[:60]))
            is_wanted = len(networks) == 1
        elif kind in _OTHER_OBJECTS:
            others, is_wanted = others + 1, False
        elif is_wanted:
            has_begun = True
            yield line, text
    if networks[1:]:
        left_out = listed(networks[1:], most=5)
        file.note(
            f"has {len(networks)} networks. Read {networks[0]}, and left out {left_out}. To "
            "read another, save it in a file of its own."
        )
    if others:
        file.note(f"left out {counted(others, 'partition or vector', 'partitions and vectors')}.")
