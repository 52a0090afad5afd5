"""The page in a real browser."""

import base64
import json

import pytest
from selenium.webdriver import ActionChains, Keys

import carprs
from browsing import Page

pytestmark = pytest.mark.xdist_group("app")
MARKUP = "<img src=x onerror=console.error(1)>"


@pytest.fixture
def page(browser, http, tmp_path):
    own = {"behavior": "allow", "downloadPath": str(tmp_path)}
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", own)
    browser.get(str(http.base_url))
    yield (page := Page(browser))
    assert page.errors() == []


def paths(page):
    return page.value_of("carprs.map.routes.map((each) => each.route.path)")


def test_from_an_empty_page_to_a_printed_book(page, job, tmp_path):
    streets = json.loads(json.dumps(job["streets"]))
    for number, each in enumerate(streets["features"]):
        each["properties"] |= {"STATUS": "PENDING" if number == 7 else "BUILT"}
        each["properties"]["name"] += MARKUP
    (tmp_path / "streets.geojson").write_text(json.dumps(streets))
    page.one("#upload").send_keys(str(tmp_path / "streets.geojson"))
    page.settle()
    assert "PENDING" in page.one("#question").text
    page.click("#question .answers button")
    assert not page.one("#question").is_displayed()

    page.click("[data-tool=depot]")
    page.click_map(0, 0)
    page.type("#set-capacity", "20000")
    page.type("#set-time_limit", "1")
    page.plan()
    first = paths(page)
    assert len(first) > 2

    page.lasso(-90, -90, 90, 90)
    page.click("#move")
    assert page.one("#change").text.startswith("Moved")
    assert paths(page) != first
    page.click("#undo")
    assert paths(page) == first
    page.browser.refresh()
    page.settle()
    assert paths(page) == first

    page.click("[aria-controls=files]")
    page.one("#downloads a[href$='/job']").click()
    page.settle()
    while not (saved := [*tmp_path.glob("*.json")]):
        assert not page.one("#alert").text
    assert carprs.Job.load(saved[0]).capacity == 20_000

    page.browser.get(page.one("#downloads #books").get_attribute("href"))
    page.browser.execute_script("window.print = () => dispatchEvent(new Event('beforeprint'))")
    page.one("#print").click()
    books = [each.text for each in page.all("#sheets details[open]")]
    assert len(books) == len(first)
    assert MARKUP in books[0]
    # The driver's own command for printing gives up after ten seconds, even on a busy machine.
    printed = page.browser.execute_cdp_cmd("Page.printToPDF", {})["data"]
    assert base64.b64decode(printed).count(b"/Type /Page\n") >= len(first)


def test_the_keyboard_alone_plans_and_moves_a_street(page):
    hand = ActionChains(page.browser)

    def press(selector, *keys):
        """Tabs to an element, so that this fails for one that the keyboard cannot reach."""
        for _ in range(300):
            if page.value_of(f'document.activeElement.matches("{selector}")'):
                return hand.send_keys(*keys).perform()
            hand.send_keys(Keys.TAB).perform()
        raise AssertionError(f"{selector} cannot be reached")

    page.until("!document.querySelector('#welcome').hidden")
    press("#example", Keys.ENTER)
    page.settle()
    press("#plan", Keys.ENTER)
    page.until("carprs.map.routes.length")
    page.until("!carprs.isWatching && !carprs.waiting")
    first = paths(page)
    press("#search", page.one("#street-names option").get_attribute("value"), Keys.ENTER)
    press("#move", Keys.ENTER)
    page.settle()
    assert paths(page) != first
    press("#undo", Keys.ENTER)
    page.settle()
    assert paths(page) == first
