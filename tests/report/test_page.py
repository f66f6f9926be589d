"""tables/appendix_b.html in headless Chromium, against `lookup`."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest
from conftest import TOP
from playwright.sync_api import sync_playwright

import coale_trussell as ct

PAGE = TOP / "tables/appendix_b.html"
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
ENGLAND = "mean=27.269&sd=5.672&r1=0.248"


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("no Chromium")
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


def table_in(tab, selector):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    heading, *body = tab.eval_on_selector_all(f"{selector} tr", cells)
    return pd.DataFrame(body, columns=heading).set_index(heading[0]).astype(float)


def type_in(tab, **boxes):
    for box, value in boxes.items():
        tab.fill(f"#{box}", "" if value is None else str(value))


def test_it_is_small_and_says_first_that_it_is_a_reconstruction(visit):
    assert PAGE.stat().st_size < 1e6
    assert "reconstruction" in visit().inner_text("header")


def test_the_map_has_every_cell(visit):
    tab = visit()
    counts = ct.table().groupby(["mean", "sd"]).size()
    labels = tab.eval_on_selector_all("#map button", "all => all.map(x => x.ariaLabel)")
    assert labels == [f"Mean {x:g}, SD {y:g}: {n} schedules" for (x, y), n in counts.items()]
    tab.get_by_label("Mean 26, SD 6:").click()
    expected = ct.table().query("mean == 26 and sd == 6")[["a0", "k", "m", "r1"]].to_numpy()
    shown = table_in(tab, "#schedules")[["a0", "k", "m", "R1"]].to_numpy()
    assert shown == pytest.approx(expected, abs=5e-5)
    assert tab.locator("#curves polyline").count() == len(expected)


def test_the_nearest_rows_are_lookups(visit, cli):
    tab, random = visit(), np.random.default_rng(1)
    targets = random.uniform([22, 3, 0], [36, 8, 0.8], (25, 3)).round(3).tolist()
    for mean, sd, r1 in [*targets, (27.5, 5.75, 0.25), (27.5, 5.75, None), (40, 3, None)]:
        type_in(tab, mean=mean, sd=sd, r1=r1)
        asked = [] if r1 is None else ["--r1", r1, "--top", 5]
        run = cli(
            "lookup", "--mean", mean, "--sd", sd, *asked, "--method", "nearest", "--format", "csv"
        )
        shown = table_in(tab, "#schedules")
        assert shown[["a0", "k", "m"]].to_numpy() == pytest.approx(
            run.csv[["a0", "k", "m"]].to_numpy(), abs=5e-5
        )
        assert tab.is_visible("#problem") == ("more than a step" in run.err)


@pytest.mark.parametrize(
    ("ages", "first", "last"), [("single", "f12", "f49"), ("groups", "f10_14", "f45_49")]
)
def test_shown_copied_and_downloaded_rates_are_lookups(visit, cli, ages, first, last):
    tab = visit(f"{ENGLAND}&tfr=2,8&ages={ages}")
    command = tab.inner_text("#command").split()[1:]
    assert cli(*command, "--format", "csv").csv.loc[0, ["method", "tfr"]].tolist() == [
        "interpolate",
        2.8,
    ]
    expected = cli(*command, "--top", 5, "--format", "csv").csv
    rates = expected.loc[:, first:last].to_numpy()
    assert pytest.approx(rates, abs=5.1e-7) == table_in(tab, "#rates").to_numpy().T
    with tab.expect_download() as download:
        tab.click("#download")
    text = download.value.path().read_text()
    saved = pd.read_csv(io.StringIO(text))
    assert saved.to_numpy() == pytest.approx(expected[saved.columns].to_numpy(), abs=1e-6)
    tab.click("#copy")
    tab.get_by_text("Copied.").wait_for()
    assert tab.evaluate("navigator.clipboard.readText()") == text
    assert cli("fit", "-", "--format", "csv", stdin=text).csv["tfr"].tolist() == pytest.approx(
        [2.8] * 5, abs=0.01
    )


def test_the_address_restores_the_view(visit):
    tab = visit()
    type_in(tab, mean=29.1, sd=6.2, r1=0.2, tfr=5)
    tab.check("[value=groups]")
    before = tab.inner_text("#showing")
    assert visit(tab.url.partition("#")[2]).inner_text("#showing") == before


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("mean=<b>&sd=6", "Mean age"),
        ("mean=27", "SD"),
        (f"{ENGLAND}x", "R1"),
        (f"{ENGLAND}&tfr=0", "Total"),
    ],
)
def test_a_bad_box_is_named_and_no_figures_are_shown(visit, address, cause):
    tab = visit(address)
    assert tab.inner_text("#problem").startswith(cause)
    assert not tab.is_visible("#results")


def test_the_keyboard_alone_serves(visit):
    tab = visit("mean=27&sd=6")
    for key in [*["Tab"] * 6, "ArrowDown", "ArrowRight", "Enter"]:
        tab.keyboard.press(key)
    assert tab.inner_text("#heading").startswith("Mean 28, SD 6.5:")
    tab.keyboard.press("Tab")
    assert tab.evaluate("document.activeElement.id") == "copy"


@pytest.mark.parametrize(("media", "width"), [("screen", 320), ("print", 680)])
def test_nothing_runs_off_a_phone_or_a_sheet_of_paper(visit, media, width):
    tab = visit(ENGLAND)
    tab.emulate_media(media=media)
    tab.set_viewport_size({"width": width, "height": 700})
    for address in (ENGLAND, "mean=28&sd=6"):
        assert visit(address).evaluate("document.documentElement.scrollWidth") <= width
    assert tab.is_visible("#map") == (media == "screen")


def test_a_grid_of_ones_own(visit, cli, tmp_path):
    grid = "--mean", 27, 28, 0.5, "--sd", 7, 7, 1, "--a0", 9, 18, "--variant", "extended"
    assert cli("tables", "--out", tmp_path, *grid).status == 0
    tab = visit("mean=27.5&sd=7", tmp_path / PAGE.name)
    expected = pd.read_csv(tmp_path / "appendix_b.csv").query("mean == 27.5").loc[:, "f10":"f49"]
    shown = table_in(tab, "#rates table:first-child").to_numpy().T
    assert shown == pytest.approx(expected[:8].to_numpy(), abs=5.1e-7)
    assert "not the paper's Appendix B" in tab.inner_text("header")


def test_a_grid_too_large_for_a_page_leaves_no_earlier_one(cli, tmp_path):
    shutil.copy(PAGE, tmp_path)
    run = cli("tables", "--out", tmp_path, "--mean", 24, 34, 0.05)
    assert (run.status, "a page holds at most 10,000 schedules" in run.err) == (0, True)
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".csv", ".txt"]
