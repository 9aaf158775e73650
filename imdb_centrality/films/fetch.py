"""Downloading IMDb's dumps.

Each dump is downloaded to a `.part` file. These replace the old dumps only once all have arrived
with the right lengths and checksums, so a failed refresh leaves the earlier edition whole.

Retrying and resuming are written here because httpx retries only a failure to connect.
"""

import filecmp
import json
import os
import re
import time
from collections import deque
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from itertools import chain
from math import ceil
from pathlib import Path

import httpx
import platformdirs
from socksio import SOCKSError

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.dumps import NAMES, RATINGS
from imdb_centrality.output.message import Message, command
from imdb_centrality.output.words import counted
from imdb_centrality.progress import Progress
from imdb_centrality.system.files import (
    cannot_write,
    copy_rights,
    make_folder,
    move_aside,
    start_draft,
)
from imdb_centrality.system.network import http_client, without_password
from imdb_centrality.text.file import GZIP_MAGIC, byte_chunks

IMDB = "https://datasets.imdbws.com"
TERMS = (
    "IMDb's datasets are for personal and non-commercial use, and may not be republished: see "
    "https://data.imdb.com/non-commercial-datasets/"
)
BACKOFF = (0.5, 1.0, 2.0, 4.0, 8.0)  # Seconds before each retry. It restarts when new bytes arrive.
MAX_RETRY_AFTER = 120  # Seconds. If a server asks for a longer wait, we stop and tell the user.

_TIMEOUT = httpx.Timeout(30.0, connect=5.0)
_TRANSIENT_STATUSES = {408, 425, 429, 500, 502, 503, 504}
# httpx lets socksio's error through when a proxy does not speak SOCKS 5.
_CONNECTION_ERRORS = (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError, SOCKSError)
_RANGE = re.compile(r"bytes (\d+)-\d+/(\d+)")

Version = dict[str, str | None]  # A file's ETag, Last-Modified and length, as the server gave them.


class _TryAgainError(Exception):
    """A failure that is worth a retry. `wait` is the seconds that the server asks for, or 0."""

    def __init__(self, cause: str, wait: int = 0) -> None:
        super().__init__(cause)
        self.wait = wait


class _NotOfferedError(CentralityError):
    """The server answers, but not with the file."""


def fetch(folder: Path | None, base_url: str | None, progress: Progress) -> Path:
    """Bring the four dumps in `folder`, by default the user's cache, up to date."""
    folder = folder or platformdirs.user_cache_path("imdb-centrality") / "dumps"
    if re.match(r"https?:[/\\]", str(folder), re.IGNORECASE):
        raise CentralityError(
            Message("The dumps' folder cannot be an address. Give a mirror as {}.", o.BASE_URL)
        )
    progress.note(TERMS)
    base_url = base_url or IMDB
    try:
        make_folder(folder)
        base = httpx.URL(base_url)
        with http_client(
            auth=(base.username, base.password) if base.userinfo else None,
            headers={"Accept-Encoding": "identity"},
            timeout=_TIMEOUT,
            follow_redirects=True,
        ) as client:
            # httpx logs each URL, so the password is taken out of it.
            address = str(base.copy_with(userinfo=b"")).rstrip("/")
            files = [f"{name}.tsv.gz" for name in (*NAMES, RATINGS)]
            downloads = [_Download(client, f"{address}/{f}", folder / f, progress) for f in files]
            _refresh(downloads, progress)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, UnicodeError):
        raise CentralityError(
            f"{without_password(base_url)} is not a web address, or redirects to something that is "
            + Message("not. Give {} in the form https://HOST/FOLDER.", o.BASE_URL)
        ) from None  # httpx quotes the part at fault, which may be the password.
    except httpx.TooManyRedirects as error:
        raise CentralityError(
            f"{without_password(base_url)} redirects without end. If this network has a login "
            + Message("page, sign in; otherwise check {}.", o.BASE_URL)
        ) from error
    except OSError as error:
        raise cannot_write(folder, error) from error
    return folder


def _refresh(downloads: list["_Download"], progress: Progress) -> None:
    """Download all, and then put the new ones in place. The last, the ratings, is optional."""
    *needed, ratings = downloads
    for done, download in enumerate(needed):
        download.run(online=done > 0)
    try:
        ratings.run(online=True)
    except _NotOfferedError:
        progress.tell(
            Message("The server has no {}.tsv.gz, which only {} needs.", RATINGS, o.MIN_VOTES)
        )
        if any(download.arrived for download in needed):
            ratings.retire()
    for download in downloads:
        if download.arrived:
            download.put_in_place()


class _Download:
    """One dump's download. The dump and its `.part` each have a sidecar file with their version."""

    def __init__(self, client: httpx.Client, url: str, file: Path, progress: Progress) -> None:
        self._client, self._url, self._file, self._progress = client, url, file, progress
        self._part = file.with_name(file.name + ".part")
        self._shown_url = without_password(url)
        self._online = self._must_keep_old_file = False
        self.arrived: Version = {}  # The version of the `.part`, once it is whole and checked.

    def run(self, *, online: bool) -> None:
        """Download it, with retries. `online` says that the server has answered for another file.

        Until the server has answered once, a failure to connect is not retried.
        """
        self._online = online
        waits, furthest = iter(BACKOFF), self._received()
        while True:
            try:
                return self._attempt()
            except (_TryAgainError, httpx.TransportError, SOCKSError) as error:
                cause = str(error).rstrip(".")
                self._raise_if_permanent(error, cause)
                if self._received() > furthest:
                    waits, furthest = iter(BACKOFF), self._received()
                asked = error.wait if isinstance(error, _TryAgainError) else 0
                if (wait := next(waits, None)) is None or asked > MAX_RETRY_AFTER:
                    raise CentralityError(
                        f"{self._shown_url} could not be downloaded: {cause}. Try again "
                        f"{_when_to_retry(asked)}; it goes on from what has arrived."
                    ) from error
                wait = max(wait, asked)
                self._progress.note(f"{self._file.name}: {cause}. Trying again in {wait:g} s.")
                time.sleep(wait)

    def put_in_place(self) -> None:
        """Rename the `.part`. Nothing slow is done here, while the folder mixes two editions."""
        copy_rights(self._file, self._part)
        if self._must_keep_old_file:
            kept = move_aside(self._file)
            self._progress.note(f"{self._file} was not as downloaded, so it is now {kept.name}.")
        _sidecar(self._file).write_text(json.dumps(_with_stat(self.arrived, self._part)))
        self._part.replace(self._file)
        self._discard()
        self._progress.note(f"Downloaded {self._file} ({self._file.stat().st_size / 1e6:,.1f} MB).")

    def retire(self) -> None:
        """Move aside a file that was downloaded with an earlier edition of the others."""
        if self._is_as_downloaded():
            kept = move_aside(self._file)
            self._progress.note(f"{self._file} is of an earlier edition, so it is now {kept.name}.")

    def _raise_if_permanent(self, error: Exception, cause: str) -> None:
        if isinstance(error, httpx.UnsupportedProtocol):
            raise error
        if isinstance(error.__context__, httpx.InvalidURL):  # A redirect names a malformed URL.
            raise error.__context__
        if isinstance(error, _CONNECTION_ERRORS) and not self._online:
            mirror = "" if self._url.startswith(IMDB) else Message("{}, ", o.BASE_URL)
            raise CentralityError(
                Message("{} cannot be reached: {}. Check {}", self._shown_url, cause, mirror)
                + "the network, and any proxy or certificate settings, such as HTTPS_PROXY and "
                + Message("SSL_CERT_FILE. Without a network, try {}, ", command("demo"))
                + Message("or {} on files that you have.", command("ingest", o.SOURCE))
            ) from error

    def _attempt(self) -> None:
        part_version, start = _version_of(self._part), self._received()
        # A `.part` may be complete, as after Ctrl-C in its check. No range can be asked for then.
        whole = str(start) == part_version.pop("arrived", part_version.get("length"))
        headers = {}
        if start and not whole and (validator := _validator(part_version)):
            headers = {"Range": f"bytes={start}-", "If-Range": validator}
        with self._client.stream("GET", self._url, headers=headers) as response:
            self._online = True
            self._check_status(response)
            offset, version = _offset_and_version(response)
            if _validator(version) and _with_stat(version, self._file) == _version_of(self._file):
                self._discard()
                self._progress.note(f"{self._file.name} is unchanged.")
                return
            if offset and (offset != start or version != part_version):
                self._discard()
                raise _TryAgainError("the file changed during the download")
            if not whole or version != part_version:
                self._receive(response, offset, version)
        self._verify(version)

    def _check_status(self, response: httpx.Response) -> None:
        status = f"the server answered {response.status_code} {response.reason_phrase}"
        if response.status_code == httpx.codes.REQUESTED_RANGE_NOT_SATISFIABLE:
            self._discard()
            raise _TryAgainError(status)
        wait = _retry_after(response) if response.is_error else 0
        if wait or response.status_code in _TRANSIENT_STATUSES:
            raise _TryAgainError(status, wait)
        if response.status_code not in (httpx.codes.OK, httpx.codes.PARTIAL_CONTENT):
            raise _NotOfferedError(
                f"{self._shown_url} could not be downloaded: {status}. "
                + Message("Check {}, or download the files yourself ", o.BASE_URL)
                + Message("and use {}.", command("ingest", o.SOURCE))
            )

    def _receive(self, response: httpx.Response, offset: int, version: Version) -> None:
        chunks, opening = response.iter_raw(), b""
        if not offset:
            while len(opening) < len(GZIP_MAGIC) and (chunk := next(chunks, None)) is not None:
                opening += chunk
            if not opening.startswith(GZIP_MAGIC):
                raise _NotOfferedError(
                    f"{self._shown_url} sent a web page or other data, not a gzip file. If "
                    + Message(
                        "this network has a login page, sign in; otherwise check {}.", o.BASE_URL
                    )
                )
            self._discard()
            start_draft(_sidecar(self._part), self._file).write_text(json.dumps(version))
            start_draft(self._part, self._file)
        left = int(version["length"]) - offset if version["length"] else None
        with self._part.open("ab") as part, self._progress.task(self._file.name, left) as advance:
            for chunk in chain([opening], chunks):
                part.write(chunk)
                advance(len(chunk))
        if not version["length"]:
            arrived = {**version, "arrived": str(self._received())}
            _sidecar(self._part).write_text(json.dumps(arrived))

    def _verify(self, version: Version) -> None:
        if version["length"] is not None and self._received() < int(version["length"]):
            raise _TryAgainError("the download ended early")
        with self._progress.task(f"Checking {self._file.name}"):
            if not _is_intact(self._part):
                self._discard()
                raise _TryAgainError("what arrived is truncated or fails its gzip checksum")
        if modified := _timestamp(version["modified"]):
            with suppress(OverflowError):
                os.utime(self._part, (time.time(), modified))
        self.arrived, self._must_keep_old_file = version, self._old_file_is_irreplaceable()

    def _old_file_is_irreplaceable(self) -> bool:
        """Whether the user put it there or changed it. IMDb offers no earlier editions."""
        if not self._file.exists() or self._is_as_downloaded():
            return False
        damaged = _version_of(self._file) and not _is_intact(self._file)
        return not damaged and not filecmp.cmp(self._file, self._part, shallow=False)

    def _is_as_downloaded(self) -> bool:
        recorded = _version_of(self._file)
        return self._file.exists() and recorded == _with_stat(recorded, self._file)

    def _received(self) -> int:
        return self._part.stat().st_size if self._part.exists() else 0

    def _discard(self) -> None:
        self._part.unlink(missing_ok=True)
        _sidecar(self._part).unlink(missing_ok=True)


def _retry_after(response: httpx.Response) -> int:
    """The seconds that the server asks us to wait, or 0. A date is read by the server's clock."""
    asked = response.headers.get("Retry-After", "").strip()
    if re.fullmatch("[0-9]{1,15}", asked):
        return int(asked)
    now = _timestamp(response.headers.get("Date")) or time.time()
    return max(ceil((_timestamp(asked) or now) - now), 0)


def _when_to_retry(seconds: int) -> str:
    if not seconds:
        return "later"
    minutes = f" (about {round(seconds / 60):,} minutes)" if seconds > MAX_RETRY_AFTER else ""
    return f"in {counted(seconds, 'second')}{minutes}, as the server asks"


def _timestamp(date: str | None) -> int | None:
    """The timestamp of a date in a header, if it is one."""
    with suppress(OverflowError, ValueError):
        if parts := parsedate_tz(date):
            return mktime_tz(parts)
    return None


def _is_intact(file: Path) -> bool:
    """Whether the file is gzip data that unpacks to its end, with the right checksum."""
    with file.open("rb") as start, suppress(CentralityError):
        deque(byte_chunks(file), maxlen=0)
        return start.read(len(GZIP_MAGIC)) == GZIP_MAGIC
    return False


def _with_stat(version: Version, file: Path) -> Version:
    """The version with the local file's size and time added, so that a local edit shows too."""
    stat = file.stat() if file.exists() else None
    return {**version, "local": f"{stat.st_size} {stat.st_mtime_ns}" if stat else None}


def _offset_and_version(response: httpx.Response) -> tuple[int, Version]:
    """Where the body starts within the file, and the file's version."""
    headers = response.headers
    offset, length = 0, headers.get("Content-Length")
    if response.status_code == httpx.codes.PARTIAL_CONTENT:
        span = _RANGE.fullmatch(headers.get("Content-Range", ""))
        offset, length = (int(span[1]), span[2]) if span else (-1, None)
    version = {"etag": headers.get("ETag"), "modified": headers.get("Last-Modified")}
    return offset, {**version, "length": length}


def _validator(version: Version) -> str | None:
    """The value for If-Range, with which a download is resumed. HTTP allows no weak ETag there."""
    etag = version.get("etag")
    return etag if etag and not etag.startswith("W/") else version.get("modified")


def _sidecar(file: Path) -> Path:
    return file.with_name(f".{file.name}.json")


def _version_of(file: Path) -> Version:
    with suppress(FileNotFoundError, ValueError):
        if isinstance(version := json.loads(_sidecar(file).read_text()), dict):
            return version
    return {}
