"""How long work tells its caller what it is doing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[int], None]


class Progress:
    """Receives notes and progress, and ignores them. Subclass it to show them."""

    def note(self, text: str) -> None:
        """Take one remark for the user, in plain text."""

    @contextmanager
    def task(self, description: str, total: int | None = None) -> Iterator[Advance]:
        """Span one piece of work. Any thread may call the yielded function with the steps done."""
        yield lambda steps: None


SILENT = Progress()
