"""From nothing to a report."""

from pathlib import Path

from imdb_centrality.api.arguments import StrPath
from imdb_centrality.api.loading import ingest
from imdb_centrality.progress import SILENT, Progress


def fetch(
    folder: StrPath | None = None, *, base_url: str | None = None, progress: Progress = SILENT
) -> Path:
    """Download IMDb's dumps, by default to the user's cache, and return their folder."""
    from imdb_centrality.films.fetch import fetch

    return fetch(None if folder is None else Path(folder), base_url, progress)


def run(
    source: StrPath | None = None,
    out: StrPath = "reports/latest",
    *,
    db: StrPath = "imdb.duckdb",
    replace: bool = False,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Path:
    """Fetch (with no `source`), ingest, study and report, all by default. Returns the report."""
    source = fetch(progress=progress) if source is None else source
    database = ingest(source, db, replace=replace, threads=threads, progress=progress)
    database.study()
    return database.report(out, k=10)


def demo(out: StrPath = "demo", *, threads: int | None = None, progress: Progress = SILENT) -> Path:
    """Study an invented film world, offline, in the folder `out`. Returns the report."""
    from imdb_centrality.app.demo import run_demo

    return run_demo(Path(out), threads, progress)[1]
