"""A report's folder, and which of the files in it are ours to replace.

report.md ends in a comment, which no reader sees, with the checksums of the other files and of its
own text above that. So a report is known wherever it is copied, and so is any edit.
"""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path

from imdb_centrality.app.delivery import deliver
from imdb_centrality.store.database import Store
from imdb_centrality.system.files import checksum, scratch_beside

REPORT = "report.md"
_SEAL = "\n<!-- SHA-256 of each file as it was written, so that an edited one is never replaced:\n"
_ENTRY = re.compile(r"^([0-9a-f]{64})  (\w[\w.-]*)$", re.MULTILINE)


def write_folder(store: Store, folder: Path, files: Mapping[str, str]) -> Path:
    """Write every file in full before any takes the place of an earlier report's."""
    report = folder / REPORT
    digests = {name: _digest(text) for name, text in files.items()}
    others = {name: text for name, text in files.items() if name != REPORT}
    with scratch_beside(report) as scratch:
        finished = {}
        for name, text in {**others, REPORT: _sealed(files[REPORT], digests)}.items():
            (scratch / name).write_bytes(text.encode())
            finished[scratch / name] = folder / name
        earlier = _written(report)
        deliver(store, finished, earlier.values())
        for name, digest in earlier.items():
            if name not in files and (old := folder / name).is_file() and checksum(old) == digest:
                old.unlink()
    return report


def _written(report: Path) -> dict[str, str]:
    """The checksum that each file of an earlier report had when it was written."""
    text = report.read_bytes().decode(errors="replace") if report.is_file() else ""
    body, _, seal = text.rpartition(_SEAL)
    digests = {name: digest for digest, name in _ENTRY.findall(seal)}
    if digests.get(REPORT) == _digest(body):
        digests[REPORT] = _digest(_sealed(body, digests))
    return digests


def _sealed(body: str, digests: Mapping[str, str]) -> str:
    entries = "".join(f"{digest}  {name}\n" for name, digest in digests.items())
    return f"{body}{_SEAL}{entries}-->\n"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
