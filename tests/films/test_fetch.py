"""`fetch`, against a server of our own on loopback."""

import gzip
import socket
import threading
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import imdb_centrality as ic
from imdb_centrality.films import fetch
from tests import samples
from tests.helpers import Notes, cli

FIRST = "title.basics.tsv.gz"
NEWER = gzip.compress(b"another edition, " + bytes(range(256)))


class Handler(BaseHTTPRequestHandler):
    """Serves `server.files`. Each request for FIRST takes the next of `server.faults`."""

    def do_GET(self):
        server, name = self.server, self.path.lstrip("/")
        fault = server.faults.pop(0) if name == FIRST and server.faults else None
        if name == FIRST:
            server.ranges.append(self.headers["Range"])
        if isinstance(fault, int):
            self.send_error(fault)
            return
        if fault in ("change", "change, heedless of If-Range"):
            server.files[name] = NEWER
        body = b"<html>Sign in</html>" if fault == "page" else server.files[name]
        etag = f'"{zlib.crc32(body)}-2"'
        if fault == "flip":
            body = body[:-6] + bytes([body[-6] ^ 1]) + body[-5:]
        current = self.headers["If-Range"] == etag or fault == "change, heedless of If-Range"
        start = int(self.headers["Range"][6:-1]) if current and fault != "ignore range" else 0
        self.send_response(206 if start else 200)
        self.send_header("ETag", etag)
        self.send_header("Content-Length", str(len(body) - start))
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(body) - 1}/{len(body)}")
        self.end_headers()
        self.wfile.write(body[start : start + 20] if fault == "drop" else body[start:])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr(fetch, "WAITS", (0.001, 0.002, 0.004))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        dump = samples.sample_dump(tmp_path / "served")
        server.files = {file.name: file.read_bytes() for file in dump.iterdir()}
        server.faults, server.ranges = [], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def fetched(server):
    folder = ic.fetch("got", base_url=server.url, progress=(notes := Notes()))
    assert {file.name: file.read_bytes() for file in folder.glob("[!.]*")} == server.files
    return notes.text


@pytest.mark.parametrize(
    ("faults", "ranges"),
    [
        ([], [None]),
        (["drop"] * 5, [None, *(f"bytes={20 * n}-" for n in range(1, 6))]),
        ([503, 503], [None, None, None]),
        (["drop", "ignore range"], [None, "bytes=20-"]),
        (["drop", "change"], [None, "bytes=20-"]),
        (["drop", "change, heedless of If-Range"], [None, "bytes=20-", None]),
        (["drop", 416], [None, "bytes=20-", None]),
        (["flip"], [None, None]),
    ],
    ids=str,
)
def test_it_recovers(server, faults, ranges):
    server.faults = faults
    assert "non-commercial use" in fetched(server)
    assert server.ranges == ranges


@pytest.mark.parametrize(
    ("faults", "message", "attempts"),
    [
        ([404], "404 Not Found. Check --base-url", 1),
        (["page"], "a web page", 1),
        ([503] * 9, "503 Service Unavailable. Run the command again", 4),
        (["flip"] * 9, "gzip checksum", 4),
    ],
)
def test_it_gives_up_without_naming_a_bad_file(server, tmp_path, faults, message, attempts):
    server.faults = faults
    with pytest.raises(ic.CentralityError, match=message):
        fetched(server)
    assert len(server.ranges) == attempts
    assert not (tmp_path / "got" / FIRST).exists()


def test_a_later_run_resumes_and_the_old_file_stays_meanwhile(server, tmp_path):
    fetched(server)
    old, server.files[FIRST] = server.files[FIRST], NEWER
    server.faults = ["drop", 404]
    with pytest.raises(ic.CentralityError):
        fetched(server)
    assert (tmp_path / "got" / FIRST).read_bytes() == old
    fetched(server)
    assert server.ranges[-1] == "bytes=20-"


def test_only_what_changed_here_or_there_is_fetched_again(server, tmp_path):
    fetched(server)
    assert fetched(server).count("is unchanged") == 3
    server.files[FIRST] = NEWER
    (tmp_path / "got" / "name.basics.tsv.gz").write_bytes(b"damaged")
    assert fetched(server).count("is unchanged") == 1


def test_with_no_network_it_names_the_ways_on():
    with socket.socket() as deaf:  # Ours, bound but not listening.
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        _, notes = cli("fetch", "got", "--base-url", url, code=1)
    assert "imdb-centrality demo" in notes
    assert "imdb-centrality ingest" in notes
    assert "Trying again" not in notes


def test_run_goes_from_nothing_to_a_report_and_then_skips_it_all(server, tmp_path):
    env = {"XDG_CACHE_HOME": str(tmp_path / "cache"), "HOME": str(tmp_path)}
    out, _ = cli("run", "--base-url", server.url, env=env)
    assert "Anton Brisk" in (tmp_path / "reports/latest/report.md").read_text("utf-8")
    assert list(tmp_path.rglob(f"imdb-centrality/dumps/{FIRST}"))
    again, notes = cli("run", "--base-url", server.url, env=env)
    assert again == out
    assert "already holds" in notes
    assert "Downloaded" not in notes
    assert "searched" not in notes
