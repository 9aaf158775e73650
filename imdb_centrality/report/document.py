"""The report's sections, in order, with their figures and data files."""

from collections.abc import Iterator
from typing import Any

from imdb_centrality.app.fits import fit_rows
from imdb_centrality.output.escape import markdown
from imdb_centrality.output.formats import as_csv, markdown_table
from imdb_centrality.output.rows import Rows
from imdb_centrality.report import bump, charts, method, story
from imdb_centrality.report.study import Profile, Study
from imdb_centrality.report.words import Names, counted, ordinal, period

REPORT = "report.md"
_ROWS_IN_VIEW = 20


def compose(study: Study) -> dict[str, str]:
    """The text of each file. The report itself comes last."""
    tables = {"rankings.csv": study.rankings, "snapshots.csv": study.snapshots}
    if (fits := fit_rows(study.costs)).data:
        tables["fits.csv"] = fits
    if places := [row for profile in study.profiles for row in profile.places.data]:
        tables["actors.csv"] = Rows(study.profiles[0].places.columns, places)
    files = {name: "\n".join(as_csv(rows)) + "\n" for name, rows in tables.items()}
    paragraphs = [*_Body(study, files).paragraphs(), *method.provenance(study, list(tables))]
    return {**files, REPORT: "\n\n".join(paragraphs) + "\n"}


class _Body:
    """Yields paragraphs, and adds each figure that they show to `files`."""

    def __init__(self, study: Study, files: dict[str, str]) -> None:
        self._study, self._files = study, files
        self._names = Names(linked=not study.origin.invented)

    def paragraphs(self) -> Iterator[str]:
        study = self._study
        yield from story.opening(study, self._names)
        yield from story.findings(study, self._names)
        yield f"## The top {study.k}, year by year"
        yield self._figure(
            "ranks.svg", "The leaders' ranks", bump.bump_chart(study.boards, study.k)
        )
        yield from story.ranking_tables(study, self._names)
        yield from self._closeness()
        yield from self._growth()
        for number, profile in enumerate(study.profiles, 1):
            yield from self._profile(number, profile)
        yield "## What the search costs"
        yield self._figure(
            "cost.svg", "Inverse performance ratio against n", charts.cost(study.costs)
        )
        yield from method.cost(study)

    def _figure(self, name: str, description: str, svg: str) -> str:
        self._files[name] = svg
        return f"![{description}]({name})"

    def _closeness(self) -> Iterator[str]:
        boards = self._study.boards
        yield "## How close the centre is"
        best = {year: board[0].closeness for year, board in boards.items()}
        peak, last = max(best, key=best.__getitem__), max(boards)
        text = f"First place had a closeness of {best[last]:.3f} in {last}"
        if peak != last:
            text += f", down from its peak of {best[peak]:.3f} in {peak}"
        if len(top := boards[last][: self._study.k]) > 1:
            text += f". The {ordinal(len(top))} in the list had {top[-1].closeness:.3f}"
        yield text + ". A closeness of 1 would mean a film with everyone."
        yield self._figure(
            "closeness.svg", "Closeness by year", charts.closeness(boards, self._study.k)
        )

    def _growth(self) -> Iterator[str]:
        sizes = self._study.sizes
        yield "## How the graph grew"
        yield " ".join(
            f"By {year} there were {counted(sizes[year]['actors'], 'actor')}, "
            f"{counted(sizes[year]['films'], 'film')} and "
            f"{counted(sizes[year]['pairs'], 'pair')} of co-stars."
            for year in sorted({min(sizes), max(sizes)})
        )
        yield self._figure("growth.svg", "Actors, films and pairs by year", charts.growth(sizes))

    def _profile(self, number: int, profile: Profile) -> Iterator[str]:
        person, places = profile.person, profile.places.dicts()
        name = self._names.one(person.id, person.name)
        yield f"## {markdown(person.name)}"
        years = sorted({person.first_year, person.last_year})
        career = f"{name} is in {counted(person.films, 'film')} here, {period(years)}"
        if not places:
            yield career + ": none as early as the snapshots."
            return
        best, last = next(row for row in places if row["best"]), places[-1]
        text = f"{career}, and ranked best in {best['year']}: {_standing(best)}."
        yield text if best is last else f"{text} In {last['year']}: {_standing(last)}."
        chart = charts.actor_ranks(person.name, places)
        yield self._figure(f"actor-{number}.svg", "Rank by year", chart)
        if not all(row["rank_exact"] for row in places):
            yield "≈ marks an estimate from a sample of actors, with its 95% interval."
        header = ["Year", "Rank", "Among", "Percentile", "Closeness", "Films"]
        table = "\n".join(markdown_table(header, map(_place_cells, places), [True] * len(header)))
        if len(places) > _ROWS_IN_VIEW:
            table = f"<details><summary>Year by year</summary>\n\n{table}\n\n</details>"
        yield table


def _standing(place: dict[str, Any]) -> str:
    about = "" if place["rank_exact"] else "an estimated "
    return f"{about}{ordinal(place['rank'])} of {counted(place['actors'], 'actor')}"


def _place_cells(place: dict[str, Any]) -> list[str]:
    rank = f"{place['rank']:,}"
    if not place["rank_exact"]:
        rank = f"≈ {rank} ({place['rank_low']:,}–{place['rank_high']:,})"
    measures = [f"{place['percentile']:.2f}", f"{place['closeness']:.4f}"]
    return [str(place["year"]), rank, f"{place['actors']:,}", *measures, f"{place['films']:,}"]
