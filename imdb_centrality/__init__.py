"""Who stood at the centre of the film world, and when.

The names in `__all__` are the public API. Everything else may change between releases.
"""

# Nothing is imported here, not even `typing`: the command cannot yet answer Ctrl-C.
TYPE_CHECKING = False

__version__ = "4.0.0"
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
    from imdb_centrality.errors import CentralityError
    from imdb_centrality.progress import Progress
else:

    def __getattr__(name: str) -> object:
        """Load the API on first use: the command line should not wait for polars."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name == "CentralityError":
            from imdb_centrality import errors as module
        elif name == "Progress":
            from imdb_centrality import progress as module
        else:
            from imdb_centrality.system.threads import import_whole

            module = import_whole("imdb_centrality.api")
        globals()[name] = getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
