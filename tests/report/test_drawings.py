"""The drawings of chains and of a network can be read, whatever they are given."""

import re
from itertools import combinations, pairwise

import pytest

from imdb_centrality.report.figures import plot
from imdb_centrality.report.figures.canvas import NARROW, WIDE, as_element
from imdb_centrality.report.figures.chains import ChainChart, ChainNode
from imdb_centrality.report.figures.network import MOST_DRAWN, Member, top_network
from imdb_centrality.report.figures.ranks import rank_lines
from tests import naive, worlds

WIDTHS = pytest.mark.parametrize("width", [WIDE, NARROW])


def chains_in(casts, start, end):
    def stops(chain):
        yield f"p{start}"
        for a, b in pairwise(chain):
            yield next(f"f{n}" for n, cast in enumerate(casts) if {a, b} <= {*cast})
            yield f"p{b}"

    _, chains = naive.shortest_chains(dict(enumerate(casts)), start, end)
    chains = [[*stops(chain)] for chain in sorted(chains)[:25]]
    nodes = [[ChainNode(n, f"A long name {x}", x) for n, x in enumerate(own)] for own in chains]
    return ChainChart("Chains", "", nodes), chains


def boxes(drawing):
    pattern = r'<rect x="(\S+)" y="(\S+)" width="(\S+)" height="(\S+)"'
    return [[int(n) for n in box] for box in re.findall(pattern, drawing)]


@WIDTHS
@pytest.mark.parametrize("seed", range(6))
def test_whole_chains_are_drawn_without_overlap_and_any_part_is_counted(width, seed):
    casts = [sorted({*cast}) for cast in worlds.crowd(300, 150 * (1 + seed), seed, 8)]
    people = sorted(naive.distances(naive.costars(casts), 0))
    chart, chains = chains_in(casts, people[-1], people[-2])
    drawing = str(as_element(chart, width))
    drawn = {*re.findall(r'href="(\w+)"', drawing)}
    whole = [chain for chain in chains if drawn.issuperset(chain)]
    assert {stop for chain in whole for stop in chain} == drawn
    part = f"Drawn: {len(whole)} of the {len(chains)} chains that are listed below."
    assert re.findall("Drawn: [^<]*", drawing) == ([part] if whole != chains else [])
    for (ax, ay, aw, ah), (bx, by, bw, bh) in combinations(boxes(drawing), 2):
        assert ax + aw <= bx or bx + bw <= ax or ay + ah <= by or by + bh <= ay
    assert all(x >= 0 and x + w <= width for x, _, w, _ in boxes(drawing))


@WIDTHS
def test_of_a_great_many_chains_a_part_is_drawn(width):
    layers = [[0], *([100 * n + i for i in range(14)] for n in (1, 2, 3)), [999]]
    chart, _ = chains_in([a + b for a, b in pairwise(layers)], 0, 999)
    most = 6 if width == WIDE else 3
    assert f"Drawn: {2 * most} of the 25 chains" in as_element(chart, width)


@WIDTHS
@pytest.mark.parametrize("count", [1, 2, 3, 10, MOST_DRAWN])
def test_each_name_in_a_network_has_a_line_of_its_own(width, count):
    members = [Member(str(n), f"Name {n}", n + 1) for n in range(count)]
    links = {(str(a), str(b)): a + 1 for a, b in combinations(range(count), 2) if (a + b) % 3 == 0}
    drawing = as_element(top_network(2000, members, links), width)
    labels = re.findall(r'y="(\d+)" class="(end)?[^"]*">\d+\. Name', drawing)
    assert len(labels) == count
    for (y, side), (other_y, other_side) in combinations(labels, 2):
        assert side != other_side or abs(int(y) - int(other_y)) >= 24


def test_a_line_has_a_gap_where_there_is_no_rank_and_no_label_within_the_plot():
    def rows(*years):
        return [{"year": y, "rank": y - 1990, "actors": 99, "rank_exact": True} for y in years]

    people = [("Al", rows(1991, 1992, 1995, 1996)), ("Bo", rows(1992, 1993))]
    drawing = as_element(rank_lines(people, range(1980, 2000)), WIDE)
    [line] = re.findall(r'd="([^"]*)" class="line marked c0"', drawing)[1:]
    assert line.count("M") == 2
    assert re.findall(r">(\d+(?:rd|th))<", drawing) == ["6th"]


def test_a_fitted_curve_stays_within_the_range_of_the_points():
    curve = plot.Line("", [(1, 0.5), (2, 2), (3, 9), (4, 20)], 0, "dashed")
    assert plot._clipped(curve, [1, 10]).points == [None, (2, 2), (3, 9), None]
