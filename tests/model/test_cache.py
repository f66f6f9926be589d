"""Compiled code follows its sources, and a damaged cache only costs time."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import TOP

MODULE = """
from coale_trussell.model.kernel import fill_rates
import coale_trussell as ct

print(ct.schedule(13, 0.5, 1).mean, sum(fill_rates.stats.cache_hits.values()))
"""


def python(folder, *arguments, **settings):
    settings |= {"PYTHONPATH": str(folder / "src"), "NUMBA_CACHE_DIR": str(folder / "cache")}
    # Without gfortran, `verify` is quicker and still runs the kernels.
    others = (x for x in os.get_exec_path() if not any(Path(x).glob("gfortran*")))
    settings |= {"PATH": os.pathsep.join(others), "FC": ""}
    command = [sys.executable, "-B", *arguments]
    return subprocess.run(
        command, cwd=folder, env=os.environ | settings, capture_output=True, text=True
    )


@pytest.mark.slow
def test_two_cold_starts_at_once_fill_a_cache_that_survives_damage(tmp_path):
    def run(_=None):
        return python(tmp_path, "-c", MODULE).stdout.split()

    with ThreadPoolExecutor(2) as pool:
        (mean, _), (same, _) = pool.map(run, range(2))
    assert same == mean
    assert run() == [mean, "1"]
    for file in tmp_path.rglob("*.nb[ci]"):
        file.write_bytes(file.read_bytes()[:-100])
    assert [run(), run()] == [[mean, "0"], [mean, "1"]]
    for file in list(tmp_path.rglob("*.nbc")):  # neither readable nor replaceable, even by root
        file.unlink()
        file.mkdir()
    assert run()[0] == mean


@pytest.fixture(scope="module")
def warm_copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    for part in ("src", "legacy", "tables"):
        shutil.copytree(TOP / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    assert python(folder, "-m", "coale_trussell", "verify").returncode == 0
    return folder


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("standards.py", "0.477", "0.577"),
        ("standards.py", "0.005", "0.006"),
        ("kernel.py", "a0[i] >= power_from", "a0[i] > power_from"),
        ("kernel.py", "TERMS = 0.35", "TERMS = 0.95"),
    ],
)
def test_verify_catches_a_change_made_after_compiling(warm_copy, file, old, new):
    path = warm_copy / "src/coale_trussell/model" / file
    before = path.read_text()
    path.write_text(before.replace(old, new))
    run = python(warm_copy, "-m", "coale_trussell", "verify")
    path.write_text(before)
    assert run.returncode == 1
    assert "\nFAILED  " in run.stdout


@pytest.mark.slow
def test_no_cache_is_promised_where_none_can_be_written(tmp_path):
    """A file stands in the place of each folder, so that not even the superuser can make it."""
    shutil.copytree(TOP / "src", tmp_path / "src", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("cache", "home", "src/coale_trussell/__pycache__"):
        (tmp_path / name).touch()
    program = (
        "import platformdirs, runpy; platformdirs.user_cache_dir = lambda *_, **__: 'home';"
        "runpy.run_module('coale_trussell', run_name='__main__')"
    )
    run = python(tmp_path, "-c", program, "schedule", "10", "0.7", "0.2", "--variant", "extended")
    assert "28.65" in run.stdout  # Booth (1979), Table 3.3
    assert "as every run will until NUMBA_CACHE_DIR" in run.stderr
    assert not list(tmp_path.rglob("*.nbc"))


def test_the_kernels_run_without_compiling(tmp_path):
    command = ["-m", "coale_trussell", "schedule", "10", "0.7", "0.2", "--variant", "extended"]
    run = python(tmp_path, *command, NUMBA_DISABLE_JIT="1")
    assert (run.stderr, "28.65" in run.stdout) == ("", True)
