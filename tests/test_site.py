"""The manual's site builds strictly, and works in a real browser with no network."""

import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import yaml

import frpexp
from tests.runners.test_whole_way import QUIET_BROWSER

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-4000:]
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_search_formulas_and_the_reference_work_without_a_network(address):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    from playwright.sync_api import expect, sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET_BROWSER).new_page()
        requests, errors = [], []
        page.context.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))

        page.goto(address)
        page.get_by_role("textbox", name="Search").press_sequentially("necessity")
        expect(page.locator(".md-search-result a[href*='glossary']").first).to_be_attached(timeout=60_000)

        page.goto(address + "glossary.html")
        # A fraction that is laid out as mathematics has its numerator above its denominator.
        above, below = (part.bounding_box() for part in page.locator("mfrac").first.locator("> *").all())
        assert above["y"] + above["height"] <= below["y"]
        assert page.locator(".arithmatex").count() == 0

        page.goto(address + "reference.html")
        headings = {text.split()[0].rstrip("¶") for text in page.locator("h3").all_inner_texts()}
        assert headings >= {*frpexp.__all__, *frpexp.analysis.__all__}
    assert errors == []
    assert [url for url in requests if not url.startswith((address, "data:"))] == []


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == frpexp.__version__
