"""Shortest chains between two people, in layers: people, then films, then people again.

Within one film, everyone in the layer before is linked to everyone in the layer after. So each
way through the drawing is a shortest chain. If a layer is too full, only some chains are drawn.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from imdb_centrality.output.formats import wrapped
from imdb_centrality.report.figures.canvas import LETTER, XY, Canvas, fitted

_MOST_STEPS_ACROSS = 3  # Longer chains run down the page.
_MOST_IN_COLUMN, _MOST_IN_ROW, _MOST_IN_NARROW_ROW = 12, 6, 3
_GAP, _LINE, _MOST_LINES, _WIDEST = 26, 15, 4, 190  # All but _MOST_LINES are in pixels.
_SWEEPS = 3


class ChainNode(NamedTuple):
    """A person or a film on a chain."""

    layer: int  # Even for a person, from 0 for the first.
    label: str
    address: str


Chain = Sequence[ChainNode]  # A node of each layer.
_Neighbours = dict[ChainNode, dict[ChainNode, None]]


class ChainChart(NamedTuple):
    title: str
    note: str
    chains: Sequence[Chain]

    def draw(self, canvas: Canvas) -> None:
        is_across = not canvas.narrow and len(self.chains[0]) <= 2 * _MOST_STEPS_ACROSS + 1
        in_row = _MOST_IN_NARROW_ROW if canvas.narrow else _MOST_IN_ROW
        chains = _readable_part(self.chains, _MOST_IN_COLUMN if is_across else in_row)
        before, after = _neighbours(chains)
        layers = _in_order(chains, before, after)
        centres, sizes = (_across if is_across else _down)(canvas, layers)

        def curve(a: ChainNode, b: ChainNode) -> Sequence[XY]:
            (ax, ay), (bx, by) = centres[a], centres[b]
            if is_across:
                ax, bx = ax + sizes[a][0] / 2, bx - sizes[b][0] / 2
                return [(ax, ay), ((ax + bx) / 2, ay), ((ax + bx) / 2, by), (bx, by)]
            ay, by = ay + sizes[a][1] / 2, by - sizes[b][1] / 2
            return [(ax, ay), (ax, (ay + by) / 2), (bx, (ay + by) / 2), (bx, by)]

        canvas.curves((curve(a, b) for a in after for b in after[a]), "line thin faint")
        for node in (node for layer in layers for node in layer):
            (x, y), lines = centres[node], _lines(node, sizes[node][0])
            with canvas.link(node.address, node.label):
                canvas.box((x, y), *sizes[node], "paper" if node.layer % 2 else "box")
                for row, line in enumerate(lines):
                    size = "small " if sizes[node][0] < _WIDEST else ""
                    style = f"{size}middle {'italic' if node.layer % 2 else 'bold'}"
                    canvas.text(x, y + _LINE * (row - (len(lines) - 1) / 2), line, style)
            own = [*(curve(a, node) for a in before[node]), *(curve(node, b) for b in after[node])]
            canvas.curves(own, "edge own c1")
        if len(chains) < len(self.chains):
            part = f"Drawn: {len(chains)} of the {len(self.chains)} chains that are listed below."
            canvas.text(canvas.width / 2, canvas.bottom + 18, part, "faint middle")
            canvas.bottom += 28


def _neighbours(chains: Sequence[Chain]) -> tuple[_Neighbours, _Neighbours]:
    """For each node, those in the layer before it and those in the layer after."""
    before: _Neighbours = defaultdict(dict)
    after: _Neighbours = defaultdict(dict)
    for chain in chains:
        for a, b in pairwise(chain):
            after[a][b] = before[b][a] = None
    return before, after


def _readable_part(chains: Sequence[Chain], most: int) -> list[Chain]:
    """Some of the chains, which together have at most `most` nodes in a layer."""
    kept: list[Chain] = []
    for chain in chains:
        nodes = {node for other in [*kept, chain] for node in other}
        if max(Counter(node.layer for node in nodes).values()) <= most:
            kept.append(chain)
    return kept


def _in_order(
    chains: Sequence[Chain], before: _Neighbours, after: _Neighbours
) -> list[list[ChainNode]]:
    """The layers, each ordered by the barycentre heuristic (Sugiyama et al., 1981)."""
    layers = [list(dict.fromkeys(layer)) for layer in zip(*chains, strict=True)]
    position = {node: n for layer in layers for n, node in enumerate(layer)}
    for sweep, neighbours in [(layers[-2::-1], after), (layers[1:], before)] * _SWEEPS:
        for layer in sweep:
            layer.sort(key=lambda node: fmean(map(position.__getitem__, neighbours[node])))
            position |= {node: n for n, node in enumerate(layer)}
    return layers


# Each node's centre, and its width and height.
_Layout = tuple[dict[ChainNode, XY], dict[ChainNode, XY]]


def _across(canvas: Canvas, layers: list[list[ChainNode]]) -> _Layout:
    width = min((canvas.width - 2 + _GAP) / len(layers) - _GAP, _WIDEST)
    sizes = {node: _size(node, width) for layer in layers for node in layer}
    height = (max(height for _, height in sizes.values()) + 8) * max(map(len, layers))
    step, top = (canvas.width - 2 - width) / (len(layers) - 1), canvas.bottom
    canvas.bottom += height
    return {
        node: (1 + width / 2 + step * node.layer, top + height * (n + 0.5) / len(layer))
        for layer in layers
        for n, node in enumerate(layer)
    }, sizes


def _down(canvas: Canvas, layers: list[list[ChainNode]]) -> _Layout:
    centres: dict[ChainNode, XY] = {}
    sizes: dict[ChainNode, XY] = {}
    canvas.bottom += 1 - _GAP
    for layer in layers:
        spacing = min(canvas.width / len(layer), _WIDEST + 8)
        sizes |= {node: _size(node, spacing - 8) for node in layer}
        height = max(sizes[node][1] for node in layer)
        for n, node in enumerate(layer):
            x = canvas.width / 2 + spacing * (n - (len(layer) - 1) / 2)
            centres[node] = x, canvas.bottom + _GAP + height / 2
        canvas.bottom += _GAP + height
    canvas.bottom += 1
    return centres, sizes


def _size(node: ChainNode, width: float) -> XY:
    return width, _LINE * len(_lines(node, width)) + 10


def _lines(node: ChainNode, width: float) -> list[str]:
    """The label in a few lines. A name's letters are bold, and all are small in a narrow box."""
    room = (width if node.layer % 2 else 0.84 * width) * (1.14 if width < _WIDEST else 0.97)
    lines = wrapped(node.label, int(room / LETTER))
    lines[_MOST_LINES - 1 :] = [" ".join(lines[_MOST_LINES - 1 :])]
    return [fitted(line, room) for line in lines if line]
