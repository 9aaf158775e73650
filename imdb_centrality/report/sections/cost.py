"""What the searches cost, beside the paper's."""

from collections.abc import Iterator

from imdb_centrality import options as o
from imdb_centrality.report import document as d
from imdb_centrality.report.figures.plot import Axis, Line, Plot
from imdb_centrality.report.model import Cost, Study
from imdb_centrality.report.sections.method import command_on_view
from imdb_centrality.report.words import Words

# The IMDb table of Borassi, Crescenzi and Marino (arXiv 1507.01490), as printed. For each year it
# has the actors, and the performance ratio in percent.
_IMDB_TABLE = {
    1940: (69_011, 5.62),
    1945: (83_068, 4.43),
    1950: (97_824, 4.03),
    1955: (120_430, 2.91),
    1960: (146_253, 2.21),
    1965: (174_826, 1.60),
    1970: (210_527, 1.14),
    1975: (257_896, 0.83),
    1980: (310_278, 0.62),
    1985: (375_322, 0.45),
    1990: (463_078, 0.34),
    1995: (557_373, 0.26),
    2000: (681_358, 0.22),
    2005: (880_032, 0.18),
    2010: (1_237_879, 0.19),
    2014: (1_797_446, 0.14),
}

IMDB_POINTS = [(year, actors, percent / 100) for year, (actors, percent) in _IMDB_TABLE.items()]

_MOST_DRAWN = 5
_QUOTED = "the paper’s BFSCut, k = 10 (quoted)"


def cost(study: Study, words: Words) -> Iterator[d.Block]:
    if not (costs := {f"{cost.method}, k = {cost.k}": cost for cost in study.costs if cost.trends}):
        return
    yield d.Heading("What the search costs", "cost")
    yield d.Paragraph(
        f"A full search from each of n {words.everyone} reads about m × n arcs, where m is twice "
        "the pairs. The performance ratio is the share that an exact search of one snapshot reads. "
        "Our method, batched, reads a smaller graph, so only bfscut compares with Borassi, "
        "Crescenzi and Marino’s paper."
    )
    fits = {**costs, _QUOTED: study.quoted}
    yield d.Bullets([[d.strong(f"{label}:"), " ", _slope(cost)] for label, cost in fits.items()])
    yield d.Figure("cost.svg", _chart(study, costs))
    yield d.Details("The ratio in each year", [_points(study, words, costs)])
    if all(cost.method != "bfscut" for cost in study.costs):
        years = ",".join(map(str, next(iter(costs.values())).years))
        yield d.Paragraph("To measure bfscut, which is slow if n is large:")
        settings = o.METHOD.of("bfscut"), o.K.of(10), o.YEARS.of(years)
        line = command_on_view(study, "fit", *settings)
        yield d.ShellLines("The command for the paper’s method", [line])


def _points(study: Study, words: Words, costs: dict[str, Cost]) -> d.Table:
    """The paper's table: the size of each snapshot, and each method's performance ratio."""
    ratios = [dict(zip(cost.years, cost.points, strict=True)) for cost in costs.values()]
    rows = [
        [
            *(str(s.year), f"{s.actors:,}", f"{s.pairs:,}"),
            *(f"{100 * own[s.year][1]:.3g}%" if s.year in own else "" for own in ratios),
        ]
        for s in study.snapshots
        if any(s.year in own for own in ratios)
    ]
    header = ["Year", words.everyone.capitalize(), "Pairs", *(f"Ratio: {label}" for label in costs)]
    return d.Table("Performance ratios", header, rows, [True] * len(header))


def _chart(study: Study, costs: dict[str, Cost]) -> Plot:
    fullest = sorted(costs.items(), key=lambda item: -len(item[1].points))[:_MOST_DRAWN]
    lines = []
    for colour, (label, cost) in [*enumerate(fullest), (None, (_QUOTED, study.quoted))]:
        lines.append(Line(label, [(n, 1 / ratio) for n, ratio in cost.points], colour, "dots"))
        lines += [
            Line("", trend.curve, colour, "thin" if trend.model == "power" else "dashed")
            for trend in cost.trends
        ]
    return Plot(
        "How many times fewer arcs a search reads than m × n",
        "Higher is cheaper. Solid lines are power fits, and dashed ones inverse-linear fits. "
        "Both scales are logarithmic.",
        Axis("log", f"{study.view.nouns[1].capitalize()} in the snapshot"),
        Axis("log", "1 / performance ratio"),
        lines,
    )


def _slope(cost: Cost) -> str:
    power, (least, _), (most, _) = cost.trends[-1], min(cost.points), max(cost.points)
    return (
        f"for n from {least:,} to {most:,}, the slope of ln ratio on ln n is {power.slope:.2f} "
        f"(95% interval {power.slope_low:.2f} to {power.slope_high:.2f})."
    )
