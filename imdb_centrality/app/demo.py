"""A whole study of an invented film world, offline."""

from pathlib import Path

from imdb_centrality.app.rankings import Top, study
from imdb_centrality.app.reporting import Brief, write_report
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import Years, study_years
from imdb_centrality.films.ingest import ingest
from imdb_centrality.films.loading import Load
from imdb_centrality.films.origin import origin_of
from imdb_centrality.films.synthetic import TRUTH, is_outdated, write_dump
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import Progress
from imdb_centrality.report.model import DEPTH
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store
from imdb_centrality.system.files import cannot_write, checksum

_SCALE = 0.028  # About 50,000 actors.
_K = 10
_DUMP = "invented-dump"


def run_demo(folder: Path, threads: int | None, progress: Progress) -> tuple[Rows, Path]:
    """Invent a dump in `folder`, and study it there. Returns the rankings and the report."""
    progress.note("The demo's data is invented: every name and title is made up.")
    dump, store = folder / _DUMP, Store(folder / "demo.duckdb", progress, threads)
    try:
        with progress.task("Inventing a film world"):
            if is_outdated(dump):
                (dump / TRUTH).unlink()
            write_dump("paper", dump, _SCALE, threads=threads)
    except (OSError, *duck.STORAGE_ERRORS) as error:
        raise cannot_write(folder, error) from error
    how = Load(replace=_holds_an_earlier_demo(Store(store.path, progress, threads), dump))
    ingest(dump, store.path, how, progress, threads)
    scope = Scope(store)
    years = study_years(scope, Years())
    rows = study(scope, years, Top(_K), DEPTH)
    last_leader = rows.dicts()[-_K]["id"]
    return rows, write_report(scope, years, Brief(folder, (last_leader,), _K))


def _holds_an_earlier_demo(store: Store, dump: Path) -> bool:
    """Only that may be replaced unasked. Any other data stays, and `ingest` refuses."""
    if not store.path.exists():
        return False
    origin = origin_of(store)
    if (origin.name, origin.invented, origin.filter) != (_DUMP, True, Load().filter):
        return False
    return not {*map(checksum, dump.glob("*.gz"))} >= {digest for *_, digest in origin.files.data}
