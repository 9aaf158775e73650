"""The comparison with frozen outputs accepts new last columns, and no other change."""

from pathlib import Path

import polars as pl
import pytest

from imdb_centrality.output import formats
from imdb_centrality.output.rows import Rows
from tests import transcripts
from tests.comparing import keeps

FRAME = pl.DataFrame(
    {"rank": [1, 2], "name": ["Ash, Ada", "=Ivy | Twin"], "reach": [7, None], "loss": [0.5, 2.0]}
)
COMMAND, LINE = "$ imdb-centrality top", ">>> db.top()"


def printed(write, pipe=""):
    """A function from a frame to a step and its output, as the player would record them."""

    def show(frame):
        text = "\n".join(write(Rows(frame.schema.to_python(), frame.rows())))
        Path("rows").write_text(text + "\n", "utf-8")
        return COMMAND, transcripts.run_command(f"cat rows{pipe}").strip("\n")

    return show


def returned(line):
    return lambda frame: (LINE, transcripts.run_python(line, {"frame": frame}))


FORMS = {
    "csv": printed(formats.as_csv),
    "json": printed(formats.as_json),
    "markdown": printed(formats.as_markdown),
    "table": printed(formats.as_table),
    "frame": returned("frame"),
    "csv columns": printed(formats.as_csv, " | columns rank,reach"),
    "csv head": printed(formats.as_csv, " | head -1"),
    "markdown head": printed(formats.as_markdown, " | head -1"),
    "schema": returned("frame.schema"),
}
WITH_ROWS = set(FORMS) - {"csv head", "markdown head", "schema"}
WITH_TYPES = WITH_ROWS | {"schema"}
NEW = {"shared": pl.Series([True, None]), "note": pl.Series(["a, | b", ""])}

# Each change, and the forms that hold what it changes.
BREAKS = {
    "last column missing": (FRAME.drop("loss"), FORMS),
    "column moved": (FRAME.select("rank", "name", "loss", "reach"), FORMS),
    "new column first": (FRAME.select(pl.lit(1).alias("new"), pl.all()), FORMS),
    "new column inside": (FRAME.select("rank", "name", "reach", pl.lit(1), "loss"), FORMS),
    "column renamed": (FRAME.rename({"loss": "losses"}), set(FORMS) - {"table"}),
    "column retyped": (FRAME.with_columns(pl.col("reach") > 0), WITH_TYPES),
    "integers become floats": (
        FRAME.cast({"reach": pl.Float64}),
        WITH_TYPES - {"markdown", "table"},
    ),
    "integers become text": (
        FRAME.cast({"reach": pl.String}),
        {"json", "markdown", "frame", "schema"},
    ),
    "integers narrowed": (FRAME.cast({"reach": pl.Int32}), {"frame", "schema"}),
    "value changed": (FRAME.with_columns(reach=pl.Series([70, None])), WITH_ROWS),
    "null filled": (FRAME.fill_null(0), WITH_ROWS),
    "last value longer": (
        FRAME.with_columns(loss=pl.Series([0.55, 2])),
        WITH_ROWS - {"csv columns"},
    ),
    "row missing": (FRAME.head(1), WITH_ROWS),
    "no rows": (FRAME.head(0), WITH_ROWS - {"csv columns"}),
    "row added": (pl.concat([FRAME, FRAME.tail(1)]), WITH_ROWS),
    "rows reordered": (FRAME.reverse(), WITH_ROWS),
}


def kept(form, frame):
    step, then = FORMS[form](FRAME)
    return keeps(step, then, FORMS[form](frame)[1])


@pytest.mark.parametrize("form", FORMS)
def test_new_last_columns_are_accepted(form):
    assert kept(form, FRAME.with_columns(shared=True))
    assert kept(form, FRAME.with_columns(**NEW))


@pytest.mark.parametrize("change", BREAKS)
def test_any_other_change_is_refused_with_new_columns_or_without(change):
    changed, forms = BREAKS[change]
    longer = changed.with_columns(shared=True)
    assert [form for form in forms if kept(form, changed) or kept(form, longer)] == []


@pytest.mark.parametrize("form", FORMS)
def test_a_failure_is_not_taken_for_a_new_column(form):
    step, then = FORMS[form](FRAME)
    longer = FORMS[form](FRAME.with_columns(shared=True))[1]
    for now in ["", "[exit 1]", "CentralityError", f"{then}[exit 1]", f"{longer}[exit 1]"]:
        assert not keeps(step, then, now)


@pytest.mark.parametrize(
    ("step", "then", "now"),
    [
        (COMMAND, "[exit 1]", "[exit 2]"),
        (COMMAND, "", "a,b"),
        (COMMAND, "a,b\n1,2", "a,b\n1,2,3"),
        (COMMAND, "[\n]", '[\n{"a": 1}\n]'),
        (COMMAND, "1940\n-----\n1 Ada", "1940   1945\n-----  -----\n1 Ada  1 Ada"),
        (COMMAND, "1940\n-----\n1 Ada", "1945\n-----\n1 Ada"),
        (LINE, "(1, 2)", "(1, 2, 3)"),
        (LINE, "{'a': 0.5}", "{'a': 0.5, 'b': 1.0}"),
    ],
)
def test_only_columns_may_be_added(step, then, now):
    assert not keeps(step, then, now)


def test_a_table_may_change_its_caption_headings_and_spacing():
    assert keeps(COMMAND, "a  b\n-  -\n1  2", "Caption\nfirst  b\n-----  -\n    1  2")


def test_the_player_reports_just_the_broken_step(tmp_path):
    transcript = tmp_path / "release_1" / "made-up.txt"
    transcript.parent.mkdir()
    transcript.write_text(">>> 1 + 1\n2\n\n>>> 2 + 2\n5\n", "utf-8")
    assert transcripts.broken_steps(transcript) == ">>> 2 + 2\n--- release_1\n5\n--- now\n4"
