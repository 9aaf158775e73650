"""`report`: gathering all that a report says, and putting it in its folder."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import imdb_centrality
from imdb_centrality import options as o
from imdb_centrality.app.actor import ranks_of
from imdb_centrality.app.fit import fit_models, fit_rows, report_points
from imdb_centrality.app.movers import movers_against
from imdb_centrality.app.own_files import write_report_folder
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.snapshots import studied_depths
from imdb_centrality.app.stability import USUAL_TRIALS, first_shares
from imdb_centrality.app.top import TopOptions, ranked_within, rankings, search
from imdb_centrality.app.why import Loss, finding_losses
from imdb_centrality.app.years import OTHER_YEARS, Years, last_year, study_years, year_or_last
from imdb_centrality.films.origin import origin_of
from imdb_centrality.methods import EVERYONE
from imdb_centrality.output.message import Message
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed_years
from imdb_centrality.report import model as m
from imdb_centrality.report.findings import new_leaders, reported_snapshots, years_tested
from imdb_centrality.report.privacy import origin_without_folders, view_without_folders
from imdb_centrality.report.sections import compose
from imdb_centrality.report.sections.cost import IMDB_POINTS
from imdb_centrality.store.people import BACON, as_text
from imdb_centrality.store.results import SearchRequest
from imdb_centrality.store.who import meanings, resolve

_CURVE_POINTS = 32


@dataclass(frozen=True)
class ReportOptions:
    """What a report is to show, and where it goes."""

    folder: Path
    actors: tuple[str, ...] = ()
    k: int | None = None
    about: str | None = None
    against: Path | None = None


def report(scope: Scope, years: Years, options: ReportOptions) -> Path:
    """Report on the years asked for, or else on the studied ones."""
    return write_report(scope, None if years == Years() else study_years(scope, years), options)


def write_report(scope: Scope, years: list[int] | None, options: ReportOptions) -> Path:
    """Report on the years, searching those that need it; or else on every studied year."""
    return write_report_folder(scope.store, options.folder, compose(_gather(scope, years, options)))


def _gather(scope: Scope, years: list[int] | None, options: ReportOptions) -> m.Study:
    """All that the report needs, after any searches that it lacks."""
    store = scope.store
    with scope.batch():
        asked = {p.id: p for p in resolve(store, options.actors, scope.within(years))}
        studied = studied_depths(scope)
    years = years or _default_years(scope, sorted(studied))
    years, k = _ranked(scope, studied, years, options.k)
    points_of = report_points(scope, years)
    ranks = ranked_within(scope, years, depth := max(k, m.DEPTH))
    with scope.batch():
        snapshots = _snapshots(scope, ranks)
        numbers = {id: actor for actor, id, _ in scope.query("leaders", years=years, k=depth).data}

    reported = reported_snapshots(snapshots, scope.releases)
    last, firsts = reported[-1], new_leaders(reported)
    comparison, movers = None, Rows({}, [])
    if options.against:
        comparison, movers = _compared(scope, options.against, last.year, k)
    with (
        scope.progress.task("Weighing the leaders' films"),
        finding_losses(scope, [(numbers[id], year) for id, year in firsts.items()]) as losses,
    ):
        with scope.batch():
            bacon = None if asked else meanings(store, [BACON], scope.within(years))[0].person
            named = [bacon] if bacon else list(asked.values())
            numbers |= {person.id: person.actor for person in named}
            careers = scope.careers(list(numbers.values()))
            stored, releases = scope.query("snapshots"), scope.releases
            origin = origin_without_folders(origin_of(store))
            view = view_without_folders(scope.shown)
            [coverage] = store.query("coverage").dicts()
            drawn = [entry.id for entry in last.ranking[: m.DRAWN]]
            links = scope.query("links_among", year=last.year, ids=drawn).data
            [known] = store.query("known_facts").dicts()
        reasons = {id: _reason(own[0]) for id, own in zip(firsts, losses(), strict=True)}
    deaths, living = _lives(scope, snapshots, numbers)
    shares = first_shares(scope, years_tested(reported), USUAL_TRIALS)

    found = ranks_of(scope, named, years) if named else Rows({}, [])
    profiles = [
        m.Profile(person.id, person.name, [row for row in found.dicts() if row["id"] == person.id])
        for person in named
        if asked or found.data  # Kevin Bacon is left out of a view that never ranks him.
    ]
    stored = replace(stored, data=[row for row in stored.data if row[0] in years])
    searches = [m.StoredSearch(*row[:3]) for row in stored.data]
    given = tuple(as_text(store, scope.view.given))
    asked_view = replace(view_without_folders(scope.view), given=given)
    tables = {
        "rankings.csv": replace(ranks, data=[row for row in ranks.data if row[1] <= k]),
        "snapshots.csv": stored,
        "fits.csv": fit_rows(points_of),
        "actors.csv": found,
        "movers.csv": movers,
    }
    version = imdb_centrality.__version__
    return m.Study(
        view=view,
        k=k,
        snapshots=snapshots,
        careers={id: careers[actor] for id, actor in numbers.items()},
        reasons=reasons,
        firmness=m.Firmness(USUAL_TRIALS.number, shares),
        comparison=comparison,
        has_lives=known["living"],
        deaths=deaths,
        living=living,
        links={(source, target): films for source, target, films in links},
        releases=releases,
        profiles=profiles,
        costs=[_cost(top.method, top.k, points) for top, points in points_of.items()],
        quoted=_cost("bfscut", 10, IMDB_POINTS),
        origin=origin,
        coverage=coverage,
        list_counts=scope.film_set.list_counts,
        about=" ".join((options.about or "").split()) or None,
        recipe=m.Recipe(version, store.path.name, asked_view, searches),
        tables={name: rows for name, rows in tables.items() if rows.data},
    )


def _compared(scope: Scope, other: Path, year: int, k: int) -> tuple[m.Comparison, Rows]:
    rows, start, found = movers_against(scope, other, None, year, k)
    movers = sorted(map(m.Mover._make, rows.data), key=lambda mover: mover.after or EVERYONE)
    origin, changes = origin_without_folders(found.before), (found.films, found.credits)
    comparison = m.Comparison(
        other.name, origin, found.has_same_source, (start, year), *changes, movers
    )
    return comparison, rows


def _reason(loss: Loss) -> m.Reason:
    leads_to = [m.Named(*person) for person in loss.leads_to]
    return m.Reason(loss.film, loss.year, loss.loss, loss.farther, loss.sole_costars, leads_to)


def _lives(
    scope: Scope, snapshots: list[m.Snapshot], numbers: dict[str, int]
) -> tuple[dict[str, int], dict[int, list[m.Named]]]:
    """The `deaths` and the `living` of a study, given the number of everyone in its rankings."""
    leaders = {numbers[entry.id]: entry.id for snapshot in snapshots for entry in snapshot.top(1)}
    with scope.batch():
        lives = scope.query("lives", actors=[*leaders]).data
        everyone = [*numbers.values()]
        until = dict(scope.query("named_members", actors=everyone, living=True).data)
    deaths = {leaders[actor]: died for actor, _, died in lives if died is not None}
    living: dict[int, list[m.Named]] = {}
    for snapshot in snapshots:
        if all(deaths.get(entry.id, snapshot.year) < snapshot.year for entry in snapshot.top(1)):
            alive = [e for e in snapshot.ranking if until.get(numbers[e.id], 0) >= snapshot.year]
            living[snapshot.year] = [
                m.Named(e.id, e.name) for e in alive if e.rank == alive[0].rank
            ]
    # Where nobody in the stored ranking was alive, the leader among the living is searched for.
    deeper = [s.year for s in snapshots if living.get(s.year) == [] and s.ranked > len(s.ranking)]
    if deeper:
        view = replace(scope.view, among=("living", *scope.view.among))
        of_living = replace(scope, view=view, memo={})
        search(of_living, deeper, SearchRequest(1))
        rows = of_living.query("top", years=deeper, k=1, ties=True)
        for year, id, name in rows.select("year", "id", "name").data:
            living[year].append(m.Named(id, name))
    return deaths, living


def _default_years(scope: Scope, studied: list[int]) -> list[int]:
    """The studied years up to the last film, or else those of `study`."""
    if not studied:
        years = study_years(scope, Years())
        scope.progress.tell(
            f"No year has been studied, so these are the default: {listed_years(years)}. "
            + OTHER_YEARS
        )
        return years
    last = last_year(scope)
    years = [year for year in studied if year <= last]
    if late := studied[len(years) :]:
        scope.progress.note(f"Leaving out {listed_years(late)}: no film came out after {last}.")
    which = "the studied years" if years else "the last year with films"
    years = years or [year_or_last(scope, None)]
    scope.progress.tell(
        f"Taking {which}: {listed_years(years)}. "
        + Message("{} To drop a studied year, give {} to `snapshots`.", OTHER_YEARS, o.FORGET)
    )
    return years


def _ranked(
    scope: Scope, studied: dict[int, int], years: list[int], k: int | None
) -> tuple[list[int], int]:
    """Rank the years, and return those that are not empty, and k.

    By default k is the depth to which most of them were studied.
    """
    if k is None:
        depths = Counter(min(studied.get(year, TopOptions().k), m.DEPTH) for year in years)
        k = max(depths, key=lambda depth: (depths[depth], depth))
    top = TopOptions(k)
    if any(studied.get(year, 0) < top.k for year in years):
        years = sorted({year for year, *_ in rankings(scope, years, top, m.DEPTH).data})
    return years, top.k


def _snapshots(scope: Scope, ranks: Rows) -> list[m.Snapshot]:
    tops = defaultdict(list)
    columns = "rank", "id", "name", scope.view.measure, "mean_distance", "reach"
    for year, *entry in ranks.select("year", *columns).data:
        tops[year].append(m.Entry(*entry))
    sizes = scope.query("sizes").select("year", "actors", "ranked", "films", "pairs")
    return [m.Snapshot(year, tops[year], *size) for year, *size in sizes.data if year in tops]


def _cost(method: str, k: int, points: Sequence[tuple[int, int, float]]) -> m.Cost:
    low, high = min(n for _, n, _ in points), max(n for _, n, _ in points)
    sizes = [low * (high / low) ** (i / _CURVE_POINTS) for i in range(_CURVE_POINTS + 1)]
    trends = []
    for fit in fit_models(points):
        curve = [(n, value) for n in sizes if (value := fit.inverse_ratio(n)) > 0]
        slopes = fit.slope, fit.slope_low, fit.slope_high
        trends.append(m.Trend(fit.model, *slopes, fit.intercept, fit.r2, curve))
    return m.Cost(method, k, [year for year, *_ in points], [point[1:] for point in points], trends)
