"""tables/appendix_b.html in headless Chromium, against `lookup`."""

import io
import re
import shutil
import warnings
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from browser import PAGE

import coale_trussell as ct

pytestmark = pytest.mark.slow

ENGLAND = "mean=27.269&sd=5.672&r1=0.248"
RATES = [45.2, 177, 181.5, 103, 49, 13, 0.9]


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


def seeded_targets():
    """Targets inside the table, around it, on its grid, on its rim as printed, and far outside."""
    random, table = np.random.default_rng(20), ct.table()[["mean", "sd", "r1"]]
    cells = table.groupby(["mean", "sd"])["r1"]
    rim = table.loc[[*cells.idxmin(), *cells.idxmax()]].sample(50, random_state=20).to_numpy()
    near = table.sample(90, random_state=20).to_numpy() + random.normal(
        0, [0.4, 0.2, 0.01], (90, 3)
    )
    around = random.uniform([23, 3.5, 0], [35, 8, 0.8], (120, 3))
    on_the_grid = (around[:30] * [2, 4, 20]).round() / [2, 4, 20]
    outside = random.uniform([15, 1, 0], [45, 15, 3], (40, 3))
    whole = np.abs(
        np.vstack([near, around[30:], on_the_grid, rim[:15], rim[15:].round(4), outside])
    )
    return whole.tolist() + [[mean, sd, None] for mean, sd, _ in [*around[:30], *outside[:10]]]


def looked_up(*target):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ct.ModelWarning)
        try:
            return ct.lookup(*target)
        except ct.InputError as refusal:
            return refusal


ANSWERS = """targets => targets.map((target) => {
    ["mean", "sd", "r1"].forEach((box, i) => { byId(box).value = target[i] ?? ""; });
    show();
    const texts = ["heading", "warning", "problem", "about"].map((id) => byId(id).textContent);
    return [shown?.csv, ...texts];
})"""


def test_the_schedule_is_lookups_on_340_targets(visit):
    targets, kinds = seeded_targets(), Counter()
    answers = visit().evaluate(ANSWERS, targets)
    for target, (csv, heading, warning, problem, about) in zip(targets, answers, strict=True):
        expected = looked_up(*target)
        if isinstance(expected, ct.InputError):
            kinds["refused"] += 1
            limits = str(expected).partition("reached: ")[2].partition(". ")[0].partition(";")[0]
            assert csv is None, target
            assert heading[:11] == "No schedule", target
            assert limits in problem, target
            continue
        kinds[expected.method] += 1
        kinds["distant"] += expected.distant_rows
        is_the_papers = expected.method == "interpolate" and not expected.distant_rows
        assert ("paper's" in about) == is_the_papers, target
        row = pd.read_csv(io.StringIO(csv)).loc[0]
        assert (row["method"], row["distant_rows"]) == (expected.method, expected.distant_rows)
        assert row["f12":"f49"].tolist() == pytest.approx(expected.rates, abs=1e-6), target
        weights = list(map(float, re.findall(r"(\S+) x", str(row["rows"]))))
        assert weights == pytest.approx([x.weight for x in expected.rows], abs=1e-6), target
        assert ("not one of the 1974" in about) == (expected.method == "empirical"), target
        sentences = expected.warning.replace("; ", ". ")
        assert warning.lower().rstrip(".") == sentences.lower(), target
    assert len(targets) == 340
    assert min(kinds[kind] for kind in ("interpolate", "empirical", "distant", "refused")) >= 15


def test_england_and_wales_has_the_papers_weights(visit):
    tab = visit(ENGLAND)
    weights = table_in(tab, "#corners")["Weight"].round(3).to_dict()
    assert weights == {"27, 6.0": 0.031, "28, 6.0": 0.269, "27, 5.5": 0.700}
    assert table_in(tab, "#used")["Weight"].sum() == pytest.approx(1, abs=3e-6)
    assert "method interpolate" in tab.inner_text("#about")
    tab.get_by_label("smoothly adjusted").click()
    adjusted = ct.lookup(27.269, 5.672, 0.248, "adjust").rates
    assert table_in(tab, "#rates")["Rate"].to_numpy() == pytest.approx(adjusted, abs=5.1e-7)


def test_pasted_rates_give_what_lookup_gives_for_a_file(visit):
    expected = ct.lookup_many(RATES, ages=range(15, 50, 5)).loc[0]
    per_thousand, per_woman = list(map(str, RATES)), [f"{x / 1000:.4f}" for x in RATES]
    tab = visit()
    for cells, unit in ((per_thousand, "per thousand women"), (per_woman, "per woman")):
        with_commas = [cell.replace(".", ",") for cell in cells]
        texts = [
            mark.join(x) for mark in ("\t", "\r\n", " ", "; ", ", ") for x in (cells, with_commas)
        ]
        for text in (*texts, ",".join(cells), " \n".join(cells) + "\n\n"):
            type_in(tab, pasted=text)
            assert f"births {unit} per year" in tab.inner_text("#about-pasted"), text
            rates = table_in(tab, "#rates")["Rate"].tolist()
            assert rates == pytest.approx(expected["f12":"f49"].tolist(), abs=5.1e-7), text
    boxes = [float(tab.input_value(f"#{box}")) for box in ("mean", "sd", "r1", "tfr")]
    assert boxes == pytest.approx(expected[["mean", "sd", "r1", "tfr"]].tolist(), abs=1e-6)
    assert tab.locator("#curves circle").count() == 7
    type_in(tab, mean=28)
    assert (tab.input_value("#pasted"), tab.locator("#curves circle").count()) == ("", 0)


def row(cells):
    return "\t".join(map(str, cells)) + "\n"


def column(*columns):
    return "".join(map(row, zip(*columns, strict=True)))


GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]


def test_an_r1_in_per_cent(visit):
    for method in ("default", "nearest"):
        assert "give 0.248" in visit(f"mean=27&sd=6&r1=24.8&method={method}").inner_text("#warning")


def test_on_a_phone_the_answer_is_in_view_and_tab_follows_the_layout(visit):
    tab = visit()
    tab.set_viewport_size({"width": 360, "height": 640})

    def in_view(selector):
        box = tab.locator(selector).bounding_box()
        return box["y"] >= -1 and box["y"] + box["height"] <= 640

    assert visit(ENGLAND) and in_view("#heading") and in_view("#about")
    type_in(tab, pasted=column(GROUPS, RATES))
    assert all(map(in_view, ("#about-pasted", "#unit", "#heading")))
    tab.get_by_label("Mean 26, SD 6:").click()
    assert in_view("#heading") and in_view("#curves")
    tab.focus("#mean")
    tops = []
    while not tab.evaluate("Boolean(document.activeElement.closest('#map'))"):
        tab.keyboard.press("Tab")
        tops.append(tab.evaluate("document.activeElement.getBoundingClientRect().top + scrollY"))
    assert len(tops) > 8 and np.diff(tops).min() > -5


def test_the_nearest_rows_are_lookups(visit, cli):
    tab, random = visit("method=nearest"), np.random.default_rng(1)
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
@pytest.mark.parametrize("top", [None, 5])
def test_shown_copied_and_downloaded_rates_are_lookups(visit, cli, ages, first, last, top):
    tab = visit(f"{ENGLAND}&tfr=2,8&ages={ages}")
    if top:
        tab.get_by_label("the nearest rows").click()
    command = "lookup", "--mean", 27.269, "--sd", 5.672, "--r1", 0.248, "--tfr", 2.8
    expected = cli(*command, *(["--top", top] if top else []), "--format", "csv").csv
    rates = expected.loc[:, first:last].to_numpy()
    assert pytest.approx(rates, abs=5.1e-7) == table_in(tab, "#rates").to_numpy().T
    with tab.expect_download() as download:
        tab.click("#download")
    text = download.value.path().read_text()
    saved = pd.read_csv(io.StringIO(text))
    if not top:
        texts = ["method", "rows", "distant_rows"]
        assert saved.loc[0, texts].equals(expected.loc[0, texts])
        saved = saved.drop(columns=texts)
    saved = saved.drop(columns=["about", "warning"])
    assert saved.to_numpy() == pytest.approx(expected[saved.columns].to_numpy(), abs=1e-6)
    tab.click("#copy")
    tab.get_by_text("Copied.").wait_for()
    last_table = tab.evaluate("navigator.clipboard.readText()").split("\n\n")[-1]
    copied = pd.read_csv(io.StringIO(last_table), sep="\t", skiprows=1, index_col=0)
    assert pytest.approx(rates, abs=5.1e-7) == copied.to_numpy().T
    assert cli("fit", "-", "--format", "csv", stdin=text).csv["tfr"].tolist() == pytest.approx(
        [2.8] * (top or 1), abs=0.01
    )


@pytest.mark.parametrize("method", ["default", "empirical", "adjust", "nearest"])
@pytest.mark.parametrize(
    "boxes",
    [{"mean": 29.1, "sd": 6.2, "r1": 0.2, "tfr": 5}, {"pasted": "\t".join(map(str, RATES))}],
)
def test_the_address_restores_the_view(visit, boxes, method):
    tab = visit()
    type_in(tab, **boxes)
    tab.check(f"[value={method}]")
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


def test_a_typed_total_scales_the_paste_and_back_returns_to_the_last_look_up(visit):
    tab = visit(ENGLAND)
    type_in(tab, pasted=row(RATES))
    tab.fill("#tfr", "")
    tab.keyboard.type("4.25")
    assert tab.input_value("#pasted") == row(RATES)
    assert table_in(tab, "#rates")["Rate"].sum() == pytest.approx(4.25, abs=1e-4)
    assert "tfr=4.25" in tab.url
    tab.go_back()
    tab.get_by_text("total fertility of 2.848").wait_for()
    tab.go_back()
    tab.get_by_text("The schedule with mean 27.269").wait_for()


def test_the_paper_and_the_file_say_what_the_screen_says(visit, cli):
    for address in ("pasted=45+177+181+103+49+13+1&tfr=4", "mean=31&sd=5", "mean=23&sd=6&r1=0.9"):
        for method in ("default", "nearest"):
            tab = visit(f"{address}&method={method}")
            saved = " ".join(map(str, pd.read_csv(io.StringIO(tab.evaluate("shown.csv"))).loc[0]))
            for part in ("heading", "about", "assumed", "warning", "problem"):
                assert tab.text_content(f"#{part}") in saved, (address, method, part)
    tab = visit("pasted=45+177+181+103+49+13+1")
    read_back = cli("read", "-", "--format", "csv", stdin=tab.evaluate("shown.csv")).csv
    assert read_back["rate"].sum() == pytest.approx(2.845)
    assert "which is good" in tab.inner_text("#about")
    tab.emulate_media(media="print")
    assert "taken to be ages 15-49" in tab.inner_text("main")


def test_a_copy_has_the_browsers_decimal_mark_and_the_visitors_rates(browser):
    tab = browser.new_page(locale="de-DE")
    tab.goto(f"{PAGE.as_uri()}#pasted=45+177+18.1+103+49+13+1")
    copied = tab.evaluate("forASpreadsheet()")
    tab.close()
    assert "\n20–24\t0,177000\n" in copied
    assert "match is poor" in copied


def test_the_script_has_nothing_that_safari_14_lacks():
    page = PAGE.read_text(encoding="utf-8")
    newer = [
        "(?<",
        ".at(",
        ".findLast",
        ".toSorted(",
        "structuredClone",
        "Object.hasOwn",
        "static {",
    ]
    assert [x for x in newer if x in page] == []


def test_the_keyboard_alone_serves(visit):
    tab = visit("mean=27&sd=6")
    for key in [*["Tab"] * 7, "ArrowDown", "ArrowRight", "Enter"]:
        tab.keyboard.press(key)
    assert tab.inner_text("#heading").startswith("Mean 28, SD 6.5:")
    for _ in range(2):  # the methods, and then the buttons
        tab.keyboard.press("Tab")
    assert tab.evaluate("document.activeElement.id") == "copy"


@pytest.mark.parametrize(("media", "width"), [("screen", 320), ("print", 680)])
def test_nothing_runs_off_a_phone_or_a_sheet_of_paper(visit, media, width):
    tab = visit(ENGLAND)
    tab.emulate_media(media=media)
    tab.set_viewport_size({"width": width, "height": 700})
    for address in (ENGLAND, "mean=28&sd=6", "pasted=45+177+181+103+49+13+1"):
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
    type_in(tab, r1=0.5)
    assert "nearest to" in tab.inner_text("#heading")
    assert not tab.is_visible("#methods")


def test_a_grid_too_large_for_a_page_leaves_no_earlier_one(cli, tmp_path):
    shutil.copy(PAGE, tmp_path)
    run = cli("tables", "--out", tmp_path, "--mean", 24, 34, 0.05)
    assert run.status == 0
    assert "a page holds at most 10,000 schedules" in run.err
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".csv", ".txt"]


def test_the_saved_rows_carry_the_warning_that_they_are_far_from_the_target(visit):
    tab = visit("mean=21&sd=7.4&r1=0.9&method=nearest")
    problem = tab.inner_text("#problem")
    saved = pd.read_csv(io.StringIO(tab.evaluate("shown.csv")))
    assert "far" in problem
    assert saved["warning"].str.contains(problem, regex=False).all()


def test_back_passes_over_half_typed_targets(visit):
    tab = visit("mean=28&sd=6&r1=0.3")
    for box, text in {"mean": "26.5", "sd": "5.5", "r1": "0.35"}.items():
        tab.locator(f"#{box}").select_text()
        tab.keyboard.type(text)
    tab.go_back()
    assert [tab.input_value(f"#{box}") for box in ("mean", "sd", "r1")] == ["28", "6", "0.3"]


def test_a_total_fertility_per_thousand_is_warned_of(visit):
    assert "type 2.8" in visit("mean=28&sd=6&r1=0.3&tfr=2800").inner_text("#warning")
    assert visit("mean=28&sd=6&r1=0.3&tfr=2.8").inner_text("#warning") == ""


def retype(tab, **boxes):
    for box, text in boxes.items():
        tab.locator(f"#{box}").select_text()
        tab.keyboard.type(text)


def look_ups_before(tab, count):
    """Go back so many times, and list what the boxes hold each time."""
    seen = []
    for _ in range(count):
        tab.go_back()
        seen.append(" ".join(tab.input_value(f"#{box}") for box in ("mean", "sd", "r1")))
    return seen


def test_back_keeps_each_finished_look_up_when_only_one_box_changes(visit):
    tab = visit("mean=28&sd=6&r1=0.3")
    retype(tab, mean="26.5", sd="5.5", r1="0.35")
    retype(tab, r1="0.4")
    retype(tab, mean="27")
    retype(tab, r1="0.25")
    expected = ["27 5.5 0.4", "26.5 5.5 0.4", "26.5 5.5 0.35", "28 6 0.3"]
    assert look_ups_before(tab, 4) == expected


def test_the_address_changes_under_100_times_in_30_seconds_and_catches_up(visit):
    tab = visit()
    tab.clock.install()
    tab.evaluate("""() => {
        window.changes = 0;
        for (const name of ["pushState", "replaceState"]) {
            const real = history[name].bind(history);
            history[name] = (...x) => (window.changes++, real(...x));
        }
    }""")
    for step in range(150):
        tab.fill("#tfr", str(2 + step / 100))
    assert tab.evaluate("changes") < 100
    tab.clock.fast_forward(31_000)
    assert "tfr=3.49" in tab.evaluate("location.hash")


def test_on_a_phone_the_map_is_found_from_the_top_and_r1_stays_in_view(visit):
    tab = visit()
    tab.set_viewport_size({"width": 320, "height": 640})
    tab.click("#to-map")
    assert 0 <= tab.locator("#map").bounding_box()["y"] < 320
    tab.get_by_label("Mean 26, SD 6:").click()
    for scrolled in (0, 500):
        tab.eval_on_selector("#schedules", f"x => x.parentElement.scrollLeft = {scrolled}")
        box = tab.locator("#schedules thead th", has_text=re.compile("^R1$")).bounding_box()
        assert box["x"] >= 0 and box["x"] + box["width"] <= 320


@pytest.mark.parametrize("forced", ["active", "none"])
def test_the_plot_can_be_read_in_dark_colours(visit, forced):
    tab = visit("pasted=45+177+181+103+49+13+1")
    tab.emulate_media(color_scheme="dark", forced_colors=forced)

    def brightness(selector, style):
        colour = tab.eval_on_selector(selector, f"x => getComputedStyle(x).{style}")
        return np.mean(list(map(float, re.findall(r"[\d.]+", colour)))[:3])

    assert brightness("body", "backgroundColor") < 40
    for selector, style in (("text", "fill"), ("circle", "fill"), ("polyline", "stroke")):
        assert brightness(f"#curves {selector}", style) > 140
