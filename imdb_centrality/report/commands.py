"""The command lines that make a study's report again, in an empty database."""

from collections.abc import Iterator
from itertools import pairwise

from imdb_centrality.films.loading import Reading
from imdb_centrality.output.advice import PROGRAM, as_path, quoted, shell_line
from imdb_centrality.report.model import Study
from imdb_centrality.store.view import GIVEN_FILE

_USUAL_DATABASE = "imdb.duckdb"


def commands(study: Study) -> list[str]:
    recipe, origin = study.recipe, study.origin
    ingest = [*origin.filter.arguments(), *Reading(**origin.reading).arguments()]
    database = [] if recipe.database == _USUAL_DATABASE else ["--db", recipe.database]
    lines = [
        ["ingest", _source(recipe.source), *map(quoted, [*ingest, *database])],
        *(map(quoted, [*words, *database]) for words in _steps(study)),
    ]
    people = shell_line(["printf", r"%s\n", *recipe.view.given])
    saving = [f"{people} > {GIVEN_FILE}"] if recipe.view.given else []
    return [*saving, *(" ".join([PROGRAM, *words]) for words in lines)]


def _steps(study: Study) -> Iterator[list[str]]:
    """Shallow searches come first, as a deeper one would answer for them."""
    view = study.recipe.view.arguments()
    searched: dict[tuple[int, str], list[int]] = {}
    for year, method, k in study.recipe.searches:
        searched.setdefault((k, method), []).append(year)
    steps = sorted(searched.items())
    if steps and steps[-1][0] == (study.k, "batched"):
        steps.pop()  # The last command makes these.
    for (k, method), years in steps:
        how = [] if method == "batched" else ["--method", method]
        yield ["study", *_years(years), "-k", str(k), *view, *how]

    actors = [word for person in study.profiles for word in ("--actor", person.id)]
    about = ["--about", study.about] if study.about else []
    yield ["report", *_years(study.years), "-k", str(study.k), *view, *actors, *about]


def _years(years: list[int]) -> list[str]:
    steps = [after - before for before, after in pairwise(years)]
    if len(years) > 3 and len(set(steps[:-1])) == 1 and steps[-1] <= steps[0]:
        return ["--from", str(years[0]), "--to", str(years[-1]), "--every", str(steps[0])]
    return ["--years", ",".join(map(str, years))]


def _source(path: str) -> str:
    if path.startswith("~/"):
        return "~/" + quoted(path[2:])
    return quoted(as_path(path))
