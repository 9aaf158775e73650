"""The look that all figures share, and their way to SVG."""

import io
import warnings
from collections.abc import Callable, Sequence
from functools import wraps
from itertools import pairwise
from typing import Any, ParamSpec

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

P = ParamSpec("P")

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY, INK = "#B5B5B5", "#333333"
WIDTH = 9.0  # Inches; about the width of a page on GitHub.

_MOST_YEAR_TICKS = 20
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",  # The reader's fonts then draw names in every script.
    "svg.hashsalt": "imdb-centrality",  # Element ids are otherwise random.
    "text.parse_math": False,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Helvetica", "Arial"],
    "font.size": 9,
    "text.color": INK,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#EAEAEA",
    "xtick.color": INK,
    "ytick.color": INK,
    "lines.markersize": 4,
    "legend.frameon": False,
}


def svg(draw: Callable[P, Figure]) -> Callable[P, str]:
    """Make a drawing function return SVG that depends on its arguments alone."""

    @wraps(draw)
    def render(*args: P.args, **kwargs: P.kwargs) -> str:
        text = io.StringIO()
        with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            draw(*args, **kwargs).savefig(
                text, format="svg", metadata={"Date": None, "Creator": None}
            )
        return text.getvalue()

    return render


def new_axes(title: str, height: float = 3.4) -> tuple[Figure, Axes]:
    figure = Figure((WIDTH, height), layout="constrained")
    axes = figure.add_subplot()
    axes.set_title(title)
    return figure, axes


def mark_years(axes: Axes, years: Sequence[int]) -> None:
    """A tick at each snapshot if they leave each other room, and otherwise at round years."""
    whole = years[-1] - years[0]
    if all((after - before) * _MOST_YEAR_TICKS >= whole for before, after in pairwise(years)):
        axes.set_xticks(years, [str(year) for year in years])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10], integer=True))
        axes.xaxis.set_major_formatter("{x:.0f}")
    margin = 0.03 * whole or 1
    axes.set_xlim(years[0] - margin, years[-1] + margin)


def mark_logarithms(axis: Axis, low: float, high: float) -> None:
    """Ticks in plain digits, closer together when the range is narrow."""
    ratio = high / low
    within = (1,) if ratio > 1000 else (1, 2, 5) if ratio > 8 else (1, 1.5, 2, 3, 4, 5, 7)
    axis.set_major_locator(LogLocator(subs=within, numticks=99))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
