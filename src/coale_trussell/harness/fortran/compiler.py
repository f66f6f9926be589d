"""Finding gfortran. Run as a program, this exits with 3 if there is none."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from typing import NamedTuple

from ...messages.errors import InputError
from ...messages.notes import warn
from ...paths import PathName

# Homebrew and MacPorts may have only gfortran-15 or the like. The newest is taken.
NAMES = ["gfortran", *(f"gfortran-{mp}{n}" for n in range(30, 4, -1) for mp in ("", "mp-"))]


class Compiler(NamedTuple):
    """A gfortran that was found."""

    path: str
    version: str  # the first line that it prints for --version


class UnusableCompiler(InputError):
    """A gfortran that cannot build and run even a few lines in single precision."""


def run_quietly(
    command: Sequence[PathName], folder: PathName | None = None
) -> subprocess.CompletedProcess[bytes]:
    """Run a program and keep its output.

    It gets no input, since on Windows a process may have no standard input to pass on.
    """
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, cwd=folder, check=False
    )


def _gfortran(name: str) -> Compiler | None:
    if not (path := shutil.which(name)):
        return None
    done = run_quietly([path, "--version"])
    version = done.stdout.decode(errors="replace").partition("\n")[0].strip()
    is_gfortran = not done.returncode and "GNU Fortran" in version
    return Compiler(os.path.abspath(path), version) if is_gfortran else None


def find_gfortran() -> Compiler | None:
    """Return the compiler that the variable FC names, or else the one on the PATH, if any."""
    named = os.environ.get("FC", "")
    if named and not shutil.which(named):
        raise InputError(
            f"the environment variable FC names the compiler {named!r}, which was not found. "
            "Set FC to the name or the path of gfortran, or unset it"
        )
    if found := _gfortran(named):
        return found
    if named:
        warn(f"the environment variable FC names {named!r}, which is not gfortran and is not used")
    return next(filter(None, map(_gfortran, NAMES)), None)


if __name__ == "__main__":
    sys.exit(0 if find_gfortran() else 3)
