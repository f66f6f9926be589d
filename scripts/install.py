"""Make .venv, and install the package in it with the extras that are named, such as `test`.

scripts/environment and environment.cmd run this with whatever Python they find, so it has to run
on one that is too old for the package.
"""

import filecmp
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ON_WINDOWS = os.name == "nt"
VENV = Path(".venv")
ITS_PYTHON = str(VENV / ("Scripts/python.exe" if ON_WINDOWS else "bin/python"))
GET_PYTHON = "Get Python 3.13 from https://www.python.org/downloads/ and run this again."
MARK = VENV / "made-by-coale-trussell"  # it holds the path of the clone
RUNS_THIS_CLONE = """
import importlib.util, os, sys
found = importlib.util.find_spec("coale_trussell").origin
sys.exit(not os.path.samefile(found, "src/coale_trussell/__init__.py"))
"""
WRITE_ACTIVATE = """
import sys, venv
builder = venv.EnvBuilder()
builder.setup_scripts(builder.ensure_directories(sys.prefix))
"""
OPTIONAL = "formats"  # the extra that the package can do without


def known_versions() -> range:
    """Return the versions of Python 3 for which Numba is known to have a wheel on this computer."""
    if sys.platform == "darwin" and platform.machine() == "x86_64":
        return range(11, 14)
    if sysconfig.get_platform() == "win-arm64":
        return range(12, 15)
    return range(11, 16)


def version_of(python: "list[str]", module: str = "sys") -> int:
    """Return 13 for Python 3.13, and 0 for one that does not start or that lacks this module."""
    code = f"import sys, {module}; print(sys.version_info[1] * (sys.version_info[0] == 3))"
    try:
        return int(subprocess.check_output([*python, "-c", code], stderr=subprocess.DEVNULL))
    except (OSError, ValueError, subprocess.CalledProcessError):
        return 0


def stop(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(2)


def best_python() -> "list[str]":
    """Choose a Python of a known version, or else a newer one, which Numba may support by now."""
    known = known_versions()
    others = [["py", f"-3.{n}"] if ON_WINDOWS else [f"python3.{n}"] for n in reversed(known)]
    for python in [[sys.executable], *others]:
        if version_of(python) in known:
            return python
    if version_of([sys.executable]) < known[0]:
        stop(f"Python {platform.python_version()} is older than 3.{known[0]}. {GET_PYTHON}")
    return [sys.executable]


def succeeds(*arguments: str) -> bool:
    quiet = subprocess.DEVNULL
    return not subprocess.call([ITS_PYTHON, *arguments], stdout=quiet, stderr=quiet)


def is_a_link() -> bool:
    return os.path.realpath(str(VENV)) != os.path.join(os.path.realpath("."), VENV.name)


def make_venv() -> None:
    """Make .venv where there is nothing, or nothing but what this script has made."""
    python = best_python()
    print("Making .venv", file=sys.stderr)
    try:
        if not is_a_link():
            shutil.rmtree(str(VENV), ignore_errors=True)
            VENV.mkdir(exist_ok=True)
            MARK.write_bytes(os.fsencode(os.path.realpath(".")))
        failed = subprocess.call([*python, "-m", "venv", str(VENV)], stdout=subprocess.DEVNULL)
    except OSError:
        failed = True
    if failed:
        stop(
            "Python could not make the folder .venv. Check that you can write here and, on Debian "
            f"or Ubuntu, run: sudo apt-get install python3.{version_of(python)}-venv"
        )


def keep_or_remake_our_own() -> None:
    """Keep it if the clone has not moved, and it has worked before or its Python suits."""
    version = version_of([ITS_PYTHON], "pip")
    suits = version in known_versions() or (version and any(VENV.glob("installed*")))
    if not suits or MARK.read_bytes() != os.fsencode(os.path.realpath(".")):
        make_venv()


def use_anothers() -> None:
    """Use a .venv that this script did not make, or stop. Nothing in it is removed."""
    version = version_of([ITS_PYTHON])
    leave = "It was left as it is. Move it out of the way and run this again, to get a new one."
    if not version:
        stop(f".venv has no Python that runs, and this script did not make it. {leave}")
    if version < known_versions()[0]:
        stop(f".venv has Python 3.{version}, which is older than 3.{known_versions()[0]}. {leave}")
    if not version_of([ITS_PYTHON], "pip"):
        print("Adding pip to .venv", file=sys.stderr)
        if not succeeds("-m", "ensurepip"):
            stop(f".venv has no pip, and Python could not add it. Try: uv pip install pip. {leave}")


def prepare_venv() -> None:
    is_empty = VENV.is_dir() and not any(VENV.iterdir())
    if is_empty or not os.path.lexists(str(VENV)):
        make_venv()
    elif MARK.is_file() and not is_a_link():
        keep_or_remake_our_own()
    else:
        use_anothers()


def follow_the_clone() -> None:
    """If the clone was copied or renamed, .venv still points to where it was."""
    stamps = list(VENV.glob("installed[[]*"))
    if stamps and not succeeds("-I", "-c", RUNS_THIS_CLONE):
        for stamp in stamps:
            stamp.unlink()
        if not is_a_link():
            succeeds("-c", WRITE_ACTIVATE)


def pip_install(extras: "list[str]") -> "list[str]":
    """Install from wheels alone, since building Numba takes hours. Return pip's complaints."""
    package = f".[{','.join(extras)}]" if extras else "."
    options = ["--quiet", "--disable-pip-version-check", "--only-binary", ":all:"]
    command = [ITS_PYTHON, "-m", "pip", "install", *options, "--editable", package]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False)
    # Before 3.12.4, Python on Windows misreads an accent in this file. A relative path has none.
    for pointer in VENV.glob("Lib/site-packages/*coale_trussell.pth"):
        pointer.write_text("../../../src\n")
    if not done.returncode:
        return []
    lines = [line.strip() for line in done.stderr.decode("ascii", "ignore").splitlines()]
    return [line for line in lines if line.startswith("ERROR")] or lines or ["pip failed"]


def install(extras: "list[str]") -> None:
    print("Installing coale-trussell and what it needs into .venv", file=sys.stderr)
    complaints = pip_install(extras)
    if complaints and OPTIONAL in extras:
        complaints = pip_install([extra for extra in extras if extra != OPTIONAL])
        if not complaints:
            print(
                "warning: the libraries for R and Parquet files would not install, so those files "
                "cannot be read. Everything else works. To try again, run: "
                f"{ITS_PYTHON} -m pip install rdata pyarrow",
                file=sys.stderr,
            )
    if complaints:
        print(*complaints[-3:], sep="\n", file=sys.stderr)
        version = version_of([ITS_PYTHON])
        if version > known_versions()[-1]:
            stop(f"Python 3.{version} is too new for Numba on this computer. {GET_PYTHON}")
        stop(
            "pip could not install the libraries, for the reason above. It needs a connection to "
            "pypi.org and a 64-bit Python, such as 3.13 from https://www.python.org/downloads/"
        )


def main(extras: "list[str]") -> None:
    prepare_venv()
    follow_the_clone()
    stamp = VENV / f"installed[{','.join(extras)}]"
    if not (stamp.exists() and filecmp.cmp("pyproject.toml", str(stamp), shallow=False)):
        install(extras)
        shutil.copy("pyproject.toml", str(stamp))


if __name__ == "__main__":
    main(sys.argv[1:])
