"""The actors who were asked for by name."""

from collections.abc import Iterator, Sequence
from typing import Any

from imdb_centrality.output.words import counted, listed, ordinal
from imdb_centrality.report import document as d
from imdb_centrality.report.figures.plot import Plot
from imdb_centrality.report.figures.ranks import rank_lines
from imdb_centrality.report.model import Profile, Study
from imdb_centrality.report.words import Words, in_years, period, rank_cell

_NAMES_IN_HEADING = 3


def profiles(study: Study, words: Words) -> Iterator[d.Block]:
    if not (people := study.profiles):
        return
    names = [words.label(person.id) for person in people]
    yield d.Heading(listed(names) if len(names) <= _NAMES_IN_HEADING else "Side by side", "people")
    careers = [_career(study, words, person) for person in people]
    yield d.Bullets(careers) if len(people) > 1 else d.Paragraph(careers[0])
    if not (ranked := [person for person in people if person.rows]):
        return
    changes = len(study.snapshots) > 1
    for number, person in enumerate(people, 1):
        if person.rows:
            alone = changes and len(ranked) == 1
            yield d.Figure(f"actor-{number}.svg", _chart(study, words, [person]), shown=alone)
    if len(ranked) > 1:
        yield d.Figure("actors.svg", _chart(study, words, ranked), shown=changes)
    if not all(row["rank_exact"] for person in ranked for row in person.rows):
        yield d.Paragraph("≈ marks an estimate from a sample, with its 95% interval.")
    table = (
        _side_by_side(study, words, ranked)
        if len(ranked) > 1
        else _in_full(study, words, ranked[0])
    )
    yield d.folded_if_long(table)


def _career(study: Study, words: Words, person: Profile) -> d.Text:
    made, noun = study.careers[person.id].years, words.film
    films = f"{counted(len(made), noun)} here, {period(made)}" if made else f"no {noun} here"
    text = [words.name(person), f" is in {films}, "]
    if not person.rows:
        return [*text, f"and is not among the {words.ranked} of any of these snapshots."]
    best, last = next(row for row in person.rows if row["best"]), person.rows[-1]
    if len(person.rows) == 1:
        return [*text, f"and in {best['year']} was {_in_words(best)}."]
    others = [row for row in person.rows if row is not best]
    in_doubt = any(
        row["rank_low"] <= best["rank_high"] and not (row["rank_exact"] and best["rank_exact"])
        for row in others
    )
    stood = "by the estimates stood" if in_doubt else "stood"
    text.append(f"and {stood} highest in {best['year']}: {_in_words(best)}.")
    if same := [row["year"] for row in others if row["rank"] == best["rank"]]:
        text.append(f" The {'estimate' if in_doubt else 'rank'} was the same {in_years(same)}.")
    if last["rank"] != best["rank"]:
        text.append(f" By {last['year']} the rank was {_in_words(last)}.")
    return text


def _in_words(row: dict[str, Any]) -> str:
    about = "" if row["rank_exact"] else "an estimated "
    return f"{about}{ordinal(row['rank'])} of {row['actors']:,}"


def _in_full(study: Study, words: Words, person: Profile) -> d.Table:
    header = ["Year", "Rank", "Out of", words.measure.capitalize(), "Films"]
    rows = [
        [
            str(row["year"]),
            rank_cell(row),
            f"{row['actors']:,}",
            f"{row[study.view.measure]:.4f}",
            f"{row['films']:,}",
        ]
        for row in person.rows
    ]
    return d.Table("Rank in each snapshot", header, rows, [True] * len(header))


def _side_by_side(study: Study, words: Words, people: Sequence[Profile]) -> d.Table:
    ranks = [{row["year"]: rank_cell(row) for row in person.rows} for person in people]
    header = ["Year", *(words.label(person.id) for person in people), "Out of"]
    rows = [
        [str(snapshot.year), *(own.get(snapshot.year, "") for own in ranks), f"{snapshot.ranked:,}"]
        for snapshot in study.snapshots
        if any(snapshot.year in own for own in ranks)
    ]
    return d.Table("Ranks in each snapshot", header, rows, [True] * len(header))


def _chart(study: Study, words: Words, people: Sequence[Profile]) -> Plot:
    return rank_lines([(words.label(person.id), person.rows) for person in people], study.years)
