"""Which maths library computes exp and powers here, and whether the port uses it unchanged.

Two correct libraries may round the last bit differently, and only then may last digits differ. So
each library is asked directly, by a few lines that belong neither to the port nor to the FORTRAN
source. Nothing that is being checked has a say in the answer.
"""

import hashlib
import math
import subprocess
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...array_types import Floats
from ...messages.errors import InputError
from ...model.compiled import kernel
from ...model.kernel_1974 import Singles, exp, raised
from ...model.measures import ratio
from ..check import Check, Part, check_no_failures
from ..format_1974.output import DECIMALS, LABELS
from . import runner
from .compiler import Compiler, UnusableCompiler, run_quietly

# What an exp that is off by one in its last place does to a page; see legacy/README.md.
RATE_TOLERANCE, MEASURE_TOLERANCE = 2e-7, 1e-4
TRIALS = 200_000
SINGLE_PRECISION = 24  # binary digits
PROBE = """
      REAL X, BASE, POWER
      PRINT *, DIGITS(X)
      OPEN (10, FILE='arguments', ACCESS='STREAM')
      OPEN (11, FILE='results', ACCESS='STREAM')
   10 READ (10, END=20) X, BASE, POWER
      WRITE (11) EXP(X), BASE**POWER
      GO TO 10
   20 END
"""


class Maths(NamedTuple):
    """A comparison of the maths libraries of Python and gfortran.

    On how many of the trials each function gave the two sides different results.
    """

    exp: int
    power: int

    @property
    def agree(self) -> bool:
        """Whether the port and the FORTRAN get the same exponentials and powers."""
        return self.exp == self.power == 0

    def __str__(self) -> str:
        if self.agree:
            return "Python and gfortran compute exp and powers alike, so pages must be identical."
        return (
            f"Python and gfortran use different maths libraries: in {TRIALS:,} trials, exp "
            f"differed {self.exp:,} times and powers {self.power:,} times. So in this computer's "
            "own arithmetic the last digits of a page may differ. In the portable arithmetic "
            "they may not."
        )


def last_digits(figures: Floats) -> Floats:
    """Return how far each figure of some pages can move if exp is off by one in its last bit."""
    allowed = np.where(DECIMALS == 8, RATE_TOLERANCE, MEASURE_TOLERANCE) + np.zeros_like(figures)
    mean, sd = LABELS.index("MEAN"), LABELS.index("STDEV")
    # The variance is a small difference of two numbers near mean^2, and keeps their rounding
    # errors.
    allowed[:, sd] += 1e-6 * ratio(figures[:, mean] ** 2, figures[:, sd])
    allowed[:, [LABELS.index(name) for name in ("A0", "K", "M")]] = 0
    return allowed


@cache
def _arguments() -> Singles:
    """Make rows of an exponent, a base and a power, over all that the 1974 program can ask for.

    Three quarters of them are where the cards of real populations are.
    """
    usual = TRIALS * 3 // 4
    rare = TRIALS // 4
    exponents = np.hstack([0, np.linspace(-30, 10, usual - 1), np.linspace(-110, 88, rare)])
    powers = np.hstack([np.linspace(0, 12, usual), np.linspace(-1, 55, rare)])
    return np.column_stack([exponents, 1 + np.arange(TRIALS) % 5, powers]).astype(np.float32)


@kernel()
def _as_the_library_does(arguments: Singles) -> Singles:
    results = np.empty((len(arguments), 2), np.float32)
    for i in range(len(arguments)):
        results[i, 0] = math.exp(arguments[i, 0])
        results[i, 1] = arguments[i, 1] ** arguments[i, 2]
    return results


@kernel()
def _as_the_port_does(arguments: Singles) -> Singles:
    results = np.empty((len(arguments), 2), np.float32)
    for i in range(len(arguments)):
        results[i, 0] = exp(arguments[i, 0], False)
        results[i, 1] = raised(arguments[i, 1], arguments[i, 2], False)
    return results


def as_gfortran_does(compiler: Compiler | None = None) -> Singles:
    """Run the probe. It is so simple that any failure is the compiler's."""
    try:
        with runner.built(Path("even a few lines"), text=PROBE, compiler=compiler) as program:
            _arguments().tofile(program.with_name("arguments"))
            run = run_quietly([program], program.parent)
            run.check_returncode()
            results = np.fromfile(program.with_name("results"), np.float32)
    except InputError as error:
        raise UnusableCompiler(str(error)) from None
    except (OSError, subprocess.CalledProcessError):
        raise UnusableCompiler("a program that gfortran has built does not run") from None
    if run.stdout.split() != [b"%d" % SINGLE_PRECISION]:
        raise UnusableCompiler(
            "gfortran does not compute in single precision, as the 1974 program must. It may be "
            "set to use an option such as -fdefault-real-8"
        )
    return results.reshape(-1, 2)


def as_python_does() -> Singles:
    """Return the exponentials and powers that the port computes for the trial arguments."""
    return _as_the_library_does(_arguments())


def signature(results: Singles) -> str:
    """Return a text that stands for a library's results, and so for the library."""
    return hashlib.sha256(results.astype("<f4").tobytes()).hexdigest()


def probe(compiler: Compiler | None = None) -> Maths:
    """Compare Python's maths library with gfortran's."""
    python, gfortran = as_python_does(), as_gfortran_does(compiler)
    if ((python > 0) & (gfortran == 0)).sum() > TRIALS // 1000:  # two libraries never do that
        raise UnusableCompiler(
            "gfortran takes the smallest numbers for zero, which the 1974 program must not. It "
            "may be set to use an option such as -ffast-math"
        )
    return Maths(*(python != gfortran).sum(axis=0).tolist())


def check_functions() -> Check:
    """Hold the port's `exp` and `raised` to Python's maths library, bit for bit."""
    port = _as_the_port_does(_arguments())
    library = as_python_does()
    differ = port != library
    trial, function = divmod(int(differ.argmax()), 2)
    x, base, power = _arguments()[trial]
    call = f"{base:g} ** {power:.9g}" if function else f"exp({x:.9g})"
    first = f"{call}: ours {port[trial, function]:.9g}, library {library[trial, function]:.9g}"
    name = "exp and powers against Python's maths library"
    return check_no_failures(Part.PORT, name, differ.size, int(differ.sum()), first)
