"""Placeholders for a name. Taken for a person, one would link every film that has it."""

import polars as pl

from imdb_centrality.output.advice import typed
from imdb_centrality.output.words import counted, listed

_WORDS = (
    r"(?i:#?n/a|n\.a\.?|<na>|unknown(?: actors?| cast)?|not (?:available|found|known|specified)"
    r"|no (?:cast|data|actors?)(?: \w+)?|various(?: artists| actors)?|uncredited|unspecified"
    r"|undefined|missing|tba|tbd|(?:and )?others|et al\.?|see full cast.*)"
)
_PLACEHOLDER = rf"^\s*(?:[(\[]?{_WORDS}[)\]]?|\(?none\)?|NONE|null|NULL|nan|NaN|[-–—?._…]+)\s*$"
# People have these names. They are placeholders only where they are far commoner than any other.
_DOUBTFUL = ("NA", "None", "Null")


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
        # The option takes the place of our own choice, so it must repeat that.
        every = ",".join(sorted({placeholder.strip() for placeholder in [*words, word]}))
        notes.append(
            f"Took {word!r} for a name, in {counted(count, 'credit')}. If it means nobody, "
            f"ingest again with {typed('--nobody', every, '--replace')}."
        )
    return sorted(words)
