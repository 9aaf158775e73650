"""`serve` on `today`, after `study`: one client at a time, and then many. All are on loopback."""

import json
import random
import shutil
import signal
import subprocess
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import duckdb
import httpx
import psutil

from benchmarks import measure as m
from benchmarks.inputs import Inputs

Question = tuple[str, dict[str, Any]]  # A route, and its parameters.

_HEADER = ["Request", "Median", "Slowest", "Yardstick", "Its time", "Ratio"]
_CLIENTS, _SECONDS, _CHECKED = 30, 60, 24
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

    def ask(self, route: str, parameters: dict[str, Any], patience: float = 300) -> httpx.Response:
        return self.client.get(f"api/{route}", params=parameters, timeout=patience)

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
    today, studied = inputs.dump("today"), inputs.work / "studied.duckdb"
    shutil.copyfile(inputs.database(today), studied)
    m.command(*m.PRODUCT, "study", "--db", studied)
    questions, program = _Questions(studied), m.release_2(inputs.work)
    old = ["--db", inputs.database(today, program)]
    yardstick = m.typical(
        m.command(*program, "path", questions.someone(), questions.someone(), *old)
        for _ in range(5)
    )
    with _started(studied, threads) as server:
        m.print_table("One client", _HEADER, _alone(server, questions, yardstick.seconds))
    with _started(studied, threads) as server:
        _crowd(server, questions, studied)


@contextmanager
def _started(database: Path, threads: int) -> Iterator[_Server]:
    """A server on a copy of the database, once it has sent its first page."""
    shutil.copyfile(database, copy := database.with_name("served.duckdb"))
    words = [*m.PRODUCT, "serve", "--port", "0", "--threads", str(threads), "--db", str(copy)]
    client = httpx.Client(trust_env=False, limits=httpx.Limits(max_connections=None))
    started = time.perf_counter()
    with client, subprocess.Popen(words, stdout=subprocess.PIPE, env=m.environment()) as process:
        try:
            assert process.stdout is not None
            client.base_url = process.stdout.readline().decode().strip()
            while "data-busy" in client.get("", timeout=60).raise_for_status().text:
                pass
            seconds = time.perf_counter() - started
            time.sleep(5)  # It builds its index meanwhile.
            yield _Server(client, psutil.Process(process.pid), seconds)
        finally:
            process.send_signal(signal.SIGINT)


def _alone(server: _Server, questions: _Questions, yardstick: float) -> Iterator[list[str]]:
    def row(label: str, times: list[float], against: str, its: float) -> list[str]:
        typical = f"{m.secs(median(times))}, {m.gib(server.gib())}"
        ratio = f"{median(times) / its:.3g}"
        return [label, typical, m.secs(max(times)), against, m.secs(its), ratio]

    def timed(question: Callable[[], Question], count: int) -> list[float]:
        return [server.seconds(question()) for _ in range(count)]

    old = "release 2's `path`"
    yield row("from the start to the whole first page", [server.first_page_seconds], old, yardstick)
    quick = {"`/api/search`": questions.search, "`/api/path`, all": questions.path}
    idle = {label: timed(question, 100) for label, question in quick.items()}
    yield from (row(label, times, old, yardstick) for label, times in idle.items())
    yield row("`/api/actor`, the first 10", timed(questions.actor, 10), old, yardstick)
    yield row("`/api/actor`, the next 30", timed(questions.actor, 30), old, yardstick)

    with ThreadPoolExecutor(1) as pool:
        hard = {"who": questions.someone(), "year": 2025, "exact": "true"}
        proof = pool.submit(server.ask, "actor", hard, patience=15)
        time.sleep(2)
        busy: dict[str, list[float]] = {label: [] for label in quick}
        while not proof.done():
            for label, question in quick.items():
                busy[label] += timed(question, 1)
    for label, times in busy.items():
        if times:  # In a small dump the proof may be over already.
            yield row(f"{label}, during a proof", times, "idle", median(idle[label]))


def _crowd(server: _Server, questions: _Questions, studied: Path) -> None:
    """Each client asks again at once, or a second after a 503."""
    end, answers = time.monotonic() + _SECONDS, []

    def client(_: int) -> None:
        while time.monotonic() < end:
            answers.append((question := questions.mixed(), response := server.ask(*question)))
            time.sleep(response.status_code == 503)

    with ThreadPoolExecutor(_CLIENTS) as pool:
        list(pool.map(client, range(_CLIENTS)))
    rows = []
    for route in sorted({route for (route, _), _ in answers}):
        responses = [response for (asked, _), response in answers if asked == route]
        statuses = sorted(Counter(response.status_code for response in responses).items())
        typical = median(response.elapsed.total_seconds() for response in responses)
        rows.append([route, m.secs(typical), ", ".join(f"{n} × {code}" for code, n in statuses)])
    title = f"{_CLIENTS} clients for {_SECONDS} s, in {m.gib(server.gib())}"
    m.print_table(title, ["Route", "Median", "Statuses"], rows)

    shutil.copyfile(studied, other := studied.with_name("checked.duckdb"))
    good = [(question, response) for question, response in answers if response.is_success]
    for question, response in random.Random(1).sample(good, min(_CHECKED, len(good))):
        _check(question, response.json(), other)
    print(f"\n{min(_CHECKED, len(good))} of the answers, drawn at random, equal the commands'.")


def _check(question: Question, rows: list[dict[str, Any]], database: Path) -> None:
    """Of `actor`, a rank may be exact in one and an estimate in the other."""
    route, parameters = question
    arguments = [parameters[name] for name in ("text", "who", "whom") if name in parameters]
    options = [
        f"--{name}" if value == "true" else f"--{name}={value}"
        for name, value in parameters.items()
        if name not in ("text", "who", "whom")
    ]
    words = [route, *options, "--format", "json", "--db", database, "--", *arguments]
    for row, right in zip(rows, json.loads(m.command(*m.PRODUCT, *words).output), strict=True):
        is_comparable = row.get("rank_exact") == right.get("rank_exact")
        columns = {*row} - {"best"} if is_comparable else {"year", "reach", "farness"}
        if any(row[column] != right[column] for column in columns):
            raise SystemExit(f"{question} gave {row}, and the command {right}.")
