"""What holds for every public name: its help, and its agreement with the command line."""

import argparse
import doctest
import inspect
import io
import re
import typing
import warnings

import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, TOP

import coale_trussell as ct
from coale_trussell.cli.main import COMMANDS, parser_of_commands
from coale_trussell.messages import advice

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")

EXCEPTIONS = {"InputError", "ModelWarning", "SkippedWarning"}
FUNCTIONS = {
    "tables": ["build_table"],
    "schedule": ["schedule", "schedules"],
    "parities": ["parities", "parities_many"],
    "lookup": ["lookup", "lookup_many"],
}
# In Python these are done with the result, which has every table and can draw itself.
OF_THE_OUTPUT = {
    "help",
    "format",
    "output",
    "plot",
    "worst_cases",
    "all_checks",
    "show",
    "out",
    "all_rows",
    "overlay",
}
SWEDEN = EXAMPLES / "sweden-cohort-rates.csv"
BOOTH = EXAMPLES / "booth-standard.csv"


def options_of(command):
    actions = parser_of_commands()._actions
    (commands,) = (x for x in actions if isinstance(x, argparse._SubParsersAction))
    return commands.choices[command]._actions


def keywords_of(command):
    """Each keyword of the command's public functions, with its types."""
    keywords = {}
    for name in FUNCTIONS.get(command, [command.replace("-", "_")]):
        function = inspect.unwrap(getattr(ct, name))
        for keyword, parameter in inspect.signature(function).parameters.items():
            if parameter.kind is parameter.VAR_KEYWORD:
                (options,) = typing.get_args(eval(parameter.annotation, function.__globals__))
                keywords |= {option: [] for option in options.__annotations__}
            else:
                keywords.setdefault(keyword, []).append((parameter, function.__globals__))
    return keywords


def literals_in(kind):
    if typing.get_origin(kind) is typing.Literal:
        return set(typing.get_args(kind))
    return {word for part in typing.get_args(kind) for word in literals_in(part)}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_has_a_keyword_with_the_same_choices(command):
    keywords = keywords_of(command)
    for option in options_of(command):
        if not option.option_strings or option.dest in OF_THE_OUTPUT:
            continue
        keyword = {"ages": "age_range"}.get(option.dest, option.dest)
        assert keyword in keywords
        for parameter, names in keywords[keyword] if option.choices else ():
            kind = parameter.annotation
            kind = eval(kind, names) if isinstance(kind, str) else kind
            assert literals_in(kind) == set(option.choices), keyword


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_has_a_phrase_and_its_default(command):
    for option in options_of(command):
        assert len(option.help.partition("(default")[0].split()) >= 4, option.dest
        if option.option_strings and option.dest != "help":
            assert "(default: " in option.help or "(required)" in option.help, option.dest


def test_advice_knows_every_option_that_a_message_names():
    options = {x.dest.replace("_", "-") for command in COMMANDS for x in options_of(command)}
    sources = (TOP / "src/coale_trussell").rglob("*.py")
    text = "".join(path.read_text("utf-8") for path in sources if path.parent.name != "cli")
    named = {option for option in options - OF_THE_OUTPUT if f"--{option} " in text}
    assert len(named) > 20
    assert named - set(advice.KEYWORDS) == set()


@pytest.mark.parametrize("name", sorted(set(ct.__all__) - EXCEPTIONS))
def test_the_help_is_whole_and_its_example_works(name, monkeypatch):
    monkeypatch.chdir(TOP)
    public = getattr(ct, name)
    text = inspect.getdoc(public)
    sections = ["Examples", "Attributes"]
    if inspect.isfunction(public):
        sections = ["Examples", "Returns", "See Also"]
        sections += ["Raises"] if inspect.signature(public).parameters else []
        sections += ["Warns"] if "data" in inspect.signature(public).parameters else []
        sections += [] if name == "read" else ["References"]
        related = re.findall(r"^(\w+) :", text.partition("\nSee Also\n")[2], re.MULTILINE)
        assert set(related) <= set(ct.__all__)
    assert not re.search(r"docs/|\.md\b", text), "an installed copy has no manual"
    assert [section for section in sections if f"\n{section}\n---" not in text] == []
    if inspect.isfunction(public):
        lines = text.partition("Parameters\n")[2].partition("\nReturns\n")[0].splitlines()
        headings = (line.partition(" :")[0] for line in lines if not line.startswith(" "))
        described = {word.strip("* ") for line in headings for word in line.split(",")}
        assert set(inspect.signature(public).parameters) <= described
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    report = io.StringIO()
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(example, out=report.write)
    assert failed == 0, report.getvalue()
    assert attempted > 1, report.getvalue()


def test_bad_input_raises_the_exported_error_which_is_a_value_error():
    with pytest.raises(ct.InputError, match="a0"):
        ct.schedule(3, 0.5, 1)
    assert issubclass(ct.InputError, ValueError)


@pytest.mark.parametrize(
    ("function", "command", "file"),
    [
        (ct.schedules, "schedule", "parameters.csv"),
        (ct.lookup_many, "lookup", "targets.csv"),
        (ct.lookup_many, "lookup", "made-up-download.csv"),
    ],
)
def test_a_file_gives_the_same_table_in_python(cli, function, command, file):
    printed = cli(command, EXAMPLES / file, "--format", "csv").csv
    table = function(EXAMPLES / file)
    assert list(table.columns) == list(printed.columns)
    rates = printed.filter(regex=r"^f\d")
    assert table[rates.columns].to_numpy() == pytest.approx(rates.to_numpy(), rel=1e-12)


def test_cards_gives_the_commands_pages(cli):
    deck = "      13.5       0.5       1.0\n15.2,0.8,0.3\n"
    assert ct.cards(deck) == cli("cards", stdin=deck).out
    with pytest.raises(ct.InputError, match="line 2"):
        ct.cards("13.5,0.5,1.0\nthirteen\n")


def test_arguments_may_be_written_as_at_the_prompt():
    census = EXAMPLES / "bangladesh-1974.csv"
    by_manual_x = (1.528 + 1.490) / 2
    assert ct.pf(census, ages="20-29").table["K"][0] == pytest.approx(by_manual_x, abs=0.002)
    row = ct.fit(BOOTH, "relational-gompertz", standard="booth").table.loc[0]
    assert row[["alpha", "beta"]].tolist() == pytest.approx([0, 1], abs=1e-3)
    model = ct.schedule(13, 0.5, 0.3, "extended")
    row = ct.fit(model, "relational-gompertz", standard="13,0.5,0.3").table.loc[0]
    assert row[["alpha", "beta"]].tolist() == pytest.approx([0, 1], abs=1e-6)
    assert ct.simulate(women=1e3).table["women"][0] == 1000
    assert ct.sampling(BOOTH, 1e3, model="hadwiger", draws=20, tfr=5).table["women"][0] == 1000


def test_showing_the_back_test_runs_it(cli):
    arguments = "cohort", EXAMPLES / "sweden-cohorts.csv", "--format", "csv"
    shown = cli(*arguments, "--show", "back_test")
    assert (shown.status, shown.out) == (0, cli(*arguments, "--back-test").out)


@pytest.mark.parametrize(
    ("make", "tfr"),
    [
        (lambda: ct.graduate(BOOTH, tfr=6), 6),
        (lambda: ct.fit(BOOTH, "relational-gompertz", tfr=6), 6),
        (lambda: ct.pf(EXAMPLES / "bangladesh-1974.csv"), 7.24),  # Manual X
        (lambda: ct.cohort(EXAMPLES / "bangladesh-parities.csv"), 7.792),  # Booth, Table 6.2
        (lambda: ct.lookup(27.269, 5.672, 0.248, tfr=2.8), 2.8),
        (lambda: ct.schedule(13.5, 0.5, 1, tfr=4.2), 4.2),
        (lambda: ct.schedules({"a0": [13], "k": [0.5], "m": [1], "tfr": [3]}), 3),
    ],
)
def test_a_result_that_holds_rates_can_be_read(make, tfr):
    assert ct.summarize(make())["tfr"].tolist() == pytest.approx([tfr], abs=0.005)


def test_results_of_many_populations_keep_their_identifiers():
    single_years = ct.graduate(SWEDEN, select="1870..1880")
    identifiers = ct.fit(SWEDEN, select="1870..1880").table.iloc[:, 0]
    assert ct.fit(single_years).table.iloc[:, 0].tolist() == identifiers.tolist()
    with pytest.raises(ct.InputError, match="holds no fertility rates"):
        ct.fit(ct.nuptiality(EXAMPLES / "ceylon-married.csv"))


def test_the_results_of_fit_give_back_the_fitted_curve(cli):
    fitted = ct.fit(SWEDEN, select=1870)
    row = fitted.table.loc[0]
    curve = row["tfr"] * ct.rates(row["a0"], row["k"], row["m"], "extended")
    assert curve[16 - 10] == pytest.approx(0.0046, abs=5e-5)
    written = cli("fit", SWEDEN, "--select", 1870, "--format", "csv").out
    first_release = pd.read_csv(io.StringIO(written)).drop(columns=["mean_age", "sd_age"])
    for text in (written, first_release.to_csv(index=False)):
        run = cli("schedule", "-", "--format", "csv", stdin=text)
        assert run.csv.loc[0, "f10":"f49"].tolist() == pytest.approx(curve, abs=1e-12)
    assert ct.schedules(fitted).loc[0, "f10":"f49"].tolist() == pytest.approx(curve, abs=1e-12)
    other = cli("schedule", "-", "--variant", "continuous", stdin=written)
    assert "warning:" in other.err


def warnings_of(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return " ".join(str(warning.message) for warning in caught)


def test_advice_is_in_the_callers_terms_and_never_repeats_the_call(cli):
    ages = np.arange(15, 50)
    rates = pd.Series(
        0.1 * np.exp(-((ages - 19) ** 2) / 6) + 0.1 * np.exp(-((ages - 33) ** 2) / 20), ages
    )
    text = rates.rename("rate").rename_axis("age").to_csv()
    assert "try --model quadratic-spline" in cli("fit", "-", "--model", "hadwiger", stdin=text).err
    in_python = warnings_of(lambda: ct.fit(rates, "hadwiger"))
    assert "try model='quadratic-spline'" in in_python
    assert "--" not in in_python
    of_the_spline = warnings_of(lambda: ct.fit(rates, "quadratic-spline"))
    assert "the fit is poor" in of_the_spline
    assert "quadratic-spline" not in of_the_spline
    with pytest.raises(ct.InputError, match=r"births='all'  # .*\n  births='daughters'"):
        ct.stable(EXAMPLES / "egypt-1997.csv")


def test_the_other_columns_of_a_table_keep_their_types(cli, tmp_path):
    fitted = ct.fit(EXAMPLES / "booth-standard.csv").table
    table = ct.schedules(fitted)
    for name in ("on_bound", "converged", "relative_error"):
        pd.testing.assert_series_equal(table[name], fitted[name])
    cli("fit", EXAMPLES / "booth-standard.csv", "--output", tmp_path / "fit.csv")
    (record,) = cli("schedule", tmp_path / "fit.csv", "--format", "json").json
    assert record["on_bound"] is False
    assert record["relative_error"] == pytest.approx(fitted["relative_error"].item())


def test_identifiers_keep_their_types_and_codes_stay_text():
    ids = {"urban": [True, False], "date": [2010.5, 2011.25], "code": ["007", "1.10"]}
    rates = dict.fromkeys(["15-19", "20-24", "25-29", "30-34", "35-39", "40-44"], 0.1)
    for table in (
        ct.schedules(ids | {"a0": 13, "k": 0.5, "m": 1}),
        ct.lookup_many(ids | {"mean": 27, "sd": 6, "r1": 0.25, "tfr": 2}),
        ct.summarize(pd.DataFrame(ids | rates | {"40-44": 0.01})),
    ):
        assert table[list(ids)].to_dict("list") == ids
