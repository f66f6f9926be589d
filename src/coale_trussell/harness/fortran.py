"""Building a FORTRAN source and running cards through it."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..common import InputError

OWN_SOURCE = "legacy/schedule.f"
FLAGS = ("-std=legacy", "-O2", "-ffp-contract=off")
PATIENCE = 120  # seconds


def compiler() -> str | None:
    """gfortran's name and version, if it is installed."""
    if not shutil.which("gfortran"):
        return None
    version = subprocess.run(["gfortran", "--version"], capture_output=True, text=True, check=False)
    return version.stdout.partition("\n")[0] if version.returncode == 0 else None


def _complaint(stderr: bytes) -> str:
    lines = [line.strip() for line in stderr.decode(errors="replace").splitlines() if line.strip()]
    errors = [line for line in lines if "error" in line.lower()]
    return " ".join(dict.fromkeys(lines[:1] + errors[:1]))


@contextmanager
def built(source: Path, flags: tuple[str, ...] = FLAGS) -> Iterator[Path]:
    """The compiled program, in a temporary folder."""
    if not source.is_file():
        raise InputError(f"cannot read {source}: no such file")
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "program.exe")
        command = ["gfortran", *flags, str(source.resolve()), "-o", str(program)]
        result = subprocess.run(command, capture_output=True, cwd=folder, check=False)
        if result.returncode:
            raise InputError(f"gfortran cannot build {source}: {_complaint(result.stderr)}")
        yield program


def run(program: Path, cards: list[str]) -> bytes:
    """What the program prints. It goes to a file, since gfortran does not buffer a pipe."""
    with tempfile.TemporaryFile() as out:
        deck = "".join(card + "\n" for card in cards).encode()
        try:
            result = subprocess.run(
                [program], input=deck, stdout=out, stderr=subprocess.PIPE, timeout=PATIENCE
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"the FORTRAN program did not finish in {PATIENCE} s") from None
        if result.returncode:
            raise InputError(f"the FORTRAN program stopped: {_complaint(result.stderr)}")
        out.seek(0)
        return out.read().replace(b"\r\n", b"\n")
