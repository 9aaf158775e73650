"""Nothing that a user made is written over."""

import os
import stat
from pathlib import Path

import pytest

import imdb_centrality as ic
from imdb_centrality.app import own_files
from tests import samples
from tests.helpers import Notes, cached_files, cli, needs_posix
from tests.report.reading import contents


def kept(folder="."):
    return {file.name: file.read_text("utf-8") for file in Path(folder).glob("kept-*")}


@cached_files
def make_report():
    """A table, its database, and a report on it in the folder `out`."""
    Path("credits.csv").write_text(samples.CREDITS, "utf-8")
    ic.ingest("credits.csv").report("out", years=[1950, 1961], actors="NA")


@needs_posix("links")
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
def test_an_edit_is_never_lost(name, edit):
    make_report()
    folder = Path("out")
    (folder / name).write_text(text := edit.format((folder / name).read_text("utf-8")), "utf-8")
    ic.Database().report(folder, years=[1961], k=1)
    if name == "actors.csv":  # The new report has no such file, so it stays where it is.
        assert (kept(folder), (folder / name).read_text("utf-8")) == ({}, text)
    else:
        assert kept(folder) == {f"kept-{name}": text}


@pytest.mark.parametrize("change", ["source", "edition", "filter", "reading"])
def test_a_report_on_other_data_is_moved_aside_whole(change):
    make_report()
    report = Path("out/report.md")
    Path("out/photo.png").write_text("a photo")
    report.write_text("![Us](photo.png)\n" + report.read_text("utf-8"), "utf-8")
    before = contents(report.parent)
    Path("out/notes.txt").touch()
    source = Path("other.csv" if change == "source" else "credits.csv")
    if change in ("source", "edition"):
        source.write_text(samples.CREDITS + "Bo,Alone,1961,Music\n", "utf-8")
    options = {"filter": {"adult": True}, "reading": {"nobody": "Pim Lark"}}.get(change, {})
    db = ic.ingest(source, replace=True, progress=(notes := Notes()), **options)
    for _ in range(2):
        db.report("out", years=[1961])
    assert [*Path("out").glob("kept-*")] == [Path("out/kept-report")]
    assert contents(Path("out/kept-report")) == before
    assert Path("out/notes.txt").exists()
    assert str(Path("out/kept-report")) in notes.text


def test_the_same_data_under_other_names_replaces_its_report(credits_file):
    ic.ingest(credits_file, adult=True).report("out", years=[1950])
    db = ic.ingest(credits_file.rename("it's new.csv"), "new.duckdb", adult=True)
    db.report("out", years=[1961], window=20)
    assert not kept("out")


def test_a_report_with_no_checksums_keeps_its_figures(db):
    Path("out").mkdir()
    Path("out/report.md").write_text("![Ranks](ranks.svg)\n")
    Path("out/ranks.svg").write_text("<svg/>")
    before = contents(Path("out"))
    db.report("out", years=[1961])
    assert contents(Path("out/kept-report")) == before


@needs_posix("modes")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o444, 0o664], ids=oct)
def test_a_replaced_file_keeps_its_rights_and_no_draft_has_wider_ones(db, monkeypatch, mode):
    def modes(files):
        return {stat.S_IMODE(file.stat().st_mode) for file in files}

    def spying(*arguments, real=own_files.copy_rights):
        for scratch in Path("out").glob(".*scratch*"):
            drafts.update(modes([scratch, *scratch.iterdir()]))
        real(*arguments)

    Path("plain").touch()
    db.report("out", years=[1961]), db.export("out/edges.csv")
    assert modes(Path("out").iterdir()) == modes([Path("plain")])
    group = 1 if os.geteuid() == 0 else max([os.getegid(), *os.getgroups()])
    for file in Path("out").iterdir():
        os.chown(file, -1, group), file.chmod(mode)
    drafts = set()
    monkeypatch.setattr(own_files, "copy_rights", spying)
    db.report("out", years=[1950, 1961], actors="NA"), db.export("out/edges.csv", year=1950)
    assert Path("out/actors.csv").exists()
    assert modes(Path("out").iterdir()) == {mode}
    assert {file.stat().st_gid for file in Path("out").iterdir()} == {group}
    assert drafts == {0o700, 0o600, mode}


def test_pairs_say_whom_they_leave_out(db):
    ic.Database(progress=(notes := Notes())).export("pairs.csv", costars=True)
    assert "leaves out 1 actor with no link" in notes.text
