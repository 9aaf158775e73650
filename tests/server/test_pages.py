"""The pages, in a real browser."""

import http.client
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from imdb_centrality.app import overview
from imdb_centrality.search import estimate
from tests.server import world
from tests.server.world import HOSTILE

PHONE = {"viewport": {"width": 320, "height": 640}, "is_mobile": True, "has_touch": True}
ODD = f"/actor/{world.address_of(1)}"

expect.set_options(timeout=60_000)


@pytest.fixture
def visit(browser, client):
    """Opens a page. Afterwards it must have asked only its server, and complained of nothing."""
    events, pages = [], []

    def opened(address, home=str(client.base_url), **options):
        pages.append(page := browser.new_page(base_url=home, **options))
        page.on("console", lambda line: "status of 40" in line.text or events.append(line))
        for event in ("pageerror", "dialog"):
            page.on(event, lambda found: events.append(found))
        page.on("request", lambda asked: asked.url.startswith(home) or events.append(asked))
        page.add_init_script("delete URLSearchParams.prototype.size")  # Safari 16 lacks it.
        page.goto(address)
        return settled(page)

    yield opened
    for page in pages:
        page.close()
    assert events == []


def settled(page):
    expect(page.locator("[data-busy], .loading")).to_have_count(0)
    return page


def hold_answers(page):
    """From now on, the page gets no new state until the function that is returned is called."""
    page.evaluate("""() => {
        const [real, opened] = [fetch, new Promise((resolve) => (window.release = resolve))];
        window.fetch = async (address, options) => {
            const response = await real(address, options);
            if (!address.includes("/api/")) await opened;
            return response;
        };
    }""")

    def release():
        page.evaluate("release()")
        settled(page)

    return release


def ranking(page):
    return settled(page).locator("#ranking td a").all_text_contents()


def top(client, query):
    return [row["name"] for row in client.get(f"/api/top?{query}").json()]


@pytest.mark.parametrize(
    ("options", "addresses"),
    [
        ({}, ["/?window=10&year=2050", "/path?who=Ada Vale", "/film/f%2F0"]),
        (
            {**PHONE, "color_scheme": "dark"},
            ["/?min-votes=x", f"{ODD}?with=p0", "/path?who=p150&whom=p160", "/search?text=vale"],
        ),
    ],
    ids=["desk", "phone"],
)
def test_each_page_is_accessible_and_fits_the_screen(visit, options, addresses):
    page = visit("/none", **options)
    for address in addresses:
        page.goto(address)
        settled(page).get_by_role("combobox").first.fill("ad")
        expect(page.get_by_role("option").first).to_be_visible()
        results = Axe().run(page)
        assert not results.violations_count, results.generate_report()
        assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
        assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (paper == "rgb(255, 255, 255)") == (not options)


def test_a_thumb_sets_an_exact_year_and_a_shared_ranking_starts_on_the_first_screen(visit, client):
    page = visit("/?year=2001&window=10&among=actresses", **PHONE)
    assert page.locator("#ranking td a").first.bounding_box()["y"] < 600
    expect(page.get_by_role("slider")).to_have_count(0)
    release = hold_answers(page)
    for step in ("−1", "−1", "+10", "−1"):
        page.get_by_text(step, exact=True).tap()
        page.wait_for_timeout(0 if step == "−1" else 400)
    release()
    assert ranking(page) == top(client, "year=2004&window=10&among=actresses")
    page.get_by_label("Year", exact=True).tap()
    page.keyboard.type("1997")
    expect(page.locator("#ranking h2")).to_contain_text("1997")


def test_typing_choices_focus_and_scroll_survive_an_answer(visit, client):
    page = visit("/?k=25")
    page.get_by_text("Choose the films").click()
    release, votes = hold_answers(page), page.get_by_label("Least votes")
    page.get_by_role("slider").press("ArrowLeft")
    page.get_by_label("Country").select_option("Chad")
    page.get_by_label("Actresses", exact=True).check()
    votes.press_sequentially("10")
    page.evaluate("scrollTo(0, 120)")
    release()
    page.keyboard.type("0")
    assert (votes.input_value(), page.evaluate("scrollY")) == ("100", 120)
    assert ranking(page) == top(client, "k=25&year=2004")

    page.keyboard.type(".5\n")
    expect(page.locator("#min-votes-field")).to_contain_text("takes a whole number")
    for key in ("Backspace", "Backspace", "Enter"):
        page.keyboard.press(key)
    expect(page).to_have_url(re.compile("min-votes=100$"))
    expected = top(client, "k=25&year=2004&countries=Chad&min-votes=100&among=actresses")
    pasted = visit(page.url)
    assert ranking(page) == ranking(pasted) == expected
    expect(pasted.get_by_label("Country")).to_have_value("Chad")


def test_a_second_click_never_loses_the_first_and_nothing_moves_under_the_pointer(visit):
    page = visit("/actor/p3?year=2001")
    first, second, *_ = costars = page.locator("#costars a").all()
    names, release = [link.text_content() for link in costars[:2]], hold_answers(page)
    page.get_by_text("+1", exact=True).click()
    first.click()
    second.dblclick()
    place = second.bounding_box()
    release()
    assert second.bounding_box() == pytest.approx(place, abs=1)
    assert page.locator("#history th").all_text_contents() == ["Year", "John Wayne", *names]
    expect(page.locator("#standing")).to_contain_text("In 2002, John Wayne was")

    page.locator("#chips [data-live]").first.click()
    expect(page.locator("#chips li")).to_have_count(1)
    page.mouse.down(click_count=2)  # The second half of a slow double click.
    page.mouse.up(click_count=2)
    hold_answers(page)
    page.get_by_text("−10", exact=True).click()
    page.get_by_role("link", name="Chains").click()
    expect(page.get_by_label("Year", exact=True)).to_have_value("1992")
    expect(page.get_by_label("To", exact=True)).to_have_value(names[1])


@pytest.mark.parametrize(
    "link", ["header [href^='/path']", ".lead [href^='/path']", "#namesakes a"]
)
def test_a_link_keeps_someone_whose_adding_is_still_unanswered(visit, link):
    page = visit("/search?text=Ada Vale&year=2001")
    page.locator(".people a").first.click()
    rival = settled(page).locator("#costars a").last
    name = rival.text_content()
    hold_answers(page)
    rival.click()
    with page.expect_navigation(url=re.compile("[?&]who=")):
        page.locator(link).click()
    assert name in page.title()


def test_no_field_undoes_an_action_that_is_still_unanswered(visit):
    page = visit("/actor/p900?window=1&year=2000")
    release, box = hold_answers(page), page.get_by_label("Add someone")
    page.locator("#standing").get_by_role("link", name="1994").first.click()
    page.get_by_text("+1", exact=True).click()
    page.get_by_text("Choose the films").click()
    page.get_by_label("Films of").select_option("5")
    page.get_by_role("button", name="Apply").click()
    box.press_sequentially("John Wayne\nzoe quill\nhalf a na")
    page.evaluate("location.hash = 'compare'")
    release()
    assert httpx.URL(page.url).params == httpx.QueryParams(
        "year=1995&window=5&with=John+Wayne&with=zoe+quill"
    )
    expect(box).to_have_value("half a na")
    page.locator("#chips [data-live]").first.press("Enter")
    expect(page.locator("#chips li")).to_have_count(1)
    expect(page.locator("#chips")).to_be_focused()


def test_back_before_an_answer_shows_what_the_address_says(visit, client):
    page = visit("/")
    page.get_by_label("Year", exact=True).fill("1995")
    expect(page.locator("#ranking h2")).to_contain_text("1995")
    release = hold_answers(settled(page))
    page.get_by_text("Choose the films").click()
    page.get_by_label("Genre").select_option("Horror")
    page.get_by_role("button", name="Apply").click()
    page.get_by_role("link", name="25", exact=True).click()
    expect(page).to_have_url("/?year=1995&genres=Horror&k=25")
    page.go_back()
    page.go_back()
    release()
    expect(page).to_have_url("/?year=1995")
    expect(page.get_by_label("Genre")).to_have_value("")
    assert ranking(page) == top(client, "year=1995")
    page.go_forward()
    expect(page).to_have_title("The most central in 1995 · Horror films up to 1995")


def test_a_name_is_suggested_or_corrected_in_place(visit):
    page = visit("/?window=12&year=2003")
    keys, suggestions = page.keyboard, page.get_by_role("listbox").get_by_role("option")
    page.get_by_label("Find someone").focus()
    keys.type("vale ada")
    expect(suggestions).to_have_count(2)
    assert re.match(r"Ada Vale\d+ films, \d{4}–\d{4}: ", suggestions.first.text_content())
    page.get_by_label("Find someone").fill("Wayn, Jhon")
    expect(suggestions.first).to_contain_text("John Wayne")
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(page).to_have_url("/actor/p3?year=2003&window=12")

    box = settled(page).get_by_label("Add someone")
    box.fill("zoe")
    suggestions.first.click()
    expect(page.locator("#history th")).to_have_text(["Year", "John Wayne", "Zoë Quill"])
    expect(box).to_have_value("")
    keys.type("Kevn Bakon\n")
    expect(page.locator("#with-fault")).to_contain_text("“Kevn Bakon”")
    box.fill("Ivo Islnd")
    keys.press("Enter")
    page.locator("#with-fault").get_by_role("link", name="Ivo Island").click()
    expect(page).to_have_url("/actor/p3?year=2003&window=12&with=p2&with=p900")
    expect(box).to_have_value("")


def test_a_chain_is_found_by_keyboard_and_all_on_it_lead_somewhere(visit, client):
    page = visit("/path?year=2004")
    expect(page.get_by_label("To", exact=True)).to_have_value("Kevin Bacon")
    page.get_by_label("From", exact=True).fill("Actr 150")
    page.keyboard.press("Enter")
    page.locator("#who-fault").get_by_role("link", name="Actor 150").press("Enter")
    links = client.get("/api/path?who=p150&all=true&year=2004").json()
    expect(page.locator("#chains .lead")).to_contain_text(f"Bacon number of {links[-1]['step']}")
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
    page.locator("#network .wide a", has_text="</script>").locator("text").click()
    expect(page.locator("h1")).to_have_text(HOSTILE)
    assert page.title().startswith(HOSTILE[:50])
    settled(page).get_by_role("slider").press("ArrowLeft")
    expect(page).to_have_url(f"{ODD}?year=2004")
    page.get_by_label("Find someone").fill("</script>")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text(HOSTILE)
    page.get_by_label("Find someone").fill("actor 4")
    page.keyboard.press("Enter")  # That one's id has a control code.
    expect(page.locator("h1")).to_have_text("Actor 4")
    settled(page).get_by_role("slider").press("ArrowLeft")
    expect(page.locator("#why h2")).to_contain_text("2003")


def test_it_works_without_scripts(visit, client):
    page = visit("/path?year=2001", java_script_enabled=False)
    page.get_by_label("Find someone").fill("Quill, Zoe")
    page.get_by_role("button", name="Find", exact=True).click()
    expect(page.locator("#ranks")).to_contain_text("In 2001, Zoë Quill was")
    settled(page).get_by_text("+1", exact=True).click()
    expect(page.locator("#ranks")).to_contain_text("In 2002, Zoë Quill was")


def test_the_ranking_does_not_wait_for_its_trials_and_an_estimate_becomes_exact(
    visit, own, monkeypatch
):
    limits = {"ALWAYS_EXACT_NODES": 50, "ALWAYS_EXACT_RANK": 5, "STRATA": 12, "_OFFSET": 10}
    for name, value in limits.items():
        monkeypatch.setattr(estimate, name, value)
    allowed, firmness = threading.Event(), overview.firmness
    monkeypatch.setattr(overview, "firmness", lambda *asked: allowed.wait(60) and firmness(*asked))
    with world.serving(own) as client:
        page = visit("/actor/p150", home=str(client.base_url))
        expect(page.locator("#standing")).to_contain_text("Actor 150 was about")
        page.get_by_role("link", name="Prove the exact ranks").click()
        expect(page.locator("#estimates")).to_have_count(0)
        rank = client.get("/api/actor?who=p150&year=2005&exact=true").json()[0]["rank"]
        expect(page.locator("#standing")).to_contain_text(f"Actor 150 was {rank}")

        page.get_by_role("link", name="Rankings").click()
        expect(page.locator("#ranking td a")).to_have_count(10)
        expect(page.locator("#firmness progress")).to_be_visible()
        allowed.set()
        expect(page.locator("#firmness")).to_contain_text("stayed first in")


class StrippingProxy(BaseHTTPRequestHandler):
    """As JupyterHub's, it passes on what is under its prefix, without that, and nothing else."""

    prefix = "/user/me/proxy/8000"

    def do_GET(self):
        if not self.path.startswith(f"{self.prefix}/"):
            return self.send_error(500)
        upstream = http.client.HTTPConnection("127.0.0.1", self.server.upstream_port, timeout=60)
        upstream.request("GET", self.path.removeprefix(self.prefix), headers=dict(self.headers))
        with upstream.getresponse() as response:
            self.send_response(response.status)
            for header in response.getheaders():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(response.read())
        return upstream.close()

    def log_message(self, *_):
        pass


def test_it_works_behind_a_proxy(visit, own):
    with ThreadingHTTPServer(("127.0.0.1", 0), StrippingProxy) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.05], daemon=True).start()
        # Chromium takes any such name for loopback. The server answers to it only if it is told.
        public = f"http://hub.localhost:{proxy.server_port}{StrippingProxy.prefix}/"
        with world.serving(own, public_url=public) as client:
            proxy.upstream_port = client.base_url.port
            page = visit("path?year=2001&utm_source=mail", home=public)
            page.get_by_label("Find someone").fill("john w")
            page.get_by_role("option", name="John Wayne").click()
            expect(page).to_have_url(f"{public}actor/p3?year=2001")
            settled(page).get_by_text("+1", exact=True).click()
            expect(page.locator("#standing")).to_contain_text("In 2002")
            with page.expect_download() as download:
                settled(page).locator("#history").get_by_role("link", name="CSV").click()
            assert "John Wayne" in download.value.path().read_text("utf-8")
        proxy.shutdown()
