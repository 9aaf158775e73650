"""Recording and playing the transcripts of a release, which are the `.txt` files in its folder.

In a transcript `$ ` opens a command, `>>> ` a line of Python and `# ` a comment. The rest is the
output. Each is played in an empty folder, on the files that the release's `inputs.py` writes.

To record them, run this module with that release's Python, and with no later one:

    python -m tests.transcripts tests/release_1    # in a folder with only a copy of `tests`
"""

import contextlib
import csv
import importlib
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
from imdb_centrality.cli import main
from tests.comparing import keeps

_STEP = re.compile(r"^((?:\$|>>>|#) .*)\n", re.MULTILINE)


def transcripts_in(folder):
    return sorted(Path(folder).resolve().glob("*.txt"))


def broken_steps(transcript, blur=str):
    """A text that shows each step whose output today does not keep the recorded one.

    Both outputs pass through `blur` before they are compared.
    """
    return "\n\n".join(
        f"{step}\n--- {transcript.parent.name}\n{then}\n--- now\n{now}"
        for (step, then), (_, now) in zip(steps(transcript), play(transcript), strict=True)
        if not keeps(step, blur(then), blur(now))
    )


def rounded(text):
    """The text with its numbers rounded to ten decimals, which hides their last bits."""
    return re.sub(r"\d+\.\d{11,}", lambda match: repr(round(float(match[0]), 10)), text)


def steps(transcript):
    """Each step, or comment, with its recorded output."""
    _, *parts = _STEP.split(transcript.read_text("utf-8"))
    return [(step, output.strip("\n")) for step, output in zip(*[iter(parts)] * 2, strict=True)]


def play(transcript):
    """Each step with its output now. The current folder must be empty."""
    importlib.import_module(f"tests.{transcript.parent.name}.inputs").write_inputs()
    with _mirror() as url, patch("platformdirs.user_cache_path", lambda _: Path("cache")):
        names = {"ic": imdb_centrality, "pl": pl, "Path": Path, "MIRROR": url}
        for step, _ in steps(transcript):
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
            text, code = run_in_process(command)
    for name, *words in filters:
        if name == "columns":
            rows = list(csv.DictReader(io.StringIO(text)))
            kept = words[0].split(",")
            lines = [rows[0].keys(), *([row[column] for column in kept] for row in rows)]
            text = "\n".join(map(",".join, lines))
        else:
            text = {"head": text.partition("\n")[0], "quiet": ""}[name]
    return text + (f"[exit {code}]" if code else "")


def run_in_process(words):
    """The program's piped output and exit code. It is kept from changing or ending this process."""
    out, code = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="\n"), 0
    with (
        patch.multiple(sys, argv=words, stdout=out, stderr=io.StringIO()),
        patch.multiple("gc", freeze=lambda: None, set_threshold=lambda *_: None),
        patch("signal.signal"),
        patch("os._exit", sys.exit),
    ):
        try:
            main()
        except SystemExit as exit:
            code = exit.code
    out.seek(0)
    return out.read(), code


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
    if isinstance(value, Path):
        return f"{Path(os.path.relpath(value)).as_posix()}, which exists: {value.exists()}"
    return repr(value)


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextlib.contextmanager
def _mirror():
    handler = partial(_Quiet, directory=Path("dumps").absolute())
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            with patch.dict(os.environ, NO_PROXY="127.0.0.1", no_proxy="127.0.0.1"):
                yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


if __name__ == "__main__":
    for transcript in transcripts_in(sys.argv[1]):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            played = [f"{step}\n{output}".strip() for step, output in play(transcript)]
        transcript.write_text("\n\n".join(played) + "\n", "utf-8")
