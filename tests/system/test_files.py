import os

from imdb_centrality.system.files import scratch_beside


def test_scratch_is_made_with_ordinary_rights_and_cleared_away(tmp_path, monkeypatch):
    """Windows gives a folder made with mode 0o700 an owner-only list, which its files inherit."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: [modes.append(mode), mkdir(path)])
    with scratch_beside(tmp_path / "report.md") as scratch:
        (scratch / "left").touch()
    assert set(modes) == {0o777}
    assert list(tmp_path.iterdir()) == []
