"""Reading ahead, so that one core inflates or parses while another works on the result."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from imdb_centrality.system.waiting import awaited

T = TypeVar("T")


@contextmanager
def ahead(items: Iterator[T], depth: int) -> Iterator[Iterator[T]]:
    """The same items, made on another thread up to `depth` before they are asked for."""
    pool = ThreadPoolExecutor(1)

    def in_order() -> Iterator[T]:
        coming = deque(pool.submit(next, items, None) for _ in range(depth))
        while (item := awaited(coming.popleft())) is not None:
            coming.append(pool.submit(next, items, None))
            yield item

    try:
        yield in_order()
    finally:
        pool.shutdown(cancel_futures=True)
