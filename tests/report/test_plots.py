import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES
from matplotlib.figure import Figure

import coale_trussell as ct
from coale_trussell.report.charts.trends import over_time

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
SWEDEN = EXAMPLES / "sweden-cohort-rates.csv"
STANDARD = EXAMPLES / "booth-standard.csv"


@pytest.mark.parametrize(
    ("arguments", "label"),
    [
        (("lookup", "booth-standard.csv"), "observed"),
        (("fit", "sweden-cohort-rates.csv", "--select", "1870..1880"), "Births per woman per year"),
        (("compare", "booth-standard.csv"), "Observed minus fitted share"),
        (("compare", "sweden-cohort-rates.csv"), "Relative error (%)"),
        (("graduate", "booth-standard.csv"), "graduated"),
        (("cohort", "bangladesh-parities.csv"), "Children ever born per woman"),
        (("marital", "made-up-births.csv"), "Births per married woman per year"),
        (("nuptiality", "ceylon-married.csv"), "Proportion ever married"),
        (("history", "bangladesh-history.csv"), "tfr 0-4 = 7.140"),
        (("standard", "model-schedules.csv"), "Share of total fertility"),
        (("simulate", "--women", 99), "Share of women"),
        (("sampling", "made-up-village.csv", "--women", 9, "--draws", 10), "p10 to p90"),
        (("stable", "egypt-1997.csv", "--births", "daughters"), "nrr = 1.527"),
        (("parities", 0.176, 1.236, 2.738), "observed average parity"),
    ],
)
def test_plots_are_labelled(cli, tmp_path, monkeypatch, arguments, label):
    monkeypatch.chdir(EXAMPLES)
    assert cli(*arguments, "--plot", tmp_path / "plot.svg").status == 0
    drawn = (tmp_path / "plot.svg").read_text()
    assert "Age (years)" in drawn
    assert label in drawn


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF")])
def test_plot_formats(cli, tmp_path, suffix, start):
    cli("schedule", 13, 1, 1, "--plot", tmp_path / f"plot.{suffix}")
    assert (tmp_path / f"plot.{suffix}").read_bytes().startswith(start)


def test_a_plot_that_cannot_be_written_is_refused_before_the_work(cli, tmp_path):
    assert cli("schedule", 13, 1, 1, "--plot", "plot.gif").refused(".png, .svg or .pdf")
    assert cli("schedule", 13, 1, 1, "--plot", tmp_path / "no/plot.png").refused("no folder")


def test_each_panel_has_its_own_estimates():
    rates = ct.marital_fertility(
        [20, 25, 30, 35, 40], [[0.9], [0.7]], [[0.2], [1.1]], "coale-trussell"
    )
    figure = ct.marital(rates, ages=range(20, 45, 5)).plot()
    assert figure.get_suptitle() == "Marital fertility by method ols"
    assert [axes.get_title() for axes in figure.axes] == [
        "0\nM = 0.900, m = 0.200; error 0.0%",
        "1\nM = 0.700, m = 1.100; error 0.0%",
    ]


def test_shares_are_labelled_as_shares():
    for function in (ct.fit, ct.graduate, ct.compare):
        assert function(STANDARD).plot().axes[0].get_ylabel().startswith("Share")
        assert function(STANDARD, tfr=6).plot().axes[0].get_ylabel().startswith("Births")
    assert ct.schedule(13, 1, 1).plot().axes[0].get_ylabel().startswith("Share")


def test_a_projection_is_dashed_from_the_last_observation():
    fitted, projected, _ = ct.cohort(EXAMPLES / "bangladesh-parities.csv").plot().axes[0].lines
    assert (fitted.get_linestyle(), projected.get_linestyle()) == ("-", "--")
    assert (fitted.get_xdata()[-1], projected.get_xdata()[0]) == (37, 37)


def test_unfinished_cohorts_are_dashed_over_time():
    cohorts = pd.read_csv(EXAMPLES / "sweden-cohorts.csv")
    cohorts.loc[7:, ["40", "45", "50"]] = np.nan
    seen, projected, warned = ct.cohort(cohorts).plot().axes[2].lines
    assert warned.get_marker() == "x"
    assert (projected.get_linestyle(), projected.get_color()) == ("--", seen.get_color())
    assert projected.get_xdata().tolist() == [1905, 1910, 1915]


def band_at(axes, age):
    corners = axes.collections[0].get_paths()[0].vertices
    values = corners[np.abs(corners[:, 0] - age) < 0.11, 1]
    return values.min(), values.max()


@pytest.mark.parametrize("command", ["fit", "marital", "nuptiality"])
def test_a_band_is_as_wide_as_fits_to_repeated_samples_vary(command):
    ages, random = np.arange(20, 45), np.random.default_rng(1)
    if command == "nuptiality":
        counts = random.binomial(
            500, ct.CoaleMcNeil(16, 0.8, 0.9).ever_married(ages + 0.5), (300, 25)
        )
        options = {"kind": "ever-married", "sample": "cross-section"}
    else:
        true = (
            ct.hadwiger(ages + 0.5, 2, 3, 28)
            if command == "fit"
            else ct.marital_fertility(ages, 0.8, 1)
        )
        counts = random.poisson(500 * true, (300, 25))
        options = {"method": "poisson"} | ({"model": "hadwiger"} if command == "fit" else {})
    result = getattr(ct, command)(counts, ages=ages, exposure=500, **options)
    spread = result.details["fitted"].query("age == '33'")["fitted"].std()
    fits_well = int(result.table["dispersion"].eq(1).idxmax())  # or its band would be widened
    alone = getattr(ct, command)(counts[fits_well], ages=ages, exposure=500, **options)
    low, high = band_at(alone.plot().axes[0], 33.5)
    assert high - low == pytest.approx(2 * 1.96 * spread, rel=0.2)


def test_a_series_in_time_shows_its_parameters_unless_a_few_are_selected():
    result = ct.fit(SWEDEN, "relational-gompertz")
    panels = result.plot().axes
    assert [x.get_ylabel() for x in panels] == [
        "alpha",
        "beta",
        "Total fertility",
        "Relative error (%)",
    ]
    assert panels[1].lines[0].get_xydata() == pytest.approx(
        result.table[["cohort", "beta"]].to_numpy()
    )
    selected = ct.fit(SWEDEN, select="1870..1880").plot().axes
    assert [x.get_title().split("\n")[0] for x in selected] == ["1870", "1875", "1880"]


def test_places_have_a_line_each_and_periods_stand_at_their_middle():
    rates = pd.read_csv(SWEDEN)[:6].drop(columns="cohort")
    frame = rates.assign(place=[*"AAABBB"], period=["1955-1960", "1950-1955", "1960-1965"] * 2)
    lines = ct.fit(frame, "hadwiger").plot().axes[0].lines
    assert [(x.get_label(), *x.get_xdata()) for x in lines] == [
        (x, 1952.5, 1957.5, 1962.5) for x in "AB"
    ]


def test_one_population_goes_on_the_users_axes():
    figure = Figure()
    axes, schedule = figure.add_subplot(), ct.schedule(13, 1, 1, tfr=4)
    assert schedule.plot(ax=axes) is figure
    assert axes.lines[0].get_ydata() == pytest.approx(schedule.rates)
    assert ct.pf(EXAMPLES / "bangladesh-1974.csv").plot(ax=axes) is figure
    assert figure.axes == [axes]
    with pytest.raises(ValueError, match="one population"):
        ct.fit(SWEDEN).plot(ax=axes)


def test_a_figure_shows_in_a_notebook_and_keeps_text_as_text():
    frame = pd.read_csv(SWEDEN)[:2].assign(cohort=["$\\frac{$", "_b"])
    assert ct.fit(frame).plot()._repr_png_().startswith(b"\x89PNG")


def test_plotting_from_threads_leaves_the_settings_and_repeats_its_bytes(tmp_path):
    result, paths = (
        ct.fit(STANDARD),
        [tmp_path / f"{i}.{x}" for i in range(3) for x in ("svg", "pdf")],
    )

    def settings():
        return {x: matplotlib.rcParams[x] for x in matplotlib.rcParams if x != "backend"}

    result.plot(paths[0])
    before, filters = settings(), list(warnings.filters)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(result.plot, paths))
    assert (settings(), warnings.filters) == (before, filters)
    assert len({path.read_bytes() for path in paths}) == 2
    assert ">observed</text>" in paths[0].read_text()


@pytest.mark.parametrize("sign", [1, -1])
def test_ordinary_values_with_a_warning_stay_on_the_scale(sign):
    values = sign * np.array([0.4, 0.5, 0.9, 1.6, 2.4, 3.5, 2.9, 60])
    table = {"m": values, "warning": np.array(["", ""] + ["poor"] * 6)}
    years = {"year": list(map(str, range(1950, 1990, 5)))}
    (panel,) = over_time("", years, ["year"], table, {"m": "m"}, selected=False).panels
    low, high = panel.limits
    assert ((low < values) & (values < high)).tolist() == [True] * 7 + [False]


def test_estimates_with_a_warning_are_marked_and_do_not_set_the_scale():
    planted = {1950: 0.5, 1960: 0.6, 1970: 0.7, 1980: 9}
    ages = np.arange(12, 50)
    rates = {year: 3 * ct.rates(14, k, 1.5) for year, k in planted.items()}
    with pytest.warns(ct.ModelWarning, match="no demographic meaning"):
        figure = ct.fit(pd.DataFrame(rates, pd.Index(ages, name="age"))).plot()
    panels = {axes.get_ylabel(): axes for axes in figure.axes}
    assert panels["marriage_mean"].get_ylim()[1] < 25  # though that of 1980 is 116
    for label, marker in ("marriage_mean", "^"), ("Total fertility", "x"):
        (marks,) = (line for line in panels[label].lines if line.get_marker() == marker)
        assert marks.get_xdata().tolist() == [1980]


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_an_interval_between_censuses_is_drawn_at_its_middle():
    census = pd.read_csv(EXAMPLES / "made-up-censuses.csv").query("year == 2000")
    frame = pd.concat(census.assign(year=year) for year in (1980.5, 1990.5, 2000, 2005))
    axes = ct.pf(frame, censuses="year").plot().axes[0]
    assert axes.lines[0].get_xdata().tolist() == [1985.5, 1995.25, 2002.5]


def test_schedules_overlay_as_matplotlibs_own_lines_do():
    axes = Figure().add_subplot()
    ct.schedule(15, 0.4, 0).plot(ax=axes)
    peaked = ct.schedule(15, 0.4, 3)
    peaked.plot(ax=axes, label="control")
    peaked.plot(ax=axes, color="red", linestyle="--", label="again")
    assert axes.get_ylim()[0] == 0
    assert axes.get_ylim()[1] > peaked.rates.max()
    assert [line.get_color() for line in axes.lines] == ["#1f77b4", "#ff7f0e", "red"]
    names = [text.get_text() for text in axes.get_legend().get_texts()]
    assert names == ["a0 = 15, k = 0.4, m = 0", "control", "again"]


def test_a_files_schedules_on_one_pair_of_axes(cli, tmp_path):
    file = EXAMPLES / "parameters.csv"
    assert cli("schedule", file, "--overlay").refused("needs --plot")
    assert cli("schedule", file, "--overlay", "--plot", tmp_path / "x.svg").status == 0
    drawing = (tmp_path / "x.svg").read_text()
    assert (drawing.count('id="axes_'), drawing.count("Peru m")) == (1, 3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "file", "pages"),
    [
        ("schedule", "booth-33.csv", 3),
        ("fit", "made-up-download.csv", 2),  # the trends, and then eight panels
        ("compare", "made-up-download.csv", 3),
    ],
)
def test_a_pdf_has_every_population(cli, tmp_path, command, file, pages):
    assert (
        "a .pdf file has a panel for each"
        in cli(command, EXAMPLES / file, "--plot", tmp_path / "x.png").err
    )
    assert cli(command, EXAMPLES / file, "--plot", tmp_path / "x.pdf").status == 0
    assert (tmp_path / "x.pdf").read_bytes().count(b"/Type /Page ") == pages


def test_a_pdf_says_where_it_stops(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("coale_trussell.report.plots.MOST_IN_A_PDF", 2)
    run = cli("schedule", EXAMPLES / "booth-33.csv", "--plot", tmp_path / "x.pdf")
    assert "warning: a PDF has at most 2 populations" in run.err
