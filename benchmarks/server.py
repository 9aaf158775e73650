"""`serve` on `today`, beside release 3: one client at a time, and then many, on loopback."""

import random
import re
import shutil
import signal
import subprocess
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from copy import copy
from functools import partial
from itertools import chain
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import duckdb
import httpx
import psutil

from benchmarks import measure as m
from benchmarks.inputs import Inputs

Question = tuple[str, dict[str, Any]]  # A route, and its parameters.

_CLIENTS, _SECONDS = 30, 60
# The first page counts as sent without its trials, which start later, and which release 3 lacks.
_AWAITED = re.compile('<section id="(ranking|leaders)"[^>]* data-busy')
_VIEWS: list[dict[str, Any]] = [
    *[{}] * 6,
    {"window": 10},
    {"genres": "Horror"},
    {"min-votes": 100},
    {"window": 20, "genres": "Drama"},
]


class _Server(NamedTuple):
    client: httpx.Client
    process: psutil.Process
    first_page_seconds: float

    def ask(self, route: str, parameters: dict[str, Any], timeout: float = 300) -> httpx.Response:
        return self.client.get(f"api/{route}", params=parameters, timeout=timeout)

    def seconds(self, question: Question) -> float:
        started = time.perf_counter()
        self.ask(*question).raise_for_status()
        return time.perf_counter() - started

    def gib(self) -> float:
        """The peak so far where Linux tells it, or else the present size."""
        with suppress(OSError):
            status = Path(f"/proc/{self.process.pid}/status").read_text()
            return int(status.split("VmHWM:")[1].split()[0]) / 2**20
        return self.process.memory_info().rss / 2**30


class _Questions:
    """About people who are drawn at random."""

    def __init__(self, database: Path) -> None:
        self._rng = random.Random(1)
        with duckdb.connect(database, read_only=True) as connection:
            drawn = "select id, name from people order by hash(actor) limit 5000"
            self._people = connection.execute(drawn).fetchall()

    def seeded(self, seed: int) -> "_Questions":
        """A copy that draws other questions, from this seed."""
        other = copy(self)
        other._rng = random.Random(seed)
        return other

    def someone(self) -> str:
        return str(self._rng.choice(self._people)[0])

    def search(self) -> Question:
        """From three letters to the whole name, from the start of one of its words."""
        words = self._rng.choice(self._people)[1].split(" ")
        text = " ".join(words[self._rng.randrange(len(words)) :])
        return "search", {"text": text[: self._rng.randint(3, max(len(text), 3))]}

    def path(self) -> Question:
        return "path", {"who": self.someone(), "whom": self.someone(), "all": "true"}

    def actor(self) -> Question:
        return "actor", {"who": self.someone()}

    def mixed(self) -> Question:
        rng = self._rng
        view, year = rng.choice(_VIEWS), {"year": rng.randrange(1950, 2026, 5)}
        ranked = view | rng.choice([{}, {}, {}, {"among": "actresses"}, {"measure": "harmonic"}])
        choices: list[Question] = [
            self.search(),
            ("path", self.path()[1] | view),
            ("top", ranked | year),
            ("actor", self.actor()[1] | ranked),
            ("why", {"who": self.someone()} | view),
            ("distances", {"who": self.someone()} | view),
            ("movers", {"to": year["year"]} | view),
        ]
        return rng.choices(choices, [8, 5, 4, 2, 1, 1, 0.3])[0]


def serving(inputs: Inputs, threads: int) -> None:
    programs, studied = [m.PRODUCT, m.release_3(inputs.work)], []
    for number, program in enumerate(programs):
        studied.append(inputs.work / f"studied-{number}.duckdb")
        shutil.copyfile(inputs.database(inputs.dump("today"), program), studied[-1])
        m.command(*program, "study", "--db", studied[-1])
    ours, theirs = (
        partial(_started, *pair, threads) for pair in zip(programs, studied, strict=True)
    )
    questions = _Questions(studied[0])

    with ours() as server, theirs() as old:
        header = ["Request", "Median", "Slowest", "Release 3", "Ratio"]
        m.print_table("One client", header, _alone([server, old], questions))
        header = ["Request", "Server", "Idle", "During a search", "Ratio"]
        rows = [_busy(server, "ours", questions), _busy(old, "release 3", questions)]
        m.print_table("One client, beside a search", header, chain(*rows))
    with theirs() as old:
        _load_test(old, "Release 3", questions)
    with ours() as server:
        answers = _load_test(server, "Ours", questions)
    with theirs() as old:
        for question, response in answers:
            _check(question, response, old)
    print(f"\nAll {len(answers):,} of our answers equal those that release 3 gives to one client.")


@contextmanager
def _started(program: list[str], database: Path, threads: int) -> Iterator[_Server]:
    """A server on a copy of the database, once it has sent its first page."""
    shutil.copyfile(database, served := database.with_stem(f"{database.stem}-served"))
    words = [*program, "serve", "--port", "0", "--threads", str(threads), "--db", str(served)]
    # A server closes a connection after 5 idle seconds, and a request could cross that.
    limits = httpx.Limits(max_connections=None, keepalive_expiry=2)
    client = httpx.Client(trust_env=False, limits=limits)
    started = time.perf_counter()
    with client, subprocess.Popen(words, stdout=subprocess.PIPE, env=m.environment()) as process:
        try:
            assert process.stdout is not None
            client.base_url = process.stdout.readline().decode().strip()
            while _AWAITED.search(client.get("", timeout=60).raise_for_status().text):
                pass
            seconds = time.perf_counter() - started
            time.sleep(5)  # It builds its index meanwhile.
            yield _Server(client, psutil.Process(process.pid), seconds)
        finally:
            process.send_signal(signal.SIGINT)


def _stored_top() -> Question:
    return "top", {"year": 2000}


def _alone(servers: list[_Server], questions: _Questions) -> Iterator[list[str]]:
    """The two servers get the same questions in turn."""

    def row(label: str, times: list[list[float]]) -> list[str]:
        ours, theirs = (
            m.Timing(median(own), server.gib())
            for own, server in zip(zip(*times, strict=True), servers, strict=True)
        )
        slowest = m.secs(max(own for own, _ in times))
        return [label, m.timing(ours), slowest, m.timing(theirs), m.ratio(ours, theirs)]

    yield row("From the start to the first page", [[s.first_page_seconds for s in servers]])
    for label, make, count in [
        ("`/api/search`", questions.search, 200),
        ("`/api/path`, all", questions.path, 200),
        ("`/api/top`, stored", _stored_top, 200),
        ("`/api/actor`, all years", questions.actor, 40),
    ]:
        asked = [make() for _ in range(count)]
        yield row(label, [[server.seconds(question) for server in servers] for question in asked])


def _busy(server: _Server, name: str, questions: _Questions) -> Iterator[list[str]]:
    """The search is for an exact low rank, which takes minutes at IMDb's size."""
    own = questions.seeded(2)
    quick = {"`/api/search`": own.search, "`/api/path`, all": own.path, "`/api/top`": _stored_top}
    idle = {label: [server.seconds(make()) for _ in range(100)] for label, make in quick.items()}
    busy: dict[str, list[float]] = {label: [] for label in quick}
    with ThreadPoolExecutor(1) as pool:
        hard = {"who": own.someone(), "year": 2025, "exact": "true"}
        search = pool.submit(server.ask, "actor", hard, timeout=20)
        time.sleep(2)
        while not search.done():
            for label, make in quick.items():
                busy[label].append(server.seconds(make()))
    time.sleep(5)  # The search stops meanwhile.
    for label, times in busy.items():
        if times:  # In a small dump the search may be over already.
            before, during = median(idle[label]), median(times)
            yield [label, name, m.secs(before), m.secs(during), f"{during / before:.3g}"]


def _load_test(
    server: _Server, name: str, questions: _Questions
) -> list[tuple[Question, httpx.Response]]:
    """Each client asks again at once, or a second after a 503. Returns all other answers."""
    end, answers = time.monotonic() + _SECONDS, []

    def client(number: int) -> None:
        own = questions.seeded(100 + number)
        while time.monotonic() < end:
            answers.append((question := own.mixed(), response := server.ask(*question)))
            if response.status_code == 503:
                time.sleep(1)

    with ThreadPoolExecutor(_CLIENTS) as pool:
        list(pool.map(client, range(_CLIENTS)))
    rows = []
    for route in [*sorted({route for (route, _), _ in answers}), "all"]:
        responses = [response for (asked, _), response in answers if route in (asked, "all")]
        statuses = sorted(Counter(response.status_code for response in responses).items())
        typical = median(response.elapsed.total_seconds() for response in responses)
        rows.append([route, m.secs(typical), ", ".join(f"{n} × {code}" for code, n in statuses)])
    title = f"{name}: {_CLIENTS} clients for {_SECONDS} s, in {m.gib(server.gib())}"
    m.print_table(title, ["Route", "Median", "Statuses"], rows)
    return [(question, response) for question, response in answers if response.status_code != 503]


def _check(question: Question, response: httpx.Response, other: _Server) -> None:
    """Of `actor`, a rank may be exact in one and an estimate in the other.

    New columns, `known_for` and the words of a refusal differ from release 3's on purpose.
    """
    expected = other.ask(*question)
    rows = response.json() if response.is_success else []
    right_rows = expected.json() if expected.is_success else []

    def agree(row: dict[str, object], right: dict[str, object]) -> bool:
        may_differ = ["known_for", "best"]
        if row.get("rank_exact") != right.get("rank_exact"):
            may_differ += [key for key in right if key.startswith(("rank", "perc"))]
        return all(row[key] == right[key] for key in right.keys() - may_differ)

    is_alike = (response.status_code, len(rows)) == (expected.status_code, len(right_rows))
    if not (is_alike and all(map(agree, rows, right_rows))):
        raise SystemExit(f"{question} gave {rows}, and release 3 {right_rows}.")
