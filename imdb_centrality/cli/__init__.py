"""The command line: how it starts, and every way in which it ends."""

import gc
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import NoReturn

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError, UsageError
from imdb_centrality.output.message import Message, Text
from imdb_centrality.output.shell import unescaped

_GRACE_SECONDS = 0.8


def main() -> None:
    """Exit 0 on success, 1 for bad input, 2 for wrong usage and 130 on Ctrl-C. No traceback."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> NoReturn:
        signal.signal(signal.SIGINT, _stop_now)
        # Python prints what it cannot raise, as in a finaliser or in the import of an extension.
        sys.excepthook = sys.unraisablehook = threading.excepthook = _say_nothing
        # Whatever is stored survives a kill, so a slow clean-up need not be waited for.
        interrupted.set()
        threading.Timer(_GRACE_SECONDS, _stop_now).start()
        raise KeyboardInterrupt

    gc.set_threshold(50_000)  # Imports make many objects and no garbage.
    try:
        try:
            signal.signal(signal.SIGINT, interrupt)
            from imdb_centrality.cli.app import app
            from imdb_centrality.cli.terminal import program

            # typer would expand * and %NAME% on Windows, if it took the words for itself.
            app(unescaped(sys.argv[1:]), prog_name=program())
        finally:
            signal.signal(signal.SIGINT, _stop_now)  # Nothing is left to clean up.
            gc.freeze()  # Spares a last collection on the way out.
            if interrupted.is_set():  # Libraries turn an interruption into errors of their own.
                _stop_now()
    except CentralityError as error:
        _fail(error.message, 2 if isinstance(error, UsageError) else 1)
    except MemoryError:
        _fail(
            Message("Out of memory. Try fewer {}, an earlier year or a narrower filter.", o.THREADS)
        )
    except OSError as error:
        from imdb_centrality.system.files import cannot_use

        _fail(cannot_use(error).message)


def _fail(message: Text, code: int = 1) -> NoReturn:
    from imdb_centrality.cli.terminal import print_error

    print_error(message)
    sys.exit(code)


def _say_nothing(*_: object) -> None:
    pass


def _stop_now(*_: object) -> NoReturn:
    with suppress(OSError):
        show_cursor = b"\x1b[?25h\n" if os.isatty(2) else b""
        os.write(2, show_cursor + b"Interrupted. The same command goes on from what is stored.\n")
    os._exit(130)
