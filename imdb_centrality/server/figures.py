"""The pages' figures: the report's, drawn from a question's rows, and with links."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from imdb_centrality import options as o
from imdb_centrality.app.overview import Leaders, Ranking
from imdb_centrality.app.path import Chains, Hop
from imdb_centrality.output.rows import Rows
from imdb_centrality.report.figures.chains import ChainChart, ChainNode
from imdb_centrality.report.figures.network import MOST_DRAWN, Member, Network, top_network
from imdb_centrality.report.figures.plot import Plot
from imdb_centrality.report.figures.ranks import Ridges, rank_lines
from imdb_centrality.report.findings import spread_leaders
from imdb_centrality.report.model import absence
from imdb_centrality.report.words import span, unique_labels, who_is_charted
from imdb_centrality.server.links import Links
from imdb_centrality.store.people import Person
from imdb_centrality.store.view import View

_MOST_LEADERS = 16


def network(ranking: Ranking, year: int, links: Links) -> Network:
    rows = ranking.top.select("id", "name", "rank").data[:MOST_DRAWN]
    labels = unique_labels({id: name for id, name, _ in rows})
    members = [Member(id, labels[id], rank, links.actor(id)) for id, _, rank in rows]
    return top_network(year, members, {(a, b): films for a, b, films in ranking.links.data})


def reigns(leaders: Leaders) -> list[tuple[list[int], list[tuple[str, str]]]]:
    """Each run of years in which the same people were first, with their ids and names."""
    firsts = _firsts(leaders)
    return [(list(years), people) for people, years in groupby(firsts, firsts.__getitem__)]


def _firsts(leaders: Leaders) -> dict[int, list[tuple[str, str]]]:
    firsts = defaultdict(list)
    for year, id, name in leaders.firsts.select("year", "id", "name").data:
        firsts[year].append((id, name))
    return firsts


def ridges(leaders: Leaders, view: View, links: Links) -> Ridges:
    ranks = {(id, year): rank for id, year, rank in leaders.tops.select("id", "year", "rank").data}
    firsts, names = _firsts(leaders), dict(leaders.firsts.select("id", "name").data)
    shown = spread_leaders([[id for id, _ in own] for own in firsts.values()], _MOST_LEADERS)
    years, labels = [*firsts], unique_labels({id: names[id] for id in shown})
    depth = o.K.default
    rows = [
        (name, [ranks.get((id, y)) or absence(view, leaders.careers[id], y) for y in years])
        for id, name in labels.items()
    ]
    note = (
        f"{who_is_charted(len(shown), len(names))} The higher the line, the better the rank; "
        f"orange marks first place. A dotted line is outside the top {depth}."
    )
    title = f"Who led in {len(years)} snapshots"
    return Ridges(title, note, years, rows, depth, [links.actor(id) for id in labels])


def by_person(ranks: Rows) -> dict[str, list[dict[str, Any]]]:
    """The rows of `actor`, under each one's id."""
    return {id: list(rows) for id, rows in groupby(ranks.dicts(), lambda row: row["id"])}


def labels_of(people: Sequence[Person]) -> dict[str, str]:
    """A label for each id. Namesakes are told apart by their careers' years, or else by id."""
    counts = Counter(person.name for person in people)
    with_years = {p.id: f"{p.name} ({span([p.first_year, p.last_year])})" for p in people}
    return unique_labels({p.id: with_years[p.id] if counts[p.name] > 1 else p.name for p in people})


def rank_chart(ranks: Rows, labels: dict[str, str], years: Sequence[int]) -> Plot:
    return rank_lines([(labels[id], rows) for id, rows in by_person(ranks).items()], years)


def chains(start: Person, found: Chains, links: Links) -> ChainChart:
    """Each step is drawn through the first film that its two people shared."""

    def nodes(hops: list[Hop]) -> Iterator[ChainNode]:
        yield ChainNode(0, start.name, links.actor(start.id))
        for step, (((film_id, title, year), *_), id, name) in enumerate(hops, 1):
            yield ChainNode(2 * step - 1, f"{title} ({year})", links.film(film_id))
            yield ChainNode(2 * step, name, links.actor(id))

    title = "The shortest chains" if found.number > 1 else "The chain"
    note = "Between two people stands the first film that they shared here."
    return ChainChart(title, note, [list(nodes(hops)) for hops in found.some])
