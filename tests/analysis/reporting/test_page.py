"""report.html in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.analysis.made_up import AWKWARD

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def page(browser, full_report, tmp_path):
    """The page, moved away from its other files. Whatever it logs, opens or requests fails the test."""
    address = shutil.copy(full_report / "report.html", tmp_path / "alone.html").as_uri()
    page, events = browser.new_page(), []
    for kind in ("console", "pageerror"):
        page.on(kind, lambda event: events.append(str(event)))
    page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith("data:") or events.append(request.url))
    page.goto(address)
    yield page
    page.close()
    assert events == [address]


def column(page, number):
    return page.locator(f"#table-instances tbody td:nth-child({number})").all_inner_texts()


def test_it_opens_with_the_findings_and_shows_every_figure(page, full_report):
    assert page.locator("h2").first.inner_text() == "Findings"
    assert "exact ranks first" in page.locator("#findings").inner_text()
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) == len(list(full_report.glob("figures/*.png")))
    assert min(widths) > 1000


def test_labels_and_messages_stay_text(page):
    assert page.locator("h1").inner_text() == "a & b"
    assert set(AWKWARD) < set(page.locator("#table-summary td:first-child").all_inner_texts())
    assert f"ZeroDivisionError: {AWKWARD[0]}" in page.locator("#table-failures").inner_text()
    assert page.locator("script").count() == 1


def test_the_instances_sort_filter_and_turn_pages(page):
    table = page.locator("#table-instances")
    table.get_by_role("button", name="Best known").click()
    values = column(page, 2)
    table.get_by_role("button", name="Next").click()
    values = [float(text.replace(",", "")) for text in values + column(page, 2)]
    assert len(values) == 60
    assert values == sorted(values)
    table.get_by_role("searchbox").fill("n=200 #1")
    assert {text.strip() for text in column(page, 1)} == {f"knapsack[n=200]#{n}" for n in (1, *range(10, 20))}


def test_an_instance_unfolds_its_solutions(page):
    cell = page.locator("#table-instances tbody td").first
    assert "x = " not in cell.inner_text()
    cell.locator("summary").click()
    assert cell.inner_text().count("x = ") >= 9


def test_nothing_sticks_out_at_the_width_of_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
