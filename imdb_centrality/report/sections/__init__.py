"""The sections of a report in their order, and the files that they make."""

from imdb_centrality.output.formats import as_csv
from imdb_centrality.report.document import Document, Figure
from imdb_centrality.report.figures.canvas import as_file
from imdb_centrality.report.markdown import as_markdown
from imdb_centrality.report.model import Study, is_imdbs
from imdb_centrality.report.page import as_page
from imdb_centrality.report.sections import (
    actors,
    cost,
    leaders,
    method,
    opening,
    present,
    tables,
    trends,
)
from imdb_centrality.report.words import Words
from imdb_centrality.store.view import GIVEN_FILE, GIVEN_FILMS_FILE
from imdb_centrality.system.files import readable_name

_SECTIONS = (
    opening.lead,
    tables.explorer,
    present.headline_year,
    trends.scores,
    present.what_changed,
    opening.findings,
    leaders.first_place,
    leaders.reasons,
    trends.network,
    actors.profiles,
    tables.year_by_year,
    cost.cost,
    method.method,
    trends.sizes,
    method.reproduction,
)


def compose(study: Study) -> dict[str, str]:
    """The text of each file, by its name."""
    words = Words(study)
    blocks = [block for section in _SECTIONS for block in section(study, words)]
    document = Document(opening.title(study, words), opening.summary(study, words), blocks)
    figures = [block for block in blocks if isinstance(block, Figure)]
    # A table's source is credited only in the `--about` note, so each figure's file repeats that.
    source = f"{words.source} {'' if is_imdbs(study.origin) else study.about or ''}".strip()
    # The commands that make the report again need files for any collections from Python.
    given = {GIVEN_FILE: study.recipe.view.given, GIVEN_FILMS_FILE: study.recipe.view.given_films}
    files = {
        **{name: "\n".join(as_csv(rows)) + "\n" for name, rows in study.tables.items()},
        **{f.file: as_file(f.chart, words.view(f.year), source) for f in figures},
        **{file: "".join(f"{line}\n" for line in lines) for file, lines in given.items() if lines},
        tables.PAGE: as_page(document, study, words),
        "report.md": as_markdown(document),
    }
    return {name: readable_name(text) for name, text in files.items()}  # Paths are quoted in them.
