import errno
import os
import sys
from pathlib import Path
from unittest.mock import Mock

import duckdb
import pytest

import imdb_centrality as ic
from imdb_centrality.system.files import cannot_write, error_code, scratch_beside
from tests.helpers import cli, needs_posix


@pytest.mark.parametrize(("platform", "expected"), [("linux", 0o700), ("win32", 0o777)])
def test_scratch_is_private_and_cleared_away(tmp_path, monkeypatch, platform, expected):
    """Windows gives a folder made with mode 0o700 an owner-only list, which its files inherit."""
    monkeypatch.setattr("imdb_centrality.system.files.sys", Mock(platform=platform))
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: [modes.append(mode), mkdir(path)])
    with scratch_beside(tmp_path / "report.md") as scratch:
        (scratch / "left").touch()
    assert modes[-1] == expected
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EACCES, errno.EROFS, errno.EFBIG])
def test_a_failed_write_gives_the_systems_reason(code):
    reason = os.strerror(code)
    for error in (OSError(code, reason), duckdb.IOException(f'IO Error: file "x": {reason}')):
        assert error_code(error) == code
        message = str(cannot_write(Path("out"), error))
        assert message == f"out cannot be written: {reason}. Nothing that was stored is lost."


def test_any_other_failure_gives_the_first_line_of_the_librarys_message():
    error = duckdb.OutOfMemoryException("No room to spill.\n\nPossible solutions:")
    assert "written: No room to spill. Nothing" in str(cannot_write(Path("out"), error))


WRITERS = {
    "ingest": lambda db, place: ic.ingest("credits.csv", f"{place}/new.duckdb"),
    "report": lambda db, place: db.report(place, years=[1950]),
    "export": lambda db, place: db.export(f"{place}/edges.csv"),
    "demo": lambda db, place: ic.demo(place),
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@needs_posix("names of files")
def test_a_place_that_cannot_be_a_folder(db, credits_file, write):
    for place, code in [("credits.csv", errno.ENOTDIR), ("x" * 300, errno.ENAMETOOLONG)]:
        message = f"{place}.* cannot be written: {os.strerror(code)}"
        with pytest.raises(ic.CentralityError, match=message) as caught:
            write(db, place)
        assert isinstance(caught.value.__cause__, OSError)


@pytest.mark.parametrize("read", [ic.top_closeness, ic.ingest, ic.Database])
@needs_posix("names of files")
def test_a_path_that_the_system_refuses(read):
    message = f"x cannot be read: {os.strerror(errno.ENAMETOOLONG)}"
    with pytest.raises(ic.CentralityError, match=message):
        read("x" * 300)


def test_a_folder_in_place_of_a_file(tmp_path):
    with pytest.raises(ic.CentralityError, match=f"cannot be read: {os.strerror(errno.EISDIR)}"):
        ic.top_closeness(tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="writes to /dev/full")
def test_output_that_does_not_fit_on_the_disk(db):
    with Path("/dev/full").open("w") as full:
        _, notes = cli("search", "brisk", stdout=full, code=1)
    assert f": {os.strerror(errno.ENOSPC)}." in notes
    assert "Errno" not in notes
