"""Who stood at the centre of the film world, and when.

The names in `__all__` are the public API. Everything else may change between releases.
"""

from typing import TYPE_CHECKING

from imdb_centrality.errors import CentralityError
from imdb_centrality.progress import Progress

__version__ = "2.0.0"
__all__ = [
    "CentralityError",
    "Database",
    "Progress",
    "demo",
    "fetch",
    "ingest",
    "run",
    "top_closeness",
]

if TYPE_CHECKING:
    from imdb_centrality.api import Database, demo, fetch, ingest, run, top_closeness
else:

    def __getattr__(name: str) -> object:
        """Load the API on first use: the command line should not wait for polars."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from imdb_centrality import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
