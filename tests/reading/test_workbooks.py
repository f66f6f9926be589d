"""Workbooks in each format: per cents, formulas, merged cells, sheets and their cost."""

import gzip
import io
import subprocess
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from conftest import INPUTS, populations
from workbooks import PerCent, write_ods, write_xls, write_xlsx

import coale_trussell as ct
from coale_trussell.reading.sources import files

GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
RATES = [0.04, 0.15, 0.16, 0.1, 0.05, 0.015, 0.001]
TABLE = [["age", "rate"], *map(list, zip(GROUPS, RATES, strict=True))]


@pytest.fixture(params=[write_xlsx, write_xls, write_ods])
def workbook(request, tmp_path):
    def write(*sheets, merged=(), extra=()):
        path = tmp_path / f"book.{request.param.__name__[6:]}"
        cells = [
            {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row) if x is not None}
            | dict(extra)
            for rows in sheets
        ]
        request.param(path, cells, merged)
        return path

    return write


def test_a_per_cent_is_a_fraction_in_every_command(cli, workbook):
    path = workbook([["a0", "k", "m"], [13.5, PerCent(0.5), 1]])
    assert cli("schedule", path, "--format", "csv").csv["k"].item() == 0.5
    path = workbook([["mean", "sd", "r1"], [27.269, 5.672, PerCent(0.248)]])
    assert cli("lookup", path, "--format", "csv").csv["target_r1"].item() == pytest.approx(0.248)
    parities = [PerCent(0.8395), 2.338, 4.053, 5.7115, 6.6355]
    path = workbook([["age", "parity"], *zip(GROUPS, parities, strict=False)])
    assert cli("cohort", path, "--show", "fitted", "--format", "csv").csv["observed"][0] == 0.8395


@pytest.mark.parametrize("unit", [None, "per-woman", "per-hundred"])
def test_rates_of_which_some_are_shown_as_per_cents(workbook, unit):
    path = workbook([TABLE[0], *([age, PerCent(x) if x > 0.01 else x] for age, x in TABLE[1:])])
    assert populations(path, unit=unit)[0].values == pytest.approx(RATES)


def test_per_cent_signs_in_text():
    shares = ["7.8%", 29.1, 31, 19.4, 9.7, 2.8, 0.2]  # as printed tables have them
    text = "age,share\n" + "".join(f"{a},{x}\n" for a, x in zip(GROUPS, shares, strict=True))
    assert populations(io.StringIO(text))[0].values[-1] == pytest.approx(0.002 / 5)
    text = "age,rate\n" + "".join(f"{a},{x:.1%}\n" for a, x in TABLE[1:-1]) + "45-49,0.001\n"
    with pytest.raises(ct.InputError, match="only some of the figures have a per cent sign"):
        populations(io.StringIO(text))


def test_a_merged_name_is_that_of_each_of_its_rows(cli, workbook):
    rows = [["place", "a0", "k", "m"], ["A", 13, 1, 1], [None, 14, 1, 1], [None, 15, 1, 1]]
    run = cli("schedule", workbook(rows, merged=[(1, 0)]), "--format", "csv")
    assert run.csv["place"].fillna("").tolist() == ["A", "A", ""]


def test_the_workbooks_among_the_inputs(cli):
    assert cli("schedule", INPUTS / "k-as-percent.xlsx", "--format", "csv").csv["k"].item() == 0.5
    run = cli("schedule", INPUTS / "merged-ids.xlsx", "--format", "csv")
    assert run.csv["place"].tolist() == ["A", "A", "B", "B"]


def test_the_default_sheet_is_the_first_that_the_command_can_use(cli, workbook):
    contents = [["No.", "Page"], *([n, 2 * n + 0.5] for n in range(1, 41))]
    path = workbook(contents, [["a0", "k", "m"], [13, 1, 1]], TABLE)
    assert populations(path)[0].values == pytest.approx(RATES)
    assert cli("schedule", path, "--format", "csv").csv["a0"].item() == 13


def test_a_range_of_a_workbook(workbook):
    path = workbook([[1, 2, 3], *([None, *row, 9] for row in TABLE), [None, "15-19", 7]])
    assert populations(path, range="B2:C9")[0].values == pytest.approx(RATES)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the system lacks Linux's count of memory")
def test_stray_cells_cost_little_memory(workbook):
    path = workbook(TABLE, TABLE, TABLE, extra={(65_535, 255): "x"})
    script = (
        "import resource, sys, coale_trussell as ct; "
        "print(len(ct.read(sys.argv[1])), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    )
    run = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)
    rows, kilobytes = map(int, run.stdout.split())
    assert rows == 7
    assert kilobytes < 1e6


def test_a_cell_far_to_the_right_is_left_out_with_a_note(tmp_path, caplog):
    cells = {(i, j): x for i, row in enumerate(TABLE) for j, x in enumerate(row)}
    write_xlsx(tmp_path / "a.xlsx", [cells | {(0, 16_383): 1, (1_048_575, 16_383): 2}], ())
    with caplog.at_level("INFO", "coale_trussell"):
        assert populations(tmp_path / "a.xlsx")[0].values == pytest.approx(RATES)
    assert "left out cell XFD1," in caplog.text


def test_a_small_ods_that_stands_for_a_huge_one_is_refused(cli, tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="1000"><text:p>1</text:p>'
    cell += "</table:table-cell>"
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", f"<table:table>{row}</table:table>")
    assert cli("read", tmp_path / "a.ods").refused("the limit of 2,000,000 cells")


def test_formulas_are_read_by_their_saved_values(cli, tmp_path):
    cells = {(0, 0): "a0", (0, 1): "k", (0, 2): "m", (1, 0): 13, (1, 1): "=1/2", (1, 2): 1}
    write_xlsx(tmp_path / "unsaved.xlsx", [cells], ())
    run = cli("schedule", tmp_path / "unsaved.xlsx")
    assert run.status == 1
    assert "column k: the cell is a formula with no saved value" in run.err
    with (
        zipfile.ZipFile(tmp_path / "unsaved.xlsx") as old,
        zipfile.ZipFile(tmp_path / "a.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(
                name,
                old.read(name)
                .replace(b"1/2</f><v", b"1/2</f><v>0.5</v><x")
                .replace(b"<x></v>", b""),
            )
    assert cli("schedule", tmp_path / "a.xlsx", "--format", "csv").csv["k"].item() == 0.5


def test_the_size_limit_holds_for_a_workbook_inside_a_gz(cli, monkeypatch, tmp_path):
    pd.DataFrame(TABLE[1:], columns=TABLE[0]).to_excel(tmp_path / "a.xlsx", index=False)
    content = (tmp_path / "a.xlsx").read_bytes()
    (tmp_path / "a.gz").write_bytes(gzip.compress(content))
    assert cli("read", tmp_path / "a.gz").status == 0
    monkeypatch.setattr(files, "SIZE_LIMIT", len(content) + 1)
    assert cli("read", tmp_path / "a.gz").refused("than the limit")


@pytest.mark.slow
def test_reading_from_threads_leaves_the_warning_filters_alone(workbook):
    path = workbook(TABLE)
    ct.read(path)
    before, interval = list(warnings.filters), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(lambda _: len(ct.read(path)), range(64))) == [7] * 64
    finally:
        sys.setswitchinterval(interval)
    assert warnings.filters == before
