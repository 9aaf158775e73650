"""The films that a user's list names, for `--films`.

Each entry is tried as an IMDb id, as an id of the source's own, as a title and a year, and then in
ever looser ways. The first way in which it fits any film is the one that counts.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from imdb_centrality.app.lists import as_table, list_file, named_cells, plain_lines, positions_of
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.words import counted, listed
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store
from imdb_centrality.system.forks import require_polars
from imdb_centrality.text.dialect import heading_key
from imdb_centrality.text.file import TextFile

_FILM = "(?:film|movie|title)?"
# Letterboxd's `Date` is no year of the film's, but the day on which it was logged.
_HEADINGS = {
    "imdb": f"t?const imdb{_FILM}(?:id|url|link) imdb url|link|address|id",
    "id": f"{_FILM}id showid",
    "title": "(?:film|movie|primary|series)?title (?:film|movie)(?:name|s)? name "
    "(?:original|english)title",
    "year": f"(?:{_FILM}|released?|start)year released?(?:date)?",
}
_IMDB_ID = r"(?i-u)\btt\d+\b"
_YEAR = "[12][0-9]{3}"
# "Jaws (1975)", "Jaws (1975 film)", and the two cells of a table that has no headings.
_DATED = rf"""^"?(.+?)"?\s*[(\[,;|\t]\s*"?({_YEAR})(?:(?:/[IVX]+| film)?[)\]]|\.0)?"?$"""
_USUAL = r'^[^"].*\S \([12][0-9]{3}\)$'
_ARTICLE_LAST = r"^(.+), (the|an?|l[ae]s?|l'|il|el|los|de[rn]|die|das)$"
_UNREADABLE = "\ufffd"
# If a line fits several films, it means the one that has this many times the votes of the next.
_VOTE_RATIO = 3
_LINES_NAMED, _MOST_COMPARED = 5, 200

# The ways in which an entry can fit a film, from the strictest. Notes count all but the first two.
_BY_ID, _AS_WRITTEN, _LOOSELY, _IN_BRACKETS, _ORIGINAL, _YEAR_OFF, _NO_YEAR = _WAYS = (
    "by id",
    "as written",
    "without case, accents or punctuation",
    "by another title in brackets, or without them",
    "by the original title",
    "in the year before or after",
    "with no year given",
)


class Listed(NamedTuple):
    bits: bytes  # One for each film of the database, set if the list names it.
    counts: list[str]  # Sentences on how its lines matched, which a report repeats.


def films_in(store: Store, source: Path | Sequence[str]) -> Listed:
    """The films of a file, or of a collection from Python."""
    require_polars("Reading a list of films")
    if not isinstance(source, Path):
        lines = pl.DataFrame({"text": source}, {"text": pl.String}).with_row_index("line", 1)
        return _listed(store, "films", _entries(_as_cells(lines)), None)
    with list_file(source) as path:
        try:
            cells, not_utf8 = _cells(file := TextFile(path)), None
        except CentralityError as error:  # Other encodings do no harm if ids name the films.
            cells, not_utf8 = _cells(file := TextFile(path, errors="replace")), error
        for note in file.notes:
            store.progress.tell(note)
        return _listed(store, str(source), _entries(cells), not_utf8)


def _listed(store: Store, name: str, entries: pl.DataFrame, not_utf8: Exception | None) -> Listed:
    with store.read() as connection:
        titles = ", title, original_title, year" if entries["title"].count() else ""
        films = duck.frame(connection, f"select film, id, votes{titles} from films")
    found, near = _matches(entries, films)
    if not_utf8 and _needs_unreadable_text(entries, found):
        raise not_utf8
    if found.is_empty():
        example = f", such as {_shown(entries, [0])}," if len(entries) else ""
        raise CentralityError(
            f"No line of {name}{example} is a film of this database. Give one film on each line, "
            f"as an id such as {films['id'][0]!r}, an IMDb address or Title (1975); or a table "
            "with a column headed id, or two headed title and year."
        )
    taken = _one_film_each(found.join(films.select("film", "votes"), on="film"))
    if taken.is_empty():
        line, id = _shown(entries, found["entry"][:1]), films.filter(film=found["film"][0])["id"][0]
        fault = f"{name} names no one film: {line} fits several, as does each line that fits any."
        raise CentralityError(f"{fault} Give a film's id, such as {id!r}.")
    counts = []
    for count, examples in _outcomes(store, entries, found, taken, near):
        store.progress.note(f"{Path(name).name}: {count}, such as {_shown(entries, examples)}.")
        counts.append(count)
    is_listed = np.zeros(len(films), np.bool_)
    is_listed[taken["film"].to_numpy()] = True
    return Listed(np.packbits(is_listed).tobytes(), counts)


def _cells(file: TextFile) -> pl.DataFrame:
    """`line`, and those of the `_HEADINGS` that the file has."""
    if not (sheet := as_table(file, _HEADINGS)):
        return _as_cells(plain_lines(file, _HEADINGS))
    positions = positions_of(_HEADINGS, sheet.headings)
    # IMDb's ids need no heading, unless there are titles and years: they may be of remakes.
    needs_heading = "title" in positions and "year" in positions
    for n, (heading, first) in enumerate(sheet.head.items()):
        may_be_ids = not needs_heading or "imdb" in positions_of(_HEADINGS, [heading])
        if may_be_ids and 2 * first.str.contains(_IMDB_ID).sum() > len(first):
            positions["imdb"] = n
            break
    cells = named_cells(sheet, positions)
    if "imdb" in cells and (heading := heading_key(sheet.headings[positions["imdb"]])) != "id":
        # A spreadsheet, or MovieLens, keeps only the number. Ratings go up to 10 or 100.
        numbers = cells["imdb"].str.extract(r"^\s*(\d+)(?:\.0)?\s*$").str.zfill(7)
        if heading != "imdb" or (numbers > "0000100").any():
            cells = cells.with_columns(imdb=pl.coalesce("tt" + numbers, "imdb"))
    return cells


def _as_cells(lines: pl.DataFrame) -> pl.DataFrame:
    """Each line, as both an id and a title. A line of several IMDb ids gives an entry for each."""
    text = pl.col("text").str.replace_all("\u00a0", " ", literal=True).str.strip_chars(" \t,;|")
    if lines["text"].head(1).str.contains("::").any():  # As in MovieLens's older sets.
        text = text.str.replace(r"^\d+::(.*)::[^:]*$", "$1")
    lines = lines.with_columns(text)
    several = pl.col("text").str.contains(r"^\W*tt\d+(?:\W+tt\d+)+\W*$")
    if len(rows := lines.filter(several)):
        ids = rows.with_columns(pl.col("text").str.extract_all(_IMDB_ID)).explode("text")
        lines = pl.concat([lines.filter(~several), ids]).sort("line", maintain_order=True)
    text = pl.col("text").str.replace_all('""', '"', literal=True)
    return lines.select("line", id=text.str.strip_chars('"'), title=text)


def _entries(cells: pl.DataFrame) -> pl.DataFrame:
    """One row is an `entry`: its `line`, its `text`, and what it gives of each field."""
    cells = cells.with_columns(
        pl.lit(None, pl.String).alias(name) for name in _HEADINGS if name not in cells
    ).with_columns(pl.col([*_HEADINGS]).str.strip_chars().replace("", None))
    title, year = pl.col("title"), pl.col("year")
    ids = pl.concat_str("imdb", "id", "title", separator=" ", ignore_nulls=True)
    # Cutting the usual form by position is several times as fast as the pattern's groups.
    is_usual = title.str.contains(_USUAL)
    dated = pl.when(~is_usual & title.str.contains(_DATED)).then(title).str.extract_groups(_DATED)
    its_title = pl.when(is_usual).then(title.str.head(-7)).otherwise(dated.struct["1"])
    its_year = pl.when(is_usual).then(title.str.slice(-5, 4)).otherwise(dated.struct["2"])
    entries = cells.lazy().select(
        "line",
        "id",
        text=pl.coalesce("title", "imdb", "id"),
        imdb=ids.str.extract(_IMDB_ID, 0).str.to_lowercase(),
        title=pl.coalesce(pl.when(year.is_null()).then(its_title), title),
        year=pl.coalesce(year.str.extract(_YEAR, 0), its_year).cast(pl.Int32),
    )
    entries = entries.with_columns(pl.when(pl.col("imdb").ne_missing(pl.col("text"))).then(title))
    return entries.drop_nulls("text").collect(engine="streaming").with_row_index("entry")


def _matches(entries: pl.DataFrame, films: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
    """One row is an `entry`, a `film` that it fits, and the `way` in which it does.

    The series has the other entries whose title is that of a film of some other year.
    """
    found = [films.select(entry=pl.lit(0, pl.get_index_type()), film="film", way=0).clear()]
    rest = entries

    def match(way: str, left: pl.DataFrame, right: pl.DataFrame, keys: list[pl.Expr]) -> None:
        nonlocal rest
        if len(left := left.select("entry", *keys).drop_nulls()):
            pairs = left.join(right.select("film", *keys), on=left.columns[1:])
            pairs = pairs.select("entry", "film", way=_WAYS.index(way))
            found.append(pairs if way in (_BY_ID, _AS_WRITTEN) else pairs.unique())
            rest = rest.filter(~pl.col("entry").is_in(pairs["entry"].implode()))

    id, title, year, loose = map(pl.col, ("id", "title", "year", "loose"))
    match(_BY_ID, rest.with_columns(id="imdb"), films, [id])
    if films["id"].head(1000).str.contains(_IMDB_ID).any():
        rest = rest.filter(pl.col("imdb").is_null())  # A namesake would be another film.
    match(_BY_ID, rest.filter(year.is_null()), films, [id])
    if "title" not in films:
        return pl.concat(found), entries["entry"].clear()
    # Beside a title, an id may only count the rows, so it must be of a film with that title.
    match(_BY_ID, rest.filter(year.is_not_null()), films, [id, title])
    is_unreadable = title.str.contains(_UNREADABLE, literal=True)
    match(_BY_ID, rest.filter(is_unreadable), films, [id, title.str.replace_all(r"[^!-~]", "")])
    rest = rest.remove(is_unreadable)
    match(_AS_WRITTEN, rest, films, [title, year])

    # A loose title takes long to work out, so only films near the wanted years get one.
    wanted = rest["year"].unique()
    if not wanted.has_nulls():
        films = films.filter(year.is_in(pl.concat([wanted - 1, wanted, wanted + 1]).implode()))
    primary = _loosely(films)
    original = _loosely(films.with_columns(title="original_title").drop_nulls("title"))
    either, typed = pl.concat([primary, original]), _loosely(rest.select("entry", title, year))
    parts = title.str.extract_all(r"[^()]+").list.eval(pl.element().str.strip_chars())
    bracketed = typed.filter(title.str.ends_with(")")).with_columns(parts).explode("title")
    others = _loosely(bracketed.with_columns(title.str.replace(r"^a\.?k\.?a\.? ", "")))

    def pending(*frames: pl.DataFrame) -> pl.DataFrame:
        return pl.concat(frames).filter(pl.col("entry").is_in(rest["entry"].implode()))

    match(_LOOSELY, typed, primary, [loose, year])
    match(_IN_BRACKETS, pending(others), primary, [loose, year])
    match(_ORIGINAL, pending(typed, others), original, [loose, year])
    known = pending(typed, others).filter(loose.is_in(either["loose"].implode()))
    off = pl.concat(known.with_columns(year + step) for step in (-1, 1))
    # A line that fits several films in other years is no evidence for any.
    films_off = off.join(either, on=["loose", "year"]).unique(["entry", "film"])
    match(_YEAR_OFF, films_off.filter(pl.col("entry").is_unique()), either, [loose, year])
    match(_NO_YEAR, known.filter(year.is_null()), either, [loose])
    return pl.concat(found), pending(known)["entry"].unique().sort()


def _loosely(rows: pl.DataFrame) -> pl.DataFrame:
    """With `loose`, the title without case, accents or punctuation, and with its article first."""
    # Wikipedia tells its pages apart by endings such as "(1975 film)".
    title = pl.col("title").str.to_lowercase().str.replace(r" \([^()]*\bfilm\)$", "")
    words = title.str.replace(_ARTICLE_LAST, "$2 $1").str.replace_all("&", "and", literal=True)
    loose = words.str.normalize("NFKD").str.replace_all(r"[\W_\p{Diacritic}]", "")
    return rows.lazy().with_columns(loose=loose.replace("", None)).collect(engine="streaming")


def _needs_unreadable_text(entries: pl.DataFrame, found: pl.DataFrame) -> bool:
    """Whether an entry that could not be decoded has no id that serves in its place."""
    unreadable = entries.filter(pl.col("text").str.contains(_UNREADABLE))
    has_id = pl.col("imdb").is_not_null() | ~pl.col("id").str.contains(_UNREADABLE).fill_null(True)
    ids_serve = _WAYS.index(_BY_ID) in found["way"] and unreadable.filter(~has_id).is_empty()
    return found.is_empty() or (len(unreadable) > 0 and not ids_serve)


def _one_film_each(found: pl.DataFrame) -> pl.DataFrame:
    """The matches of the entries that fit one film, or one with far more votes than the others."""
    alone, votes = pl.col("entry").is_unique(), pl.col("votes").fill_null(0).cast(pl.Float64)
    runner_up = votes.top_k(2).min().over("entry")
    favourites = found.filter(~alone).filter(votes > 0, votes >= _VOTE_RATIO * runner_up)
    return pl.concat([found.filter(alone), favourites])


def _outcomes(
    store: Store, entries: pl.DataFrame, found: pl.DataFrame, taken: pl.DataFrame, near: pl.Series
) -> Iterator[tuple[str, Sequence[int]]]:
    """For each outcome but a plain match: a count of the lines in words, and examples of them."""
    films = np.bincount(found["entry"].to_numpy(), minlength=len(entries))
    is_taken = np.bincount(taken["entry"].to_numpy(), minlength=len(entries)) > 0
    if len(unknown := entries.filter(films == 0)):
        count = f"left out {counted(len(unknown), 'line')} of {len(entries):,}"
        yield f"{count}, matching no film here", _nearest(store, unknown, near)
    for number, way in enumerate(_WAYS[2:], 2):
        if len(lines := taken.filter(way=number)["entry"].sort()):
            yield f"matched {counted(len(lines), 'line')} {way}", [lines[0]]
    outcomes = {"took the film with by far the most votes for": is_taken, "left out": ~is_taken}
    for outcome, is_meant in outcomes.items():
        if len(lines := entries["entry"].filter((films > 1) & is_meant)):
            count = counted(len(lines), "line that matches", "lines that match")
            yield f"{outcome} {count} several films", [lines[0]]


def _nearest(store: Store, unknown: pl.DataFrame, near: pl.Series) -> list[int]:
    """A few of the entries that match nothing, starting with those that nearly do."""
    chosen = near[:_LINES_NAMED].to_list()
    typed = unknown.drop_nulls(["title", "year"]).head(_MOST_COMPARED)
    if len(chosen) < _LINES_NAMED and len(typed):
        entries, titles, years = (typed[name].to_list() for name in ("entry", "title", "year"))
        alike = store.query("near_titles", entries=entries, titles=titles, years=years)
        chosen += sorted(entry for (entry,) in alike.data)
    return list(dict.fromkeys([*chosen, *unknown["entry"][:_LINES_NAMED]]))[:_LINES_NAMED]


def _shown(entries: pl.DataFrame, numbers: Sequence[int] | pl.Series) -> str:
    rows = entries[numbers].select("text", "line").rows()
    return listed([f"{text[:60]!r} on line {line:,}" for text, line in rows])
