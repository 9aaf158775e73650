"""Texts that stand where a name does, but are nobody: "N/A", or the "and" of a sentence.

Taken for a person, one would link every film that has it.
"""

from collections.abc import Sequence

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.output.message import Message, Text
from imdb_centrality.output.words import counted, listed

_NO_VALUE = (
    r"(?i:#?n/a|n\.a\.?|<na>|unknown(?: actors?| cast)?|not (?:available|found|known|specified)"
    r"|no (?:cast|data|actors?)(?: \w+)?|various(?: artists| actors)?|uncredited|unspecified"
    r"|undefined|missing|tba|tbd|(?:and )?others|et al\.?|see full cast.*"
    r"|sin (?:datos|informaci[oó]n|reparto)|no disponible|desconocid[oa]s?|v[aá]rios"
    r"|sem (?:dados|informa[cç][aã]o)|desconhecid[oa]s?|inconnue?s?|non (?:renseigné|disponibi?le)"
    r"|unbekannt|keine angaben?|sconosciut[oaie]|onbekend|nieznan[ya]|brak danych)"
)
# What is left of a sentence once its names are cut out. Short words count only in lower case.
_WORD = (
    "(?:and|as|by|of|the|with|also|plus|[JS]r|[Vv]oice[sd]?|[Nn]arrat(?:ed|ion|or)|[Ss]tarring"
    "|[Ff]eaturing|[Ii]ntroducing|[Cc]ameos?|[Gg]uest stars?)"
)
_PROSE = rf"\W*(?:(?:And|With|The) )?{_WORD}(?:\W+{_WORD})*\W*"
_PUNCTUATION = r"[-–—?._…,;:&*/|()\[\]]+"
_NULLS = r"\(?none\)?|NONE|null|NULL|nan|NaN"
_NOBODY = rf"^\s*(?:[(\[]?{_NO_VALUE}[)\]]?|{_NULLS}|{_PUNCTUATION})\s*$"
PLACEHOLDER = rf"{_NOBODY}|^\s*{_PROSE}\s*$"
_NO_ID = r"^(?:nm)?(?:0+|-1)$"
# People have these names. They are placeholders only where they are far commoner than any other.
DOUBTFUL = ("NA", "None", "Null")
_SUSPECT = rf"{PLACEHOLDER}|^\s*(?:{'|'.join(DOUBTFUL)})\s*$"


def without_placeholders(
    rows: pl.DataFrame, given: str | None, people: Sequence[pl.DataFrame], notes: list[Text]
) -> tuple[pl.DataFrame, list[str]]:
    """Return the credits with null in place of each placeholder, and those placeholders.

    A placeholder's id becomes null too, unless it has a real name here or in a table of `people`.
    """
    rows = rows.with_columns(
        pl.lit(None, pl.String).alias(name) for name in ("actor", "actor_id") if name not in rows
    )
    name, id = pl.col("actor"), pl.col("actor_id")
    is_blank = id.str.contains(PLACEHOLDER) | id.is_in([*DOUBTFUL, "", r"\N"])
    rows, id = rows.with_columns(pl.when(~is_blank).then(id)), id.str.strip_chars()
    all_names = (table["actor"] for table in (rows, *people) if "actor" in table)
    if given is None and not any(names.str.contains(_SUSPECT).any() for names in all_names):
        return rows, []
    tables = [table for table in (rows, *people) if {"actor", "actor_id"} <= {*table.columns}]
    named = pl.concat(table.select(id, name).drop_nulls() for table in tables).unique()
    named = named.filter(name.str.contains(r"\S"))
    if given is None:
        words = _detected(rows.filter(id.is_null())["actor"], PLACEHOLDER)
        # A name that has an id is no leftover of a sentence, so "Cameo" may be real there.
        its_words = _detected(rows.select(id).join(named, on="actor_id")["actor"], _NOBODY)
        has_word = name.is_in(its_words) | (name.is_in(words) & id.is_null())
        words = list(dict.fromkeys([*words, *its_words]))
    else:
        words = sorted({word.strip() for word in given.split(",")} - {""})
        has_word = name.str.strip_chars().is_in(words)
    if not words:
        return rows, words
    # An id of 0 or -1 may stand for no id, so its other names prove nothing.
    has_name = id.is_in(named.filter(~has_word, ~id.str.contains(_NO_ID))["actor_id"].implode())
    nobodys_ids = [*named.filter(has_word)["actor_id"], *(() if given is None else words)]
    is_nobody = has_word | (name.fill_null("").str.strip_chars().eq("") & id.is_in(nobodys_ids))
    rows = rows.with_columns(pl.when(~(has_word & has_name).fill_null(False)).then(name))
    is_nobody = (is_nobody & ~has_name.fill_null(False)).fill_null(False)
    if dropped := len(rows.filter(is_nobody)):
        shown = listed([*map(repr, words[:5]), "others"] if words[5:] else [*map(repr, words)])
        advice = "To name the placeholders yourself, ingest again with {} and {}."
        notes.append(f"Took {shown} for nobody, and dropped {counted(dropped, 'credit')}.")
        notes.append(Message(advice, o.NOBODY, o.REPLACE))
        rows = rows.with_columns(pl.when(~is_nobody).then(pl.col("actor", "actor_id")))
    return rows, words


def _detected(names: pl.Series, pattern: str) -> list[str]:
    counts, name = names.drop_nulls().value_counts(), pl.col("actor")
    sure, doubtful = counts["actor"].str.contains(pattern), name.str.strip_chars().is_in(DOUBTFUL)
    others = counts.filter(~sure & ~doubtful & name.str.contains(r"\S"))
    most = others.select(pl.col("count").max()).item() or 0
    found = counts.filter(sure | (doubtful & (pl.col("count") > max(2 * most, 3))))
    return found.sort("count", "actor", descending=[True, False])["actor"].to_list()
