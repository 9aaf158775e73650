"""The headline's year: who is at the top, who is rising, and what changed since other data."""

from collections.abc import Iterator
from statistics import mean

from imdb_centrality.output.message import command_line, together
from imdb_centrality.output.words import counted, ordinal
from imdb_centrality.report import document as d
from imdb_centrality.report import findings as f
from imdb_centrality.report.model import Comparison, Mover, Snapshot, Study, gains_and_losses
from imdb_centrality.report.words import Words, also_tied, series

MOST_ROWS = 10
_RISERS = 3
_RISE_YEARS = 5  # A rise is measured over at least this many years, if the snapshots allow.


def headline_year(study: Study, words: Words) -> Iterator[d.Block]:
    study = f.as_reported(study)
    *earlier, last = study.snapshots
    shown = last.ranking[: min(study.k, MOST_ROWS)]
    yield d.Heading(f"The centre in {last.year}", "present")
    header = ["Rank", "Name", words.measure.capitalize(), "Mean steps"]
    rows: list[list[d.Text]] = [
        [
            str(entry.rank),
            words.name(entry),
            f"{entry.score:.4f}",
            "" if entry.mean_distance is None else f"{entry.mean_distance:.2f}",
        ]
        for entry in shown
    ]
    yield d.Table(f"The most central in {last.year}", header, rows, [True, False, True, True])
    yield d.Paragraph(
        "Mean steps are to those within reach. A score of 1 means having shared a film with "
        f"everyone else.{also_tied(len(last.tied_after(shown[-1])))}"
    )
    if earlier:
        yield d.Paragraph([_turnover(study, words), *_rising(study, words, earlier, last)])


def _turnover(study: Study, words: Words) -> str:
    *_, before, last = study.snapshots
    newcomers = f.newcomers(study)
    names = counted(newcomers[-1], "name") if newcomers[-1] else "no name"
    text = f"In {last.year}, {words.top} had {names} that it did not have in {before.year}."
    if newcomers[1:]:
        text += f" From one snapshot to the next, the average is {mean(newcomers):.1f}."
    return text


def _rising(
    study: Study, words: Words, earlier: list[Snapshot], last: Snapshot
) -> Iterator[d.Text]:
    before = [earlier[0], *(s for s in earlier if s.year <= last.year - _RISE_YEARS)][-1]
    climbs = [(entry, before.ranks.get(entry.id, 0) - entry.rank) for entry in last.ranking]
    risers = sorted((climb for climb in climbs if climb[1] > 0), key=lambda climb: -climb[1])
    if phrases := [
        [words.name(entry), f", from {ordinal(entry.rank + gain)} to {ordinal(entry.rank)}"]
        for entry, gain in risers[:_RISERS]
    ]:
        yield f" Within the top {study.depth}, nobody rose further since {before.year} than "
        yield [series(phrases), "."]


def what_changed(study: Study, words: Words) -> Iterator[d.Block]:
    if (comparison := study.comparison) is None:
        return
    yield d.Heading("What changed", "changes")
    yield d.Paragraph([*_data_changes(study, comparison), _first_place(words, comparison)])
    shown = comparison.movers[: 2 * MOST_ROWS]
    header = ["Name", "Rank there", "Rank here", "Films gained", "Films lost"]
    rows: list[list[d.Text]] = [
        [
            words.name(mover),
            *map(_rank, (mover.before, mover.after)),
            str(mover.gained),
            str(mover.lost),
        ]
        for mover in shown
    ]
    yield d.Table("The top of both", header, rows, [False, True, True, True, True])
    if rest := len(comparison.movers) - len(shown):
        yield d.Paragraph(f"The other {rest:,} are in movers.csv.")


def _rank(rank: int | None) -> str:
    return "unranked" if rank is None else f"{rank:,}"


def _data_changes(study: Study, comparison: Comparison) -> Iterator[str]:
    other, (start, end) = comparison.origin, comparison.years
    source = "the same source" if comparison.has_same_source else f"another source, “{other.name}”"
    yield f"This compares {end} here with {start} in “{comparison.database}”, which has {source}. "
    if other.filter != study.origin.filter:
        options = command_line(together(*other.filter.settings()))
        yield f"Its filter differs: it has {options or 'no options'}. "
    change = gains_and_losses(comparison.films, comparison.credits)
    yield f"Over all years, the data here {change}. "


def _first_place(words: Words, comparison: Comparison) -> d.Text:
    before: list[Mover] = [mover for mover in comparison.movers if mover.before == 1]
    after = [mover for mover in comparison.movers if mover.after == 1]
    if before == after:
        return "First place has not changed."
    return ["First place has passed from ", words.names(before), " to ", words.names(after), "."]
