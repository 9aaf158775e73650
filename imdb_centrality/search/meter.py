"""One bar for a whole job, whose steps are not known beforehand."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from imdb_centrality.progress import Advance, Progress

_TICKS = 10_000


class Meter:
    """A stretch of a bar. Each step claims a share of what is left of it."""

    def __init__(self, advance: Advance = lambda _: None, ticks: int = 0) -> None:
        self._advance, self._left, self._shown = advance, float(ticks), ticks
        self._lock = threading.Lock()

    def step(self, share: float, items: int) -> Advance:
        """What the step calls with the items that it has done. Those it gives up are left over."""
        each = self._left * share / max(items, 1)
        return lambda done: self._spend(each * done)

    def split(self, weights: Sequence[float]) -> list["Meter"]:
        """A meter for each of several jobs that together take all that is left."""
        ticks = [round(_TICKS * weight / sum(weights)) for weight in weights]
        advance = self.step(1, sum(ticks))
        return [Meter(advance, part) for part in ticks]

    def part(self, share: float) -> "Meter":
        """A meter for a job that takes at most this share of what is left."""
        return Meter(self.step(share, _TICKS), _TICKS)

    def spend(self, share: float) -> None:
        """Count a step that cannot report as it goes, once it is done."""
        self._spend(share * self._left)

    def finish(self) -> None:
        self._spend(self._left)

    def _spend(self, ticks: float) -> None:
        with self._lock:
            self._left = max(self._left - ticks, 0)
            if whole := self._shown - round(self._left):
                self._shown -= whole
                self._advance(whole)


@contextmanager
def metering(progress: Progress, description: str) -> Iterator[Meter]:
    with progress.task(description, _TICKS) as advance:
        meter = Meter(advance, _TICKS)
        yield meter
        meter.finish()
