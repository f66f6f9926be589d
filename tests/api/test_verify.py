"""`verify` passes on what ships, and fails on each kind of damage."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import GFORTRAN, TOP, needs_gfortran, outside

import coale_trussell as ct
from coale_trussell.appendix_b.stored import stored_table
from coale_trussell.harness import numpy_reference
from coale_trussell.harness.checks.table_rows import check_formula, check_rows
from coale_trussell.harness.format_1974.cards import values_of
from coale_trussell.harness.format_1974.output import LABELS, pages, read_pages
from coale_trussell.harness.fortran import decks, maths, runner
from coale_trussell.harness.fortran.comparison import compare
from coale_trussell.harness.fortran.recording import Recording, fingerprints_of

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


pytestmark = pytest.mark.usefixtures("package_is_checked_once")


@pytest.fixture
def no_compiler(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("FC", raising=False)


def recorded_pages():
    return pages(values_of(decks.recorded_cards()))


def compared(cards, printout, same_maths):
    return compare(cards, pages(values_of(cards)), printout, same_maths)


def failures(run):
    assert run.status == 1
    return {c["check"]: c["worst_case"] for c in run.json["checks"] if not c["passed"]}


@needs_gfortran
def test_everything_passes(cli):
    run = cli("verify", "--require-compiler", "--format", "csv")
    assert run.status == 0
    assert set(run.csv["part"]) == set("abcde")
    assert run.csv["cases"].max() >= 10_000


def test_without_gfortran_it_says_that_it_uses_the_recording(cli, no_compiler):
    run = cli("verify")
    assert run.status == 0
    assert "recorded figures stand in" in run.out
    assert cli("verify", "--require-compiler").refused("needs gfortran")
    assert cli("verify", "--source", "mine.f").refused("needs gfortran")


@pytest.mark.slow
@needs_gfortran
@pytest.mark.parametrize(
    ("old", "new"), [("0.2881", "0.2880"), ("0.021,", "0.022,"), ("F10.8)'", "F9.7)'")]
)
def test_a_changed_fortran_program_fails(cli, tmp_path, old, new):
    found = failures(with_source(cli, tmp_path, SOURCE.replace(old, new)))
    assert re.match(
        r"a0, k and m of .+, \S+: Python '.+', FORTRAN '.+'",
        found["Python against the FORTRAN, for the table's a0, k and m"],
    )


@needs_gfortran
def test_programs_that_print_nothing_or_do_not_build(cli, tmp_path):
    source = tmp_path / "other.f"
    source.write_text("      END\n")
    assert len(failures(cli("verify", "--source", source, "--cards", 50, "--format", "json"))) == 9
    source.write_text("not fortran\n")
    assert cli("verify", "--source", source).refused("cannot build")


@needs_gfortran
def test_the_listing_as_it_is_printed_is_refused_with_repairs_that_work(cli, tmp_path):
    listing = outside("appendix-a/listing.f").read_text()
    typed = listing.replace("CHARACTER*5", "REAL*8").replace("(C(J+K),F(J),J", "((C(J+K),F(J)),J")
    line = 1 + typed[: typed.index("((C(J+K)")].count("\n")
    run = with_source(cli, tmp_path, typed)
    assert run.refused(f"line {line}:", "CHARACTER*5 instead of REAL*8")
    old, new = re.search(r"so that (\S+) becomes (\S+)", run.err).groups()
    repaired = typed.replace(old, new).replace("REAL*8", "CHARACTER*5")
    assert with_source(cli, tmp_path, repaired).status == 0


@needs_gfortran
def test_the_line_of_an_error_is_given_and_not_that_of_a_warning(cli, tmp_path):
    source = "      X = 1.0E-99\n      Y = X\n      X = (1\n      END\n"  # line 1 underflows
    assert with_source(cli, tmp_path, source).refused("line 3:")


def check_table(cli, tmp_path, table):
    table.to_csv(tmp_path / "table.csv", index=False)
    return cli("verify", "--table", tmp_path / "table.csv", "--format", "json")


@pytest.mark.parametrize("column", ["f25", "skew", "m", "f45_49"])
def test_a_changed_cell_fails(cli, tmp_path, no_compiler, column):
    table = ct.table()
    table.loc[400, column] += 1e-6
    assert (
        f", {column}: table"
        in failures(check_table(cli, tmp_path, table))[
            "the table against one solved again: every figure"
        ]
    )


def test_a_wrong_rate_fails_against_the_fortran_too(cli, tmp_path):
    table = ct.table()
    table.loc[3, "f30"] += 3e-4
    assert (
        "f30: table"
        in failures(check_table(cli, tmp_path, table))["the table against the FORTRAN: rates"]
    )


@pytest.mark.parametrize(
    ("rows", "fault"),
    [(range(1, 795), "missing row: mean 24, SD 4 "), ([*range(795), 794], "extra row")],
)
def test_a_missing_or_extra_row_fails(cli, tmp_path, no_compiler, rows, fault):
    found = failures(check_table(cli, tmp_path, ct.table().iloc[list(rows)]))
    assert found["the table against one solved again: its rows"].startswith(fault)


@needs_gfortran
def test_the_recording_allows_for_another_c_library(tmp_path):
    (tmp_path / "other.f").write_text(WITH_OTHER_EXP)
    cards = list(Recording.load().figures)
    with runner.built(tmp_path / "other.f") as program:
        figures = dict(zip(cards, read_pages(runner.run(program, cards).text), strict=True))
    other = replace(Recording.load(), library="another", figures=figures)
    checks = [
        *other.check_own_arithmetic(recorded_pages()),
        *check_rows(stored_table(), other.numbers_for),
    ]
    assert [check for check in checks if not check.passed] == []
    assert all(check.worst > 0 for check in checks if "recorded" in check.check)


# The height cancels when the rates are scaled, so a wrong one moves only last digits.
SMALL_CHANGES = [("1.0/12.0", "0.083"), ("0.19465", "0.91465"), ("0.19465", "0.19466")]
VERIFY_EACH = """
import json, os, sys
import coale_trussell as ct
del os.environ["LD_PRELOAD"]  # so that the FORTRAN keeps the system's library
results = [ct.verify(), *(ct.verify(source, cards=50) for source in sys.argv[1:])]
print(json.dumps([[x.maths, [c.check for c in x.checks if not c.passed]] for x in results]))
"""


@pytest.mark.slow
@needs_gfortran
@pytest.mark.skipif(sys.platform != "linux", reason="the system cannot preload a maths library")
def test_another_maths_library_passes_with_its_reason_and_wrong_constants_still_fail(tmp_path):
    (tmp_path / "other.f90").write_text(runner.PORTABLE_MATHS)
    build = [GFORTRAN.path, "-shared", "-fPIC", "other.f90", "-o", "other.so"]
    subprocess.run(build, cwd=tmp_path, check=True)
    changes = {f"{new}.f": SOURCE.replace(old, new) for old, new in SMALL_CHANGES}
    for name, source in changes.items():
        (tmp_path / name).write_text(source)
    run = subprocess.run(
        [sys.executable, "-c", VERIFY_EACH, *changes],
        cwd=tmp_path,
        env=os.environ | {"LD_PRELOAD": str(tmp_path / "other.so")},
        capture_output=True,
        check=True,
    )
    (libraries, of_ours), *others = json.loads(run.stdout)
    assert "different maths libraries" in libraries
    assert of_ours == []
    assert [
        "Python against the FORTRAN, for the table's a0, k and m" in failed for _, failed in others
    ] == [True] * 3


@pytest.mark.slow
@needs_gfortran
@pytest.mark.parametrize(("old", "new"), SMALL_CHANGES)
def test_the_recording_tells_a_small_change_on_any_computer(old, new):
    with runner.built(Path("other.f"), text=SOURCE.replace(old, new), portable=True) as program:
        fingerprints = fingerprints_of(runner.run(program, decks.recorded_cards()).text)
    check = replace(Recording.load(), fingerprints=fingerprints).check_port()
    assert not check.passed
    assert check.tolerance == 0
    assert check.worst > 1000


WITH_OTHER_EXP = (
    SOURCE.replace("EXP(", "OTHER(").replace("IMPLICIT NONE", "IMPLICIT NONE\n      REAL OTHER")
    + OTHER_EXP
)


@pytest.mark.slow
@needs_gfortran
def test_a_source_cannot_earn_the_tolerance_with_an_exp_of_its_own(cli, tmp_path):
    run = with_source(cli, tmp_path, WITH_OTHER_EXP)
    assert "Python against the FORTRAN, for the table's a0, k and m" in failures(run)


@needs_gfortran
@pytest.mark.parametrize(("spacing", "layout_differs"), [("5X", False), ("4X", True)])
def test_the_tolerance_covers_an_exp_that_is_nearly_always_off(spacing, layout_differs):
    cards = [*decks.edge_cards(), *decks.extreme_cards(decks.SEED)]
    with runner.built(Path("other.f"), text=WITH_OTHER_EXP.replace("5X", spacing)) as program:
        printout = runner.run(program, cards)
    numbers, layout = compared(cards, printout, same_maths=False)
    assert numbers.pages == 0
    assert (layout.pages > 0) == layout_differs
    assert compared(cards, printout, same_maths=True)[0].pages > 500


def test_a_port_that_strays_from_the_recording_fails():
    nudge = 1e-6 * (np.array(LABELS) == "30")
    figures = {card: values + nudge for card, values in Recording.load().figures.items()}
    other = replace(Recording.load(), library="another", figures=figures)
    checks = other.check_own_arithmetic(recorded_pages())
    assert [check.check[-5:] for check in checks if not check.passed] == ["rates"]


def with_source(cli, tmp_path, content, name="mine.f"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return cli("verify", "--source", tmp_path / name, "--cards", 50, "--format", "json")


NO_END = SOURCE.replace(", IOSTAT=STATUS) A0, K, M", ") A0, K, M\n         STATUS = 0")
TRANSCRIPTIONS = {
    "space.For": (SOURCE.replace("5X", "4X"), "layout"),
    "label.f77": (SOURCE.replace("'K'", "'k'"), "layout"),
    "longer.f": (SOURCE.replace("F8.4", "F12.6"), "layout"),
    "notepad.txt": (SOURCE.replace("\n", "\r\n").encode("utf-16"), ""),
    "no-end.f": (NO_END, "died"),
    "crash.f": (SOURCE.replace("0) EXIT", "0) CALL ABORT"), "died"),
}


@pytest.mark.slow
@needs_gfortran
@pytest.mark.parametrize("name", TRANSCRIPTIONS)
def test_a_transcription_with_the_same_numbers_passes_with_a_remark(cli, tmp_path, name):
    content, remark = TRANSCRIPTIONS[name]
    run = with_source(cli, tmp_path, content, name)
    assert run.status == 0
    assert run.json["passed"]
    assert bool(run.json["remarks"]) == bool(remark)
    assert remark in run.err


@needs_gfortran
def test_a_changed_layout_does_not_hide_a_changed_number(cli, tmp_path):
    changed = SOURCE.replace("5X", "4X").replace("0.476*", "0.477*")
    assert "Python against the FORTRAN, for borderline a0, k and m" in failures(
        with_source(cli, tmp_path, changed)
    )


@needs_gfortran
def test_programs_that_die_early_or_run_away(cli, tmp_path):
    assert with_source(cli, tmp_path, SOURCE.replace("50.0)", "17.0)")).refused("stopped at card")
    for unit in "*", "7":
        endless = f"    1 WRITE ({unit}, *) 1, 2, 3\n      GO TO 1\n      END\n"
        assert with_source(cli, tmp_path, endless).refused("stopped after writing")


@pytest.mark.slow
@needs_gfortran
def test_a_sweep_of_ones_own(tmp_path):
    result = ct.verify(cards=10_050, seed=3)
    assert result.passed
    assert result.to_pandas().set_index("check")["cases"].filter(like="random").item() == 10_050
    (tmp_path / "wrong.f").write_text(SOURCE.replace("6.06", "6.07"))
    one, other = (ct.verify(tmp_path / "wrong.f", cards=1, seed=seed) for seed in (1, 2))
    assert not one
    assert one.checks[2].worst_case[:45] != other.checks[2].worst_case[:45]
    with pytest.raises(ValueError, match="cards must be"):
        ct.verify(cards=0)


def test_the_second_typing_of_the_standards_is_the_listings():
    listing = outside("appendix-a/listing.f").read_text().replace("\n     1", "")
    n, v = (re.search(f"DATA {name}/(.*?)/", listing)[1].split(",") for name in "HV")
    assert numpy_reference.N[2:].tolist() == list(map(float, n))
    assert (-numpy_reference.V[2:]).tolist() == list(map(float, v))


@pytest.mark.parametrize(
    ("label", "allowed", "too_much"), [("MEAN", 1e-4, 2e-4), ("25", 2e-7, 3e-7), ("K", 0, 1e-4)]
)
def test_another_library_may_move_a_figure_by_its_stated_allowance_and_no_more(
    label, allowed, too_much
):
    card = ["13.5,0.5,1.0"]

    def pages_that_differ(change):
        values = values_of(card).astype(float)
        values[0, LABELS.index(label)] += change
        printout = runner.Printout(pages(values.astype("float32")), "")
        return compared(card, printout, same_maths=False)[0].pages

    assert (pages_that_differ(0.9 * allowed), pages_that_differ(1.2 * too_much)) == (0, 1)


def test_a_page_cannot_widen_its_own_allowance():
    """The allowance for the SD grows as the SD shrinks, so an SD near zero would excuse itself."""
    card = ["13.5,0.5,1.0"]
    values = values_of(card)
    values[0, LABELS.index("STDEV")] = 0.0001
    assert compared(card, runner.Printout(pages(values), ""), same_maths=False)[0].pages == 1


def test_with_the_recorded_library_one_page_that_differs_fails():
    printed = recorded_pages()
    own = fingerprints_of(printed).copy()
    own[5000] += 1
    here = maths.signature(maths.as_python_does())
    recording = replace(Recording.load(), library=here, own_fingerprints=own)
    (check,) = recording.check_own_arithmetic(printed)
    assert not check.passed
    assert check.worst == 1
    assert check.tolerance == 0


@pytest.mark.slow
def test_a_port_whose_exp_and_power_are_off_in_their_last_bit_fails(tmp_path):
    """It fails on any computer, and the maths libraries do not get the blame."""
    for part in ("src", "legacy", "tables"):
        shutil.copytree(TOP / part, tmp_path / part, ignore=shutil.ignore_patterns("__pycache__"))
    kernel = tmp_path / "src/coale_trussell/model/kernel_1974.py"
    text = kernel.read_text()
    for call in ("else f32(math.exp(x))", "else base**power"):
        text = text.replace(call, f"{call} * f32(1.0000001)")
    kernel.write_text(text)
    run = subprocess.run(
        [sys.executable, "-m", "coale_trussell", "verify", "--format", "json"],
        env=os.environ | {"PYTHONPATH": str(tmp_path / "src")},
        capture_output=True,
    )
    result = json.loads(run.stdout)
    (check,) = (x for x in result["checks"] if x["check"].startswith("exp and powers"))
    assert run.returncode == 1
    assert check["worst"] > 0.9 * check["cases"]
    assert result["maths"] == (str(maths.probe()) if GFORTRAN else "")


@pytest.mark.parametrize("column", ["median", "skew", "par1", "par2"])
def test_a_measure_that_a_fresh_table_would_repeat_is_held_to_its_formula(column):
    check = check_formula(stored_table() | {column: stored_table()[column] + 1e-6}, "continuous")
    assert not check.passed
    assert f", {column}: table" in check.worst_case


ALWAYS_SAID = (
    f"coale-trussell {ct.__version__}",
    "transcription of a scan, with its errors repaired",
    "reconstruction; no row of it has been compared with the journal",
)


@needs_gfortran
def test_the_report_is_short_and_begins_with_the_verdict(cli, monkeypatch):
    monkeypatch.chdir(TOP)
    run = cli("verify", "--cards", 63)
    lines = run.out.splitlines()
    assert re.match(r"All \d+ checks passed: .*exactly", lines[0])
    assert len(lines) <= 20 and max(map(len, lines)) <= 100
    said = (
        GFORTRAN.version,
        hashlib.sha256((TOP / "tables/appendix_b.csv").read_bytes()).hexdigest(),
        "for 10,937 sets",
        "legacy/schedule.f, compiled here, for 1,500 sets",
        "is not that listing",
    )
    assert [x for x in (*said, *ALWAYS_SAID) if x not in run.out] == []
    assert re.search(r"^date +\d{4}-\d\d-\d\d$", run.out, re.M)
    every = cli("verify", "--cards", 63, "--all-checks").out
    assert every.startswith(run.out)
    assert f"All {every.count(chr(10) + 'ok ')} checks" in lines[0]
    assert "a0 14.3, k 0.47" in cli("verify", "--cards", 1, "--worst-cases").out


@pytest.mark.parametrize("form", ["csv", "json", "xlsx"])
def test_each_saved_form_has_the_facts_and_the_verdict_is_still_printed(
    cli, tmp_path, no_compiler, form
):
    file = tmp_path / f"check.{form}"
    run = cli("verify", "--output", file)
    assert run.out == cli("verify").out
    if form == "xlsx":
        sheets = pd.read_excel(file, None, engine="openpyxl")
        assert list(sheets) == ["checks", "verdict", "about"]
        saved = " ".join(sheets["verdict"]["verdict"])
    else:
        saved = file.read_text().replace("\\\\", "\\")
    outcome, *facts = run.out.splitlines()
    assert [x for x in (outcome, *(line[10:] for line in facts)) if x not in saved] == []


def test_the_verdict_claims_nothing_of_a_table_that_fails(cli, tmp_path, no_compiler):
    ct.table().assign(skew=0).to_csv(tmp_path / "mine.csv", index=False)
    run = cli("verify", "--table", tmp_path / "mine.csv")
    assert re.match(r"2 of \d+ checks FAILED.\nFAILED +the table against", run.out)
    assert [x for x in ("mine.csv", ", skew: table 0", *ALWAYS_SAID) if x not in run.out] == []
    assert "exactly" not in run.out
    assert len(run.out.splitlines()) <= 20


OWN_GRIDS = [
    "--mean 26 28 0.5 --sd 5 6.5 0.25 --k 0.3 1.5 0.1",
    "--variant extended --a0 10 18 --k 0.1 1.8 0.05 --mean 27 29 1 --m -0.5 3",
    "--variant extended --a0 22 30 --mean 36 37 1 --sd 4 5 0.5 --m 0 2",  # R1 may be undefined
]


@pytest.mark.parametrize("is_alone", [False, True])
@pytest.mark.parametrize("grid", OWN_GRIDS)
def test_a_grid_of_ones_own_passes_unless_it_is_damaged(cli, tmp_path, no_compiler, grid, is_alone):
    cli("tables", "--out", tmp_path, *grid.split())
    file = tmp_path / "appendix_b.csv"
    if is_alone:
        file.with_suffix(".txt").unlink()
    run = cli("verify", "--table", file)
    assert (run.status, "your own grid" in run.out, "inferred" in run.out) == (0, True, is_alone)
    assert len(run.out.splitlines()) <= 20
    table = pd.read_csv(file)
    middle = table.index == len(table) // 2
    for damaged in (
        table.assign(f30=table["f30"] + 1e-6 * middle),
        table.assign(k=table["k"] + 1e-3 * middle),
        table[~middle],
        *([] if is_alone else [table[table["mean"] < table["mean"].max()]]),
    ):
        damaged.to_csv(file, index=False)
        assert cli("verify", "--table", file).status == 1


def test_appendix_b_without_its_last_cells_is_not_taken_for_another_grid(no_compiler):
    assert not ct.verify(table=ct.table().query("mean < 33"))


@pytest.mark.slow
@needs_gfortran
def test_the_verdict_claims_nothing_of_a_source_that_fails(tmp_path):
    (tmp_path / "wrong.f").write_text(SOURCE.replace("6.06", "6.07"))
    verdict = ct.verify(tmp_path / "wrong.f", cards=1).verdict
    assert "wrong.f, compiled" in verdict
    assert "exactly" not in verdict


def test_the_verdict_owns_to_last_digits_under_another_library(monkeypatch, no_compiler):
    monkeypatch.setattr(Recording, "has_our_library", False)
    assert "only to within their last digits" in ct.verify().verdict


def test_another_table_in_the_folder_is_pointed_out(cli, tmp_path, monkeypatch, no_compiler):
    monkeypatch.chdir(tmp_path)
    assert "reconstruction" in cli("tables").err
    shutil.copy(TOP / "tables/appendix_b.csv", "tables")
    assert "--table" not in cli("verify").err
    ct.table().iloc[1:].to_csv("tables/appendix_b.csv", index=False)
    run = cli("verify")
    assert re.search("warning: tables/appendix_b.csv .* not the one .* --table", run.err)
    assert "the package's own" in run.out


def test_a_recording_of_another_program_fails():
    assert Recording.load().check_origin().passed
    other = hashlib.sha256(SOURCE.encode()).hexdigest()
    assert not replace(Recording.load(), listing=other).check_origin().passed


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("csv", "par1,par2", "par2,par1", "par"),
        ("csv", "f45_49", "f45_50", "not the table's"),
        ("txt", "  PAR1", "  PAR3", "not the table's"),
        ("txt", "120245", "120246", "f20: file 0.120246"),
        ("txt", "per million", "per thousand", "per thousand"),
        ("html", "17.2340492670", "17.3240492670", "a0: file 17.324"),
        ("html", "<title>", "<title>x", "<title>x"),
    ],
)
def test_a_changed_file_of_the_table_fails(
    cli, tmp_path, monkeypatch, no_compiler, name, old, new, said
):
    file = tmp_path / f"appendix_b.{name}"
    text = (TOP / "tables" / file.name).read_text("utf-8")
    file.write_text(text.replace(old, new, 1), "utf-8")
    monkeypatch.setattr("coale_trussell.api.verify._files_of_the_table", lambda: [file])
    ((check, case),) = failures(cli("verify", "--format", "json")).items()
    assert check.startswith(file.name)
    assert said in case
