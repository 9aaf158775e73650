"""Recording and playing transcripts.

In a transcript `$ ` opens a command, `>>> ` a line of Python and `# ` a comment. The rest is the
output. Each is played in an empty folder, on the files that `inputs.py` writes.

Record one again only on purpose, when CHANGELOG.md says why each difference is there:

    python -m tests.interface.play tests/interface/transcript.txt
"""

import contextlib
import csv
import io
import os
import re
import shlex
import sys
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from unittest.mock import patch

import polars as pl

import imdb_centrality
from tests.helpers import run_in_process
from tests.interface.inputs import write_inputs

_STEP = re.compile(r"^((?:\$|>>>|#) .*)\n", re.MULTILINE)


def play(transcript):
    """The transcript with today's outputs. The current folder must be empty."""
    steps = _STEP.findall(transcript.read_text("utf-8"))
    return "\n\n".join(f"{step}\n{output}".strip() for step, output in _outputs(steps)) + "\n"


def _outputs(steps):
    write_inputs()
    with _mirror() as url, patch("platformdirs.user_cache_path", lambda _: Path("cache")):
        names = {"ic": imdb_centrality, "pl": pl, "Path": Path, "MIRROR": url}
        for step in steps:
            prompt, text = step.split(" ", 1)
            if prompt == "$":
                yield step, run_command(text.replace("MIRROR", url)).strip("\n")
            else:
                yield step, run_python(text, names) if prompt == ">>>" else ""


def run_command(line):
    """A command or `cat FILE`, perhaps piped to `head -1`, to `quiet`, or to `columns A,B`, which
    keeps all the headings of a CSV but only those columns of its rows."""
    command, *filters = map(shlex.split, line.split(" | "))
    settings = dict([command.pop(0).split("=")]) if "=" in command[0] else {}
    with patch.dict(os.environ, COLUMNS="100", **settings):
        if command[0] == "cat":
            text, code = Path(command[1]).read_text("utf-8"), 0
        else:
            text, _, code = run_in_process(*command[1:])
    for name, *words in filters:
        if name == "columns" and not code:
            rows = list(csv.DictReader(io.StringIO(text)))
            kept = words[0].split(",")
            lines = [rows[0].keys(), *([row[column] for column in kept] for row in rows)]
            text = "\n".join(map(",".join, lines))
        else:
            text = text.partition("\n")[0] if name == "head" else ""
    return text + (f"[exit {code}]" if code else "")


def run_python(line, names):
    try:
        if re.match(r"\w+ = |import |from |class ", line):
            exec(line, names)
            return ""
        value = eval(line, names)
    except imdb_centrality.CentralityError:
        return "CentralityError"
    except NotImplementedError:
        return "NotImplementedError"
    if isinstance(value, pl.DataFrame):
        return "\n".join(map(str, [dict(value.schema), *value.rows()]))
    if isinstance(value, pl.Schema):  # Its own text differs among Pythons.
        return f"Schema({list(value.items())})"
    if isinstance(value, Path):
        return f"{Path(os.path.relpath(value)).as_posix()}, which exists: {value.exists()}"
    return repr(value)


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextlib.contextmanager
def _mirror():
    handler = partial(_Quiet, directory=Path("mirror").absolute())
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            with patch.dict(os.environ, NO_PROXY="127.0.0.1", no_proxy="127.0.0.1"):
                yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


if __name__ == "__main__":
    transcript = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        transcript.write_text(play(transcript), "utf-8")
