"""`verify` passes on what ships, and fails on each kind of damage."""

import re

import numpy as np
import pytest
from conftest import TOP, needs_gfortran

import coale_trussell as ct
from coale_trussell.appendix_b.stored import shipped
from coale_trussell.harness import fortran
from coale_trussell.harness.page import LABELS, read_pages
from coale_trussell.harness.recording import Recording
from coale_trussell.harness.verify import verify

SOURCE = (TOP / "legacy/schedule.f").read_text()

# An exp that misses by one in its last place, up or down, on two arguments of three.
OTHER_EXP = """
      REAL FUNCTION OTHER(X)
      OTHER = EXP(X)
      N = MODULO(TRANSFER(X, 1), 3) - 1
      IF (N .NE. 0 .AND. X .NE. 0.0 .AND. OTHER .GT. 0.0)
     &   OTHER = NEAREST(OTHER, REAL(N))
      END
"""


@pytest.fixture
def no_compiler(monkeypatch):
    monkeypatch.setenv("PATH", "")


def failures(run):
    assert run.status == 1
    return {c["check"]: c["worst_case"] for c in run.json["checks"] if not c["passed"]}


@needs_gfortran
def test_everything_passes(cli):
    run = cli("verify", "--require-compiler", "--format", "csv")
    assert run.status == 0
    assert set(run.csv["part"]) == set("abcd")
    assert run.csv["cases"].max() >= 10_000


def test_without_gfortran_it_says_that_it_uses_the_recording(cli, no_compiler):
    run = cli("verify")
    assert run.status == 0
    assert "recorded figures stand in" in run.out
    assert cli("verify", "--require-compiler").refused("needs gfortran")
    assert cli("verify", "--source", "mine.f").refused("needs gfortran")


@needs_gfortran
@pytest.mark.parametrize(
    ("old", "new"), [("0.2881", "0.2880"), ("0.021,", "0.022,"), ("'K'", "'k'")]
)
def test_a_changed_fortran_program_fails(cli, tmp_path, old, new):
    (tmp_path / "changed.f").write_text(SOURCE.replace(old, new))
    found = failures(cli("verify", "--source", tmp_path / "changed.f", "--format", "json"))
    assert re.match(
        r"card '.+', \S+: port '.+', FORTRAN '.+'", found["table cards: pages that differ"]
    )


@needs_gfortran
def test_programs_that_print_nothing_or_do_not_build(cli, tmp_path):
    source = tmp_path / "other.f"
    source.write_text("      END\n")
    assert len(failures(cli("verify", "--source", source, "--format", "json"))) == 6
    source.write_text("not fortran\n")
    assert cli("verify", "--source", source).refused("cannot build")


def check_table(cli, tmp_path, table):
    table.to_csv(tmp_path / "table.csv", index=False)
    return cli("verify", "--table", tmp_path / "table.csv", "--format", "json")


@pytest.mark.parametrize("column", ["f25", "skew", "m", "f45_49"])
def test_a_changed_cell_fails(cli, tmp_path, no_compiler, column):
    table = ct.table()
    table.loc[400, column] += 1e-6
    assert (
        f", {column}: stored"
        in failures(check_table(cli, tmp_path, table))["fresh table: every cell"]
    )


def test_a_wrong_rate_fails_against_the_fortran_too(cli, tmp_path):
    table = ct.table()
    table.loc[3, "f30"] += 3e-4
    assert (
        "f30: table"
        in failures(check_table(cli, tmp_path, table))["rows against the FORTRAN: rates"]
    )


@pytest.mark.parametrize(
    ("rows", "fault"),
    [(range(1, 795), "missing row: mean 24, SD 4 "), ([*range(795), 794], "extra row")],
)
def test_a_missing_or_extra_row_fails(cli, tmp_path, no_compiler, rows, fault):
    found = failures(check_table(cli, tmp_path, ct.table().iloc[list(rows)]))
    assert found["fresh table: rows missing or extra"].startswith(fault)


@needs_gfortran
def test_the_recording_allows_for_another_c_library(tmp_path):
    changed = SOURCE.replace("EXP(", "OTHER(").replace(
        "IMPLICIT NONE", "IMPLICIT NONE\n      REAL OTHER"
    )
    (tmp_path / "other.f").write_text(changed + OTHER_EXP)
    cards = list(Recording.load().figures)
    with fortran.built(tmp_path / "other.f") as program:
        figures = dict(zip(cards, read_pages(fortran.run(program, cards)), strict=True))
    checks = list(verify(shipped(), None, Recording("other", "", figures)))
    assert [check for check in checks if not check.passed] == []
    assert all(check.worst > 0 for check in checks if check.part == "a")


def test_a_port_that_strays_from_the_recording_fails():
    nudge = 1e-6 * (np.array(LABELS) == "30")
    figures = {card: values + nudge for card, values in Recording.load().figures.items()}
    checks = verify(shipped(), None, Recording("other", "", figures))
    assert [check.check[-5:] for check in checks if not check.passed] == ["rates"]
