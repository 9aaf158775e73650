"""The report's close: what the search cost, where the data is from, and how to repeat it."""

import shlex
from collections.abc import Iterator
from itertools import pairwise

from imdb_centrality.app.fits import Fit, fit_models
from imdb_centrality.output.escape import markdown, plain
from imdb_centrality.output.formats import markdown_table
from imdb_centrality.report.paper import IMDB_POINTS
from imdb_centrality.report.study import Study
from imdb_centrality.report.words import counted, listed

CREDIT = "Information courtesy of IMDb (https://www.imdb.com). Used with permission."

_KINDS = {"dumps": "IMDb-format dumps", "legacy": "IMDb's legacy lists", "credits": "credits table"}
_GOOD_FIT = 0.8
_ABOUT_FLAT = 0.1


def cost(study: Study) -> Iterator[str]:
    yield (
        "The performance ratio is the share of the m × n arcs that a search reads, for n actors "
        "and m arcs: a search from everyone, with no pruning, reads about all of them. The points "
        "of Borassi, Crescenzi and Marino are quoted from their paper, and are for its data."
    )
    fitted = {
        f"{method}, k = {k}": fit_models(points) for (method, k), points in study.costs.items()
    }
    fitted = {label: fits for label, fits in fitted.items() if fits}
    if not fitted:
        yield "A fit needs at least three snapshots of different sizes, by one method and k."
        return
    series = {**fitted, "the paper's BFSCut, k = 10 (quoted)": fit_models(IMDB_POINTS)}
    rows = [
        [label, fit.model, _equation(fit), f"{fit.r2:.3f}", str(fit.points)]
        for label, fits in series.items()
        for fit in fits
    ]
    header = ["Method", "Model", "Fit", "R²", "Points"]
    yield "\n".join(markdown_table(header, rows, [False, False, False, True, True]))
    yield "\n".join(f"- **{label}:** {_implication(*fits)}" for label, fits in fitted.items())


def _equation(fit: Fit) -> str:
    left, x = ("ln ratio", "ln n") if fit.model == "power" else ("1 / ratio", "n")
    sign = "-" if fit.intercept < 0 else "+"
    return f"{left} = {fit.slope:.4g} {x} {sign} {abs(fit.intercept):.4g}"


def _implication(linear: Fit, power: Fit) -> str:
    claims = []
    if power.r2 >= _GOOD_FIT:
        exponent = 1 + power.slope
        pace = "faster than" if exponent > 0 else "more slowly than"
        claims.append(
            f"by the power law, the arcs read go as m × n<sup>{exponent:.2f}</sup>, so running "
            f"time grows {'about as fast as' if abs(exponent) <= _ABOUT_FLAT else pace} the graph"
        )
    if linear.r2 >= _GOOD_FIT and linear.slope > 0:
        claims.append(
            f"if the inverse-linear fit holds, a search of a large snapshot reads about "
            f"{1 / linear.slope:,.0f} × m arcs, which is linear time"
        )
    return "; ".join(claims or ["neither model fits well enough to speak of running time"]) + "."


def provenance(study: Study, csv_files: list[str]) -> Iterator[str]:
    origin, coverage = study.origin, study.coverage
    yield "## Source and method"
    yield (
        f"**Source.** The {_KINDS[origin.kind]} {markdown(origin.name)}, with "
        f"{counted(origin.count('titles', 'read'), 'title')}. The filter keeps "
        f"{counted(origin.count('titles', 'kept'), 'film')}, "
        f"{counted(origin.count('actors', 'kept'), 'actor')} and "
        f"{counted(origin.count('credits', 'kept'), 'credit')}. The films date from "
        f"{coverage['first_year']} to {coverage['last_year']}; half were out by "
        f"{coverage['median_year']}, and 99% by {coverage['late_year']}. The rankings speak of "
        "these films alone."
    )
    yield " ".join(["**Filter.**", *_filter(study), *map(markdown, origin.notes)])
    yield (
        "**Formula.** Two actors are linked when they share a film. Among n actors, one who "
        "reaches r of them (counting themselves) at distances that add up to f has closeness "
        "(r − 1)² / ((n − 1) f). A rank is 1 plus the number of actors whose closeness is "
        "strictly greater. The rankings are exact, by the method of Borassi, Crescenzi and Marino, "
        "[*Fast and Simple Computation of Top-k Closeness Centralities*]"
        "(https://arxiv.org/abs/1507.01490)."
    )
    yield (
        f"**Short casts.** A film here has {coverage['mean_cast']:.1f} actors on average, and at "
        f"most {coverage['largest_cast']:,}. IMDb's current dumps list only a film's top-billed "
        f"actors, ten at most, where the paper had whole casts. Short casts lengthen "
        f"distances and leave out bit players, so rankings from them differ from the paper's."
    )
    if not origin.invented:
        yield CREDIT
    links = listed([f"[{file}]({file})" for file in csv_files])
    yield f"**Data.** The rows behind this report: {links}."
    yield "**To reproduce it** with imdb-centrality:"
    yield "\n".join(f"    imdb-centrality {plain(shlex.join(words))}" for words in _commands(study))


def _filter(study: Study) -> Iterator[str]:
    filter = study.origin.filter
    parts = {"Genres": filter.genres, "Genres left out": filter.exclude_genres}
    if study.origin.kind != "credits":
        parts = {"Types": filter.types, "Roles": filter.roles, **parts}
    yield from (
        f"{label}: {markdown(', '.join(values))}." for label, values in parts.items() if values
    )
    yield f"Adult films are {'kept' if filter.adult else 'left out'}."
    yield "Films with no year are left out."


def _commands(study: Study) -> Iterator[list[str]]:
    origin = study.origin
    reading = [f"--encoding={origin.reading['encoding']}"] if origin.reading["encoding"] else []
    for column, heading in origin.reading["columns"].items():
        reading.append(f"--{column.replace('_', '-')}-column={heading}")
    if origin.reading["invented"]:
        reading.append("--invented")
    yield ["ingest", origin.name, *origin.filter.arguments(), *reading]

    searched: dict[tuple[str, int], list[int]] = {}
    for row in study.snapshots.dicts():
        searched.setdefault((row["method"], row["k"]), []).append(row["year"])
    for (method, k), years in sorted(searched.items()):
        how = [] if method == "batched" else ["--method", method]
        yield ["study", *_years(years), "-k", str(k), *how]

    actors = [word for person, _ in study.profiles for word in ("--actor", person.id)]
    yield [
        "report",
        "-k",
        str(study.k),
        *actors,
        *(["--about", study.about] if study.about else []),
    ]


def _years(years: list[int]) -> list[str]:
    steps = [after - before for before, after in pairwise(years)]
    if len(years) > 3 and len(set(steps[:-1])) == 1 and steps[-1] <= steps[0]:
        return ["--from", str(years[0]), "--to", str(years[-1]), "--every", str(steps[0])]
    return ["--years", ",".join(map(str, years))]
