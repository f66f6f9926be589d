"""The web page in headless Chromium."""

import shutil
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[1] / "tables/appendix_b.html"
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("no Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def visit(browser):
    """Opens a page offline. It may make no error, and ask for nothing but itself."""
    context = browser.new_context(offline=True, permissions=["clipboard-read", "clipboard-write"])
    tab, trouble = context.new_page(), []
    tab.on("pageerror", lambda error: trouble.append(error))
    tab.on("console", lambda message: trouble.append(message.text))
    tab.on("request", lambda x: x.url.split("#")[0].endswith(PAGE.name) or trouble.append(x.url))

    def go(address="", path=PAGE):
        tab.goto("about:blank")
        tab.goto(f"{path.as_uri()}#{address}")
        return tab

    yield go
    context.close()
    assert trouble == []
