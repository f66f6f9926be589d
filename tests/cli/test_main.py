"""What holds for every command: help, safe text, and the examples in the docs."""

import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import venv
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest
from conftest import GFORTRAN, TOP, needs_r, outside

import coale_trussell as ct
from coale_trussell.cli.main import COMMANDS, PURPOSES, parser_of_commands
from coale_trussell.estimate import measured_errors

ON_WINDOWS = os.name == "nt"
HOSTILE = "=cmd()|$\\frac{$"
PAGES = [TOP / "README.md", TOP / "legacy/README.md", *sorted((TOP / "docs").glob("*.md"))]


@pytest.fixture
def in_a_copy(tmp_path, monkeypatch):
    """A checkout whose .venv is the one in use, marked as installed so that nothing changes it."""
    for folder in ("docs/examples", "legacy", "scripts", "tables"):
        shutil.copytree(TOP / folder, tmp_path / folder)
    (tmp_path / "tests").mkdir()  # with a few tests only, or scripts/test would come here again
    for name in ("conftest.py", "browser.py", "api/test_parities.py", "reference.py"):
        shutil.copy(TOP / "tests" / name, tmp_path / "tests")
    venv.create(tmp_path / ".venv", symlinks=not ON_WINDOWS)
    inside = sysconfig.get_paths("venv", {"base": tmp_path / ".venv"})
    libraries = f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})"
    if ON_WINDOWS:
        shutil.copytree(TOP / "src", tmp_path / "src")
    else:
        (tmp_path / "src").symlink_to(TOP / "src")
    source = os.path.relpath(tmp_path / "src", inside["purelib"])
    Path(inside["purelib"], "in-use.pth").write_text(f"{source}\n{libraries}")
    command = shutil.which("coale-trussell", path=sysconfig.get_path("scripts"))
    shutil.copy(command, inside["scripts"])
    Path(inside["scripts"], "activate.bat").touch()  # which not every build of Python has
    for name in ("pyproject.toml", ".venv/installed[formats]", ".venv/installed[formats,test]"):
        shutil.copy(TOP / "pyproject.toml", tmp_path / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setenv("PYTEST_XDIST_AUTO_NUM_WORKERS", "0")


def run_line(cli, line):
    """As a shell would, but with our own command in this process. Returns what was printed."""
    out = ""
    for stage in line.split("|"):
        program, *arguments = shlex.split(stage, comments=True)
        if program == "coale-trussell":
            status, out, err = cli(*arguments, stdin=out)
        else:
            done = subprocess.run(stage, shell=True, input=out, capture_output=True, text=True)
            status, out, err = done.returncode, done.stdout, done.stderr
        assert status == 0, (line, err)
    return out


@pytest.mark.slow
@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_examples_in_the_help_work_in_any_folder(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    parser_of_commands.cache_clear()
    text = cli(*command.split(), "--help").out
    lines = re.search(r"\nexamples?:\n(.*)", text, re.DOTALL)[1].strip().splitlines()
    assert lines
    for line in lines:
        run_line(cli, line)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(TOP)))
def test_every_example_in_the_docs_works(cli, in_a_copy, page):
    """A block marked `output` must be among the lines that the block before it prints.

    On Windows, a block marked `bat` takes the place of the one before it.
    """
    text, names, out = page.read_text(encoding="utf-8"), {"ct": ct}, ""
    if page.name == "README.md" and not GFORTRAN:
        pytest.skip("no gfortran")
    blocks = re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL)
    for (kind, block), (following, _) in pairwise([*blocks, ("", "")]):
        if ON_WINDOWS and following == "bat":
            continue
        if kind == "sh" or (ON_WINDOWS and kind == "bat"):
            out = "".join(run_line(cli, line) for line in block.replace("|\n", "|").splitlines())
        elif kind == "python":
            exec(block, names)
        elif kind == "output":
            printed = [line.split() for line in out.splitlines()]
            assert [line for line in block.splitlines() if line.split() not in printed] == []
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists(), link
    for link, anchor in re.findall(r"\]\(([^)#]*)#([^)]+)\)", text):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / link if link else page).read_text("utf-8"), re.M
        )
        assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]


@pytest.mark.slow
@needs_r
def test_the_guide_for_r(in_a_copy):
    """A comment of figures gives what its line returns. Then some input is spoilt."""
    text = (TOP / "docs/r.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"```r\n(.*?)```", text, re.DOTALL))
    script, checks = re.subn(
        r"(?m)^(.*)  # ([\d. ]+)$", r'stopifnot(\1 == scan(text = "\2"))', script
    )
    script += r"""
        two <- rbind(cbind(place = "NA", census), cbind(place = "C\u00f4te", census))
        three <- rbind(two, cbind(place = "Lost", census[-3, ]))
        stopifnot(grepl("Lost", tryCatch(coale_trussell("pf", three), warning = conditionMessage)))
        some <- suppressWarnings(coale_trussell("pf", three))
        stopifnot(some$place == unique(two$place), attr(some, "status") == 1)
        coded <- rbind(cbind(code = "001", census), cbind(code = "1.10", census))
        stopifnot(suppressWarnings(coale_trussell("pf", coded))$code == c("001", "1.10"))
        stopifnot(grepl("error: .*age", try(coale_trussell("pf", census[-1]))))
    """
    Path("guide.R").write_text(script)
    run = subprocess.run(["Rscript", "guide.R"], capture_output=True, text=True)
    assert (checks, run.returncode) == (4, 0), run.stderr


def test_the_manual_gives_the_errors_that_warnings_quote():
    def listed(errors):
        return ", ".join(f"{error}%" for error in errors)

    by_share = measured_errors.COHORT_ERROR_BY_SHARE_PROJECTED
    rows = [
        "with at least {:.0%}, {:.0%} and {:.0%} of the total projected | ".format(*by_share)
        + listed(by_share.values()),
        f"far from the standard | {measured_errors.COHORT_ERROR_FAR_FROM_STANDARD}% |",
        *(
            f"--method {method}`, with data to age 20, 25 and 30 | {listed(errors.values())} |"
            for method, errors in measured_errors.COMPLETION_ERROR_BY_LAST_AGE.items()
        ),
        *(
            f"--method {method}`, on one census at high fertility | +{bias}% |"
            for method, bias in measured_errors.PF_BIAS_OF_ONE_CENSUS.items()
        ),
        "`parities --m 0.2`, on one census at high fertility | "
        f"+{measured_errors.PARITIES_BIAS}% |",
        *(
            f"--method {method}`, at low fertility | {error}% |"
            for method, error in measured_errors.PF_ERROR_AT_LOW_FERTILITY.items()
        ),
    ]
    text = (TOP / "docs/validation.md").read_text(encoding="utf-8")
    assert [row for row in rows if row not in text] == []


@pytest.mark.slow
def test_the_worked_example_serves_for_a_real_download(cli, in_a_copy):
    shutil.copy(outside("downloads/wpp2017-F07.csv"), "real.csv")
    text = (TOP / "docs/worked-example.md").read_text(encoding="utf-8")
    text = text.replace("docs/examples/made-up-download.csv", "real.csv").replace(
        "Lowland", "Sweden"
    )
    for line in re.findall(r"^coale-trussell \w+ real.*", text, re.MULTILINE):
        run_line(cli, line + " --select Sweden,Kenya" * ("--select" not in line))
    assert len(pd.read_excel("single-years.xlsx", engine="openpyxl")) == 2 * 13 * 35


def test_the_manual_lists_every_command_and_public_name():
    readme, python = (
        path.read_text(encoding="utf-8") for path in (PAGES[0], TOP / "docs/python.md")
    )
    assert [name for name in COMMANDS if f"`{name}`" not in readme] == []
    assert [name for name in ct.__all__ if not re.search(rf"`{name}[`(]", python)] == []
    assert [purpose for purpose in PURPOSES if f"| {purpose} |" not in readme] == []


def test_version_and_the_public_names(cli):
    assert cli("--version").out == f"coale-trussell {ct.__version__}\n"
    assert all(getattr(ct, name).__doc__ for name in ct.__all__)


def test_users_text_stays_text(cli, tmp_path):
    text = f"tfr,15-19,20-24,25-29,30-34,35-39,40-44\n{HOSTILE},40.5,150,160,100,50,15\n"
    run = cli("fit", "-", "--format", "csv", "--plot", tmp_path / "plot.svg", stdin=text)
    assert run.csv["input_tfr"][0] == "'" + HOSTILE
    assert HOSTILE in (tmp_path / "plot.svg").read_text()
    assert cli("fit", "-", "--format", "json", stdin=text).json[0]["input_tfr"] == HOSTILE


def test_negative_values_are_not_taken_for_options(cli):
    run = cli("parities", 0.176, 1.236, 2.738, "--m", "-0.2,0", "--format", "csv")
    assert run.csv["m"].tolist() == [-0.2, 0]
    for m in ("-2e-1", "-.2", "-0,2"):
        assert cli("schedule", 13, 1, m, "--format", "json").json["m"] == -0.2
