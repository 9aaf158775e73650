"""Who waits for whom: threads on one file, threads on different files, and other processes."""

import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

import imdb_centrality as ic
from imdb_centrality.store import access
from imdb_centrality.store.database import LockedError, Store
from tests.helpers import Notes, another_process_can_write, needs_posix

DATABASE = Path("imdb.duckdb")
PATIENCE = 60  # Seconds. It is spent only if a test fails.


@pytest.fixture
def pool(db):
    with ThreadPoolExecutor(4) as pool:
        yield pool


def until(condition):
    assert any(condition() or time.sleep(0.01) for _ in range(100 * PATIENCE))


def in_line(threads):
    until(lambda: len(access.shared(DATABASE).lock) == threads)


def films(path=DATABASE):
    return Store(path).query("table_sizes").data[0][1]


@contextmanager
def locked_by_another_process():
    program = "import duckdb; held = duckdb.connect('imdb.duckdb'); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as holder:
        holder.stdout.readline()
        try:
            yield
        finally:
            holder.communicate(b"\n")


@needs_posix("links")
def test_readers_go_side_by_side_and_the_last_one_unlocks_the_file(pool):
    Path("link.duckdb").symlink_to(DATABASE)
    with Store(DATABASE).read():
        assert pool.submit(films, Path("link.duckdb")).result(PATIENCE) == 4
        assert not another_process_can_write()
    assert another_process_can_write()


def test_a_writer_waits_for_readers_and_later_readers_wait_for_it(pool):
    def write():
        with Store(DATABASE).write() as connection:
            connection.execute("delete from films where film = 3")

    with Store(DATABASE).read():
        writer = pool.submit(write)
        in_line(2)
        reader = pool.submit(films)
        in_line(3)
        assert (writer.done(), reader.done()) == (False, False)
        assert films() == 4  # This thread holds the lock already.
    assert (writer.result(PATIENCE), reader.result(PATIENCE)) == (None, 3)


def test_a_write_within_the_same_threads_read_is_refused_rather_than_left_waiting(db):
    with Store(DATABASE).read(), pytest.raises(LockedError), Store(DATABASE).write():
        pass


def test_a_writer_holds_up_nobody_on_another_file(pool):
    other = ic.Database(shutil.copy(DATABASE, "other.duckdb"))
    with Store(DATABASE).write():
        assert len(pool.submit(other.top, k=2).result(PATIENCE)) == 2


def test_a_thread_that_waits_for_another_process_holds_up_nobody(pool):
    other = ic.Database(shutil.copy(DATABASE, "other.duckdb"))
    patient, hasty = Store(DATABASE, notes := Notes()), Store(DATABASE)
    patient.lock_wait_seconds, hasty.lock_wait_seconds = 4 * PATIENCE, 0
    with locked_by_another_process():
        waiting = pool.submit(patient.query, "table_sizes")
        until(lambda: "Waiting" in notes.text)
        assert len(pool.submit(other.top, k=2).result(PATIENCE)) == 2
        assert isinstance(pool.submit(hasty.prepare_to_store).exception(PATIENCE), LockedError)
        assert not waiting.done()
    assert waiting.result(PATIENCE).data == [(6, 4)]


def test_readers_that_always_overlap_still_let_another_process_write(pool, monkeypatch):
    monkeypatch.setattr(access, "_BUSY_SECONDS", 0.3)
    monkeypatch.setattr(access, "_PAUSE_SECONDS", 0.5)
    stop = threading.Event()

    def keep_reading(delay):
        stop.wait(delay)
        for _ in range(10 * PATIENCE):
            with Store(DATABASE).read():
                if stop.wait(0.1):
                    return

    readers = [pool.submit(keep_reading, n * 0.025) for n in range(4)]
    program = "import imdb_centrality as ic; ic.Database().snapshots(forget='all')"
    try:
        subprocess.run([sys.executable, "-c", program], check=True)
        assert not any(reader.done() for reader in readers)
    finally:
        stop.set()
