"""Compiled code follows its sources, and a damaged cache only costs time."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import TOP

MODULE = """
from coale_trussell.model.compiled import kernel
from standard import N

@kernel()
def inner():
    return N[0]

@kernel()
def outer():
    return inner() * 2

print(outer(), sum(outer.stats.cache_hits.values()))
"""


def python(folder, *arguments):
    settings = {"PYTHONPATH": str(folder / "src"), "NUMBA_CACHE_DIR": str(folder / "cache")}
    # Without gfortran, `verify` is quicker and still runs the kernels.
    others = (x for x in os.get_exec_path() if not any(Path(x).glob("gfortran*")))
    settings |= {"PATH": os.pathsep.join(others), "FC": ""}
    command = [sys.executable, "-B", *arguments]
    return subprocess.run(
        command, cwd=folder, env=os.environ | settings, capture_output=True, text=True
    )


@pytest.mark.slow
def test_a_kernel_is_compiled_again_after_a_change_or_damage(tmp_path):
    def run(n):
        (tmp_path / "standard.py").write_text(f"import numpy\nN = numpy.array([{n}])")
        return python(tmp_path, "kernels.py").stdout.split()

    (tmp_path / "kernels.py").write_text(MODULE)
    assert [run(1), run(1), run(2), run(1)] == [["2", "0"], ["2", "1"], ["4", "0"], ["2", "0"]]
    files = list(tmp_path.rglob("*.nbc"))
    for file in files:
        file.write_bytes(file.read_bytes()[:-100])
    assert [run(1), run(1)] == [["2", "0"], ["2", "1"]]
    for file in files:  # neither readable nor replaceable, even by the superuser
        file.unlink()
        file.mkdir()
    assert run(1) == ["2", "0"]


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
@pytest.mark.parametrize(
    "change",
    [
        "import numba.core.caching as x; x.FunctionCache.__init__ = lambda self: None",
        "import numba.core.caching as x; x.FunctionCache._load_overload = None",
        "import numba.core.caching as x; x.FunctionCache._save_overload = None",
    ],
)
def test_kernels_survive_a_change_in_numbas_private_parts(tmp_path, change):
    (tmp_path / "standard.py").write_text("import numpy\nN = numpy.array([4])")
    (tmp_path / "kernels.py").write_text(change + MODULE)
    run = python(tmp_path, "kernels.py")
    assert (run.stdout.split(), run.stderr) == (["8", "0"], "")
