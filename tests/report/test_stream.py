"""Standard output belongs to the whole process, so no command may replace it."""

import sys
from types import ModuleType

import pytest
from conftest import EXAMPLES


@pytest.fixture
def replaced_streams(cli):
    """List each standard stream that any thread assigns to while the test runs."""
    replaced = []

    class Watched(ModuleType):
        def __setattr__(self, name, value):
            is_ours = sys._getframe(1).f_globals["__name__"].startswith(("coale", "contextlib"))
            if name in ("stdout", "stderr") and is_ours:
                replaced.append(name)
            super().__setattr__(name, value)

    sys.__class__ = Watched
    yield replaced
    sys.__class__ = ModuleType


def test_verify_runs_its_commands_without_replacing_a_stream(cli, replaced_streams):
    run = cli("verify", "--format", "csv")
    assert replaced_streams == []
    assert run.status == 0
    assert run.csv["check"].str.contains("the command schedule").any()


def test_results_go_to_a_file_without_replacing_a_stream(cli, replaced_streams, tmp_path):
    file = tmp_path / "schedules.csv"
    run = cli("schedule", EXAMPLES / "parameters.csv", "--output", file)
    assert replaced_streams == []
    assert run.out == ""
    assert file.read_text() == cli("schedule", EXAMPLES / "parameters.csv", "--format", "csv").out
