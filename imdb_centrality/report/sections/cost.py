"""What the searches cost, beside the paper's."""

from collections.abc import Iterator

from imdb_centrality.report import document as d
from imdb_centrality.report.costs import Cost, Trend
from imdb_centrality.report.figures.plot import Axis, Line, Plot
from imdb_centrality.report.model import Study
from imdb_centrality.report.sections.words import Words

_GOOD_FIT = 0.8
_ABOUT_FLAT = 0.1
_WIDE_RANGE = 4  # The largest snapshot against the smallest.
_MOST_DRAWN = 5
_QUOTED = "the paper’s BFSCut, k = 10 (quoted)"


def cost(study: Study, words: Words) -> Iterator[d.Block]:
    yield d.Heading("What the search costs")
    yield d.Paragraph(
        "The rankings are exact, but need no full search from everyone. For n actors and m arcs, "
        "that would read about m × n arcs; the share of them that is read is the performance "
        "ratio. Neighbouring snapshots may share one search, and so its cost. The points of "
        "Borassi, Crescenzi and Marino are quoted from their paper, and are for closeness on its "
        "data."
    )
    costs = {_label(study, cost): cost for cost in study.costs if cost.points}
    yield d.Figure("cost.svg", _chart(study, costs))
    if not (fitted := {label: cost for label, cost in costs.items() if cost.trends}):
        yield d.Paragraph("A fit needs three snapshots of different sizes, by one method and k.")
        return
    rows = [
        [label, trend.model, _equation(trend), f"{trend.r2:.3f}", str(len(cost.points))]
        for label, cost in {**fitted, _QUOTED: study.quoted}.items()
        for trend in cost.trends
    ]
    header = ["Method", "Model", "Fit", "R²", "Points"]
    yield d.Table("Fits", header, rows, [False, False, False, True, True])
    yield d.Bullets(
        [[d.strong(f"{label}:"), " ", _implication(cost)] for label, cost in fitted.items()]
    )


def _label(study: Study, cost: Cost) -> str:
    depths = {s.depth for s in study.recipe.searches if (s.method, s.k) == (cost.method, cost.k)}
    deeper = f" ({'partly ' * (len(depths) > 1)}searched to {max(depths)})"
    return f"{cost.method}, k = {cost.k}" + deeper * (max(depths) > cost.k)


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
        "That is 1 / performance ratio, and higher is cheaper. Solid lines are power fits, and "
        "dashed ones inverse-linear fits. Both scales are logarithmic.",
        Axis("log", "Actors in the snapshot"),
        Axis("log"),
        lines,
    )


def _equation(trend: Trend) -> str:
    left, x = ("ln ratio", "ln n") if trend.model == "power" else ("1 / ratio", "n")
    sign = "-" if trend.intercept < 0 else "+"
    return f"{left} = {trend.slope:.4g} {x} {sign} {abs(trend.intercept):.4g}"


def _implication(cost: Cost) -> d.Text:
    if max(cost.points)[0] < _WIDE_RANGE * min(cost.points)[0]:
        return "the snapshots are too alike in size to speak of running time."
    linear, power = cost.trends
    claims: list[d.Text] = []
    if power.r2 >= _GOOD_FIT:
        exponent = 1 + power.slope
        pace = "faster than" if exponent > 0 else "more slowly than"
        pace = "about as fast as" if abs(exponent) <= _ABOUT_FLAT else pace
        law = ["by the power law, the arcs read go as m × n", d.Span("sup", f"{exponent:.2f}")]
        claims.append([law, f", so running time grows {pace} the graph"])
    if linear.r2 >= _GOOD_FIT and linear.slope > 0:
        claims.append(
            f"{'; ' * bool(claims)}if the inverse-linear fit holds, a search of a large snapshot "
            f"reads about {1 / linear.slope:,.0f} × m arcs, which is linear time"
        )
    return [claims or "neither model fits well enough to speak of running time", "."]
