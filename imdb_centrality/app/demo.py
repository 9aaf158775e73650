"""A whole study of an invented film world, offline."""

from pathlib import Path

from imdb_centrality.app.rankings import Top, study
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import Years, study_years
from imdb_centrality.films.ingest import ingest
from imdb_centrality.films.loading import Load
from imdb_centrality.films.synthetic import write_dump
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import Progress
from imdb_centrality.report.write import DEPTH, Brief, write_report
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store
from imdb_centrality.system.files import cannot_write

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
    ingest(folder / "invented-dump", store.path, Load(), progress)
    scope = Scope(store, threads=threads)
    years = study_years(scope, Years())
    rows = study(scope, years, Top(_K), DEPTH)
    last_leader = rows.dicts()[-_K]["id"]
    return rows, write_report(scope, years, Brief(folder, (last_leader,), _K))
