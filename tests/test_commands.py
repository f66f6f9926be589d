"""What holds for every command: help, plots, safe text, and the examples in the docs."""

import re
import shlex
import shutil

import pytest
from conftest import EXAMPLES, TOP

import coale_trussell as ct
from coale_trussell.cli.main import COMMANDS

HOSTILE = "=cmd()|$\\frac{$"
PAGES = [TOP / "README.md", *sorted((TOP / "docs").glob("*.md"))]


@pytest.fixture
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)


def examples(text):
    lines = re.findall(r"^ *(?:\.venv/bin/)?coale-trussell (.+)$", text, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines if "--source" not in line]


@pytest.mark.parametrize("command", sorted(set(COMMANDS) - {"cards", "verify"}))
def test_the_examples_in_the_help_work(cli, in_a_copy, command):
    found = examples(cli(command, "--help").out)
    assert found
    assert [cli(*arguments).status for arguments in found] == [0] * len(found)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_in_the_docs_work(cli, in_a_copy, page):
    text = page.read_text(encoding="utf-8")
    for block in re.findall(r"```sh\n(.*?)```", text, re.DOTALL):
        for arguments in examples(block):
            assert cli(*arguments).status == 0, arguments
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, {"ct": ct})
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_version_and_the_public_names(cli):
    assert cli("--version").out == f"coale-trussell {ct.__version__}\n"
    assert all(getattr(ct, name).__doc__ for name in ct.__all__)


def test_users_text_stays_text(cli, tmp_path):
    text = f"tfr,15-19,20-24,25-29,30-34,35-39,40-44\n{HOSTILE},40,150,160,100,50,15\n"
    run = cli("fit", "-", "--format", "csv", "--plot", tmp_path / "plot.svg", stdin=text)
    assert run.csv["input_tfr"][0] == "'" + HOSTILE
    assert HOSTILE in (tmp_path / "plot.svg").read_text()
    assert cli("fit", "-", "--format", "json", stdin=text).json[0]["input_tfr"] == HOSTILE


def test_negative_values_are_not_taken_for_options(cli):
    run = cli("parities", 0.176, 1.236, 2.738, "--m", "-0.2,0", "--format", "csv")
    assert run.csv["m"].tolist() == [-0.2, 0]
    for m in ("-2e-1", "-.2", "-0,2"):
        assert cli("schedule", 13, 1, m, "--format", "json").json["m"] == -0.2
