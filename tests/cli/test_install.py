"""scripts/install.py, with stand-ins for pip and for the Pythons that a computer has."""

import importlib.util
import io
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
    Path(".venv").mkdir()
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
