"""scripts/install.py, with stand-ins for pip and for the Pythons that a computer has."""

import importlib.util
import io
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from types import SimpleNamespace

import pytest
from conftest import TOP

STAMP = Path(".venv/installed[formats]")


@pytest.fixture
def script(tmp_path, monkeypatch):
    spec = importlib.util.spec_from_file_location("install", TOP / "scripts/install.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.chdir(tmp_path)
    Path("pyproject.toml").touch()
    module.sys = SimpleNamespace(**vars(module.sys))
    module.sys.executable, module.sys.platform = "first", "linux"
    module.sys.stderr = io.StringIO()
    module.sysconfig = SimpleNamespace(get_platform=lambda: "linux-x86_64")
    return module


def with_pip(script, version, fails_for):
    def run(command, **_):
        return SimpleNamespace(returncode=command[-1] in fails_for, stderr=b"ERROR: no wheel")

    script.subprocess = SimpleNamespace(run=run, call=lambda *_, **__: 0, DEVNULL=0, PIPE=0)
    script.version_of = lambda *_: version


def test_an_optional_library_does_not_stop_the_install(script):
    with_pip(script, 13, fails_for=[".[formats]"])
    script.main(["formats"])
    assert STAMP.exists()
    assert "R and Parquet files would not install" in script.sys.stderr.getvalue()


@pytest.mark.parametrize(
    ("version", "cause"), [(10, "is older than 3.11"), (13, "pypi.org"), (29, "3.29 is too new")]
)
def test_a_failure_says_what_to_get_and_is_tried_again(script, version, cause):
    with_pip(script, version, fails_for=[".[formats]", "."])
    with pytest.raises(SystemExit, match="2"):
        script.main(["formats"])
    message = script.sys.stderr.getvalue().splitlines()[-1]
    assert cause in message
    assert "https://www.python.org/downloads/" in message
    assert not STAMP.exists()


def test_an_intel_mac_takes_an_older_python_that_it_has(script):
    script.sys.platform, script.platform = "darwin", SimpleNamespace(machine=lambda: "x86_64")
    has = {"first": 14, "3.14": 14, "3.12": 12}
    script.version_of = lambda python: has.get(python[-1].lstrip("python-"), 0)
    assert script.best_python()[-1].endswith("3.12")


def test_on_windows_the_path_to_the_source_has_no_accents(script):
    pointer = Path(".venv/Lib/site-packages/_editable_impl_coale_trussell.pth")
    pointer.parent.mkdir(parents=True)
    pointer.write_text("C:\\José García\\src", encoding="utf-8")
    with_pip(script, 11, fails_for=[])
    script.main([])
    assert (pointer.parent / pointer.read_text("ascii").strip()).resolve() == Path("src").resolve()


posix = pytest.mark.skipif(os.name != "posix", reason="this needs links and a POSIX shell")


@pytest.fixture
def real(script):
    """Real environments, with a stand-in for installing: it points .venv at this clone."""
    script.sys.executable, installs = sys.executable, []

    def install(_):
        (libraries,) = Path(".venv").glob("[lL]ib/**/site-packages")
        (libraries / "ours.pth").write_text(str(Path("src").resolve()))
        installs.append(Path.cwd().name)

    Path("src/coale_trussell").mkdir(parents=True)
    Path("src/coale_trussell/__init__.py").touch()
    script.install, script.installs = install, installs
    return script


@pytest.mark.slow
@posix
def test_an_environment_elsewhere_with_no_pip_is_used_and_keeps_all_it_has(real, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    venv.create(elsewhere, symlinks=True)
    (elsewhere / "mine").touch()
    (elsewhere / real.MARK.name).write_text("another clone")
    Path(".venv").symlink_to(elsewhere)
    real.main([])
    assert (elsewhere / "mine").exists()
    assert len(real.installs) == 1
    assert real.succeeds("-m", "pip", "--version")


@pytest.mark.parametrize("mine", [".venv/notes.txt", ".venv"])
def test_what_is_not_an_environment_is_left_alone(real, mine):
    Path(mine).parent.mkdir(exist_ok=True)
    Path(mine).write_text("mine")
    with pytest.raises(SystemExit, match="2"):
        real.main([])
    assert Path(mine).read_text() == "mine"
    assert "Move it out of the way" in real.sys.stderr.getvalue()


@pytest.mark.slow
@posix
@pytest.mark.parametrize("is_ours", [True, False])
def test_a_copied_clone_runs_its_own_code(real, tmp_path_factory, monkeypatch, is_ours):
    real.main([])
    if not is_ours:
        real.MARK.unlink()
    real.main([])
    assert len(real.installs) == 1
    copy = tmp_path_factory.mktemp("copies") / "copy"
    shutil.copytree(".", copy, symlinks=True)
    monkeypatch.chdir(copy)
    real.main([])
    ask = ". .venv/bin/activate; python -I -c 'import coale_trussell as c; print(c.__file__)'"
    assert subprocess.check_output(ask, shell=True, text=True).startswith(str(copy.resolve()))


@posix
@pytest.mark.parametrize(
    ("user", "typed", "said", "is_installed"),
    [
        (0, None, "so it is being installed", True),
        (1000, None, "To install it, run: sudo apt-get", False),
        (1000, b"y\n", "[y/N]", True),
        (1000, b"\n", "[y/N]", False),
    ],
)
def test_no_system_package_is_installed_unannounced(tmp_path, user, typed, said, is_installed):
    stand_ins = {"id": f"echo {user}", "sudo": '"$@"', "apt-get": 'echo "$@" >>asked'}
    for name, does in stand_ins.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{does}\n")
        (tmp_path / name).chmod(0o755)
    function = (TOP / "scripts/environment").read_text().partition("\npython=\n")[0]
    keyboard, terminal = os.openpty()
    os.write(keyboard, typed or b"")
    run = subprocess.run(
        ["sh", "-c", f"{function}\ninstall_package gfortran - -"],
        cwd=tmp_path,
        env={"PATH": f"{tmp_path}:{os.defpath}"},
        stdin=terminal if typed else subprocess.DEVNULL,
        stderr=terminal if typed else subprocess.PIPE,
    )
    shown = os.read(keyboard, 1000) if typed else run.stderr
    os.close(keyboard)
    os.close(terminal)
    assert said in shown.decode()
    assert (tmp_path / "asked").exists() == is_installed == (run.returncode == 0)
