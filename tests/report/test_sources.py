"""What a report says of its data, which depends on whose data it is."""

import re
from pathlib import Path

import pytest

import imdb_centrality as ic
from tests import samples
from tests.report.reading import prose, texts

CREDIT = "Information courtesy of IMDb (https://www.imdb.com). Used with permission."
NEUTRAL = "The data was supplied by whoever made this report."
THREE_GENRES = "IMDb’s dumps keep at most three genres for each film."


def both_forms(report):
    return report, report.with_suffix(".html")


def test_a_table_is_not_credited_to_imdb_even_with_ids_like_imdbs():
    Path("c.csv").write_text(
        "actor_id,actor,title,year\nnm0000001,Al,A,2000\nnm0000002,Bo,A,2000\n"
    )
    about = "Collected by the Pike Street Film Club."
    for form in both_forms(ic.ingest("c.csv").report(years=[2000], about=about)):
        assert NEUTRAL in prose(form)
        assert about in prose(form)
        assert "IMDb" not in prose(form)
        assert "imdb.com" not in form.read_text("utf-8")
        assert "Short casts" not in prose(form)
    assert about in texts(form.with_name("ranks.svg"))[-1]


def test_invented_dumps_have_no_credit_no_link_and_no_caveat_of_imdbs(tmp_path):
    db = ic.ingest(samples.sample_dump(tmp_path / "dump"), invented=True)
    for form in both_forms(db.report(years=[1955], genres="comedy")):
        assert "imdb.com" not in form.read_text("utf-8")
        for words in (NEUTRAL, THREE_GENRES, "Short casts", "top-billed"):
            assert words not in prose(form)


def test_the_legacy_lists_are_imdbs_but_have_whole_casts_and_ids_of_their_own():
    Path("lists").mkdir()
    rows = "Ash, Al\t\t\tA Film (2000)\n\nBay, Bo\t\t\tA Film (2000)\n\n" + "-" * 77
    for name in ("actors.list", "actresses.list"):
        Path("lists", name).write_text(f"Name\t\t\tTitles\n----\t\t\t------\n{rows}")
    text = prose(ic.ingest("lists").report(years=[2000]))
    assert CREDIT in text
    assert "IMDb’s legacy lists have whole casts." in text
    assert "Short casts" not in text


@pytest.mark.parametrize(
    ("filter", "view", "lost"),
    [
        ({}, {"genres": "comedy,drama"}, "lost Comedy or Drama, and is then left out here."),
        ({"genres": "comedy"}, {}, "lost Comedy, and is then left out here."),
        ({"exclude_genres": "western"}, {}, "lost Western, and so escape being left out."),
    ],
)
def test_a_genre_chosen_on_the_dumps_brings_their_limit(tmp_path, filter, view, lost):
    db = ic.ingest(samples.sample_dump(tmp_path / "dump"), **filter)
    for form in both_forms(db.report(years=[1955], **view)):
        assert f"{THREE_GENRES} A film that has more may have {lost}" in prose(form)


def test_no_other_report_speaks_of_three_genres(db, credits_file):
    assert "three genres" not in prose(db.report(years=[1955]))
    table = ic.ingest(credits_file, "table.duckdb")
    assert "three genres" not in prose(table.report(years=[1955], genres="comedy"))


def test_a_filter_that_a_table_cannot_serve_is_not_in_the_title(credits_file):
    db = ic.ingest(credits_file, types="movie", roles="actress")
    assert prose(db.report(years=[1955])).startswith("The centre of the film world, 1955\n")


@pytest.mark.parametrize("view", [{}, {"among": "active", "measure": "harmonic"}])
def test_directors_are_not_called_actors(tmp_path, view):
    casts = [[1, 2], [2, 3], [3, 4], [5, 6], [7, 8], [9, 10]]
    dump = samples.write_dump(
        tmp_path / "dump",
        [samples.title(f"tt{film}", f"Film {film}", 2000 + film) for film in range(len(casts))],
        [samples.credit(f"tt{f}", who, "director") for f, cast in enumerate(casts) for who in cast],
        [samples.person(who, f"Director {who}") for who in range(1, 11)],
    )
    report = ic.ingest(dump, roles="director").report(every=1, actors=["2", "3"], **view)
    shown = [prose(report), report.with_suffix(".html").read_text("utf-8")]
    shown += [text for svg in report.parent.glob("*.svg") for text in texts(svg)]
    # The command `actor`, the option --actor and the file actors.csv keep their names.
    assert not re.findall(
        r"(?i).*(?:(?<!--)\bactors?\b(?!\.csv| NAME)|co-star|\bcasts?\b).*", "\n".join(shown)
    )
    assert "10 people" in prose(report)
