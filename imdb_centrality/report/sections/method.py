"""The closing sections: the source, the method, and the commands that make the report again."""

from collections.abc import Iterator
from itertools import pairwise

from imdb_centrality import options as o
from imdb_centrality.films.options import ReadOptions
from imdb_centrality.films.origin import Origin
from imdb_centrality.options import Setting
from imdb_centrality.output.escape import plain
from imdb_centrality.output.message import (
    command,
    command_line,
)
from imdb_centrality.output.words import counted, listed
from imdb_centrality.report import document as d
from imdb_centrality.report.model import (
    Study,
    is_frame,
    is_imdb_dumps,
    is_imdbs,
    kept_types,
    was_applied,
)
from imdb_centrality.report.words import Words, kinds, period, series

_IMDB = "https://www.imdb.com"
_PAPER = d.link(
    d.Span("em", "Fast and Simple Computation of Top-k Closeness Centralities"),
    "https://arxiv.org/abs/1507.01490",
)
_FORMULAS = {
    "closeness": "one who reaches r of them (counting themselves) at distances that add up to f "
    "has closeness (r − 1)² / ((n − 1) f)",
    "harmonic": "one’s harmonic closeness is the sum of 1 / distance over all the others within "
    "reach, divided by n − 1",
}

_SAVED_FRAME = "films.parquet"


def method(study: Study, words: Words) -> Iterator[d.Block]:
    origin = study.origin
    yield d.Heading("Source and method", "method")
    formula = (
        f"Two {words.everyone} are linked when they share a film. Among the n in a snapshot, "
        f"{_FORMULAS[study.view.measure]}. A rank is 1 plus the number of {words.ranked} whose "
        "score is strictly greater. The search builds on Borassi, Crescenzi and Marino’s "
    )
    label, casts = _casts(study, words)
    parts: dict[str, d.Text] = {
        "Source": _source(study, words),
        "Filter": " ".join([*_filter(study), *origin.notes]),
        "The list of films": _list(study),
        "Formula": [formula, _PAPER, "."],
        label: casts,
        "Data": ["The rows are in ", _files(study), "."],
    }
    for label, text in parts.items():
        if text:
            yield d.Paragraph([d.strong(f"{label}."), " ", text])
    if is_imdbs(origin):
        courtesy = ["Information courtesy of IMDb (", d.link(_IMDB, _IMDB)]
        yield d.Paragraph([courtesy, "). Used with permission."])


def _source(study: Study, words: Words) -> str:
    origin, coverage = study.origin, study.coverage
    films = origin.count("titles", "kept")
    first, last = coverage["first_year"], coverage["last_year"]
    has_date = study.view.min_votes and origin.votes_dated and not origin.invented
    votes = f" The votes are from a file dated {origin.votes_dated}." if has_date else ""
    spread = ""
    if first < last:
        spread = f": at least half of them by {coverage['median_year']}"
        if coverage["late_year"] < last:
            spread += f", and at least 99% by {coverage['late_year']}"
    lives = "" if study.has_lives else " The source does not tell who was alive in each year."
    return (
        f"{_named(origin)}, with {counted(origin.count('titles', 'read'), 'title')}. The filter "
        f"keeps {counted(films, 'film')}, {words.people(origin.count('actors', 'kept'))} and "
        f"{counted(origin.count('credits', 'kept'), 'credit')}. "
        f"The {'films' if films > 1 else 'film'} came out {period([first, last])}{spread}. "
        f"The rankings speak of {'these films' if films > 1 else 'this film'} alone.{votes}{lives}"
    )


def _list(study: Study) -> str:
    return " ".join(f"We {count}." for count in study.list_counts)


def _named(origin: Origin) -> str:
    if is_frame(origin):
        return "A data frame"
    several = len(origin.files.data) > 1
    kind = {
        "dumps": "Dumps in IMDb’s format",
        "legacy": "Lists in IMDb’s legacy format" if origin.invented else "IMDb’s legacy lists",
    }.get(origin.kind, "Tables of films" if several else "A table of films")
    dated = f", whose oldest file is dated {origin.dated}" if several else f", dated {origin.dated}"
    return f"{kind}, “{origin.name}”{dated if origin.dated and not origin.invented else ''}"


def _casts(study: Study, words: Words) -> tuple[str, str]:
    """The label and text of a paragraph on how many a film has, and on whom IMDb leaves out."""
    size = (
        f"A film here has {study.coverage['mean_cast']:.1f} {words.everyone} on average, and at "
        f"most {study.coverage['largest_cast']:,}."
    )
    dumps = is_imdb_dumps(study.origin)
    if not study.view.of_actors:
        principals = (
            " IMDb’s dumps list only a film’s principal credits, so many who worked on it are "
            "missing, and so are their links."
        )
        return "Credits", size + principals if dumps else size
    if dumps:
        return "Short casts", (
            f"{size} IMDb’s current dumps list only a film’s top-billed actors, ten at most, where "
            "the paper had whole casts. Short casts lengthen distances and leave out bit players, "
            "so rankings from them differ from the paper’s."
        )
    if is_imdbs(study.origin):
        return "Casts", f"{size} IMDb’s legacy lists have whole casts."
    return "Casts", size


def _files(study: Study) -> d.Text:
    return series([d.link(file, file) for file in study.tables])


def _filter(study: Study) -> Iterator[str]:
    """Only the rules that were applied, and then those that were not."""
    origin, filter = study.origin, study.origin.filter
    by_type, by_role = was_applied(origin, "type"), was_applied(origin, "role")
    by_genre = filter.exclude_genres and was_applied(origin, "excluded genre")
    by_adult = not filter.adult and was_applied(origin, "adult")
    kept = [kinds(kept_types(origin))] if by_type else []
    if by_role:
        kept.append(f"credits as {listed(filter.roles, 'or').replace('_', ' ')}")
    if kept:
        yield f"It keeps {', and '.join(kept)}."
    if filter.billed:
        yield f"Only the first {filter.billed:,} billed in each film are kept."
    if filter.genres:
        yield f"A film needs the genre {listed(filter.genres, 'or')}."
    if by_genre:
        yield f"Genres left out: {listed(filter.exclude_genres)}."
    if filter.adult or by_adult:
        yield f"Adult films are {'kept' if filter.adult else 'left out'}."
    applied = {"type": by_type, "role": by_role, "genre": filter.genres or by_genre or by_adult}
    if unused := [fact for fact in applied if not applied[fact]]:
        yield f"Nothing was left out for its {listed(unused, 'or')}."
    yield "Films with no year are left out."


def reproduction(study: Study, words: Words) -> Iterator[d.Block]:
    origin = study.origin
    yield d.Heading("To reproduce it", "reproduce")
    source = f"the frame, saved as {_SAVED_FRAME}" if is_frame(origin) else "the source"
    view = study.view
    lists = " and the lists that they name" if view.files or view.films or view.given else ""
    other = ", and the database that it is compared with" if study.comparison else ""
    yield d.Paragraph(
        f"With imdb-centrality {study.recipe.version}, these commands make this report again, from "
        f"a folder that holds {source}{lists}{other}. Only the costs of searches may differ."
    )
    yield d.ShellLines("Commands", [*_commands(study)])
    daily = "IMDb rebuilds its dumps every day, and other files give other rankings. "
    yield d.Paragraph(
        f"{daily if is_imdb_dumps(origin) else ''}The source had these SHA-256 checksums:"
    )
    sums = [f"{file['checksum']}  {plain(file['name'])}" for file in origin.files.dicts()]
    yield d.ShellLines("Checksums", sums)


def command_on_view(study: Study, name: str, *settings: Setting) -> str:
    """One of our commands on the report's database and view, for a shell."""
    return _typed(study, name, *settings, *study.recipe.view.settings())


def _typed(study: Study, name: str, *settings: Setting) -> str:
    database = [] if study.recipe.database == o.DB.default else [o.DB.of(study.recipe.database)]
    return command_line(command(name, *settings, *database))


def _commands(study: Study) -> Iterator[str]:
    origin, view = study.origin, study.recipe.view.settings()
    source = _SAVED_FRAME if is_frame(origin) else origin.path or origin.name
    reading = [*origin.filter.settings(), *ReadOptions(**origin.reading).settings()]
    if origin.by_name_alone and origin.reader < 4:  # Earlier releases took them so unasked.
        reading.append(o.NAMES_AS_WRITTEN.of(True))
    yield _typed(study, "ingest", o.SOURCE.of(source), *reading)

    for (k, method), years in _other_searches(study):
        how = [] if method == o.METHOD.default else [o.METHOD.of(method)]
        yield _typed(study, "study", *_years(years), o.K.of(k), *view, *how)

    actors = [o.ACTORS.of(person.id) for person in study.profiles]
    others = [o.ABOUT.of(study.about)] if study.about else []
    if study.comparison:
        others.append(o.AGAINST.of(study.comparison.database))
    yield _typed(study, "report", *_years(study.years), o.K.of(study.k), *view, *actors, *others)


def _other_searches(study: Study) -> list[tuple[tuple[int, str], list[int]]]:
    """The years of each k and method that `report` would not search by itself.

    Shallow searches come first, as a deeper one would answer for them.
    """
    searched: dict[tuple[int, str], list[int]] = {}
    for year, method, k in study.recipe.searches:
        searched.setdefault((k, method), []).append(year)
    if searched and max(searched) == (study.k, o.METHOD.default):
        del searched[max(searched)]
    return sorted(searched.items())


def _years(years: list[int]) -> list[Setting]:
    steps = [after - before for before, after in pairwise(years)]
    if len(years) > 3 and len(set(steps[:-1])) == 1 and steps[-1] <= steps[0]:
        return [o.START.of(years[0]), o.END.of(years[-1]), o.EVERY.of(steps[0])]
    return [o.YEARS.of(",".join(map(str, years)))]
