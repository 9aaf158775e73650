"""Putting a report in its folder."""

import re
from dataclasses import dataclass
from pathlib import Path

from imdb_centrality.app.scope import Scope
from imdb_centrality.report.document import REPORT, compose
from imdb_centrality.report.study import gather
from imdb_centrality.system.files import scratch_beside

_OPTIONAL_FILE = re.compile(r"\]\((actor-\d+\.svg|actors\.csv|fits\.csv)\)")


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
    report = folder / REPORT
    with scratch_beside(report) as scratch:
        for name, text in files.items():
            (scratch / name).write_bytes(text.encode())
        earlier = report.read_text("utf-8", errors="replace") if report.exists() else ""
        for name in files:
            (scratch / name).replace(folder / name)
        for name in {*_OPTIONAL_FILE.findall(earlier)} - {*files}:
            (folder / name).unlink(missing_ok=True)
    return report
