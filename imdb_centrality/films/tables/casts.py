"""Who is in a cell: nobody, one person or several, and what separates them.

A comma alone proves nothing, for "Bacon, Kevin" is one person. But a table with one person a row
gives a film several rows, and a table of casts does not. So cells are split only if those that look
like several names outnumber the rows that share their film.
"""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.films.tables.lists import CellRefusal, items, looks_like_list, only
from imdb_centrality.films.tables.names import entities_in
from imdb_centrality.output.message import Message

_MARKS = {"|": "bars", ";": "semicolons", "\n": "line ends", ",": "commas", "/": "slashes"}
_BRACKETED = r"^\s*\[(.*)\]\s*$"
_MASKED_COMMA, _MASKED_SEMICOLON = "\x1f", "\x1e"
_SUFFIX = r",( *(?:[JS]r\.?|[JS]R\.|[js]r\.|II|III|IV|Ph\.? ?D\.?|M\.D\.)(?: \([^()]*\))? *(?:,|$))"
_IN_BRACKETS = r"(\( *[^(), ][^(),]*),([^()]*\))"
_FULL_NAME = r"\p{Lu}[^\s,]*(?: \p{Lu}[^\s,]*)+"
_LAST_TWO = rf"({_FULL_NAME}) and ({_FULL_NAME})$"
# Of "Bonham Carter, Helena" and "Jones, Tommy Lee (I)", one half is a single word.
_WORD = r"\s*[^\s,]*(?: \([IVXLC]+\)|\x1f[^,]*| [JS]r\.)?\s*"
_INVERTED = rf"(?:{_WORD},[^,]*|[^,]*,{_WORD})"
_ALL_INVERTED = rf"^{_INVERTED}(?:,{_INVERTED})*$"


class CastMembers(NamedTuple):
    people: pl.DataFrame  # `row` of the cell and `name`; perhaps `id` and `role`.
    shape: str  # How the cells were read, in words for a note.
    separator: str = ""


def in_lists(cells: pl.Series, refusal: CellRefusal) -> CastMembers | None:
    """The people of a column that mostly holds lists. A cell that is no list is plain text."""
    listed = looks_like_list(cells)
    others = only(cells, ~listed)
    lists = int(listed.sum()) + int(others.str.contains(_BRACKETED).sum())
    # Brackets alone, as in "[A, B]", are weaker proof than quotes within them.
    if not lists or lists < cells.str.contains(r"\w").sum() / (10 if listed.any() else 2):
        return None
    people = items(only(cells, listed), refusal)
    plain = others.str.replace(_BRACKETED, "$1").replace("", None)
    if plain.count():
        rest = split_casts(plain, _likeliest_separator(plain)[0] or ",").people.drop_nulls()
        people = pl.concat([people, rest], how="diagonal")
    return CastMembers(people, "a list")


def without_labels(cells: pl.Series) -> pl.Series:
    """Only the cast, of a cell copied from a page: "Director: A B | Stars: C D, E F"."""
    if not cells.str.contains_any([":", "\n"]).any():
        return cells
    cells = _replaced(cells, r"(?s)^(?:.*\s)?(?:Stars?|Cast|Starring):\s*", "")
    cells = _replaced(cells, r"(?s)[\s|]*Directors?:\s.*", "")
    return _replaced(cells, r"([,;|]) *\n\s*|^\s*\n|\n\s*$", "$1 ")


def split_casts(cells: pl.Series, mark: str) -> CastMembers:
    name = pl.col("name").str.strip_chars()
    if mark == ",":
        cells = _replaced(_mask_commas(cells), _LAST_TWO, "$1,$2")
        name = name.str.replace_all(_MASKED_COMMA, ",", literal=True).str.strip_prefix("and ")
    elif ";" in mark:
        cells = _mask_entities(cells)
        name = name.str.replace_all(_MASKED_SEMICOLON, ";", literal=True)
    names = cells.str.split(mark).to_frame("name").with_row_index("row").explode("name")
    people = names.with_columns(name).filter(pl.col("name").ne_missing(""))
    return CastMembers(people, f"separated by {_MARKS.get(mark, repr(mark))}", mark)


def detect_separator(
    rows: pl.DataFrame, film: Sequence[str], plural: bool, refusal: CellRefusal
) -> str | None:
    """The separator of the names in the column `actor`, or None if each cell is one person.

    The columns `film` identify a row's film. `plural` is whether the heading is such as "Stars".
    """
    cells = _mask_entities(rows["actor"])
    filled = cells.count()
    if not cells.str.contains(r"[,;|\n]").any():
        slashes = cells.str.contains("/") & ~cells.str.contains("://")
        return "/" if plural and 2 * slashes.sum() > filled else None
    pairs = rows.select(film=pl.struct(film).hash(), cell=pl.col("actor").hash()).unique()
    sharing = int(pairs["film"].is_duplicated().sum())
    list_like = cells.str.contains(r"(?s)[;|\n]|,.*,").sum()
    if 2 * sharing > filled and 2 * list_like <= len(cells):
        return None
    mark, several = _likeliest_separator(cells)
    if mark and (2 * several > filled or (several > sharing and (plural or 5 * several > filled))):
        return mark
    doubtful = _mask_commas(cells).str.count_matches(",") >= (1 if plural else 3)
    if sharing or 2 * doubtful.sum() <= filled:
        return None
    if _words_change_places(cells.filter(doubtful)):
        return ","
    fault = "may be several people, or have the surname first. Give {} if several, or {} if one."
    split, whole = o.CAST_SEPARATOR.of(","), o.CAST_SEPARATOR.of("")
    raise refusal(doubtful.arg_true()[0], Message(fault, split, whole), "")


def looks_like_several(cells: pl.Series) -> pl.Series:
    """Whether each cell has three names or more, or two with a bar or semicolon between."""
    several = r"\w \w[^,]*,[^,]*\w \w[^,]*,[^,]*\w \w|\w \w+ ?[;|] ?\w+ \w"
    return _mask_commas(_mask_entities(cells)).str.contains(several)


def _likeliest_separator(cells: pl.Series) -> tuple[str | None, int]:
    """The separator that the most cells use, and the number of those cells."""
    cells = _mask_entities(cells)
    counts = {mark: int(cells.str.contains(mark, literal=True).sum()) for mark in "|;\n"}
    best = max(counts, key=counts.__getitem__)
    others = _mask_commas(cells.filter(~cells.str.contains(best, literal=True)))
    commas = others.filter(others.str.contains(",", literal=True))
    several = int((~commas.str.contains(_ALL_INVERTED)).sum())
    if several > counts[best] and 4 * several >= len(commas):
        return ",", len(commas)
    return (best if counts[best] else None), counts[best]


def _words_change_places(cells: pl.Series) -> bool:
    """Whether many items come first in one cell and later in another, as surnames would not."""
    words = cells.str.extract_all(r"[^,\s](?:[^,]*[^,\s])?")
    first, later = {*words.list.first()}, {*words.list.slice(1).explode()}
    return 4 * len(first & later) >= len(first)


def _mask_commas(cells: pl.Series) -> pl.Series:
    """Mask the commas that separate no names, as in "Davis, Jr." or "(voice, old)"."""
    cells = _replaced(cells, _SUFFIX, f"{_MASKED_COMMA}$1")
    return _replaced(cells, _IN_BRACKETS, f"${{1}}{_MASKED_COMMA}$2")


def _mask_entities(cells: pl.Series) -> pl.Series:
    """Mask each semicolon that ends an HTML entity, as in "O&apos;Hara"."""
    if entities := entities_in(cells):
        masked = [entity[:-1] + _MASKED_SEMICOLON for entity in entities]
        return cells.str.replace_many(entities, masked)
    return cells


def _replaced(cells: pl.Series, pattern: str, text: str) -> pl.Series:
    """Replace all matches, in two passes because they may overlap, as in "Davis, Jr., M.D.".

    Few cells match, so it is quicker to find those first.
    """
    if len(rows := cells.str.contains(pattern).arg_true()):
        changed = cells.gather(rows).str.replace_all(pattern, text).str.replace_all(pattern, text)
        return cells.clone().scatter(rows, changed)
    return cells
