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


def make_venv() -> None:
    """Keep an environment that has worked before, or whose Python is known to suit."""
    version = version_of([ITS_PYTHON], "pip")
    if version in known_versions() or (version and any(VENV.glob("installed*"))):
        return
    python = best_python()
    print("Making .venv", file=sys.stderr)
    if subprocess.call([*python, "-m", "venv", "--clear", str(VENV)], stdout=subprocess.DEVNULL):
        stop(
            "Python could not make the folder .venv. Check that you can write here and, on Debian "
            f"or Ubuntu, run: sudo apt-get install python3.{version_of(python)}-venv"
        )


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
    make_venv()
    stamp = VENV / f"installed[{','.join(extras)}]"
    if not (stamp.exists() and filecmp.cmp("pyproject.toml", str(stamp), shallow=False)):
        install(extras)
        shutil.copy("pyproject.toml", str(stamp))


if __name__ == "__main__":
    main(sys.argv[1:])
