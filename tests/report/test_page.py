"""report.html, in a real browser."""

import io
import random
import re
from collections import Counter

import polars as pl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

import imdb_centrality as ic
from tests import worlds
from tests.report.reading import prose

HOSTILE = "</script><img src=x onerror=alert(1)><!-- &amp; {{ 1 }} \"'"
PHONE = {"viewport": {"width": 320, "height": 640}, "is_mobile": True, "has_touch": True}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A database, and its page alone in a folder. The usual leader has a hostile name."""
    folder = tmp_path_factory.mktemp("page")
    casts = worlds.crowd(300, 400, seed=2)
    table = worlds.as_credits(casts, folder / "c.csv", [2000 + film % 16 for film in range(400)])
    names = pl.col("actor").replace(
        {"Actor 0": HOSTILE, "Actor 30": "Zoë Quill", "Actor 250": "Jørn O’Wayne"}
    )
    pl.read_csv(table).with_columns(names, title=pl.col("title") + HOSTILE).write_csv(table)
    db = ic.ingest(table, folder / "imdb.duckdb")
    report = db.report(folder / "out", start=2000, k=25, actors=["0", "30", "250"], about=HOSTILE)
    return db, report.with_suffix(".html").rename(folder / "mailed.html")


@pytest.fixture
def visit(browser, study):
    """Opens the page. Afterwards it must have asked for nothing, and had nothing to complain of."""
    events, pages = [], []

    def opened(address=None, **options):
        pages.append(page := browser.new_page(**options))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda found: events.append(found))
        page.on("request", lambda asked: asked.is_navigation_request() or events.append(asked))
        page.goto(address or study[1].as_uri())
        return page

    yield opened
    for page in pages:
        page.close()
    assert events == []


def ranking(page):
    rows = page.locator("#board tbody tr").all_inner_texts()
    return [(int(row.split("\t")[0]), row.split("\t")[1].strip()) for row in rows]


@pytest.mark.parametrize("options", [{}, {**PHONE, "color_scheme": "dark"}], ids=["desk", "phone"])
def test_it_is_accessible_and_fits_the_screen(visit, options):
    page = visit(**options)
    page.get_by_label("Find someone").fill("actor 1")
    page.locator("summary").first.click()
    results = Axe().run(page)
    assert not results.violations_count, results.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (paper == "rgb(255, 255, 255)") == (not options)


def test_finding_following_and_stepping_by_keyboard(visit, study):
    db, page = study[0], visit()
    keys, followed = page.keyboard, page.locator("#followed button")
    page.get_by_label("Find someone").focus()
    keys.type("nobody")
    expect(page.get_by_role("status")).to_contain_text("only those whom the report names")
    expect(page.locator("#how")).to_contain_text("imdb-centrality actor NAME")
    keys.press("ControlOrMeta+a")
    keys.type("QUILL zoe\n")
    expect(followed).to_have_count(5)
    expect(page.locator("#lines")).to_contain_text("Zoë Quill")

    page.get_by_label("Earlier").press("Enter")
    page.get_by_role("slider").press("ArrowLeft")
    expect(page.locator("#board caption")).to_contain_text("All films up to 2005")
    top = db.top(2005, k=100).select("rank", "name").rows()
    [rank] = [rank for rank, name in top if name == "Zoë Quill"]
    assert f"Zoë Quill {rank}" in followed.last.inner_text()
    assert ranking(page)[:10] == top[:10]
    page.get_by_role("button", name="Show all 100").press("Enter")
    assert ranking(page) == top

    name = page.locator("#board button").nth(50)
    name.press("Space")
    expect(name).to_be_focused()
    expect(name).to_have_attribute("aria-pressed", "true")
    followed.last.press("Enter")
    expect(name).to_have_attribute("aria-pressed", "false")
    expect(followed.first).to_be_focused()


def test_it_finds_everyone_who_is_named_however_they_are_typed(visit, study):
    db, page = study[0], visit()
    box, first = page.get_by_label("Find someone"), page.locator("#matches button").first
    for typed in ("O'Wayne, Jørn", "jorn owayne", "jorn owanye", "wayne"):
        box.fill(typed)
        expect(first).to_contain_text("Jørn O’Wayne")
    box.press("Enter")
    rank = db.actor("250", year=2015)["rank"][0]
    assert rank > 100
    assert f"Jørn O’Wayne {rank}" in page.locator("#followed button").last.inner_text()
    for name in {*re.findall(r"Actor \d+", prose(study[1].with_name("out") / "report.md"))}:
        assert page.evaluate("name => matching(people, name).found[0].name", name) == name


def test_a_link_shows_what_its_sender_saw(visit):
    page = visit()
    assert page.locator("#explorer").bounding_box()["y"] < page.viewport_size["height"]
    page.get_by_label("Earlier").click()
    page.locator("#followed button").nth(1).click()
    page.locator("#board button").nth(7).click()
    page.get_by_role("link", name="Why they led").click()
    for part in ("#followed", "#board", "#lines"):
        assert visit(page.url).locator(part).inner_html() == page.locator(part).inner_html()
    preview = page.locator('meta[property="og:description"]').get_attribute("content")
    assert preview == page.locator("p:has(strong)").first.text_content()


def test_the_address_and_the_screen_agree_after_back_and_a_shared_one_opens_the_chart(visit):
    page = visit()
    page.get_by_role("link", name="Why they led").click()
    page.locator("#board button").nth(7).click()
    page.get_by_label("Year", exact=True).select_option("2005")
    shared = visit(page.url, viewport={"width": 400, "height": 500})
    expect(shared.locator("#lines")).to_be_in_viewport()
    expect(shared.locator("#board caption")).to_contain_text("2005")
    page.go_back()
    expect(page.locator("#board caption")).to_contain_text("2015")
    expect(page.locator("#followed button")).to_have_count(4)


def test_what_cannot_be_shown_is_said(visit, study):
    page = visit(address := f"{study[1].as_uri()}?year=2004&who=Nobody")
    status = page.get_by_role("status")
    expect(status).to_contain_text(
        "no snapshot of 2004, so this is 2005. This page has no ranks of"
    )
    assert page.url == address
    for name in page.locator("#board button").all()[:8]:
        name.click()
    expect(status).to_contain_text("only 7 colours")
    expect(page.locator("#board button").first).to_have_attribute("aria-pressed", "true")


def test_nothing_moves_under_a_thumb(visit):
    page = visit(**PHONE)
    name = page.locator("#board button").nth(7)
    name.scroll_into_view_if_needed()
    place = name.bounding_box()
    name.tap()
    assert name.bounding_box() == pytest.approx(place, abs=1)
    page.get_by_label("Find someone").fill("zoe quill")
    page.locator("#matches button").dblclick()
    expect(page.locator("#followed")).to_contain_text("Zoë Quill")
    expect(page.locator("#board caption")).to_contain_text("2015")


@pytest.mark.parametrize("has_scripts", [True, False])
def test_print_has_every_year_and_place_of_a_yearly_report(visit, yearly, has_scripts):
    page = visit(yearly.as_uri(), java_script_enabled=has_scripts)
    if has_scripts:  # This is how a browser without `::details-content` prints.
        page.add_style_tag(content="details:not([open])::details-content { display: none }")
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(page.pdf())).pages]
    headers = re.findall(r"Place((?: \d{4})+)", "\n".join(pages))
    tables = Counter("".join(headers).split())  # Each year has one for its first ten, and the rest.
    assert min(tables[str(year)] for year in range(1991, 2016)) >= 2
    headings = page.locator("h2").all_text_contents()
    assert not [text for text in pages if text.splitlines()[-1] in headings]
    expect(page.locator("details[open]")).to_have_count(0)


@pytest.fixture(scope="module")
def yearly(tmp_path_factory):
    folder = tmp_path_factory.mktemp("yearly")
    years = [1991 + film % 25 for film in range(300)]
    table = worlds.as_credits(worlds.crowd(100, 300, seed=2), folder / "c.csv", years)
    db = ic.ingest(table, folder / "imdb.duckdb")
    return db.report(folder / "out", start=1991, every=1, k=25).with_suffix(".html")


def test_a_windowed_report_opens_on_lines_that_cross_the_years(visit, study, tmp_path):
    report = study[0].report(tmp_path, start=2001, window=2).with_suffix(".html")
    lines = visit(report.as_uri()).locator("#lines path.line:not(.dashed)")
    steps = [line.get_attribute("d").count("L") for line in lines.all()]
    assert (len(steps), min(steps) > 0, sum(steps) >= 7) == (4, True, True)


def test_a_name_stays_text(visit):
    page = visit()
    page.get_by_label("Find someone").fill("</script>")
    for place in (
        "p.aside",
        "p strong",
        "#matches",
        "#followed",
        "#lines",
        "#board",
        "#reproduce ~ pre",
    ):
        assert (
            HOSTILE[: 20 if place == "#lines" else 44] in page.locator(place).first.text_content()
        )
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_it_reads_without_scripts(visit, study):
    page = visit(java_script_enabled=False)
    expect(page.locator("#explorer")).to_be_hidden()
    expect(page.get_by_role("img", name="Where the leaders came from")).to_be_visible()
    second = study[0].top(2015, k=2)["name"][1]
    expect(page.get_by_role("group", name="Rankings, 2000–2015")).to_contain_text(second)


def test_86_years_of_100_places_take_less_than_a_megabyte(tmp_path):
    """The worst case: nobody is in two snapshots, so no name is shared between them."""
    rng = random.Random(1)
    rows = [
        (f"nm{year}{actor:04}", f"Forename Surname-{year}{actor}", f"Film {film}", year)
        for year in range(1940, 2026)
        for film in range(90)
        for actor in rng.sample(range(130), 4)
    ]
    pl.DataFrame(rows, ["actor_id", "actor", "title", "year"], orient="row").write_csv("c.csv")
    page = ic.ingest("c.csv").report(every=1, k=100, window=1).with_suffix(".html")
    assert "There are 86 snapshots" in prose(page)
    assert page.stat().st_size < 1_000_000
