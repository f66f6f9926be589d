import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import TOP, published
from scipy.optimize import brentq

import coale_trussell as ct


def test_each_row_has_its_rates_and_its_measures():
    table = ct.table()
    rates = reference.rates(table["a0"], table["k"], table["m"])
    assert np.abs(table.loc[:, "f12":"f49"].to_numpy() - rates).max() < 1e-9
    measures = np.array([reference.mean_sd_r1(f) for f in rates])
    assert np.abs(table[["mean", "sd", "r1"]].to_numpy() - measures).max() < 1e-8
    assert table.equals(table.sort_values(["mean", "sd", "k"], kind="stable"))
    assert list(table)[:11] == "mean sd r1 median skew par1 par2 a0 k m f12".split()  # noqa: SIM905


def test_cells_have_the_independently_counted_schedules():
    expected = published("grid-counts.csv").set_index(["mean", "sd"])
    assert ct.table().groupby(["mean", "sd"]).size().to_dict() == expected["schedules"].to_dict()


def test_the_three_double_solutions_are_kept():
    table = ct.table()
    twice = table[table.duplicated(["mean", "sd", "k"])][["mean", "sd", "k"]]
    assert twice.to_numpy().tolist() == [[24, 5, 0.25], [26, 6, 0.3], [28, 7, 0.25]]


def test_output_is_the_same_at_any_thread_count(tmp_path):
    for threads in "13":
        command = [sys.executable, "-m", "coale_trussell", "tables", "--out", tmp_path / threads]
        settings = os.environ | {"NUMBA_NUM_THREADS": threads}
        run = subprocess.run(command, env=settings, capture_output=True)
        assert run.returncode == 0, run.stderr
    for name in ("appendix_b.csv", "appendix_b.txt", "appendix_b.html"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "3" / name).read_bytes()
        assert (tmp_path / "1" / name).read_bytes() == (TOP / "tables" / name).read_bytes()
    text = (tmp_path / "1/appendix_b.txt").read_text()
    per_million = [line.split()[1:] for line in text.splitlines() if line.startswith("    25 ")]
    assert np.concatenate(per_million).astype(float) == pytest.approx(
        ct.table()["f25"] * 1e6, abs=0.5
    )


def test_a_grid_of_ones_own_agrees_with_bisection(cli, tmp_path):
    grid = ("--mean", 27.5, 27.5, 1, "--sd", 7, 7, 1, "--k", 0.6, 0.8, 0.1, "--a0", 9, 18)
    assert cli("tables", "--out", tmp_path, "--variant", "extended", *grid).status == 0

    def measures(a0, k, m):
        return reference.mean_sd_r1(reference.rates(a0, k, m, "extended"))

    def sd_gap(a0, k):
        return measures(a0, k, brentq(lambda m: measures(a0, k, m)[0] - 27.5, -2, 6))[1] - 7

    table = pd.read_csv(tmp_path / "appendix_b.csv")
    assert table["a0"].tolist() == pytest.approx(
        [brentq(sd_gap, 9, 18, (k,)) for k in (0.6, 0.7, 0.8)]
    )
    assert "f10" in table


def test_the_count_comes_from_the_rule(cli, tmp_path):
    assert "783 schedules" in cli("tables", "--out", tmp_path, "--m", 0, 3.9).err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--k", 0.2, 1.7, 0), "step above 0"),
        (("--k", 0.2, 1.7, 1e-9), "the limit is"),
        (("--a0", 5, 18), "--variant extended takes it"),
        (("--m", 3, 1), "must rise"),
        (("--mean", 45, 46, 1), "no schedule"),
    ],
)
def test_a_bad_grid_leaves_the_files_alone(cli, tmp_path, options, message):
    (tmp_path / "appendix_b.csv").write_text("kept")
    assert cli("tables", "--out", tmp_path, *options).refused(message)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


def test_neither_file_is_replaced_unless_both_can_be(cli, tmp_path):
    (tmp_path / "appendix_b.csv").write_text("kept")
    (tmp_path / "appendix_b.txt").mkdir()
    assert cli("tables", "--out", tmp_path).refused("cannot write")
    assert (tmp_path / "appendix_b.csv").read_text() == "kept"
    assert len(list(tmp_path.iterdir())) == 2


def test_the_table_from_python():
    pd.testing.assert_frame_equal(ct.build_table(), ct.table(), atol=1e-9, rtol=0)
    assert len(ct.build_table(m=(0, 3.9))) == 783
    with pytest.raises(ValueError, match=r"mean must be \(first, last, step\)"):
        ct.build_table(mean=27)
