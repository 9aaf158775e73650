"""Shortest chains between two people, in layers: people, then films, then people again.

Within one film, everyone in the layer before is linked to everyone in the layer after. So each
way through the drawing is a shortest chain. If a layer is too full, only some chains are drawn.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from imdb_centrality.output.formats import wrapped
from imdb_centrality.report.figures.canvas import LETTER, XY, Canvas, fitted
from imdb_centrality.search.chains import count_paths

_MOST_STEPS_ACROSS = 3  # Longer chains run down the page.
_MOST_IN_COLUMN, _MOST_IN_ROW, _MOST_IN_NARROW_ROW = 12, 6, 3
_GAP, _LINE, _MOST_LINES, _WIDEST = 26, 15, 4, 190  # In pixels, but for the count of lines.
_MOST_TRIED = 500  # Stops, when a part is chosen.
_SWEEPS = 3


class Stop(NamedTuple):
    """A person or a film on a chain."""

    layer: int  # Even for a person, from 0 for the first.
    label: str
    address: str


Link = tuple[Stop, Stop, Stop]  # A person, a film, and the next person.
_Neighbours = dict[Stop, dict[Stop, None]]


class ChainChart(NamedTuple):
    title: str
    note: str
    links: Sequence[Link]  # By step.
    number: int  # Of all the chains.

    def draw(self, canvas: Canvas) -> None:
        depth = self.links[-1][2].layer + 1
        is_across = not canvas.narrow and depth <= 2 * _MOST_STEPS_ACROSS + 1
        in_row = _MOST_IN_NARROW_ROW if canvas.narrow else _MOST_IN_ROW
        kept = _readable_part(self.links, _MOST_IN_COLUMN if is_across else in_row)
        links = [link for link in self.links if kept.issuperset(link)]
        before, after = _neighbours(links)
        layers = _in_order(links, before, after)
        centres, sizes = (_across if is_across else _down)(canvas, layers)

        def curve(a: Stop, b: Stop) -> Sequence[XY]:
            (ax, ay), (bx, by) = centres[a], centres[b]
            if is_across:
                ax, bx = ax + sizes[a][0] / 2, bx - sizes[b][0] / 2
                return [(ax, ay), ((ax + bx) / 2, ay), ((ax + bx) / 2, by), (bx, by)]
            ay, by = ay + sizes[a][1] / 2, by - sizes[b][1] / 2
            return [(ax, ay), (ax, (ay + by) / 2), (bx, (ay + by) / 2), (bx, by)]

        canvas.curves((curve(a, b) for a in after for b in after[a]), "line thin faint")
        for stop in (stop for layer in layers for stop in layer):
            (x, y), lines = centres[stop], _lines(stop, sizes[stop][0])
            with canvas.link(stop.address, stop.label):
                canvas.box((x, y), *sizes[stop], "paper" if stop.layer % 2 else "box")
                for row, line in enumerate(lines):
                    size = "small " * (sizes[stop][0] < _WIDEST)
                    style = f"{size}middle {'italic' if stop.layer % 2 else 'bold'}"
                    canvas.text(x, y + _LINE * (row - (len(lines) - 1) / 2), line, style)
            own = [*(curve(a, stop) for a in before[stop]), *(curve(stop, b) for b in after[stop])]
            canvas.curves(own, "edge own c1")
        if len(links) < len(self.links):
            drawn = count_paths(links)
            part = f"Drawn: {drawn:,} of the {self.number:,} chains."
            part = part if drawn < self.number else "Some films are left out."
            canvas.text(canvas.width / 2, canvas.bottom + 18, part, "faint middle")
            canvas.bottom += 28


def _neighbours(links: Sequence[Link]) -> tuple[_Neighbours, _Neighbours]:
    """For each stop, those in the layer before it and those in the layer after."""
    before: _Neighbours = defaultdict(dict)
    after: _Neighbours = defaultdict(dict)
    for link in links:
        for a, b in pairwise(link):
            after[a][b] = before[b][a] = None
    return before, after


def _readable_part(links: Sequence[Link], most: int) -> set[Stop]:
    """The stops of some whole chains, with at most so many in a layer. People are added first."""
    before, after = _neighbours(links)
    kept: set[Stop] = set()
    room: dict[int, int] = defaultdict(lambda: most)
    stops = sorted(before, key=lambda stop: stop.layer % 2)
    for stop in stops[:_MOST_TRIED]:
        new = {stop} - kept
        for onward in (before, after):
            last = stop
            while last not in kept and onward[last]:
                # The best way on is by a stop that is drawn, and the next best leads to one.
                last = max(onward[last], key=lambda s: (s in kept, not kept.isdisjoint(onward[s])))
                new |= {last} - kept
        if all(room[added.layer] for added in new):
            kept |= new
            for added in new:
                room[added.layer] -= 1
    return kept


def _in_order(links: Sequence[Link], before: _Neighbours, after: _Neighbours) -> list[list[Stop]]:
    """The layers, each sorted by where its stops' neighbours are (Sugiyama et al., 1981)."""
    layers: list[list[Stop]] = [[] for _ in range(links[-1][2].layer + 1)]
    for stop in dict.fromkeys(stop for link in links for stop in link):
        layers[stop.layer].append(stop)
    position = {stop: n for layer in layers for n, stop in enumerate(layer)}
    for sweep, neighbours in [(layers[-2::-1], after), (layers[1:], before)] * _SWEEPS:
        for layer in sweep:
            layer.sort(key=lambda stop: fmean(map(position.__getitem__, neighbours[stop])))
            position |= {stop: n for n, stop in enumerate(layer)}
    return layers


_Layout = tuple[dict[Stop, XY], dict[Stop, XY]]  # Each stop's centre, and its width and height.


def _across(canvas: Canvas, layers: list[list[Stop]]) -> _Layout:
    width = min((canvas.width - 2 + _GAP) / len(layers) - _GAP, _WIDEST)
    sizes = {stop: _size(stop, width) for layer in layers for stop in layer}
    height = (max(height for _, height in sizes.values()) + 8) * max(map(len, layers))
    step, top = (canvas.width - 2 - width) / (len(layers) - 1), canvas.bottom
    canvas.bottom += height
    return {
        stop: (1 + width / 2 + step * stop.layer, top + height * (n + 0.5) / len(layer))
        for layer in layers
        for n, stop in enumerate(layer)
    }, sizes


def _down(canvas: Canvas, layers: list[list[Stop]]) -> _Layout:
    centres: dict[Stop, XY] = {}
    sizes: dict[Stop, XY] = {}
    canvas.bottom += 1 - _GAP
    for layer in layers:
        pitch = min(canvas.width / len(layer), _WIDEST + 8)
        sizes |= {stop: _size(stop, pitch - 8) for stop in layer}
        height = max(sizes[stop][1] for stop in layer)
        for n, stop in enumerate(layer):
            x = canvas.width / 2 + pitch * (n - (len(layer) - 1) / 2)
            centres[stop] = x, canvas.bottom + _GAP + height / 2
        canvas.bottom += _GAP + height
    canvas.bottom += 1
    return centres, sizes


def _size(stop: Stop, width: float) -> XY:
    return width, _LINE * len(_lines(stop, width)) + 10


def _lines(stop: Stop, width: float) -> list[str]:
    """The label in a few lines. A name's letters are bold, and all are small in a narrow box."""
    room = (width if stop.layer % 2 else 0.84 * width) * (1.14 if width < _WIDEST else 0.97)
    lines = wrapped(stop.label, int(room / LETTER))
    lines[_MOST_LINES - 1 :] = [" ".join(lines[_MOST_LINES - 1 :])]
    return [fitted(line, room) for line in lines if line]
