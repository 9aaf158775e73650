"""Texts that stand where a name does, but are nobody: "N/A", or the "and" of a sentence.

Taken for a person, one would link every film that has it.
"""

from collections.abc import Sequence

import polars as pl

from imdb_centrality.output.words import counted, listed

_NO_VALUE = (
    r"(?i:#?n/a|n\.a\.?|<na>|unknown(?: actors?| cast)?|not (?:available|found|known|specified)"
    r"|no (?:cast|data|actors?)(?: \w+)?|various(?: artists| actors)?|uncredited|unspecified"
    r"|undefined|missing|tba|tbd|(?:and )?others|et al\.?|see full cast.*)"
)
# What is left of a sentence once its names are cut out. Short words count only in lower case.
_WORD = (
    "(?:and|as|by|of|the|with|also|plus|[JS]r|[Vv]oice[sd]?|[Nn]arrat(?:ed|ion|or)|[Ss]tarring"
    "|[Ff]eaturing|[Ii]ntroducing|[Cc]ameos?|[Gg]uest stars?)"
)
_PROSE = rf"\W*(?:(?:And|With|The) )?{_WORD}(?:\W+{_WORD})*\W*"
_PUNCTUATION = r"[-–—?._…,;:&*/|()\[\]]+"
_NULLS = r"\(?none\)?|NONE|null|NULL|nan|NaN"
PLACEHOLDER = rf"^\s*(?:[(\[]?{_NO_VALUE}[)\]]?|{_NULLS}|{_PUNCTUATION}|{_PROSE})\s*$"
# People have these names. They are placeholders only where they are far commoner than any other.
DOUBTFUL = ("NA", "None", "Null")


def without_placeholders(
    rows: pl.DataFrame, given: str | None, people: Sequence[pl.DataFrame], notes: list[str]
) -> tuple[pl.DataFrame, list[str]]:
    """The credits with nobody in place of each placeholder, and those placeholders.

    Beside a real id a text is a name, unless it is `given`. Tables of `people` name such ids.
    """
    rows = rows.with_columns(
        pl.lit(None, pl.String).alias(name) for name in ("actor", "actor_id") if name not in rows
    )
    ids = rows["actor_id"].unique()
    blank = ids.filter(ids.str.contains(PLACEHOLDER) | ids.is_in([*DOUBTFUL, "", r"\N"]))
    rows = rows.with_columns(pl.col("actor_id").replace(blank.to_list(), None))
    name, id = pl.col("actor"), pl.col("actor_id")
    if given is None:
        words = _detected(rows.filter(id.is_null())["actor"].drop_nulls().value_counts())
        is_nobody = name.is_in(words) & id.is_null()
    else:
        words = sorted({word.strip() for word in given.split(",")} - {""})
        is_nobody = name.str.strip_chars().is_in(words)
        named = [
            table.filter(is_nobody) for table in people if {"actor", "actor_id"} <= {*table.columns}
        ]
        its_ids = [cell.strip() for table in named for cell in table["actor_id"].drop_nulls()]
        is_nobody |= id.str.strip_chars().is_in(its_ids) | (name.is_null() & id.is_in(words))
    is_nobody = is_nobody.fill_null(False)
    if dropped := len(rows.filter(is_nobody)):
        shown = listed([repr(word) for word in words[:5]] + ["others"] * (len(words) > 5))
        notes.append(
            f"Took {shown} for nobody, and dropped {counted(dropped, 'credit')}. To name the "
            "placeholders yourself, ingest again with --nobody and --replace."
        )
        rows = rows.with_columns(pl.when(~is_nobody).then(name), pl.when(~is_nobody).then(id))
    return rows, words


def _detected(counts: pl.DataFrame) -> list[str]:
    name = pl.col("actor")
    sure, doubtful = name.str.contains(PLACEHOLDER), name.str.strip_chars().is_in(DOUBTFUL)
    others = counts.filter(~sure & ~doubtful & name.str.contains(r"\S"))
    most = others.select(pl.col("count").max()).item() or 0
    found = counts.filter(sure | (doubtful & (pl.col("count") > max(2 * most, 3))))
    return found.sort("count", "actor", descending=[True, False])["actor"].to_list()
