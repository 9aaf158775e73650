"""A whole study of an invented film world, offline."""

from pathlib import Path

from imdb_centrality import duck
from imdb_centrality.analysis.rankings import rankings
from imdb_centrality.analysis.years import study_years
from imdb_centrality.files import cannot_write
from imdb_centrality.progress import Progress
from imdb_centrality.report.write import write_report
from imdb_centrality.rows import Rows
from imdb_centrality.sources.filter import make_filter
from imdb_centrality.sources.synthetic import write_dump
from imdb_centrality.store.database import Store
from imdb_centrality.store.ingest import Reading, ingest

_SCALE = 0.028  # About 50,000 actors.
_K = 10


def run_demo(folder: Path, threads: int | None, progress: Progress) -> tuple[Rows, Path]:
    """Invent a dump in `folder`, and study it there. Returns the rankings and the report."""
    progress.note("The demo's data is invented: every name and title is made up.")
    try:
        with progress.task("Inventing a film world"):
            write_dump("paper", folder / "invented-dump", _SCALE)
    except (OSError, *duck.STORAGE_ERRORS) as error:
        raise cannot_write(folder, str(error).splitlines()[0]) from error
    store = Store(folder / "demo.duckdb", progress)
    ingest(folder / "invented-dump", store.path, make_filter(), Reading(), False, progress)
    rows = rankings(store, study_years(store), _K, False, "batched", threads)
    last_leader = rows.dicts()[-_K]["id"]
    return rows, write_report(store, folder, [last_leader], _K, None, threads)
