"""The top of a ranking, and the links among them.

People stand on a ring, each at a height of their own on their side of it, so no two names can
overlap. On a narrow screen they stand in one column, and the links are arcs.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from math import dist, sqrt
from typing import NamedTuple

import numpy as np

from imdb_centrality.output.words import counted, ordinal
from imdb_centrality.report.figures.canvas import XY, Canvas, fitted

MOST_DRAWN = 30

_ROW = 30  # Pixels from one name to the next.
_LEAST_HEIGHT = 280
_NAME_ROOM, _ARC_ROOM = 215, 130
_MOST_ROUNDS = 8
_THICKER_FROM = (2, 5)  # A line gets thicker at each of these numbers of shared films.


class Member(NamedTuple):
    id: str
    name: str
    rank: int
    address: str | None = None


SharedFilms = Mapping[tuple[str, str], int]  # For a pair of ids, the films that the two share.


class Network(NamedTuple):
    title: str
    note: str
    members: Sequence[Member]  # Best first.
    links: SharedFilms

    def draw(self, canvas: Canvas) -> None:
        members = _in_order(self.members, self.links, is_ring=not canvas.narrow)
        points, curve = (_column if canvas.narrow else _ring)(canvas, len(members))
        at = {member.id: point for member, point in zip(members, points, strict=True)}
        curves = {pair: curve(at[pair[0]], at[pair[1]]) for pair in self.links}
        grades = {
            pair: sum(n >= least for least in _THICKER_FROM) for pair, n in self.links.items()
        }
        for grade in sorted({*grades.values()}):
            canvas.curves((curves[p] for p in curves if grades[p] == grade), f"edge w{grade} c0")
        for id, name, rank, address in self.members:
            (x, y), is_first = at[id], rank == 1
            own = [curve for pair, curve in curves.items() if id in pair]
            with canvas.link(address, f"{name}: {ordinal(rank)}, with {counted(len(own), 'link')}"):
                canvas.box((x, y), 12, 12, "mark c1" if is_first else "mark c0")
                if canvas.narrow or x >= canvas.width / 2:
                    label = fitted(f"{rank}. {name}", canvas.width - x - 12)
                    canvas.text(x + 12, y, label, "bold" if is_first else "")
                else:
                    label = fitted(f"{rank}. {name}", x - 12)
                    canvas.text(x - 12, y, label, "end bold" if is_first else "end")
            canvas.curves(own, "edge own c1")  # They show while the pointer is on the name.


def top_network(year: int, members: Sequence[Member], links: SharedFilms) -> Network:
    note = "None of them shared a film here with another."
    if links:
        note = "A line joins two who shared a film here, and the numbers are ranks."
    if any(films >= _THICKER_FROM[0] for films in links.values()):
        note += " Lines are thicker for {} shared films or more, and again for {}.".format(
            *_THICKER_FROM
        )
    return Network(f"The first {len(members)} in {year}, and their links", note, members, links)


_Layout = tuple[list[XY], Callable[[XY, XY], Sequence[XY]]]  # The points, and a curve between two.


def _ring(canvas: Canvas, count: int) -> _Layout:
    """The points run down the right side of the ring, and up the left."""
    sides = (count + 1) // 2, count // 2
    half_height = max(_ROW * sides[0], _LEAST_HEIGHT if count > 2 else 0) / 2
    half_width = min(canvas.width / 2 - _NAME_ROOM, 1.3 * half_height + _ROW)
    centre = canvas.width / 2, canvas.bottom + half_height
    canvas.bottom += 2 * half_height
    points = []
    for sign, rows in zip((1, -1), sides, strict=True):
        for row in range(rows):
            down = (2 * row + 1) / rows - 1
            across = sqrt(1 - down**2)
            points.append(
                (centre[0] + sign * half_width * across, centre[1] + sign * half_height * down)
            )

    def curve(a: XY, b: XY) -> Sequence[XY]:
        """It bends towards the centre, so that it does not graze those who stand between."""
        pull = min(dist(a, b) / (3 * half_width), 0.25)
        bent = [_between(_between(a, b, share), centre, pull) for share in (1 / 3, 2 / 3)]
        return [a, *bent, b]

    return points, curve


def _column(canvas: Canvas, count: int) -> _Layout:
    points: list[XY] = [(_ARC_ROOM, canvas.bottom + _ROW * (row + 0.5)) for row in range(count)]
    canvas.bottom += _ROW * count

    def curve(a: XY, b: XY) -> Sequence[XY]:
        # A Bézier curve gets three quarters of the way to its control points.
        x = _ARC_ROOM * (1 - 4 / 3 * (abs(a[1] - b[1]) / (_ROW * count)) ** 0.7)
        return [a, (x, a[1]), (x, b[1]), b]

    return points, curve


def _between(a: XY, b: XY, share: float) -> XY:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


def _in_order(members: Sequence[Member], links: SharedFilms, *, is_ring: bool) -> list[Member]:
    """An order with short links, by local search: two swap if that shortens the total length."""
    count, index = len(members), {member.id: n for n, member in enumerate(members)}
    ends = np.array([[index[id] for id in pair] for pair in links], np.int64).reshape(-1, 2).T
    weights, positions = np.sqrt(list(links.values())), np.arange(count)

    def length() -> float:
        gaps = np.abs(positions[ends[0]] - positions[ends[1]])
        return float(weights @ (np.minimum(gaps, count - gaps) if is_ring else gaps))

    shortest = length()
    for _ in range(_MOST_ROUNDS):
        before = shortest
        for a, b in combinations(range(count), 2):
            positions[[a, b]] = positions[[b, a]]
            if (now := length()) < shortest - 1e-9:
                shortest = now
            else:
                positions[[a, b]] = positions[[b, a]]
        if shortest == before:
            break
    return [members[n] for n in np.argsort(positions).tolist()]
