"""Whether Python and gfortran compute exp and powers alike on this computer.

Both functions come from a maths library, and two correct libraries may round the last bit
differently. The probe is a FORTRAN program of its own, so the source that is being verified has no
say in the answer.
"""

import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..common import Floats, InputError
from ..model.compiled import kernel
from ..model.kernel_1974 import Singles, exp, raised
from . import fortran
from .page import DECIMALS, LABELS

# What an exp that is off by one in its last place does to a page; see legacy/README.md.
RATE_TOLERANCE, MEASURE_TOLERANCE = 2e-7, 1e-4
TRIALS = 200_000
PROBE = """
      REAL X, BASE, POWER
      OPEN (10, FILE='arguments', ACCESS='STREAM')
      OPEN (11, FILE='results', ACCESS='STREAM')
   10 READ (10, END=20) X, BASE, POWER
      WRITE (11) EXP(X), BASE**POWER
      GO TO 10
   20 END
"""


class Maths(NamedTuple):
    """On how many of the trials each function gave the two sides different results."""

    exp: int
    power: int

    @property
    def agree(self) -> bool:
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
    allowed[:, sd] += 1e-6 * figures[:, mean] ** 2 / figures[:, sd]
    allowed[:, [LABELS.index(name) for name in ("A0", "K", "M")]] = 0
    return allowed


@kernel()
def _as_the_port_does(arguments: Singles, results: Singles) -> None:
    for i in range(len(arguments)):
        results[i, 0] = exp(arguments[i, 0], False)
        results[i, 1] = raised(arguments[i, 1], arguments[i, 2], False)


def _as_gfortran_does(arguments: Singles) -> Singles:
    with fortran.built(Path("the probe of exp and powers"), text=PROBE) as program:
        arguments.tofile(program.with_name("arguments"))
        run = subprocess.run([program], cwd=program.parent, capture_output=True, check=False)
        if run.returncode:
            raise InputError("a program that gfortran has built does not run on this computer")
        return np.fromfile(program.with_name("results"), np.float32).reshape(-1, 2)


def probe() -> Maths:
    """Try both sides on arguments like those that the 1974 program gives the two functions."""
    random = np.random.default_rng(1974)
    columns = (
        random.uniform(-30, 10, TRIALS),
        random.integers(1, 6, TRIALS),
        random.uniform(0, 12, TRIALS),
    )
    arguments = np.column_stack(columns).astype(np.float32)
    ours = np.empty((TRIALS, 2), np.float32)
    _as_the_port_does(arguments, ours)
    return Maths(*(ours != _as_gfortran_does(arguments)).sum(axis=0).tolist())
