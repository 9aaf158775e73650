import gc
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from imdb_centrality import Database, ingest
from imdb_centrality.output.message import Message
from imdb_centrality.store import duck
from tests import samples
from tests.helpers import cached_files

# The benchmarks measure processes by POSIX calls, and the tests on real data import them.
collect_ignore = ["benchmarks", "test_real_data.py"] if sys.platform == "win32" else []

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# DuckDB splits no table as small as the invented ones among threads, so a second one only spins.
# The ingests of real data, and the processes that tests start, still use every core.
duck._SETTINGS["threads"] = 1
duck._SETTINGS["fsync_mode"] = "NONE"  # Tests kill processes, but never the machine.


def pytest_collection_finish():
    """Spare the garbage collector from walking through the imported libraries again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def shared():
    """The folder of real inputs (`data`) and their right answers (`expected`)."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("real data may not be republished, and is absent from ../shared/data")
    return folder


@pytest.fixture(scope="session")
def workers():
    from imdb_centrality.compiler.workers import Workers

    with Workers(2) as pool:
        yield pool


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    programs = map(shutil.which, ["chromium", "chromium-browser", "chrome"])
    if (program := next(filter(None, programs), None)) is None:
        assert not os.environ.get("NEEDS_BROWSER"), "Chromium should have been installed."
        pytest.skip("pages are tested in Chromium, which is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("IMDB_CENTRALITY_DB", raising=False)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")


@pytest.fixture(autouse=True)
def _messages_keep_their_parts(monkeypatch):
    """In an f-string a message would become plain text, and Python would be told of flags."""
    monkeypatch.setattr(Message, "__format__", None, raising=False)


@pytest.fixture
def credits_file(tmp_path):
    path = tmp_path / "credits.csv"
    path.write_text(samples.CREDITS, encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def _sample_database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    ingest(samples.sample_dump(folder / "dump"), folder / "imdb.duckdb")
    return folder / "imdb.duckdb"


@pytest.fixture
def db(_sample_database, tmp_path):
    """The sample world, under the default name in the current folder."""
    return Database(shutil.copy(_sample_database, tmp_path))


@cached_files
def _ingest_table():
    Path("credits.csv").write_text(samples.CREDITS, encoding="utf-8")
    ingest("credits.csv")


@pytest.fixture
def table_db():
    """The same, but ingested from credits.csv, which is there too."""
    _ingest_table()
    return Database()
