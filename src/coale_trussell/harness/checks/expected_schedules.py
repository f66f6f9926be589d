"""What the public functions should give, from sources that share no code with them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ...array_types import Floats
from .. import numpy_reference
from ..check import Check, Part, check_close
from ..format_1974.cards import read_card
from ..format_1974.output import LABELS
from ..fortran.maths import MEASURE_TOLERANCE, RATE_TOLERANCE
from ..fortran.recording import ROUNDING, Recording

RATE_PRECISION = 1e-12  # in double precision, on rates that add up to one
MEASURE_PRECISION = 1e-9
USUAL_SETS = 300
PRINTED_AS = {"mean": "MEAN", "sd": "STDEV", "r1": "R1", "par1": "PAR1", "par2": "PAR2"}
PRINTED_AS |= {"parity1": "PTY1", "parity2": "PTY2", "parity3": "PTY3"}


def _is_rate(name: str) -> bool:
    return name.startswith("f")


class ModelParameters(NamedTuple):
    """The a0, k and m of one case, as a failed check names them."""

    a0: float
    k: float
    m: float

    def __str__(self) -> str:
        return f"a0 {self.a0!r}, k {self.k:.8g}, m {self.m:.8g}"


class Expected(NamedTuple):
    """The figures of some schedules, by the names that they have in tables.

    The rates and parities are for a total fertility of one, whatever the column `tfr` says.
    """

    variant: str
    source: str
    figures: dict[str, Floats]
    rate_tolerance: float
    measure_tolerance: float

    @property
    def single_years(self) -> list[str]:
        """The names of the figures that are single-year rates."""
        return [name for name in self.figures if _is_rate(name) and "_" not in name]

    def drawn(self, count: int, seed: int) -> Self:
        """Draw schedules in a random order, as evenly as may be, each with a total of its own."""
        random = np.random.default_rng(seed)
        rows = random.permutation(max(count, len(self.figures["a0"])))[:count]
        figures = {name: x[rows % len(x)] for name, x in self.figures.items()}
        return self._replace(figures=figures | {"tfr": random.uniform(0.5, 9, count).round(3)})

    def parameters(self, *more: str) -> dict[str, Floats]:
        """Return the columns a0, k and m, and any `more` that are named."""
        return {name: self.figures[name] for name in ("a0", "k", "m", *more)}

    def at_level(self, tfr: float) -> Self:
        """Return the same schedules with another total fertility."""
        return self._replace(figures=self.figures | {"tfr": np.full_like(self.figures["k"], tfr)})

    def followed_by(self, other: Self) -> Self:
        """Return these schedules and then the other ones."""
        joined = {name: np.append(x, other.figures[name]) for name, x in self.figures.items()}
        return self._replace(figures=joined)

    def check(
        self, part: Part, subject: str, given: Mapping[str, ArrayLike], names: Sequence[str] = ()
    ) -> Check:
        """Compare the figures that are named, or else all of them."""
        names = names or list(self.figures)
        ours = np.column_stack([np.asarray(given[name], float) for name in names])
        theirs = np.column_stack([self.figures[name] for name in names])
        if len(ours) != len(theirs):
            raise ValueError(f"{subject} gives {len(ours):,} schedules for {len(theirs):,}")
        have_a_level = [_is_rate(name) or name.startswith("parity") for name in names]
        ours[:, have_a_level] /= self.figures["tfr"][:, None]
        undefined = np.isnan(ours) & np.isnan(theirs)  # as R1 is, if no one marries before 25
        ours[undefined] = theirs[undefined] = 0
        tolerances = [self.rate_tolerance if _is_rate(x) else self.measure_tolerance for x in names]
        cases = list(map(ModelParameters, *(x.tolist() for x in self.parameters().values())))
        name = f"{subject}, variant {self.variant}, against {self.source}"
        return check_close(part, name, tolerances, {"ours": ours, "expected": theirs}, cases, names)


def by_the_formula(sets: Floats, variant: str, with_measures: bool = True) -> Expected:
    """Work out the expected figures for rows of (a0, k, m), by the plain formula.

    A hundred at a time keeps the arrays in the processor's cache.
    """
    blocks = np.array_split(sets, len(sets) // 100 + 1)
    rates = np.vstack([numpy_reference.rates(x[:, 0], x[:, 1], x[:, 2], variant) for x in blocks])
    figures = dict(zip(("a0", "k", "m"), sets.T, strict=True)) | numpy_reference.single_years(rates)
    if with_measures:
        figures |= (
            numpy_reference.measures(rates)
            | numpy_reference.parities(rates)
            | numpy_reference.five_year_rates(rates)
        )
    return Expected(variant, "the plain formula", figures, RATE_PRECISION, MEASURE_PRECISION)


def usual_schedules(variant: str, seed: int) -> Expected:
    """Draw parameters from their usual ranges, and compute their schedules by the formula."""
    latest = 27 if variant == "extended" else 19
    sets = np.random.default_rng(seed).uniform((10, 0.2, -0.5), (latest, 3, 4), (USUAL_SETS, 3))
    return by_the_formula(sets.round(6), variant)


def as_the_listing_printed(recording: Recording) -> Expected:
    """Return the expected figures from the recorded output of the listing.

    The listing prints no median or skewness, so those are worked out from its rates.
    """
    cards = list(recording.figures)
    printed = dict(zip(LABELS, recording.numbers_for(cards).T, strict=True))
    rates = {f"f{x.replace('-', '_')}": printed[x] for x in LABELS if x[0].isdigit()}
    measures = numpy_reference.measures(
        np.column_stack([printed[str(age)] for age in range(12, 50)])
    )
    figures = dict(zip(("a0", "k", "m"), np.array(list(map(read_card, cards))).T, strict=True))
    figures |= rates | {name: printed[label] for name, label in PRINTED_AS.items()}
    figures |= {name: measures[name] for name in ("median", "skew")}
    tolerances = (ROUNDING * 1.000001, MEASURE_TOLERANCE / 2)
    if not recording.has_our_library:
        tolerances = (RATE_TOLERANCE, 1.5 * MEASURE_TOLERANCE)
    return Expected("1974", "the recorded listing", figures, *tolerances)
