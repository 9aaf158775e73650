"""Detecting a graph file's format from its first bytes. The fallback is an edge list."""

import re
from collections.abc import Callable, Iterator
from itertools import chain

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.networks.edge_list import read_edge_list
from imdb_centrality.networks.edges import Edges
from imdb_centrality.networks.gml import read_gml
from imdb_centrality.networks.graphml import read_xml
from imdb_centrality.networks.hints import Hints
from imdb_centrality.networks.lookalikes import refusal
from imdb_centrality.networks.matrix_market import read_konect, read_matrix_market
from imdb_centrality.networks.objects import from_frame
from imdb_centrality.networks.pajek import read_pajek
from imdb_centrality.output.message import Message, command
from imdb_centrality.system.files import cannot_read
from imdb_centrality.text.file import Block, TextFile, byte_chunks

_OPENING = 2**16
_COMMENTS = r"\s*+(?:(?:[#%]|//|/\*).*+\s*+)*+"
_XML = r"\s*<(\?xml|!--|!DOCTYPE (?!html)|(?:[\w.-]+:)?(?:graphml|gexf)\b)"
_SAVE = "Save the graph as an edge list or as GraphML"

_READERS: dict[str, Callable[[TextFile, Iterator[Block]], Edges]] = {
    r"\s*%+ *MatrixMarket": read_matrix_market,
    r"\s*% *(?-i:sym|asym|bip)\s": read_konect,
    _COMMENTS + r"\*(vertices|network|partition|vector)\b": read_pajek,
    _COMMENTS + r'(\w+[ \t]+("[^"]*"|[\d.]+)\s+){0,9}graph\s*\[': read_gml,
    _XML: lambda file, blocks: read_xml(file, (block.data for block in blocks), "utf-8"),
}
# These are matched against the raw bytes, before decoding could fail on them.
_BINARY_AND_JSON = {
    r"SQLite format 3\0": "a SQLite database",
    r"\x93NUMPY": "a numpy array. Load it in Python, and give it to top_closeness",
    r"\x80[\2-\5]": "a pickle. Load it in Python, and give the graph to top_closeness",
    r"\x89HDF|MATLAB \d": "an HDF5 or MATLAB file",
    r"ARROW1\0": "an Arrow file",
    r"RD[XA]\d\n|X\n\0\0": "a file of R's own",
    r"(?s).{257}ustar": "a tar archive. Unpack it first",
    r'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{])': "JSON",
}
_UNSUPPORTED = {
    r"\s*(c\b.*\s*)*+p +[a-z]+ +\d+ +\d+": "DIMACS",
    _COMMENTS + r'(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{': "Graphviz DOT",
    r"#.*\n# GMT .*\n#": "an adjacency list of networkx",
    r"\s*DL\b[\s,]+(n|nr|nm|format)\b *[= ] *\w|\s*\*node data": "UCINET's DL or VNA",
    _COMMENTS + r"LEDA\.GRAPH": "LEDA",
    r"\s*nodedef>": "GDF",
    r"\s*\(tlp ": "Tulip",
    r"# \S+\n(?:.*\n){0,200}?(\S+)(?: \S+)?\n(?:.*\n){0,200}?# \1\n": "LGL",
    r">>(di)?(graph|sparse)6<<": "graph6",
    r"(\d+ +[^\d\s].*\n)++#\n\d+ +\d+": "Trivial Graph Format",
    _COMMENTS + r"(@prefix |<\w+://\S+> +<\w+://\S+> .* \.\n)": "RDF",
}
_BY_SUFFIX = {".adjlist": "an adjacency list", ".lgl": "LGL", ".metis": "METIS", ".sif": "SIF"}


def read_file(file: TextFile, hints: Hints) -> Edges:
    """With `hints.columns`, any text is an edge list."""
    try:
        regular = file.path.is_file()
    except OSError as error:
        raise cannot_read(file.path, error) from error
    if regular:  # A pipe can be read only once.
        raw = next(byte_chunks(file.path), b"")[:_OPENING].removeprefix(b"\xef\xbb\xbf")
        start = raw.decode("latin-1")
        if re.match("PAR1[\0-\x1f]", start):
            return _read_parquet(file, hints)
        if re.match(_XML, start) and not hints.encoding:  # It may be one long line.
            return read_xml(file, byte_chunks(file.path))
        if not hints.columns:
            _refuse_data(file, start)
    blocks = file.blocks()
    first = next(blocks, Block(1, b""))
    start, blocks = first.data[:_OPENING].decode(errors="ignore"), chain([first], blocks)
    if not hints.columns:
        for opening, read in _READERS.items():
            if re.match(opening, start, re.IGNORECASE):
                return read(file, blocks)
        _refuse_data(file, start)
        names = [name for opening, name in _UNSUPPORTED.items() if re.match(opening, start, re.I)]
        names += filter(None, map(_BY_SUFFIX.get, file.path.suffixes))
        if names:
            raise refusal(file, f"looks like {names[0]}, which cannot be read. {_SAVE}")
    return read_edge_list(file, blocks, hints)


def _refuse_data(file: TextFile, start: str) -> None:
    if re.match(r"(?s).{8}DUCK..\0", start):  # The magic number, then the storage version.
        raise CentralityError(
            f"{file.path} is a DuckDB database. If it is one of ours, rank its people with "
            + Message("{}; if not, save its edges as CSV.", command("top", o.DB.of(file.path)))
        )
    for opening, what in _BINARY_AND_JSON.items():
        if re.match(opening, start):
            advice = "" if ". " in what else f", which cannot be read. {_SAVE}"
            raise CentralityError(f"{file.path} is {what}{advice}.")


def _read_parquet(file: TextFile, hints: Hints) -> Edges:
    try:
        with file.path.open("rb") as stream:  # polars would take a path for a pattern.
            return from_frame(pl.read_parquet(stream), hints.columns)._replace(kind="Parquet")
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise CentralityError(
            f"{file.path} is Parquet that is damaged, cut short or gzipped. Get a new copy."
        ) from error
    except CentralityError as error:
        raise CentralityError(f"{file.path}: " + error.message) from error.__cause__
