"""Building a FORTRAN source and running cards through it."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ...messages.errors import InputError
from ..format_1974.output import PAGE_SIZE
from .compiler import Compiler, find_gfortran, run_quietly

OWN_SOURCE = "legacy/schedule.f"
# Without the last, gfortran 15 and later call a vector exp, whose last bit differs.
FLAGS = ("-std=legacy", "-O2", "-ffp-contract=off", "-fno-tree-vectorize")
PATIENCE = 60  # seconds for one run
MOST_BYTES = 10 * PAGE_SIZE  # that a program may write for each card, to all files together
# Whatever its name, a source is tried as 1974 would have it, and then in the modern forms.
_SUFFIXES = (".f", ".F", ".F90")
REPAIRS = (
    "A listing that is typed as it is printed needs two repairs. Declare the labels C and CQ as "
    "CHARACTER*5 instead of REAL*8. And in the PRINT statement of the last loop, remove the inner "
    "brackets, so that ((C(J+K),F(J)),J=M,N) becomes (C(J+K),F(J),J=M,N)"
)
# Linked with a source, these take the place of the C library's single-precision exp and power.
PORTABLE_MATHS = """
function expf(x) bind(C)
  real, value :: x
  expf = real(exp(dble(x)))
end
function powf(x, y) bind(C)
  real, value :: x, y
  powf = real(dble(x)**dble(y))
end
"""


class Printout(NamedTuple):
    """What a FORTRAN program printed."""

    text: bytes
    complaint: str  # how the program died, if it did


def _complaint(stderr: bytes) -> str:
    lines = [line.strip() for line in stderr.decode(errors="replace").splitlines() if line.strip()]
    errors = [line for line in lines if "error" in line.lower()]
    return " ".join(dict.fromkeys(lines[:1] + errors[:1]))[:300]


@contextmanager
def built(
    source: Path,
    flags: tuple[str, ...] = FLAGS,
    text: str | None = None,
    portable: bool = False,
    compiler: Compiler | None = None,
    advice: str = "",
) -> Iterator[Path]:
    """Compile a source in a temporary folder, and yield the path of the program.

    `text` is the source, if it has been decoded. `advice` follows the compiler's first error.
    """
    content = source.read_bytes() if text is None else text.encode()
    if not (gfortran := compiler or find_gfortran()):
        raise InputError(f"building {source} needs gfortran, which is not installed")
    with tempfile.TemporaryDirectory() as folder:
        complaints = []
        maths = ["maths.f90"] if portable else []
        Path(folder, "maths.f90").write_text(PORTABLE_MATHS)
        for suffix in _SUFFIXES[::-1] if source.suffix.lower().startswith(".f9") else _SUFFIXES:
            copy = f"source{suffix}"
            Path(folder, copy).write_bytes(content)
            command = [gfortran.path, *flags, f"-I{source.resolve().parent}", copy, *maths]
            command += ["-w", "-o", "run.exe"]  # a warning would come before the line of an error
            result = run_quietly(command, folder)
            if not result.returncode:
                yield Path(folder, "run.exe")
                return
            complaint = _complaint(result.stderr) or f"exit status {result.returncode}"
            complaints.append(complaint.replace(f"{copy}:", "line "))
    raise InputError(f"gfortran cannot build {source}: {complaints[0]}. {advice}".rstrip(". "))


def _watch(process: subprocess.Popen[bytes], folder: Path, allowance: int) -> None:
    """Wait for the program, and stop it if it runs away."""
    deadline = time.monotonic() + PATIENCE
    try:
        while process.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.01)
            with suppress(FileNotFoundError):  # a scratch file of its own has gone
                if sum(file.stat().st_size for file in folder.iterdir()) > allowance:
                    raise InputError(
                        f"the FORTRAN program was stopped after writing {allowance / 1e6:.0f} MB, "
                        "ten times what its cards call for; does its READ have an END=?"
                    )
            if time.monotonic() > deadline:
                raise InputError(f"the FORTRAN program did not finish in {PATIENCE} s")
    finally:
        process.kill()


def run(program: Path, cards: list[str], *, buffered: bool = True) -> Printout:
    """Return what the program prints.

    That goes to a file, since gfortran does not buffer a pipe.
    """
    environment = os.environ | {"GFORTRAN_UNBUFFERED_PRECONNECTED": "n" if buffered else "y"}
    with tempfile.TemporaryDirectory() as name:
        deck, pages, errors = (Path(name, file) for file in ("cards", "pages", "errors"))
        deck.write_text("".join(card + "\n" for card in cards))
        with (
            deck.open("rb") as stdin,
            pages.open("wb") as stdout,
            errors.open("wb") as stderr,
            subprocess.Popen(
                [program], stdin=stdin, stdout=stdout, stderr=stderr, cwd=name, env=environment
            ) as process,
        ):
            _watch(process, Path(name), MOST_BYTES * (len(cards) + 100))
        has_crashed = process.returncode and b"runtime error" not in errors.read_bytes()
        if has_crashed and buffered:  # which loses the last buffer
            return run(program, cards, buffered=False)
        complaint = _complaint(errors.read_bytes()) or f"exit status {process.returncode}"
        text = pages.read_bytes().replace(b"\r\n", b"\n")
        return Printout(text, complaint if process.returncode else "")
