"""`fetch`, against servers and proxies of our own on loopback."""

import errno
import gzip
import logging
import os
import re
import shutil
import socket
import ssl
import subprocess
import sys
import threading
import traceback
import zlib
from base64 import b64encode
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from unittest.mock import Mock

import httpx
import pytest

import imdb_centrality as ic
from imdb_centrality.films import fetch
from tests import samples
from tests.helpers import Notes, cli, needs_posix

FIRST, RATINGS = "title.basics.tsv.gz", "title.ratings.tsv.gz"
NEWER = gzip.compress(b"another edition, " + bytes(range(256)))
RAW_ANSWERS = {
    "stall": b"",
    "hang up": b"",
    "babble": b"220 Welcome\r\n\r\n",
    "circle": f"HTTP/1.0 302 Found\r\nLocation: /{FIRST}\r\n\r\n".encode(),
}


class Handler(BaseHTTPRequestHandler):
    """Serves `server.files`. Each request for FIRST takes the next of `server.faults`.

    Asked as a proxy, by HTTP or SOCKS 5, it notes that and serves the same files itself.
    """

    def handle(self):
        if self.rfile.peek(1)[:1] == b"\5":
            for asked, answer in [(3, b"\5\0"), (10, b"\5\0\0\1" + bytes(6))]:
                self.rfile.read(asked)
                self.wfile.write(answer)
            self.server.proxied = True
        if self.rfile.peek(1)[:1] == b"\x16":  # A TLS handshake, which may hold no line end.
            self.wfile.write(b"HTTP/1.0 400 Bad Request\r\n\r\n")
            return
        super().handle()

    def do_CONNECT(self):
        """As a proxy for HTTPS it is its own other end of the tunnel, with `server.tunnel`."""
        self.server.proxied = True
        self.server.proxy_logins.add(self.headers["Proxy-Authorization"])
        self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
        with self.server.tunnel.wrap_socket(self.connection, server_side=True) as inner:
            Handler(inner, self.client_address, self.server)

    def do_GET(self):
        server, name = self.server, self.path.rpartition("/")[2]
        server.proxied |= self.path.startswith("http")
        fault = server.faults.pop(0) if name == FIRST and server.faults else None
        fault = server.lasting_faults.get(name, fault)
        server.logins.add(self.headers["Authorization"])
        if name == FIRST:
            server.ranges.append(self.headers["Range"])
        if isinstance(fault, bytes):
            self.wfile.write(fault)
            return
        if isinstance(fault, int) or name not in server.files:
            self.send_error(fault or 404)
            return
        if fault == "stall":
            self.connection.settimeout(10)
            self.rfile.read(1)  # Until the client gives up.
        if fault in RAW_ANSWERS:
            self.wfile.write(RAW_ANSWERS[fault])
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
        self.send_header("Last-Modified", "Thu, 29 Feb 2024 23:30:00 GMT")
        if server.gives_lengths:
            self.send_header("Content-Length", str(len(body) - start))
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(body) - 1}/{len(body)}")
        self.end_headers()
        self.wfile.write(body[start : start + 20] if fault == "drop" else body[start:])

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def _no_settings(monkeypatch):
    monkeypatch.setattr(fetch, "BACKOFF", (0.5, 1, 2))
    for name in list(os.environ):
        if name.upper().endswith(("_PROXY", "_CA_BUNDLE")) or name.startswith("SSL_CERT_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("NO_PROXY", "localhost")  # Any such variable hides the system's settings.


@pytest.fixture(autouse=True)
def sleeps(monkeypatch):
    """The waits between attempts, which are recorded and not slept."""
    monkeypatch.setattr(fetch, "time", Mock(wraps=fetch.time, sleep=(sleeps := []).append))
    return sleeps


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    """A folder with `ours.pem`, which is for 127.0.0.1, `another.pem`, and their keys."""
    if not shutil.which("openssl"):
        pytest.skip("openssl makes the server's certificate")
    folder = tmp_path_factory.mktemp("certificates")
    commands = [
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
        f"-subj /CN={name} -addext subjectAltName=IP:127.0.0.1 -keyout {name}.key -out {name}.pem"
        for name in ("ours", "another")
    ]
    for command in [*commands, "rehash ."]:
        subprocess.run(["openssl", *command.split()], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture
def tls(certificates):
    """The server's side of TLS. The certificates are copied to the current folder."""
    shutil.copytree(certificates, ".", dirs_exist_ok=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("ours.pem", "ours.key")
    return context


@contextmanager
def serving(tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        dump = samples.write_ratings(samples.sample_dump(Path("all")), {"tt0000001": 50})
        server.files = {file.name: file.read_bytes() for file in dump.iterdir()}
        server.faults, server.ranges, server.proxied, server.gives_lengths = [], [], False, True
        server.lasting_faults, server.logins, server.proxy_logins = {}, set(), set()
        server.address = f"127.0.0.1:{server.server_port}"
        server.url = f"{'https' if tls else 'http'}://{server.address}"
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def server():
    with serving() as server:
        yield server


@pytest.fixture
def deaf():
    """An address of ours that is bound but not listening."""
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{deaf.getsockname()[1]}"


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
        ([404], "404 Not Found. Check `base_url`", 1),
        (["page"], "a web page", 1),
        ([503] * 9, "503 Service Unavailable. Try again later", 4),
        (["flip"] * 9, "gzip checksum", 4),
    ],
)
def test_it_gives_up_without_naming_a_bad_file(server, tmp_path, faults, message, attempts):
    server.faults = faults
    with pytest.raises(ic.CentralityError, match=message):
        fetched(server)
    assert len(server.ranges) == attempts
    assert not (tmp_path / "got" / FIRST).exists()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("stall", "timed out. Try again later"),
        ("hang up", "without sending a response. Try again later"),
        ("babble", "illegal status line.*. Try again later"),
        ("circle", "redirects without end"),
    ],
)
def test_a_server_at_fault_is_explained(server, monkeypatch, fault, message):
    if fault == "stall":
        monkeypatch.setattr(fetch, "_TIMEOUT", httpx.Timeout(0.05, connect=5))
    server.faults = [fault] * 30
    with pytest.raises(ic.CentralityError, match=message) as caught:
        fetched(server)
    assert isinstance(caught.value.__cause__, httpx.HTTPError)


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("mirror.invalid", "is not a web address.* Give `base_url` in the form https://"),
        ("http://mirror.invalid:port", "is not a web address"),
        ("http://mirror..invalid", "is not a web address"),
        ("http://mirror.invalid", "Name or service not known. Check `base_url`"),
    ],
)
def test_an_address_at_fault_is_explained(monkeypatch, address, message):
    def unknown(host, *_, **__):
        host.encode("idna")  # As the real one does first.
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    with pytest.raises(ic.CentralityError, match=message):
        ic.fetch("got", base_url=address)


def test_a_server_without_the_ratings_gets_a_note(server):
    del server.files["title.ratings.tsv.gz"]
    assert "The server has no title.ratings.tsv.gz" in fetched(server)


def test_a_server_that_speaks_no_https(server):
    with pytest.raises(ic.CentralityError, match=r"cannot be reached: \[SSL"):
        ic.fetch("got", base_url=f"https://{server.address}")


def test_a_file_in_place_of_the_folder(server):
    Path("got").touch()
    with pytest.raises(ic.CentralityError, match="got cannot be written: Not a directory"):
        fetched(server)


def test_a_later_run_resumes_and_the_old_file_stays_meanwhile(server, tmp_path):
    fetched(server)
    old, server.files[FIRST] = server.files[FIRST], NEWER
    server.faults = ["drop", 404]
    with pytest.raises(ic.CentralityError):
        fetched(server)
    assert (tmp_path / "got" / FIRST).read_bytes() == old
    fetched(server)
    assert server.ranges[-1] == "bytes=20-"


@pytest.mark.parametrize(
    ("name", "fault"),
    [("name.basics.tsv.gz", 404), ("title.principals.tsv.gz", "flip"), (RATINGS, 503)],
)
def test_a_failed_refresh_leaves_one_edition_whole(server, name, fault):
    fetched(server)
    old, server.files = server.files, dict.fromkeys(server.files, NEWER)
    server.lasting_faults = {name: fault}
    with pytest.raises(ic.CentralityError, match=name):
        fetched(server)
    assert {file.name: file.read_bytes() for file in Path("got").glob("*.gz")} == old
    server.lasting_faults = {FIRST: "flip"}  # What has come is not read from the server again.
    fetched(server)


def test_ratings_of_an_earlier_edition_are_not_left_among_new_dumps(server):
    fetched(server)
    ratings = server.files.pop(RATINGS)
    ic.fetch("got", base_url=server.url)
    assert Path("got", RATINGS).exists()
    server.files[FIRST] = NEWER
    ic.fetch("got", base_url=server.url)
    assert not Path("got", RATINGS).exists()
    assert Path("got", f"kept-{RATINGS}").read_bytes() == ratings


@needs_posix("modes")
def test_a_dump_keeps_its_rights_and_its_part_has_no_wider_ones(server):
    fetched(server)
    (dump := Path("got", FIRST)).chmod(0o440)
    server.files[FIRST], server.faults = NEWER, ["drop", 404]
    with pytest.raises(ic.CentralityError):
        fetched(server)
    assert {file.stat().st_mode & 0o777 for file in Path("got").glob("*.part*")} == {0o600}
    fetched(server)
    assert dump.stat().st_mode & 0o777 == 0o440
    assert fetched(server).count("is unchanged") == 4


def busy(retry_after):
    date = "Date: Thu, 29 Feb 2024 23:30:00 GMT"
    return f"HTTP/1.0 429 Busy\r\n{date}\r\nRetry-After: {retry_after}\r\n\r\n".encode()


@pytest.mark.parametrize(
    ("asked", "wait"),
    [
        ("7", 7),
        ("120", 120),
        ("Thu, 29 Feb 2024 23:31:30 GMT", 90),
        *((text, 0.5) for text in ["0", "-5", "soon", "Thu, 29 Feb 2024 23:00:00 GMT"]),
    ],
)
def test_it_waits_as_long_as_the_server_asks(server, sleeps, asked, wait):
    server.faults = [busy(asked)]
    fetched(server)
    assert sleeps == [wait]


@pytest.mark.parametrize(
    ("asked", "named", "waits"),
    [
        ("121", "121 seconds", []),
        ("Fri, 01 Mar 2024 00:30:00 GMT", r"3,600 seconds \(about 60 minutes\)", []),
        ("5", "5 seconds", [5, 5, 5]),
    ],
)
def test_a_long_or_endless_wait_is_named_instead(server, sleeps, asked, named, waits):
    server.faults = [busy(asked)] * 9
    with pytest.raises(ic.CentralityError, match=f"429 Busy. Try again in {named}"):
        fetched(server)
    assert sleeps == waits


@pytest.mark.parametrize(
    ("address", "fault"),
    [
        *(("http://me:secret@{server}", fault) for fault in [404, 503, "page", "circle", "babble"]),
        ("http://secret@{server}/a@b", 404),
        ("http://me:se@secret@{deaf}", None),
        ("http://me:secret/x@{server}", None),
        ("http://me:secret#x@{server}", None),
        ("me:secret@{server}", None),
        ("ftp://me:secret@{server}", None),
        ("http://{server}", "HTTP/1.0 302 Found\r\nLocation: ftp://me:secret@{deaf}/\r\n\r\n"),
        ("http://{server}", "HTTP/1.0 302 Found\r\nLocation: http://me:secret@{deaf}/\r\n\r\n"),
        ("http://{server}", "HTTP/1.0 302 Found\r\nLocation: http://me:secret/@{deaf}\r\n\r\n"),
    ],
)
def test_no_failure_shows_a_password(server, deaf, address, fault):
    places = {"server": server.address, "deaf": deaf}
    if str(fault).startswith("HTTP"):
        fault = fault.format(**places).encode()
    server.faults = [fault] * 30
    with pytest.raises(ic.CentralityError) as caught:
        ic.fetch("got", base_url=address.format(**places), progress=(notes := Notes()))
    assert "secret" not in "".join([*traceback.format_exception(caught.value), notes.text])
    assert "127.0.0.1" in str(caught.value) or "a@b" in address


def test_a_password_goes_to_the_server_and_nowhere_else(server, caplog):
    server.url, server.faults = f"http://me:secret%2F@{server.address}", ["drop", 503]
    with caplog.at_level(logging.INFO):
        notes = fetched(server)
    assert server.logins == {f"Basic {b64encode(b'me:secret/').decode()}"}
    written = [file.read_text("latin-1") for file in Path("got").iterdir()]
    assert "secret" not in "".join([notes, caplog.text, *written])


def test_an_address_is_not_taken_for_the_folder(server):
    with pytest.raises(ic.CentralityError, match="cannot be an address"):
        ic.fetch(f"http://me:secret@{server.address}", base_url=server.url)


def test_only_what_changed_here_or_there_is_fetched_again(server, tmp_path):
    fetched(server)
    assert fetched(server).count("is unchanged") == 4
    server.files[FIRST] = NEWER
    (tmp_path / "got" / "name.basics.tsv.gz").write_bytes(b"damaged")
    assert fetched(server).count("is unchanged") == 2


@pytest.mark.parametrize("gives_lengths", [True, False])
def test_after_ctrl_c_in_the_checksum_nothing_is_downloaded_again(
    server, monkeypatch, gives_lengths
):
    def interrupt(_):
        raise KeyboardInterrupt

    server.gives_lengths = gives_lengths
    with monkeypatch.context() as patch:
        patch.setattr(fetch, "byte_chunks", interrupt)
        with pytest.raises(KeyboardInterrupt):
            fetched(server)
    server.faults = ["flip"]  # A body that was read would fail, and be asked for a third time.
    fetched(server)
    assert server.ranges == [None, None]


def test_an_outage_between_two_files_is_waited_out(server, monkeypatch):
    connect, refusals = socket.create_connection, [False, True, True]

    def unsteady(*args, **kwargs):
        if refusals and refusals.pop(0):
            raise OSError(errno.ENETUNREACH, "Network is unreachable")
        return connect(*args, **kwargs)

    monkeypatch.setattr(socket, "create_connection", unsteady)
    assert fetched(server).count("Network is unreachable. Trying again") == 2


def test_files_are_dated_by_the_server(server):
    fetched(server)
    dates = {
        datetime.fromtimestamp(file.stat().st_mtime, UTC) for file in Path("got").glob("[!.]*")
    }
    assert dates == {datetime(2024, 2, 29, 23, 30, tzinfo=UTC)}


def test_dumps_that_the_user_put_there_are_kept(server):
    shutil.copytree("all", "got")
    old, server.files[FIRST] = server.files[FIRST], NEWER
    ic.fetch("got", base_url=server.url, progress=(notes := Notes()))
    found = {file.name: file.read_bytes() for file in Path("got").glob("[!.]*")}
    assert found == {**server.files, f"kept-{FIRST}": old}
    assert f"is now kept-{FIRST}" in notes.text


@pytest.mark.parametrize(
    ("settings", "proxied"),
    [
        ({"http_proxy": "{}"}, True),
        ({"HTTP_PROXY": "http://{}", "NO_PROXY": "localhost,10.0.0.0/8,::1"}, True),
        ({"HTTPS_PROXY": "http://{}"}, False),
        ({"ALL_PROXY": "http://{}"}, True),
        ({"ALL_PROXY": "socks5://{}"}, True),
        ({"ALL_PROXY": "socks5://{}", "NO_PROXY": "::1, 127.0.0.1"}, False),
        ({"HTTP_PROXY": "{}", "NO_PROXY": "localhost,*"}, False),
    ],
    ids=str,
)
def test_it_follows_the_proxy_variables(server, monkeypatch, settings, proxied):
    for name, value in settings.items():
        monkeypatch.setenv(name, value.format(server.address))
    fetched(server)
    assert server.proxied == proxied


@pytest.mark.parametrize("variable", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_https_goes_through_a_proxy_with_a_password(server, tls, deaf, monkeypatch, variable):
    server.tunnel, server.url = tls, f"https://{deaf}"
    monkeypatch.setenv("HTTPS_PROXY", f"http://me:secret@{server.address}")
    monkeypatch.setenv(variable, "ours.pem")
    fetched(server)
    assert server.proxy_logins == {f"Basic {b64encode(b'me:secret').decode()}"}
    assert server.logins == {None}


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("ALL_PROXY", "socks4://me:secret@{server}", "ALL_PROXY or NO_PROXY cannot be used"),
        ("http_proxy", "http://me:secret/@{server}", "HTTP_PROXY, .* cannot be used"),
        ("NO_PROXY", "[::1]", "In NO_PROXY, write an IPv6 address without brackets"),
        ("HTTP_PROXY", "http://me:secret@{deaf}", "refused. Check .* any proxy"),
        ("HTTP_PROXY", "http://me:secret@{server}", "407 Proxy Authentication Required"),
        ("ALL_PROXY", "socks5://me:secret@{server}", "from proxy server"),
    ],
)
def test_a_proxy_at_fault_shows_no_password(server, deaf, monkeypatch, name, value, message):
    server.faults = [407]
    monkeypatch.setenv(name, value.format(server=server.address, deaf=deaf))
    with pytest.raises(ic.CentralityError, match=message) as caught:
        fetched(server)
    assert "secret" not in "".join(traceback.format_exception(caught.value))


def test_a_proxy_that_does_not_speak_socks(server, monkeypatch):
    monkeypatch.setattr(Handler, "handle", lambda self: self.wfile.write(self.rfile.read(3) * 9))
    monkeypatch.setenv("ALL_PROXY", f"socks5://{server.address}")
    with pytest.raises(ic.CentralityError, match="cannot be reached: Malformed reply"):
        fetched(server)


UNTRUSTED = "cannot be reached: .*certificate verify failed.* SSL_CERT_FILE"


@pytest.mark.parametrize(
    ("settings", "refusal"),
    [
        ({}, UNTRUSTED),
        ({"SSL_CERT_FILE": "ours.pem"}, None),
        ({"SSL_CERT_DIR": "."}, None),
        ({"REQUESTS_CA_BUNDLE": "ours.pem", "CURL_CA_BUNDLE": "another.pem"}, None),
        ({"REQUESTS_CA_BUNDLE": "nowhere.pem", "CURL_CA_BUNDLE": "ours.pem"}, None),
        ({"SSL_CERT_FILE": "another.pem", "REQUESTS_CA_BUNDLE": "ours.pem"}, UNTRUSTED),
        ({"SSL_CERT_DIR": "all", "REQUESTS_CA_BUNDLE": "ours.pem"}, UNTRUSTED),
        ({"SSL_CERT_FILE": "nowhere.pem"}, "SSL_CERT_FILE names nowhere.pem, .* No such file"),
        ({"SSL_CERT_FILE": "ours.key"}, "SSL_CERT_FILE names ours.key, .* PEM format"),
    ],
    ids=str,
)
def test_it_follows_the_certificate_variables(tls, monkeypatch, settings, refusal):
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    outcome = pytest.raises(ic.CentralityError, match=refusal) if refusal else nullcontext()
    with serving(tls) as server, outcome:
        fetched(server)


@pytest.mark.skipif(sys.platform != "linux", reason="stands in for Linux's store of certificates")
def test_it_trusts_the_systems_certificates(tls, monkeypatch):
    monkeypatch.setattr(ssl, "get_default_verify_paths", lambda: Mock(cafile="", capath=""))
    monkeypatch.setattr("truststore._openssl._CA_FILE_CANDIDATES", ["ours.pem"])
    with serving(tls) as server:
        fetched(server)


def test_it_trusts_mozillas_certificates(tls, monkeypatch):
    monkeypatch.setattr("certifi.where", lambda: "ours.pem")
    with serving(tls) as server:
        fetched(server)


def test_with_no_network_it_names_the_ways_on(deaf, sleeps):
    with pytest.raises(ic.CentralityError) as caught:
        ic.fetch("got", base_url=f"http://{deaf}")
    assert re.search("refused. Check `base_url`.*`demo[(].*`ingest[(]SOURCE", str(caught.value))
    assert sleeps == []


def test_run_goes_from_nothing_to_a_report_and_then_skips_it_all(server, tmp_path, monkeypatch):
    monkeypatch.setattr(fetch.platformdirs, "user_cache_path", lambda name: tmp_path / name)
    out, _ = cli("run", "--base-url", server.url)
    assert "Anton Brisk" in (tmp_path / "reports/latest/report.md").read_text("utf-8")
    assert list(tmp_path.rglob(f"imdb-centrality/dumps/{FIRST}"))
    again, notes = cli("run", "--base-url", server.url)
    assert again == out
    assert "already holds" in notes
    assert "Downloaded" not in notes
    assert "searched" not in notes
