"""Where the data is from, how it is ranked, and how to do it again."""

from collections.abc import Iterator

from imdb_centrality.films.origin import Origin
from imdb_centrality.output.escape import plain
from imdb_centrality.output.words import counted, listed
from imdb_centrality.report import document as d
from imdb_centrality.report.commands import commands
from imdb_centrality.report.model import Study, is_frame
from imdb_centrality.report.sections.words import Words, kinds, period, series

_IMDB = "https://www.imdb.com"
_PAPER = d.link(
    d.Span("em", "Fast and Simple Computation of Top-k Closeness Centralities"),
    "https://arxiv.org/abs/1507.01490",
)
_KINDS = {"dumps": "Dumps in IMDb’s format", "legacy": "IMDb’s legacy lists"}
_FORMULAS = {
    "closeness": "one who reaches r of them (counting themselves) at distances that add up to f "
    "has closeness (r − 1)² / ((n − 1) f)",
    "harmonic": "one’s harmonic closeness is the sum of 1 / distance over all the others within "
    "reach, divided by n − 1",
}


def method(study: Study, words: Words) -> Iterator[d.Block]:
    origin, coverage = study.origin, study.coverage
    yield d.Heading("Source and method")
    first, last = coverage["first_year"], coverage["last_year"]
    spread = f": half of them by {coverage['median_year']}, and 99% by {coverage['late_year']}"
    source = (
        f"{_named(origin)}, with {counted(origin.count('titles', 'read'), 'title')}. The filter "
        f"keeps {counted(origin.count('titles', 'kept'), 'film')}, "
        f"{words.people(origin.count('actors', 'kept'))} and "
        f"{counted(origin.count('credits', 'kept'), 'credit')}. The films came out "
        f"{period([first, last])}{spread * (first < last)}. The rankings speak of these films "
        "alone."
    )
    formula = (
        f"Two {words.everyone} are linked when they share a film. Among the n in a snapshot, "
        f"{_FORMULAS[study.view.measure]}. A rank is 1 plus the number of {words.ranked} whose "
        "score is strictly greater. The search builds on Borassi, Crescenzi and Marino’s "
    )
    casts = (
        f"A film here has {coverage['mean_cast']:.1f} {words.everyone} on average, and at most "
        f"{coverage['largest_cast']:,}. IMDb’s current dumps list only a film’s top-billed actors, "
        "ten at most, where the paper had whole casts. Short casts lengthen distances and leave "
        "out bit players, so rankings from them differ from the paper’s."
    )
    parts: dict[str, d.Text] = {
        "Source": source,
        "Filter": " ".join([*_filter(study), *origin.notes]),
        "Formula": [formula, _PAPER, "."],
        "Short casts": casts,
        "Data": ["The rows behind this report lie beside it: ", _files(study), "."],
    }
    yield from (d.Paragraph([d.strong(f"{label}."), " ", text]) for label, text in parts.items())
    if not origin.invented:
        courtesy = ["Information courtesy of IMDb (", d.link(_IMDB, _IMDB)]
        yield d.Paragraph([courtesy, "). Used with permission."])


def _named(origin: Origin) -> str:
    if is_frame(origin):
        return "A data frame"
    dated = f", in files dated {origin.dated}" if origin.dated and not origin.invented else ""
    return f"{_KINDS.get(origin.kind, 'A table of films')}, “{origin.name}”{dated}"


def _files(study: Study) -> d.Text:
    return series([d.link(file, file) for file in study.tables])


def _filter(study: Study) -> Iterator[str]:
    filter = study.origin.filter
    where = "" if study.origin.kind in _KINDS else "Where the table tells them apart, "
    roles = listed(filter.roles, "or").replace("_", " ")
    yield f"{where}{'i' if where else 'I'}t keeps {kinds(filter.types)}, and credits as {roles}."
    if filter.genres:
        yield f"A film needs the genre {listed(filter.genres, 'or')}."
    if filter.exclude_genres:
        yield f"Genres left out: {listed(filter.exclude_genres)}."
    yield f"Adult films are {'kept' if filter.adult else 'left out'}."
    yield "Films with no year are left out."


def reproduction(study: Study, words: Words) -> Iterator[d.Block]:
    origin = study.origin
    yield d.Heading("To reproduce it")
    where = "from the folder that holds the source"
    if origin.path:
        where = "from the folder where the source was first read"
    elif is_frame(origin):
        where = f"once the frame is saved as {study.recipe.source}"
    yield d.Paragraph(
        f"This report was made by imdb-centrality {study.recipe.version}. These commands make it "
        f"again, {where}. Only the "
        "costs of the searches may differ."
    )
    yield d.Listing("Commands", commands(study))
    daily = origin.kind == "dumps" and not origin.invented
    yield d.Paragraph(
        "IMDb rebuilds its dumps every day, and other files give other rankings. " * daily
        + "The source had these SHA-256 checksums:"
    )
    sums = [f"{file['checksum']}  {plain(file['name'])}" for file in origin.files.dicts()]
    yield d.Listing("Checksums", sums)
