"""Which compiler the package and legacy/build use. Each here is a script that prints its name."""

import os
import shutil
import subprocess

import pytest
from conftest import GFORTRAN, TOP, needs_gfortran

import coale_trussell as ct
from coale_trussell.harness.fortran.compiler import find_gfortran

pytestmark = pytest.mark.skipif(os.name == "nt", reason="these compilers are shell scripts")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Leave nothing on the PATH but what legacy/build needs, and the compilers that are named."""
    for tool in ("basename", "dirname", "mkdir", "as", "ld"):
        if found := shutil.which(tool):
            (tmp_path / tool).symlink_to(found)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("FC", raising=False)
    monkeypatch.chdir(tmp_path)

    def install(*names, does='echo "GNU Fortran ${0##*/}"'):
        for name in names:
            (tmp_path / name).write_text(f"#!/bin/sh\n{does}\n")
            (tmp_path / name).chmod(0o755)

    return install


def build():
    return subprocess.run([TOP / "legacy/build"], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("names", "named", "expected"),
    [
        (["gfortran", "gfortran-15"], "", "gfortran"),
        (["gfortran-9", "gfortran-15", "gfortran-14"], "", "gfortran-15"),
        (["gfortran-mp-14"], "", "gfortran-mp-14"),
        (["gfortran", "gfortran-13"], "gfortran-13", "gfortran-13"),
        (["gfortran", "my compiler"], "./my compiler", "my compiler"),
    ],
)
def test_the_package_and_the_script_choose_alike(install, monkeypatch, names, named, expected):
    install(*names)
    monkeypatch.setenv("FC", named)
    assert find_gfortran().version == f"GNU Fortran {expected}"
    assert build().stdout.startswith(f"GNU Fortran {expected}\n")


def test_a_compiler_that_fc_names_must_exist(install, monkeypatch, cli):
    install("gfortran")
    monkeypatch.setenv("FC", "gfortran-51")
    assert cli("verify").refused("FC", "'gfortran-51'", "not found")
    assert build().stderr == "legacy/build: gfortran-51 is not installed\n"


def test_another_makers_compiler_is_passed_over(install, monkeypatch):
    install("gfortran")
    install("ifx", does="echo ifx 2025")
    monkeypatch.setenv("FC", "ifx")
    with pytest.warns(ct.ModelWarning, match="'ifx', which is not gfortran"):
        assert find_gfortran().version == "GNU Fortran gfortran"


@needs_gfortran
def test_verify_runs_the_fortran_with_only_a_numbered_compiler(
    install, cli, package_is_checked_once
):
    install("gfortran-15", does=f'exec "{GFORTRAN.path}" "$@"')
    assert cli("verify", "--require-compiler", "--cards", 10).status == 0


@needs_gfortran
@pytest.mark.parametrize(
    ("option", "cause"),
    [("-no-such-option", "cannot build"), ("-fdefault-real-8", "single precision")],
)
def test_an_unusable_compiler_leads_to_the_recording(
    install, monkeypatch, cli, package_is_checked_once, option, cause
):
    install(
        "gfortran", does=f'[ "$1" = --version ] || set -- {option} "$@"; "{GFORTRAN.path}" "$@"'
    )
    install("ifx", does="echo ifx 2025")
    monkeypatch.setenv("FC", "ifx")
    run = cli("verify")
    assert run.status == 0
    assert "gfortran does not work" in run.out
    assert "Maths:" not in run.out
    assert run.err.count(cause) == 1
    assert run.err.count("'ifx'") == 1
    assert cli("verify", "--require-compiler").refused("working compiler", cause)
