import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, PUBLISHED, published

import coale_trussell as ct
from coale_trussell.curves.relational_gompertz import BOOTH
from coale_trussell.estimate.fertility.cohorts import standard_at
from coale_trussell.estimate.indirect import history as booth
from coale_trussell.model.measures import GROUPS
from coale_trussell.reading.subjects.histories import read_histories

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
BANGLADESH = EXAMPLES / "bangladesh-history.csv"
PARITIES = PUBLISHED / "histories-parities.csv"
# Booth's choices, and total fertility 0-4 and 5-9 years before by an independent program.
SURVEYS = {
    "Bangladesh": ("35-44", "10-19", booth.Plan(5, 6, 1), [7.461, 7.640]),
    "Sri Lanka 0-5": ("30-49", "10-19", booth.Plan(4, 7, 1), [4.078, 5.118]),
    "Sri Lanka 6+": ("30-49", "10-24", booth.Plan(4, 7, 2), [3.621, 4.036]),
    "West New Guinea": ("35-44", "10-24", booth.Plan(5, 6, 2), [7.092, 6.896]),
}


@pytest.mark.parametrize("survey", SURVEYS)
def test_total_fertility_at_the_minimum(survey):
    own, reported, _, tfr = SURVEYS[survey]
    table = ct.history(PARITIES, own=own, reported=reported, select=survey).table
    assert table["period"].tolist() == ["0-4", "5-9"]
    assert table["tfr"].tolist() == pytest.approx(tfr, abs=0.005)


def test_booths_parameters_give_her_cells_bar_five():
    misses = []
    for survey, (_, _, plan, _) in SURVEYS.items():
        batch, surveys = read_histories(PARITIES, {"select": survey})
        parities, standard = surveys[0].parities, standard_at(BOOTH, batch.parts[0])
        hers = published("histories-fits.csv").query("survey == @survey").set_index("cohort")
        hers = hers.reindex(GROUPS)[["alpha", "beta", "F"]].to_numpy().T
        fits = booth.lend(booth.Fits(*hers, np.zeros(8, bool)), parities, plan, standard)
        cells = booth.births_in_cells(booth.graduated(fits, parities, plan, standard))
        for row in published("histories-graduated.csv").query("survey == @survey").itertuples():
            cohort, back = GROUPS.index(row.cohort), int(row.period.split("-")[0]) // 5
            if not abs(cells[cohort, cohort - back] - row.births) <= 1e-4:
                misses.append((survey, row.cohort, row.period))
    assert misses == [
        ("Bangladesh", "40-44", "20-24"),
        *(("Sri Lanka 0-5", "25-29", period) for period in ("0-4", "5-9", "10-14")),
        ("West New Guinea", "45-49", "30-34"),
    ]


def constant_fertility():
    """A triangle from the formula, with Booth's Table 3.14 as the standard."""
    y = np.array([-2.0733, -1.07889, -0.31188, 0.3538, 1.05695, 1.95343, 3.41302, 6.05569])
    births = np.diff(6 * np.exp(-np.exp(-0.1 - 1.1 * y)), prepend=0)
    rows = [(GROUPS[i], 5 * j, births[i - j]) for i in range(8) for j in range(i + 1)]
    return pd.DataFrame(rows, columns=["cohort", "period", "births"])


def test_constant_fertility_comes_back_and_misdated_births_show():
    cells = constant_fertility()
    table = ct.history(cells).table[["tfr", "alpha", "beta"]]
    assert table.to_numpy() == pytest.approx(np.tile([6, 0.1, 1.1], (2, 1)), abs=1e-4)
    older = cells["cohort"] == "40-44"
    cells.loc[older, "births"] += [-0.2, 0.2, 0, 0, 0, 0, 0]
    residuals = ct.history(cells).details["residuals"].set_index("cohort")
    assert residuals.loc["40-44", "0-4"] < -0.1 < 0.1 < residuals.loc["40-44", "5-9"]
    assert residuals.loc["35-39"].abs().max() < 1e-4


def test_every_layout_gives_the_same():
    long = pd.read_csv(BANGLADESH)
    wide = long.pivot(index="cohort", columns="period", values="births")
    first = 1971 - long["period"].str.partition("-")[0].astype(int)
    for data in (
        wide.reset_index(),
        wide.fillna(0).reset_index(),
        long.sample(frac=1, random_state=1),
        long.assign(births=2000 * long["births"], women=2000),
        long.assign(period=[f"{x}-{x + 4}" for x in first]),
    ):
        tfr = ct.history(data, own="35-44").table["tfr"]
        assert tfr.tolist() == pytest.approx(SURVEYS["Bangladesh"][3], abs=0.005)


def test_omissions_are_flagged_and_a_bad_survey_is_left_out(cli):
    assert "cohort 45-49 reports fewer children" in cli("history", BANGLADESH).err
    good = pd.read_csv(BANGLADESH).assign(survey="good")
    text = pd.concat([good.drop(index=17).assign(survey="bad"), good]).to_csv(index=False)
    run = cli("history", "-", "--format", "csv", stdin=text)
    assert (run.status, run.csv["survey"].tolist()) == (1, ["good", "good"])


def test_refusals(cli):
    text = BANGLADESH.read_text()
    for changed, cause in (
        (text.replace("births", "asfr"), "not rates"),
        (text.replace("1.443", "1443"), "row 5, column births"),
        (text.replace("1.443", "x"), "'x' is not a number"),
        (text.replace("45-49,30-34,0.5895\n", "").replace("45-49,35-39,0.042\n", ""), "parity"),
        (text.replace(",5-9,", ",5-8,"), "not five whole years"),
        (text + "10-14,5-9,0.5\n", "under 10"),
        (text[: text.index("35-39,0-4")], "too few cohorts"),
        (text.replace("births", "parity"), "falls with time"),
    ):
        assert cli("history", "-", stdin=changed).refused(cause)
    assert cli("history", BANGLADESH, "--own", "25-49").refused("within 30-49")
    assert cli("history", EXAMPLES / "booth-standard.csv").refused(
        "not those that this command reads"
    )
    assert cli("history", EXAMPLES / "bangladesh-parities.csv").refused("found no periods")


def test_the_reported_totals_stand_beside_the_graduated_ones(cli):
    run = cli("history", BANGLADESH, "--format", "csv")
    cells = pd.read_csv(BANGLADESH).groupby("period")["births"].sum()
    assert run.csv["reported_tfr"].tolist() == pytest.approx([cells["0-4"], cells["5-9"]])
    assert run.csv["reported_to"].tolist() == ["45-49", "40-44"]
    assert "understate a recent change" in run.err


def test_the_filled_totals_show_a_fall_that_the_graduation_understates():
    """Fertility has Booth's pattern, and falls from 7 to 6 in the latest period."""
    share = [0.00035, 0.05279, 0.25513, 0.49559, 0.70644, 0.86781, 0.96760, 0.99766]
    births = np.diff(share, prepend=0)
    rows = [
        (f"{10 + 5 * c}-{14 + 5 * c}", f"{5 * p}-{5 * p + 4}", (7 if p else 6) * births[c - p])
        for c in range(8)
        for p in range(c + 1)
    ]
    table = ct.history(pd.DataFrame(rows, columns=["cohort", "period", "births"])).table
    assert table["reported_filled"].tolist() == pytest.approx([6, 7], abs=0.07)
    assert table["tfr"][1] - table["tfr"][0] < 0.7
