"""Mean parities from a census table. The figures for Kenya were computed independently."""

import io

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, INPUTS, outside
from limits import followed, said

import coale_trussell as ct

KENYA = {
    "omit": [0.3548, 1.7379, 3.3740, 4.8990, 6.4226, 7.2851, 7.7030],
    "childless": [0.2350, 1.4829, 3.1256, 4.6295, 6.1347, 6.9756, 7.3615],
    "el-badry": [0.2413, 1.5226, 3.2093, 4.7535, 6.2990, 7.1624, 7.5586],
}
# The table was made from these, with beta = 0.03.
FILE, TRUE = INPUTS / "women-by-parity.csv", [0.283, 1.532, 2.849, 4.185, 5.214, 6.034, 6.453]
WIDE = pd.read_csv(FILE)
BIRTHS = WIDE.columns[-1]
LONG = WIDE.drop(columns=BIRTHS).melt("Age", var_name="children ever born", value_name="women")


def parities(data, *arguments, **options):
    data = io.StringIO(data) if isinstance(data, str) else data
    return ct.mean_parities(data, *arguments, **options).table["parity"].tolist()


@pytest.mark.parametrize("treatment", [None, *KENYA])
def test_kenya(treatment):
    result = ct.mean_parities(
        outside("data/kenya-1989-parities.csv"), treatment, implausible="keep"
    )
    assert result.table["parity"].tolist() == pytest.approx(
        KENYA[treatment or "el-badry"], abs=5e-5
    )
    (done,) = result.details["treatment"].itertuples()
    assert done.not_stated == (treatment or "el-badry")
    assert (done.beta, done.gamma, done.r_squared) == pytest.approx((0.02608, 0.6213, 0.9994), 2e-4)


def test_in_cambodia_they_are_few_and_are_left_out():
    result = ct.mean_parities(outside("data/cambodia-2008-parities.csv"))
    assert "980 women with implausible parities are taken as not stated" in result.notes
    assert result.details["treatment"]["not_stated"].item() == "omit"


def two_rows_of_heading():
    names = [x if not x.isdigit() else "" for x in WIDE]
    names[2] = "Number of children ever born"
    numbers = [x if x.isdigit() else "" for x in WIDE]
    return (
        f"Table 7\n{','.join(names)}\n{','.join(numbers)}\n{WIDE.to_csv(index=False, header=False)}"
    )


FORMS = {
    "wide": WIDE,
    "numbers as headings": WIDE.rename(columns=lambda x: int(x) if x.isdigit() else x),
    "words": WIDE.rename(
        columns=lambda x: {"0": "None"}.get(x, f"{x} children" * x.isdigit() or x)
    ),
    "prefixes": WIDE.rename(columns=lambda x: f"ceb_{x}" if x.isdigit() else x),
    "dashes": WIDE.astype(str).replace("0", "-").to_csv(index=False),
    "spanish": WIDE.rename(
        columns={
            "Age": "Edad",
            "Not stated": "Ignorado",
            "Total women": "Total",
            BIRTHS: "Nacimientos",
            "20": "20 y más",
        }
    ),
    "two rows of heading": two_rows_of_heading(),
    "a row of totals": WIDE.to_csv(index=False)
    + "Total,"
    + ",".join(map(str, WIDE.iloc[:, 1:].sum())),
    "with a mean": WIDE.assign(**{"Mean CEB": TRUE}),
    "with the numbers of its rows": WIDE.to_csv(),
    "as R names the columns": WIDE.rename(columns=lambda x: f"X{x}" if x.isdigit() else x),
    "long": LONG,
    "long, as text": LONG.to_csv(index=False, sep=";"),
    "long, without zeros": LONG[LONG["women"] > 0].sort_values("Age"),
    "long, in other words": LONG.set_axis(["ikä", "lapsia", "lkm"], axis=1),
    "ages across": WIDE.set_index("Age").T.rename_axis("Children").to_csv(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_the_table(form):
    assert parities(FORMS[form]) == pytest.approx(TRUE, abs=5e-4)


@pytest.mark.parametrize("table", [WIDE, LONG], ids=["wide", "long"])
def test_many_populations_of_which_one_has_a_fault(table):
    places = [table.assign(place=name, year=2010) for name in ("Orlo", "Vesk", "Ardia")]
    places[1].iloc[1, 2] = -5
    with pytest.warns(ct.SkippedWarning, match=r"Vesk.*-5 is negative"):
        result = ct.mean_parities(pd.concat(places))
    assert result.table["place"].unique().tolist() == ["Orlo", "Ardia"]
    assert result.table["parity"].tolist() == pytest.approx(TRUE * 2, abs=5e-4)
    assert parities(pd.concat(places), select="Ardia") == pytest.approx(TRUE, abs=5e-4)


def test_columns_of_a_long_table_may_be_populations_or_births():
    result = ct.mean_parities(
        LONG.rename(columns={"women": "Urban"}).assign(Rural=2 * LONG["women"])
    )
    assert result.table["parity"].tolist() == pytest.approx(TRUE * 2, abs=5e-4)
    rates = (WIDE[BIRTHS] / WIDE["Total women"]).tolist()
    repeated = LONG.merge(WIDE[["Age", BIRTHS]])
    assert ct.mean_parities(repeated).table["rate"].tolist() == pytest.approx(rates)
    classes = LONG[LONG["children ever born"] != "Total women"]
    by_class = classes.assign(births=classes["women"] / 10)
    assert ct.mean_parities(by_class).table["rate"].tolist() == pytest.approx([0.1] * 7)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("treatment", "tfr"), [(None, 6.072), ("omit", 6.259), ("childless", 5.89)]
)
def test_the_other_functions_read_the_result(cli, treatment, tfr):
    result = ct.mean_parities(FILE, treatment, implausible="keep")
    assert ct.pf(result).table["tfr"].item() == pytest.approx(tfr, abs=5e-4)
    text = cli(
        "mean-parities",
        FILE,
        "--not-stated",
        treatment or "el-badry",
        "--implausible",
        "keep",
        "--format",
        "csv",
    ).out
    for name, function in ("pf", ct.pf), ("parities", ct.parities_many), ("cohort", ct.cohort):
        table = getattr(found := function(result), "table", found).select_dtypes(float)
        piped = cli(name, "-", "--format", "csv", stdin=text).csv[table.columns]
        assert piped.to_numpy() == pytest.approx(table.to_numpy(), nan_ok=True, abs=1e-6)


def test_parities_alone_are_not_read_as_rates():
    assert "cumulative" in said(ct.fit, ct.mean_parities(LONG))


def test_the_worked_example_recovers_its_total_of_six():
    result = ct.pf(ct.mean_parities(EXAMPLES / "made-up-women.csv")).table
    assert result["tfr"].item() == pytest.approx(6, rel=0.01)


@pytest.mark.parametrize("command", ["pf", "cohort", "fit"])
@pytest.mark.parametrize("form", [WIDE.drop(columns=BIRTHS), LONG], ids=["wide", "long"])
def test_the_other_commands_name_this_one(cli, command, form):
    assert cli(command, "-", stdin=form.to_csv(index=False)).refused("`mean-parities`")


def test_total_children_beside_women_who_are_not_stated():
    file = INPUTS / "parity-not-stated.csv"
    with pytest.warns(ct.ModelWarning, match=r"0\.2405 if those women are childless, and 0\.2830"):
        assert parities(file) == pytest.approx(TRUE, abs=5e-4)
    with pytest.warns(ct.ModelWarning, match="ct.mean_parities"):
        assert ct.pf(file).table["tfr"].item() == pytest.approx(6.072, abs=5e-4)
    assert "needs the childless" in said(ct.mean_parities, file, "el-badry")


def test_many_who_are_not_stated_and_a_line_that_does_not_fit():
    table = WIDE.drop(columns="Total women").assign(**{"Not stated": [9, 50, 5, 40, 8, 30, 2]})
    table["Not stated"] *= 1000
    assert "El-Badry's line does not fit" in said(ct.mean_parities, table)
    assert said(ct.mean_parities, table, "omit") == ""


@pytest.mark.parametrize("label", ["10+", "10 or more", ">9", "≥10", "X10."])
def test_an_open_class(label):
    table = WIDE.drop(columns=WIDE.loc[:, "10":"20"]).assign(
        **{label: WIDE.loc[:, "10":"20"].sum(axis=1)}
    )
    counts = WIDE.loc[:, "0":"20"].to_numpy()
    children = [reference.children_with_an_open_class([*x[:10], x[10:].sum()]) for x in counts]
    found = ct.mean_parities(table, "childless", implausible="keep")
    assert found.table["parity"].tolist() == pytest.approx(
        (children / WIDE["Total women"]).tolist()
    )
    assert any("10 or more were estimated" in note for note in found.notes)
    table["Total children ever born"] = counts @ np.arange(21)
    assert parities(table) == pytest.approx(TRUE, abs=5e-4)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (WIDE.replace(124109, -124109), "row 1, column 1: -124109 is negative"),
        (
            WIDE.replace(124109, 124909),
            "age 15-19: the classes add up to 600,800 women, but the total is 600,000",
        ),
        (WIDE.drop(columns="Not stated"), "if the rest are not stated"),
        (WIDE.rename(columns={"Not stated": "Okänt"}), "'Okänt' is not understood"),
        (WIDE.rename(columns={"20": "20-25"}), "'20-25' is not understood"),
        (WIDE.rename(columns={"5": "5+"}), "5+ overlaps others"),
        (WIDE.assign(CEB=WIDE["1"]), "children, but the total is 124,109"),
        (WIDE.replace(66600, 666000), "more births than women"),
        (LONG.replace("Not stated", "99"), "'99' is not understood"),
        (LONG.replace(124109, "12x"), "'12x' is not a number"),
        (pd.concat([LONG, LONG.iloc[[9]]]), "duplicate"),
        (LONG[LONG["Age"] != "25-29"], "gap in the ages"),
        (WIDE[["Age", "Total women", BIRTHS]], "found no classes"),
    ],
    ids=range(13),
)
def test_refusals(table, message):
    found = said(ct.mean_parities, table)
    assert found.startswith("refused")
    assert message in found


def test_another_label_for_not_stated_can_be_given():
    assert parities(LONG.replace("Not stated", "99"), missing=99) == pytest.approx(TRUE, abs=5e-4)
    table = WIDE.rename(columns={"Not stated": "Okänt"})
    assert parities(table, missing="Okänt") == pytest.approx(TRUE, abs=5e-4)


def test_a_lost_figure_with_no_total_to_show_it():
    table = WIDE.drop(columns="Total women").replace(102573, np.nan)
    assert "no figure at age 25-29" in said(ct.mean_parities, table)
    table = WIDE.drop(columns="Total women").replace(149565, np.nan)
    assert "no figure is given for not stated at age 15-19" in said(ct.mean_parities, table)


def test_the_plot_names_the_points():
    line = ct.mean_parities(FILE).plot().axes[1]
    assert sorted(text.get_text() for text in line.texts) == WIDE["Age"].tolist()


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_rates_by_parity_are_still_rates():
    rates = np.array([460, 431, 395, 322, 167, 24, 5])
    each = [
        pd.DataFrame({"age": WIDE["Age"], "parity": n, "value": rates / 4000}) for n in range(4)
    ]
    assert len(ct.read(pd.concat(each), id_columns="parity")) == 28
    assert (
        len(
            ct.marital(
                pd.DataFrame(dict.fromkeys(range(3), rates), WIDE["Age"]), "ratio", per=1000
            ).table
        )
        == 3
    )


def test_the_span_of_the_births():
    def first_rate(heading):
        return ct.mean_parities(WIDE.rename(columns={BIRTHS: heading})).table["rate"][0]

    assert first_rate("Births in the last 24 months") == pytest.approx(0.111 / 2)
    each = followed(ct.mean_parities, WIDE.rename(columns={BIRTHS: "Births 2008-2009"}))
    assert [x.table["rate"][0] for x in each] == pytest.approx([0.111 / 2, 0.111])


def test_children_that_are_per_woman_already():
    table = pd.read_csv(INPUTS / "parity-not-stated.csv").assign(**{"children ever born": TRUE})
    assert "per woman already" in said(ct.mean_parities, table)
    assert ct.pf(table).table["tfr"].item() == pytest.approx(6.072, abs=5e-4)


def cut_at(least):
    """The table, with an open class from this number of children."""
    top = WIDE.loc[:, str(least) : "20"]
    return WIDE.drop(columns=top).assign(**{f"{least}+": top.sum(axis=1)})


@pytest.mark.parametrize(
    ("census", "least", "error"),
    [("kenya-1989", 10, -0.9), ("kenya-1989", 12, -0.5), ("cambodia-2008", 6, -1.6)],
)
def test_the_error_of_an_open_class_on_real_censuses(census, least, error):
    table = pd.read_csv(outside(f"data/{census}-parities.csv")).dropna()
    table = table.pivot(index="ages", columns="parity", values="women").rename(columns=int)
    table = table.loc[:, :25]  # the plausible parities at ages 45-49
    true = table.iloc[-1] @ table.columns / table.iloc[-1].sum()
    cut = table.loc[:, : least - 1].assign(**{f"{least}+": table.loc[:, least:].sum(axis=1)})
    found = ct.mean_parities(cut).table["parity"].iloc[-1]
    assert 100 * (found / true - 1) == pytest.approx(error, abs=0.05)


@pytest.mark.filterwarnings("ignore:.*no mean parity")
def test_a_mean_that_rests_on_an_open_class_is_empty_and_only_its_users_refuse(cli):
    with pytest.warns(ct.ModelWarning, match=r"no mean parity at ages 45-49.*total children"):
        means = ct.mean_parities(cut_at(7))
    assert means.table["parity"].isna().tolist() == [False] * 6 + [True]
    for method in ("brass", "gompertz"):
        whole = ct.pf(WIDE, method).table["tfr"].item()
        assert ct.pf(cut_at(7), method).table["tfr"].item() == pytest.approx(whole, rel=0.01)
    with pytest.raises(ct.InputError, match=r"parities stop at age 44.*needs them to 49"):
        ct.pf(means, age_range="20-49")
    assert ct.cohort(means).table["last_age"].item() == "40-44"


def test_el_badry_is_not_applied_at_older_ages():
    oldest = WIDE.iloc[[-1]].assign(Age="50-54", **{"Not stated": 9000})
    oldest["Total women"] = oldest.loc[:, "0":"Not stated"].sum(axis=1)
    found = ct.mean_parities(pd.concat([WIDE, oldest]))
    stated = oldest.loc[:, "0":"20"].to_numpy()[0]
    assert found.details["treatment"]["not_stated"].item() == "el-badry"
    assert found.table["parity"].iloc[-1] == pytest.approx(stated @ np.arange(21) / stated.sum())
