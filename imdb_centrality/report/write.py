"""Putting a report in its folder."""

import re
from collections.abc import Sequence
from pathlib import Path

from imdb_centrality.report.document import REPORT, compose
from imdb_centrality.report.study import gather
from imdb_centrality.store.database import Store
from imdb_centrality.system.files import scratch_beside

_OPTIONAL_FILE = re.compile(r"\]\((actor-\d+\.svg|actors\.csv|fits\.csv)\)")


def write_report(
    store: Store,
    folder: Path,
    actors: Sequence[str],
    k: int | None,
    about: str | None,
    threads: int | None,
) -> Path:
    """Write every file in full before any takes the place of an earlier report's."""
    study = gather(store, actors, k, about, threads)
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
