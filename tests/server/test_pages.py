"""The pages, in a real browser."""

import re
from urllib.parse import quote

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.server.world import HOSTILE, IDS

PHONE = {"viewport": {"width": 320, "height": 640}, "is_mobile": True, "has_touch": True}
ODD = f"/actor/{quote(IDS[1], safe='')}"

expect.set_options(timeout=60_000)


@pytest.fixture
def visit(browser, client):
    """Opens a page. Afterwards it must have asked only its server, and complained of nothing."""
    events, pages, home = [], [], str(client.base_url)

    def opened(address, **options):
        pages.append(page := browser.new_page(base_url=home, **options))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda found: events.append(found))
        page.on("request", lambda asked: asked.url.startswith(home) or events.append(asked))
        page.goto(address)
        return settled(page)

    yield opened
    for page in pages:
        page.close()
    assert events == []


def settled(page):
    expect(page.locator("[data-busy], .loading")).to_have_count(0)
    return page


def ranking(page):
    return settled(page).locator("#ranking td a").all_text_contents()


def top(client, query):
    return [row["name"] for row in client.get(f"/api/top?{query}").json()]


@pytest.mark.parametrize("options", [{}, {**PHONE, "color_scheme": "dark"}], ids=["desk", "phone"])
def test_each_page_is_accessible_and_fits_the_screen(visit, options):
    page = visit("/", **options)
    for address in (
        "/?window=10&k=25",
        f"{ODD}?with=p0",
        "/path?who=p150&whom=p160",
        "/film/f%2F0",
        "/search?text=ada vale",
    ):
        page.goto(address)
        settled(page).get_by_role("combobox").first.fill("ad")
        expect(page.get_by_role("option").first).to_be_visible()
        results = Axe().run(page)
        assert not results.violations_count, results.generate_report()
        assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
        assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (paper == "rgb(255, 255, 255)") == (not options)


def test_typing_a_name_comparing_and_going_back(visit):
    page = visit("/?window=12")
    keys, suggestions = page.keyboard, page.get_by_role("listbox").get_by_role("option")
    page.get_by_label("Find someone").focus()
    keys.type("vale ada")
    expect(suggestions).to_have_count(2)
    first, second = suggestions.all_text_contents()
    assert first != second
    assert re.match(r"Ada Vale\d+ films, \d{4}–\d{4}: Film", first)
    page.get_by_label("Find someone").fill("Wayn, Jhon")
    expect(suggestions.first).to_contain_text("John Wayne")
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(page).to_have_url("/actor/p3?window=12")

    settled(page).get_by_label("Add someone").fill("zoe")
    suggestions.first.click()
    expect(page.locator("#ranks th")).to_have_text(["Year", "John Wayne", "Zoë Quill"])
    expect(page).to_have_url("/actor/p3?window=12&with=p2")
    page.get_by_label("Stop comparing with Zoë Quill").click()
    expect(page.locator("#ranks th").nth(1)).to_have_text("Rank")
    page.go_back()
    expect(page.locator("#ranks th").last).to_have_text("Zoë Quill")


def test_moving_the_year_choosing_a_view_back_and_a_pasted_address(visit, client):
    page = visit("/")
    assert ranking(page) == top(client, "")
    page.get_by_role("slider").focus()
    for _ in range(3):
        page.keyboard.press("ArrowLeft")
    expect(page).to_have_url("/?year=2002")
    expect(page.get_by_role("slider")).to_be_focused()
    assert ranking(page) == top(client, "year=2002")

    page.get_by_text("Choose the films").click()
    assert page.get_by_label("Genre").locator("option").all_inner_texts() == [
        "Any",
        "Drama",
        "Horror",
    ]
    assert page.get_by_role("checkbox").count() == 2  # The source has no years of life.
    page.get_by_label("Country").select_option("Chad")
    page.get_by_label("Actresses", exact=True).check()
    page.get_by_role("button", name="Apply").click()
    expect(page).to_have_url(address := "/?year=2002&countries=Chad&among=actresses")
    pasted = visit(address)
    assert ranking(page) == top(client, address[2:]) == ranking(pasted)
    expect(pasted.get_by_label("Country")).to_have_value("Chad")
    page.go_back()
    expect(page.get_by_label("Country")).to_have_value("")
    assert ranking(page) == top(client, "year=2002")


def test_a_chain_is_found_by_keyboard_and_all_on_it_lead_somewhere(visit, client):
    page = visit("/path")
    expect(page.get_by_label("To", exact=True)).to_have_value("Kevin Bacon")
    page.get_by_label("From", exact=True).fill("Actor 150")
    page.keyboard.press("Enter")
    links = client.get("/api/path?who=p150&all=true").json()
    expect(page.locator("#chains .lead")).to_contain_text(f"{links[-1]['step']} steps")
    drawn = page.locator("#chains .wide a")
    assert {*drawn.locator("title").all_text_contents()} <= {
        label
        for link in links
        for label in (link["from_name"], f"{link['film']} ({link['year']})", link["to_name"])
    }
    drawn.nth(1).press("Enter")
    expect(page.get_by_role("row", name="Actor 150")).to_be_visible()


def test_odd_names_and_ids_stay_text_and_still_link(visit):
    page = visit("/?k=25")
    page.locator("#ranking .wide a", has_text="</script>").locator("text").click()
    expect(page.locator("h1")).to_have_text(HOSTILE)
    expect(page).to_have_title(HOSTILE)
    settled(page).get_by_role("slider").press("ArrowLeft")
    expect(page).to_have_url(f"{ODD}?year=2004")
    page.get_by_label("Find someone").fill("</script>")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text(HOSTILE)
    page.get_by_label("Find someone").fill("actor 4")
    page.keyboard.press("Enter")  # That one's id has a control code.
    settled(page).get_by_role("slider").press("ArrowLeft")
    expect(page.locator("#why h2")).to_contain_text("2004")
    expect(page.locator("h1")).to_have_text("Actor 4")


def test_it_works_without_scripts(visit, client):
    client.get("/api/actor?who=p2")
    page = visit("/", java_script_enabled=False)
    page.get_by_label("Find someone").fill("Quill, Zoe")
    page.get_by_role("button", name="Find").click()
    expect(page.locator("#ranks")).to_contain_text("In 2005, Zoë Quill was")
