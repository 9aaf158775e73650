"""Who is in a cell: nobody, one person or several, and what parts them.

A comma alone proves nothing, for "Bacon, Kevin" is one person. But a table with one person a row
gives a film several rows, and a table of casts does not. So cells are split only if those that look
like several names outnumber the rows that share their film.

A placeholder such as "N/A" is nobody. Taken for a person, it would link every film that has it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from imdb_centrality.films.tables.lists import Refusal, items, only, opens_list
from imdb_centrality.output.advice import typed
from imdb_centrality.output.words import counted, listed

MARKS = {"|": "bars", ";": "semicolons", "\n": "line ends", ",": "commas", "/": "slashes"}
_BRACKETED = r"^\s*\[(.*)\]\s*$"
_KEPT_COMMA = "\x1f"
_SUFFIX = r",( *(?:[JS]r\.?|[JS]R\.|[js]r\.|II|III|IV|Ph\.? ?D\.?|M\.D\.)(?: \([^()]*\))? *(?:,|$))"
_IN_BRACKETS = r"(\([^(),]*),([^()]*\))"
_FULL_NAME = r"\p{Lu}[^\s,]*(?: \p{Lu}[^\s,]*)+"
_LAST_TWO = rf"({_FULL_NAME}) and ({_FULL_NAME})$"
# Of "Bonham Carter, Helena" and "Jones, Tommy Lee (I)", one half is a single word.
_WORD = r"\s*[^\s,]*(?: \([IVXLC]+\)|\x1f[^,]*| [JS]r\.)?\s*"
_INVERTED = rf"(?:{_WORD},[^,]*|[^,]*,{_WORD})"
_ALL_INVERTED = rf"^{_INVERTED}(?:,{_INVERTED})*$"

_WORDS = (
    r"(?i:#?n/a|n\.a\.?|<na>|unknown(?: actors?| cast)?|not (?:available|found|known|specified)"
    r"|no (?:cast|data|actors?)(?: \w+)?|various(?: artists| actors)?|uncredited|unspecified"
    r"|undefined|missing|tba|tbd|(?:and )?others|et al\.?|see full cast.*)"
)
_PLACEHOLDER = rf"^\s*(?:[(\[]?{_WORDS}[)\]]?|\(?none\)?|NONE|null|NULL|nan|NaN|[-–—?._…]+)\s*$"
# People have these names. They are placeholders only where they are far commoner than any other.
_DOUBTFUL = ("NA", "None", "Null")


class Casts(NamedTuple):
    people: pl.DataFrame  # `row` of the cell and `name`; perhaps `id` and `role`.
    manner: str  # In words.


def in_lists(cells: pl.Series, refusal: Refusal) -> Casts | None:
    """The people of a column that mostly holds lists. A cell that is no list is plain text."""
    listed = opens_list(cells)
    others = only(cells, ~listed)
    lists = int(listed.sum()) + int(others.str.contains(_BRACKETED).sum())
    # Brackets alone, as in "[A, B]", are weaker proof than quotes within them.
    if not lists or lists < cells.str.contains(r"\w").sum() / (10 if listed.any() else 2):
        return None
    people = items(only(cells, listed), refusal)
    plain = others.str.replace(_BRACKETED, "$1").replace("", None)
    if plain.count():
        rest = parted(plain, _likeliest(plain)[0] or ",").people.drop_nulls()
        people = pl.concat([people, rest], how="diagonal")
    return Casts(people, "a list")


def without_labels(cells: pl.Series) -> pl.Series:
    """Only the cast, of a cell copied from a page: "Director: A B | Stars: C D, E F"."""
    if not cells.str.contains_any([":", "\n"]).any():
        return cells
    cells = _replaced(cells, r"(?s)^(?:.*\s)?(?:Stars?|Cast|Starring):\s*", "")
    cells = _replaced(cells, r"(?s)[\s|]*Directors?:\s.*", "")
    return _replaced(cells, r"([,;|]) *\n\s*|^\s*\n|\n\s*$", "$1 ")


def parted(cells: pl.Series, mark: str) -> Casts:
    guarded = _replaced(_guarded(cells), _LAST_TWO, "$1,$2") if mark == "," else cells
    names = guarded.str.split(mark).to_frame("name").with_row_index("row").explode("name")
    name = pl.col("name").str.strip_chars()
    if mark == ",":
        name = name.str.replace_all(_KEPT_COMMA, ",", literal=True).str.strip_prefix("and ")
    people = names.with_columns(name).filter(pl.col("name").ne_missing(""))
    return Casts(people, f"parted by {MARKS.get(mark, repr(mark))}")


def separator(
    rows: pl.DataFrame, film: Sequence[str], plural: bool, refusal: Refusal
) -> str | None:
    """What parts the names in the column `actor`, or None if each cell is one person.

    `film` are the columns that tell a row's film, and `plural` is whether the heading is.
    """
    cells = rows["actor"]
    marked = cells.str.contains(r"[,;|\n]")
    if not marked.any():
        return "/" if plural and 2 * cells.str.contains("/").sum() > cells.count() else None
    pairs = rows.select(film=pl.struct(film).hash(), cell=pl.col("actor").hash()).unique()
    sharing = int(pairs["film"].is_duplicated().sum())
    if sharing > cells.count() / 2 and 2 * cells.str.contains(r"(?s)[;|\n]|,.*,").sum() <= len(
        cells
    ):
        return None
    mark, several = _likeliest(cells)
    if mark and (
        several > cells.count() / 2
        or (several > sharing and (plural or 5 * several > cells.count()))
    ):
        return mark
    doubtful = _guarded(cells).str.count_matches(",") >= (1 if plural else 3)
    if not sharing and doubtful.sum() > cells.count() / 2:
        if _change_places(cells.filter(doubtful)):
            return ","
        raise refusal(
            doubtful.arg_true()[0],
            "may be several people, or have the surname first. Give `--cast-separator ,` for the "
            'former, or `--cast-separator ""` for one person a row',
        )
    return None


def looks_like_several(cells: pl.Series) -> pl.Series:
    """Whether each cell has three names or more, or two that a bar or a semicolon parts."""
    return _guarded(cells).str.contains(
        r"\w \w[^,]*,[^,]*\w \w[^,]*,[^,]*\w \w|\w \w+ ?[;|] ?\w+ \w"
    )


def _likeliest(cells: pl.Series) -> tuple[str | None, int]:
    """The mark that parts names in most cells, and in how many."""
    counts = {mark: int(cells.str.contains(mark, literal=True).sum()) for mark in "|;\n"}
    best = max(counts, key=counts.__getitem__)
    others = _guarded(cells.filter(~cells.str.contains(best, literal=True)))
    commas = others.filter(others.str.contains(",", literal=True))
    several = int((~commas.str.contains(_ALL_INVERTED)).sum())
    if several > counts[best] and 4 * several >= len(commas):
        return ",", len(commas)
    return (best if counts[best] else None), counts[best]


def _change_places(cells: pl.Series) -> bool:
    """Whether many words are first in one cell and later in another, as a surname hardly is."""
    words = cells.str.extract_all(r"[^,\s](?:[^,]*[^,\s])?")
    first, later = {*words.list.first()}, {*words.list.slice(1).explode()}
    return 4 * len(first & later) >= len(first)


def _guarded(cells: pl.Series) -> pl.Series:
    """With a stand-in for each comma that parts nobody: in "Davis, Jr." or "(voice, old)"."""
    cells = _replaced(cells, _SUFFIX, f"{_KEPT_COMMA}$1")
    return _replaced(cells, _IN_BRACKETS, f"${{1}}{_KEPT_COMMA}$2")


def _replaced(cells: pl.Series, pattern: str, text: str) -> pl.Series:
    """Few cells match, and finding them is quicker. Matches may overlap: "Davis, Jr., M.D."."""
    if len(rows := cells.str.contains(pattern).arg_true()):
        changed = cells.gather(rows).str.replace_all(pattern, text).str.replace_all(pattern, text)
        return cells.clone().scatter(rows, changed)
    return cells


def without_placeholders(rows: pl.DataFrame, given: str | None, notes: list[str]) -> pl.DataFrame:
    """With null for each `actor` that is a placeholder. Beside a real id, it is a name."""
    anonymous = pl.lit(True)
    if "actor_id" in rows:
        ids = rows["actor_id"].unique()
        blank = ids.filter(ids.str.contains(_PLACEHOLDER) | ids.is_in([*_DOUBTFUL, "", r"\N"]))
        rows = rows.with_columns(pl.col("actor_id").replace(blank.to_list(), None))
        anonymous = pl.col("actor_id").is_null()
    if "actor" not in rows:
        return rows
    if given is None:
        counts = rows.filter(anonymous)["actor"].drop_nulls().value_counts()
        words = _placeholders(counts, notes)
    else:
        names, anonymous = rows["actor"].unique(), pl.lit(True)
        wanted = [word.strip() for word in given.split(",") if word.strip()]
        words = names.filter(names.str.strip_chars().is_in(wanted)).sort().to_list()
    if not words:
        return rows
    nobody = pl.col("actor").is_in(words).fill_null(False) & anonymous
    shown = listed([repr(word) for word in words[:5]] + ["others"] * (len(words) > 5))
    notes.append(
        f"Took {shown} for nobody, and dropped {counted(len(rows.filter(nobody)), 'credit')}. "
        "To name the placeholders yourself, ingest again with --nobody and --replace."
    )
    people = [name for name in ("actor", "actor_id") if name in rows]
    return rows.with_columns(pl.when(~nobody).then(name).alias(name) for name in people)


def _placeholders(counts: pl.DataFrame, notes: list[str]) -> list[str]:
    name = pl.col("actor")
    sure, doubtful = name.str.contains(_PLACEHOLDER), name.str.strip_chars().is_in(_DOUBTFUL)
    words = counts.filter(sure)["actor"].to_list()
    others = counts.filter(~sure & ~doubtful & name.str.contains(r"\S"))
    most = others.select(pl.col("count").max()).item() or 0
    common = pl.col("count") > max(2 * most, 3)
    words += counts.filter(doubtful & common)["actor"].to_list()
    for word, count in counts.filter(doubtful & ~common).sort("actor").rows():
        # --nobody replaces the placeholders that were detected, so the advice lists them too.
        every = ",".join(sorted({placeholder.strip() for placeholder in [*words, word]}))
        notes.append(
            f"Took {word!r} for a name, in {counted(count, 'credit')}. If it means nobody, "
            f"ingest again with {typed('--nobody', every, '--replace')}."
        )
    return sorted(words)
