"""The commands that are not questions to a database.

Each imports what it needs when it runs, so that the help and stored results appear at once.
"""

import signal
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from imdb_centrality import options as o
from imdb_centrality.app.arguments import Arguments, depth_of, ingest_options_of, named
from imdb_centrality.cli import output, terminal
from imdb_centrality.options import Option
from imdb_centrality.output.message import Message
from imdb_centrality.output.rows import Rows
from imdb_centrality.store.database import Store

if TYPE_CHECKING:
    from imdb_centrality.app.run import Outcome


def demo(args: Arguments) -> None:
    """Study an invented film world, offline, and report.

    Examples:
      imdb-centrality demo --out demo
    """
    from imdb_centrality.app.run import demo

    outcome = demo(args.out, args.threads, terminal.progress())
    _conclude(outcome, args.format, f"{output.wrote(outcome.report)} Its names are invented.")


def run(args: Arguments) -> None:
    """Fetch, ingest, study and report, skipping what is done.

    Examples:
      imdb-centrality run
      imdb-centrality run --replace
      imdb-centrality run dumps --every 1 --actor "Meryl Streep"
    """
    from imdb_centrality.app.run import run

    outcome = run(args, terminal.progress())
    _conclude(outcome, args.format, output.wrote(outcome.report))


def _conclude(outcome: "Outcome", format: str, note: str) -> None:
    """A person gets a summary and what to try next; a program gets all the rows."""
    rows = outcome.rankings
    if format != "table" or not sys.stdout.isatty():
        output.show(rows, format, output.evolution)
        terminal.progress().note(note)
        return
    output.emit([""])
    output.show(rows, format, output.summary)
    output.emit([""])
    terminal.progress().note(note)
    output.emit(output.next_steps(rows, outcome.store.settings(), outcome.view))


def serve(args: Arguments) -> None:
    """Answer questions in a browser, and as JSON.

    Examples:
      imdb-centrality serve --open
      imdb-centrality serve --db demo/demo.duckdb --port 0
    """
    from imdb_centrality.server import serve

    # A service manager stops it in this way, and any temporary copy should be removed then too.
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    store = Store(args.db, terminal.progress(), args.threads)
    serve(store, args.host, args.port, args.open, args.public_url)


def fetch(args: Arguments) -> None:
    """Download IMDb's four dumps, resuming where it can.

    Examples:
      imdb-centrality fetch dumps
    """
    from imdb_centrality.films.fetch import fetch

    progress = terminal.progress()
    progress.note(f"The dumps are in {fetch(args.folder, args.base_url, progress)}.")


def ingest(args: Arguments) -> None:
    """Load and filter a source, and say what was kept and dropped.

    Examples:
      imdb-centrality ingest dumps
      imdb-centrality ingest lists --preset paper --db paper.duckdb
      imdb-centrality ingest films.csv --actor-column Who --cast-separator /
      imdb-centrality ingest tables --sql "from roles join films using (code)"
    """
    from imdb_centrality.app.ingest import ingest

    options, progress = ingest_options_of(args), terminal.progress()
    output.show(ingest(args.source, args.db, options, progress, args.threads), args.format)


def graph(args: Arguments) -> None:
    """Rank the nodes of any graph. It needs no database.

    It reads edge lists, Matrix Market, KONECT, GML, GraphML, GEXF, Pajek and Parquet.

    Examples:
      imdb-centrality graph ca-HepPh.txt.gz
      imdb-centrality graph lesmis.gml --measure harmonic --all
      imdb-centrality graph follows.csv --directed --method bfscut --stats
    """
    from imdb_centrality.app.graph import flagged, ids_in, search_network
    from imdb_centrality.networks.hints import make_hints
    from imdb_centrality.networks.network import from_file

    k, hints, progress = depth_of(args), make_hints(**named(args, o.HINTS)), terminal.progress()
    groups = [ids_in(path) for path in args.among]
    network = from_file(args.edges, args.directed, hints, progress)
    if args.directed is None and network.graph.directed:
        advice = "Edges go one way, as the file says. For both ways, give {}."
        progress.tell(Message(advice, o.DIRECTED.of(False)))
    among = flagged(network, groups, progress, from_files=True) if groups else None
    ranking, cost = search_network(
        network, k, args.ties, args.method, args.threads, progress, args.measure, among
    )
    output.show(Rows.of(cost if args.stats else ranking), args.format)


OPTIONS: dict[Callable[[Arguments], None], tuple[Option, ...]] = {
    demo: (*o.DEMO, o.FORMAT),
    run: (*o.RUN, o.FORMAT),
    serve: (*o.SERVE, o.DB, o.THREADS),
    graph: (*o.GRAPH, o.STATS, o.FORMAT),
    fetch: o.FETCH,
    ingest: (*o.INGEST, o.FORMAT),
}
