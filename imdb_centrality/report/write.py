"""Putting a report in its folder."""

from dataclasses import dataclass
from pathlib import Path

from imdb_centrality.app.scope import Scope
from imdb_centrality.report.document import compose
from imdb_centrality.report.folder import write_folder
from imdb_centrality.report.study import gather

DEPTH = 100  # How deep a report needs each ranking.


@dataclass(frozen=True)
class Brief:
    """What a report is to show, and where it goes."""

    folder: Path
    actors: tuple[str, ...] = ()
    k: int | None = None
    about: str | None = None


def write_report(scope: Scope, years: list[int] | None, brief: Brief) -> Path:
    """Write every file in full before any takes the place of an earlier report's."""
    study = gather(scope, years, brief.actors, brief.k, brief.about)
    store, folder = scope.store, brief.folder
    with store.progress.task("Drawing the report"):
        files = compose(study)
    return write_folder(store, folder, files)
