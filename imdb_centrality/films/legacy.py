"""IMDb's legacy lists, frozen in 2017: the paper's data, and the only ones with full casts."""

import glob
import io
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.staging import Count, Staging
from imdb_centrality.output.message import Message
from imdb_centrality.store import duck
from imdb_centrality.system.threads import read_ahead
from imdb_centrality.text.file import Block, TextFile
from imdb_centrality.text.table import line_frames

CAST_LISTS = {"actors.list": "actor", "actresses.list": "actress"}
GENRES_LIST = "genres.list"
OTHER_LISTS = (GENRES_LIST, "movies.list")

# The heading of each kind of list, and the pattern after which its data begins. The preamble has
# lines that look alike.
_CASTS, _GENRES, _MOVIES = "Name  Titles", "THE GENRES LIST", "MOVIES LIST"
_STARTS = {
    _CASTS: rb"(?m)^Name[ \t]+Titles[ \t]*\n-+[ \t]+-+.*\n",
    _GENRES: rb"(?m)^\d+: THE GENRES LIST *\n(=+ *\n)?",
    _MOVIES: rb"(?m)^MOVIES LIST *\n(=+ *\n)?",
}
_END = re.compile(rb"(?m)^-{20,}[ \t]*$")  # A cast list must have this line.

# A key is a title and a year, then perhaps a kind, an episode and a flag. Titles may hold
# parentheses and roles may hold years, so it is the shortest such text before two spaces.
_KEY = r"^.+? \((?:\d{4}|\?{4})(?:/[IVXLCDM]+)?\)(?: \((?:TV|V|VG|mini)\))?(?: \{.*?\})?(?:  |$)"
_CREDIT = {
    **dict.fromkeys(["person_id", "title_id", "role", "billing"], pl.String),
    **dict.fromkeys(["actress", "honoured", "appears"], pl.Boolean),
}
# After the key come notes in parentheses, the part in brackets, and the billing.
_NO_APPEARANCE = r"\((?:rumou?red|attached|in talks|credit only|scenes? (?:deleted|cut))\)"
_SELF = r"(?i)^(?:himself|herself|themselves)\b"
# A part such as "Himself - Nominee" shows that the title is an awards ceremony.
_HONOURED = r"(?i)\b(?:nominees?|awardees?|honou?rees?|recipients?|winner:|presenter: best)"


def stage_legacy(files: dict[str, Path], staging: Staging) -> None:
    """Stream the lists, one frame of lines at a time."""
    staging.run("legacy/lookups")
    if GENRES_LIST in files:
        _load_lookup(files[GENRES_LIST], _GENRES, "legacy_genres", staging)
    elif staging.filter.genres or staging.filter.exclude_genres:
        without = Message("leave out {} and ", o.GENRES) if staging.filter.genres else ""
        raise CentralityError(
            f"There is no {GENRES_LIST} beside {files['actors.list']}, so documentaries, shorts "
            "and adult films cannot be told from others. Put it there; or, to keep them all, "
            + Message("{}add {}.", without, o.EXCLUDE_GENRES.of(""))
        )
    else:
        note = f"There is no {GENRES_LIST}, so documentaries, shorts and adult films are all kept."
        staging.notes.append(note)
    if "tvEpisode" in staging.filter.types:  # Other titles have their own year in their key.
        if "movies.list" in files:
            _load_lookup(files["movies.list"], _MOVIES, "legacy_years", staging)
        else:
            staging.notes.append("There is no movies.list, so episodes have their series' year.")
    staging.run("legacy/title_facts")
    for name, role in CAST_LISTS.items():
        _spool_casts(staging.text_file(files[name], "latin-1"), role, staging)
    spooled = duck.literal(glob.escape(str(staging.scratch)) + "/*.parquet")
    staging.connection.execute(
        f"create temp view cast_lines as from read_parquet({spooled}, hive_partitioning = false)"
    )
    staging.run("legacy/titles", "incoming_titles", "legacy/credits", "incoming_credits")
    staging.check_filter()
    if staging.filter.billed:
        staging.run("incoming_billing", "keep_billed")
    staging.run("kept_people", "legacy/names")


def _load_lookup(path: Path, heading: str, table: str, staging: Staging) -> None:
    file = staging.text_file(path, "latin-1")
    pair = {"key": pl.col("left").replace("", None), "value": pl.col("right")}
    frames = (lines.select("line", **pair) for lines in _frames(file, heading, staging))
    for pairs in _readable(frames, [*pair], file, staging):
        with duck.registered(staging.connection, "pairs", pairs):
            staging.connection.execute(f"insert into {table} select key, value from pairs")


def _spool_casts(file: TextFile, role: str, staging: Staging) -> None:
    """Parse a cast list to disk. Its titles can be judged only once they have all been seen."""
    frames = _credits(_frames(file, _CASTS, staging), role)
    readable = _readable(frames, ["person_id", "title_id"], file, staging)
    # DuckDB needs a file even for an empty list. It plans by the first, so an empty one comes last.
    for number, credits in enumerate(chain(readable, [pl.DataFrame(schema=_CREDIT)])):
        appearances, content = credits.filter("appears").select(*_CREDIT), io.BytesIO()
        staging.drop_credits([("no appearance", len(credits) - len(appearances))])
        appearances.write_parquet(content, compression="lz4", statistics=False)
        (staging.scratch / f"{role}-{number}.parquet").write_bytes(content.getbuffer())


def _credits(frames: Iterator[pl.DataFrame], usual_role: str) -> Iterator[pl.DataFrame]:
    """The columns of `_CREDIT` for each line. Only the first of a person's lines has the name."""
    name, credit, person = pl.col("left"), pl.col("right"), None
    notes, part = pl.col("notes").str, pl.col("part").str
    # A line with no tab names nobody, and must not leave its credits to the person before.
    latest = pl.when(credit.is_null()).then(pl.lit("")).when(name != "").then(name).forward_fill()
    rest = (pl.lit("  ") + credit.str.strip_prefix(pl.col("key"))).str.splitn("  [", 2)
    columns = {
        "person_id": pl.col("person_id").replace("", None),
        "title_id": pl.col("key").str.strip_chars_end(),
        "role": pl.when(notes.contains("(archive footage)", literal=True))
        .then(pl.lit("archive_footage"))
        .when(notes.contains("(archive sound)", literal=True))
        .then(pl.lit("archive_sound"))
        .when(part.contains(_SELF))
        .then(pl.lit("self"))
        .otherwise(pl.lit(usual_role)),
        "billing": credit.str.extract(r"  <([0-9]{1,9})>$"),
        "actress": pl.lit(usual_role == "actress"),
        "honoured": (part.contains(_SELF) & part.contains(_HONOURED)).fill_null(False),
        "appears": ~notes.contains(_NO_APPEARANCE),
    }
    for lines in frames:
        lines = lines.with_columns(person_id=latest.fill_null(pl.lit(person, pl.String)))
        person = lines["person_id"][-1]
        keyed = lines.lazy().with_columns(key=credit.str.extract(_KEY, 0))
        split = keyed.with_columns(rest.struct.rename_fields(["notes", "part"]).struct.unnest())
        yield split.select("line", **columns).collect(engine="streaming")


def _readable(
    frames: Iterator[pl.DataFrame], needed: list[str], file: TextFile, staging: Staging
) -> Iterator[pl.DataFrame]:
    """The rows that have the `needed` columns. At the end, all lines are accounted for."""
    item, read, unreadable = f"lines of {file.path.name}", 0, 0
    for rows in frames:
        bad = rows.filter(pl.any_horizontal(pl.col(needed).is_null()))["line"]
        if len(bad) and not unreadable:
            file.note(f"line {bad[0]:,} is the first that cannot be read.")
        read, unreadable = read + len(rows), unreadable + len(bad)
        yield rows.drop_nulls(needed)
    staging.counts.append(Count(item, "read", read))
    if unreadable:
        staging.counts.append(Count(item, "dropped: unreadable", unreadable))


def _frames(file: TextFile, heading: str, staging: Staging) -> Iterator[pl.DataFrame]:
    """The lines of data that are not blank, each split at its first tabs: line, left, right."""
    halves = pl.col("text").str.splitn("\t", 2).struct.rename_fields(["left", "right"])
    with read_ahead(line_frames(_data_blocks(file, heading, staging)), depth=2) as frames:
        for lines in frames:
            split = lines.lazy().select("line", halves).unnest("text")
            yield split.with_columns(pl.col("left", "right").str.strip_chars()).collect()


def _data_blocks(file: TextFile, heading: str, staging: Staging) -> Iterator[Block]:
    """The text between a list's heading and its closing line of dashes."""
    blocks = file.blocks(staging.advance)
    first = next(blocks, Block(1, b""))
    if not (start := re.search(_STARTS[heading], first.data)):
        fault = f"lacks the heading {heading!r}, so it is not IMDb's, or has lost its start"
        raise CentralityError(f"{file.path} {fault}. Get a new copy.")
    first = Block(first.line_at(start.end()), first.data[start.end() :])
    for block in chain([first], blocks):
        if b"-" * 20 in block.data and (end := _END.search(block.data)):
            yield Block(block.first_line, block.data[: end.start()])
            deque(blocks, maxlen=0)  # Read to the end, where the gzip checksum is verified.
            return
        yield block
    if heading == _CASTS:
        fault = "is truncated: the line of dashes that ends the list is missing"
        raise CentralityError(f"{file.path} {fault}. Get a new copy.")
