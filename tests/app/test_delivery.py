"""Nothing that a user made is written over."""

from pathlib import Path

import pytest

import imdb_centrality as ic
from tests import samples
from tests.helpers import Notes, cli


def kept(folder="."):
    return {file.name: file.read_text("utf-8") for file in Path(folder).glob("kept-*")}


def test_the_source_and_the_database_are_never_touched(credits_file, tmp_path):
    db = ic.ingest(credits_file.rename("rankings.csv"), "films.csv")
    (tmp_path / "link.csv").symlink_to("rankings.csv")
    db.top()
    for attempt, what in [
        (lambda: db.export("rankings.csv", year=1955), "source"),
        (lambda: db.export("link.csv"), "source"),
        (lambda: db.report("."), "source"),
        (lambda: db.export("films.csv"), "database"),
    ]:
        with pytest.raises(ic.CentralityError, match=f"is the {what}"):
            attempt()
    assert Path("rankings.csv").read_text("utf-8") == samples.CREDITS
    assert not kept()


def test_an_export_replaces_its_own_file_and_keeps_any_other(db):
    db = ic.Database(progress=(notes := Notes()))
    for year in (1950, 1961):
        db.export("out.csv", year=year)
    assert not kept()
    for text in ("mine", "mine too"):
        Path("out.csv").write_text(text)
        db.export("out.csv")
    assert kept() == {"kept-out.csv": "mine", "kept-2-out.csv": "mine too"}
    assert "kept-2-out.csv" in notes.text


def test_a_report_replaces_its_own_files_and_keeps_any_other(db, tmp_path):
    (folder := tmp_path / "out").mkdir()
    for name in ("report.md", "rankings.csv", "notes.txt"):
        (folder / name).write_text(f"my {name}")
    _, notes = cli("run", samples.sample_dump(tmp_path / "dump"), "--out", "out", "--actor", "NA")
    assert "kept-rankings.csv and kept-report.md" in notes
    mine = {"kept-report.md": "my report.md", "kept-rankings.csv": "my rankings.csv"}
    db.report(folder, k=2)
    assert kept(folder) == mine
    assert not (folder / "actors.csv").exists()
    assert (folder / "notes.txt").exists()


@pytest.mark.parametrize("name", ["report.md", "ranks.svg", "actors.csv"])
@pytest.mark.parametrize("edit", ["{}More.\n", "More.\n{}"], ids=["end", "start"])
def test_an_edit_is_never_lost(db, name, edit):
    db.top()
    folder = db.report(actors="NA").parent
    (folder / name).write_text(text := edit.format((folder / name).read_text("utf-8")), "utf-8")
    db.report(k=1)
    if name == "actors.csv":  # The new report has no such file, so it stays where it is.
        assert (kept(folder), (folder / name).read_text("utf-8")) == ({}, text)
    else:
        assert kept(folder) == {f"kept-{name}": text}


def test_pairs_say_whom_they_leave_out(db):
    ic.Database(progress=(notes := Notes())).export("pairs.csv", costars=True)
    assert "leaves out 1 actor with no link" in notes.text
