"""The public Python API. Each function does what the command of the same name does."""

from imdb_centrality.api.database import Database
from imdb_centrality.api.loading import ingest
from imdb_centrality.api.networks import top_closeness
from imdb_centrality.api.workflows import demo, fetch, run

__all__ = ["Database", "demo", "fetch", "ingest", "run", "top_closeness"]
