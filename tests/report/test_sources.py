"""What a report says of its data, which depends on whose data it is."""

import re
from pathlib import Path

import pytest

import imdb_centrality as ic
from tests import samples
from tests.report.reading import prose, texts

CREDIT = "Information courtesy of IMDb (https://www.imdb.com). Used with permission."
THREE_GENRES = "IMDb’s dumps keep at most three genres for each film."


def both_forms(report):
    return report, report.with_suffix(".html")


def test_a_table_is_not_credited_to_imdb_even_with_ids_like_imdbs():
    Path("c.csv").write_text(
        "actor_id,actor,title,year\nnm0000001,Al,A,2000\nnm0000002,Bo,A,2000\n"
    )
    about = "Collected by the Pike Street Film Club."
    for form in both_forms(ic.ingest("c.csv").report(years=[2000], about=about)):
        assert about in prose(form)
        assert "IMDb" not in prose(form)
        assert "imdb.com" not in form.read_text("utf-8")
        assert "Short casts" not in prose(form)
    assert about in texts(form.with_name("ranks.svg"))[-1]


def test_invented_dumps_have_no_credit_no_link_and_no_caveat_of_imdbs(tmp_path):
    db = ic.ingest(samples.sample_dump(tmp_path / "dump"), invented=True)
    for form in both_forms(db.report(years=[1955], genres="comedy")):
        assert "imdb.com" not in form.read_text("utf-8")
        for words in (THREE_GENRES, "Short casts", "top-billed"):
            assert words not in prose(form)


def legacy_lists():
    Path("lists").mkdir()
    rows = "Ash, Al\t\t\tA Film (2000)\n\nBay, Bo\t\t\tA Film (2000)\n\n" + "-" * 77
    for name in ("actors.list", "actresses.list"):
        Path("lists", name).write_text(f"Name\t\t\tTitles\n----\t\t\t------\n{rows}")
    return "lists"


def test_the_legacy_lists_are_imdbs_but_have_whole_casts_and_ids_of_their_own():
    text = prose(ic.ingest(legacy_lists(), exclude_genres="").report(years=[2000]))
    assert CREDIT in text
    assert "IMDb’s legacy lists have whole casts." in text
    assert "Short casts" not in text


def test_legacy_lists_claim_rules_on_genres_only_with_their_list():
    db = ic.ingest(legacy_lists(), types="movie", exclude_genres="")
    text = prose(db.report(years=[2000]))
    assert text.startswith("The most central actors in cinema films and shorts, 2000")
    assert (
        "It keeps cinema films and shorts, and credits as actor or actress. Nothing was left out "
        "for its genre. Films with no year"
    ) in text
    Path("lists/genres.list").write_text("8: THE GENRES LIST\n====\n\nA Film (2000)\t\tDrama\n")
    db = ic.ingest("lists", "other.duckdb", types="movie", exclude_genres="war")
    assert (
        "It keeps cinema films, and credits as actor or actress. Genres left out: War. Adult films "
        "are left out. Films with no year"
    ) in prose(db.report(years=[2000]))


@pytest.mark.parametrize(
    ("column", "cells", "rules"),
    [
        ("note", "x y", "Nothing was left out for its type, role or genre."),
        (
            "type",
            "movie short",
            "It keeps cinema films and TV films. Nothing was left out for its role or genre.",
        ),
        (
            "role",
            "actor director",
            "It keeps credits as actor or actress. Nothing was left out for its type or genre.",
        ),
        ("genres", "Drama War", "Genres left out: War. Nothing was left out for its type or role."),
        ("adult", "0 1", "Adult films are left out. Nothing was left out for its type or role."),
    ],
)
def test_a_table_claims_only_the_rules_that_it_has_a_column_for(column, cells, rules):
    kept, dropped = cells.split()
    rows = f"Al,A,2000,{kept}\nBo,A,2000,{kept}\nCy,B,2000,{dropped}\n"
    Path("c.csv").write_text(f"actor,title,year,{column}\n{rows}")
    report = ic.ingest("c.csv", exclude_genres="war").report(years=[2000])
    for form in both_forms(report):
        assert f"Filter. {rules} Films with no year are left out." in prose(form)


def test_people_who_have_only_ids_are_not_known_by_name():
    Path("c.csv").write_text("actor_id,actor,title,year\np1,,A,2000\np2,Bo,A,2000\n")
    assert "name alone" not in prose(ic.ingest("c.csv").report(years=[2000]))


def test_the_parts_of_a_split_name_are_known_by_name_and_shown_by_numeral():
    rows = "Al (I),Al,A,2000\nAl (II),Al,A,2000\n"
    Path("c.csv").write_text(f"actor_id,actor,title,year\n{rows}")
    text = prose(ic.ingest("c.csv").report(years=[2000]))
    assert "Al (I) and Al (II) were" in text
    assert "knows people by name alone, so most namesakes cannot be told apart" in text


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
