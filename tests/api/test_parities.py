import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, outside

import coale_trussell as ct

PERU = (2.738 * 0.4514 * 0.1424, 2.738 * 0.4514, 2.738)


def parities_of(f):
    """At 15-19 to 25-29, from rates that begin at age 12."""
    return (f.cumsum() - f / 2)[3:18].reshape(3, 5).mean(axis=1)


def test_peru_1960():
    """Against an independent computation; the paper read its a0 and k off a chart."""
    found = ct.parities(*PERU, registered_tfr=5.09)
    assert [s.a0 for s in found] == pytest.approx([13.654, 13.456, 13.268], abs=2e-3)
    assert [s.k for s in found] == pytest.approx([0.478, 0.524, 0.572], abs=1e-3)
    assert [s.tfr for s in found] == pytest.approx([6.72, 6.30, 5.95], abs=0.01)
    assert found[1].completeness == pytest.approx(80.8, abs=0.05)
    assert found[1].parities == pytest.approx(PERU)


def test_a_mean_age_solves_m(cli):
    rows = cli("parities", *PERU, "--m", "0,0.2", "--mean-age", 29.5, "--format", "csv").csv
    assert rows["m_solved"].tolist() == [False, False, True]
    assert rows["mean"][2] == pytest.approx(29.5)
    assert 0.1 < rows["m"][2] < 0.2  # the paper finds 0.2 the closest of its three


def test_of_two_roots_outside_the_table_the_nearer_is_taken(cli):
    given = 0.07965, 0.61958, 2.10944
    run = cli("parities", *given, "--format", "csv")
    assert run.csv["k"].between(1.7, 3.5).all()
    assert run.err.count("also matches") == 3
    for a0, k, m, tfr in run.csv[["a0", "k", "m", "tfr"]].to_numpy():
        assert parities_of(tfr * reference.rates(a0, k, m)) == pytest.approx(given)


@pytest.mark.parametrize(("tfr", "is_warned_of"), [(8.9, False), (9.1, True)])
def test_a_total_that_no_population_has_had(cli, tfr, is_warned_of):
    said = cli("parities", *np.multiply(PERU, tfr / 6.3), "--m", 0.2).err
    phrases = "no national population has had", "probably been falling"
    assert [phrase in said for phrase in phrases] == [is_warned_of] * 2
    assert "assumes that fertility has been constant" in said


@pytest.mark.parametrize(("a0", "k", "kind"), [(11, 0.6, "a0 is below"), (11, 1.9, "warning")])
def test_an_early_a0_alone_is_a_note(cli, a0, k, kind):
    said = cli("parities", *parities_of(5 * reference.rates(a0, k, 0.2)), "--m", 0.2).err
    assert kind in said
    assert ("warning" in said) == (kind == "warning")


@pytest.mark.parametrize(("k", "is_warned_of"), [(0.98, False), (1.02, True)])
def test_slow_marriage_may_be_falling_fertility(cli, k, is_warned_of):
    said = cli("parities", *parities_of(5 * reference.rates(14, k, 0.2)), "--m", 0.2).err
    assert ("k is above 1" in said) == is_warned_of


def test_refusals(cli):
    assert cli("parities", 1.2, 0.2, 2.7).refused("must rise")
    assert cli("parities", 2.6, 2.65, 2.7).refused("the nearest has PAR1")
    assert cli("parities", *PERU, "--m", "0,x").refused("'x'")


def test_the_papers_ratios_give_a0_and_k_but_no_level(cli):
    run = cli("parities", "--ratios", "0.1424,0.4514", "--format", "csv")
    assert run.csv["a0"].tolist() == pytest.approx([13.654, 13.456, 13.268], abs=2e-3)
    assert run.csv["k"].tolist() == pytest.approx([0.478, 0.524, 0.572], abs=1e-3)
    assert "tfr" not in run.csv
    assert "no level" in run.err
    assert ct.parities(ratios=(0.1424, 0.4514), m=0.2)[0].rates.sum() == pytest.approx(1)
    assert cli("parities", "--ratios", "0.1424").refused("two numbers")
    assert cli("parities", "--ratios", "14.24,45.14").refused("below 1")
    assert cli("parities", *PERU, "--ratios", "0.1,0.4").refused("give either")
    assert cli("parities", "--ratios", "0.1,0.4", "--registered-tfr", 5).refused("no level")


def test_options_may_stand_between_the_parities(cli):
    run = cli("parities", PERU[0], "--m", 0.2, *PERU[1:], "--format", "csv")
    assert run.csv["tfr"].item() == pytest.approx(6.30, abs=0.01)


LONG = pd.DataFrame(
    {
        "place": np.repeat(["Peru", "Half"], 3),
        "age": ["15-19", "20-24", "25-29"] * 2,
        "parity": [*PERU, *np.divide(PERU, 2)],
    }
)
COUNTS = LONG.drop(columns="parity").assign(women=1e5, births=9000, ceb=LONG["parity"] * 1e5)


@pytest.mark.parametrize(
    "frame",
    [
        LONG,
        LONG.assign(asfr=0.2),
        LONG.rename(columns={"parity": "P"}).assign(f=0.2).melt(["place", "age"]),
        LONG.pivot_table("parity", "place", "age", sort=False),
        COUNTS,
        COUNTS.assign(**{"children surviving": COUNTS["ceb"] * 0.9}),
        COUNTS.melt(["place", "age"], var_name="indicator"),
    ],
)
def test_the_parities_of_many_populations(frame):
    table = ct.parities_many(frame, m=0.2)
    assert table["place"].tolist() == ["Peru", "Half"]
    assert table["tfr"].tolist() == pytest.approx([6.30, 3.15], abs=0.01)
    assert table["a0"].tolist() == pytest.approx([13.456] * 2, abs=2e-3)


def test_a_faulty_population_costs_only_itself(cli, tmp_path):
    text = LONG.assign(parity=[*PERU, 1.2, 0.9, 2]).to_csv(index=False)
    run = cli("parities", "-", "--format", "csv", "--plot", tmp_path / "a.png", stdin=text)
    assert run.status == 1
    assert set(run.csv["place"]) == {"Peru"}
    assert "(Half): row 6" in run.err
    two = LONG.to_csv(index=False)
    assert cli("parities", "-", "--registered-tfr", 5, stdin=two).refused("of one population")
    rates = LONG.rename(columns={"parity": "asfr"}).to_csv(index=False)
    assert cli("parities", "-", stdin=rates).refused("not those that this command reads")


def test_the_rates_beside_the_parities_give_completeness(cli):
    file = EXAMPLES / "bangladesh-1974.csv"  # whose rates add up to 4.83 in Manual X
    for run in (
        cli("parities", file, "--format", "csv"),
        cli("parities", "-", "--format", "csv", stdin=file.read_text()),
    ):
        reported = run.csv["completeness"] * run.csv["tfr"] / 100
        assert reported.tolist() == pytest.approx([4.83] * 3, abs=5e-3)
        assert "Either births are unreported, or fertility has fallen" in run.err


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_no_total_is_far_too_high_without_a_warning():
    table = ct.parities_many(outside("data/wpp2024-censuses.csv"), 0.2)
    truth = pd.read_csv(outside("data/wpp2024-censuses-truth.csv"))
    both = table.merge(truth, on=["country", "year"], suffixes=("", "_true"))
    far_off = both[(both["tfr"] / both["tfr_true"] - 1).abs() > 0.25]
    assert len(far_off) >= 34
    assert (far_off["warning"] != "").all()


def test_the_plot_has_the_older_parities_as_hollow_points():
    from coale_trussell.api.parities import match_each
    from coale_trussell.report.charts.parities import parities_chart

    table = {"age": range(15, 50, 5), "parity": [0.176, 1.236, 2.738, 4.0, 4.9, 5.3, 5.4]}
    (one,) = match_each(table, 0.2, None, None, "continuous", None, {})
    hollow = parities_chart([("", one.parities, one.older, one.matches)]).panels[1].traces[-1]
    assert hollow.mark.name == "HOLLOW"
    assert [hollow.x.tolist(), hollow.y.tolist()] == [[32.5, 37.5, 42.5, 47.5], [4, 4.9, 5.3, 5.4]]
