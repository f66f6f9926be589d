"""What a look-up is asked for, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..arguments import check_finite
from ..array_types import Floats
from ..messages.errors import InputError
from ..messages.result_warnings import NO_WARNINGS, ResultWarning, WarningList
from ..model.schedule import Schedule
from ..model.variants import OLDEST, YOUNGEST
from ..observed.fit_error import grouped, relative_error

if TYPE_CHECKING:
    from ..observed.populations import Observed

HIGHEST_R1 = 1.5  # the highest in the UN's World Fertility Data is 1.17
UNREAL_R1 = "an R1 of {r1} is above that of any real population. If it is in per cent, give {meant}"
# The HFD, the WPP and Korea's regions have means of 23.7 to 34.8, and SDs of 3.46 to 9.02.
REAL = {"mean": (23.2, 35.3), "sd": (3.3, 9.3)}
UNREAL = ResultWarning(
    "no known population has had such a mean and SD, so this schedule may not look like a real "
    "one. Real means are from about 24 to 35, and SDs from 3.5 to 9"
)
LIMITS = {"mean": (10, 60), "sd": (0, 25), "tfr": (0, np.inf)}


class Target(NamedTuple):
    """The mean, SD and R1 that a schedule should have, and its total fertility."""

    mean: float
    sd: float
    r1: float | None
    tfr: float = 1.0

    def __str__(self) -> str:
        ratio = "" if self.r1 is None else f", R1 {self.r1:g}"
        return f"mean {self.mean:g}, SD {self.sd:g}{ratio}"

    @property
    def warning_of_r1(self) -> ResultWarning | None:
        """The warning for an R1 that is too high, and was probably meant in per cent."""
        if self.r1 is None or self.r1 <= HIGHEST_R1:
            return None
        text = UNREAL_R1.format(r1=f"{self.r1:g}", meant=f"{self.r1 / 100:g}")
        return ResultWarning(text, kind=UNREAL_R1)

    @property
    def warnings(self) -> list[ResultWarning]:
        """The warnings that the target is unlike any real population's."""
        (earliest, latest), (narrowest, widest) = REAL["mean"], REAL["sd"]
        is_real = earliest <= self.mean <= latest and narrowest <= self.sd <= widest
        return list(filter(None, [self.warning_of_r1, None if is_real else UNREAL]))

    def problem(self, method: str | None) -> InputError | None:
        """Return the reason that a method cannot look this target up, if there is one."""
        try:
            for name, (low, high) in LIMITS.items():
                value = getattr(self, name)
                if not (isinstance(value, int | float) and low < value < high):
                    check_finite(name, value, low, high)
        except InputError as error:
            return error
        if self.r1 is None and method not in (None, "nearest", "empirical"):
            return InputError(
                f"method {method} needs R1; without it, --method empirical gives one schedule, and "
                "--method nearest lists a cell of the table"
            )
        if self.r1 is not None and not 0 <= self.r1 < 100:
            return InputError(f"r1 must be at least 0 and below 100, not {self.r1:g}")
        return None


class Base(NamedTuple):
    """The observed schedule from which a projection starts, so many `years` before a target.

    `shares` are at ages 12-49. `observed` has the rates as they were read, and their row.
    """

    shares: Floats
    years: float
    observed: "tuple[Observed, int]"


class Case(NamedTuple):
    """A target and the identifiers of its population.

    Attributes
    ----------
    where, name
        Its place in the source, for messages, and the name of its population.
    observed
        The rates that it came from, and their row. A schedule is poor if its error against them is
        above `worst_tolerable`.
    place, year
        The series in time that it belongs to, if the source has years.
    """

    target: Target
    ids: dict[str, str]
    where: str = ""
    name: str = ""
    observed: "tuple[Observed, int] | None" = None
    worst_tolerable: float = np.inf
    place: str | None = None
    year: float = np.nan
    base: Base | None = None

    def error_of(self, schedule: Schedule) -> float | None:
        """Return the schedule's relative error against the observed rates, if there are any."""
        if self.observed is None:
            return None
        part, row = self.observed
        padding = schedule.ages[0] - YOUNGEST, OLDEST - 1 - schedule.ages[-1]
        fitted = grouped(np.pad(schedule.rates, padding), part)
        return float(relative_error(part.values[row], fitted, part.width))


class Cases(NamedTuple):
    """The targets of one look-up.

    In a batch, a target that fails is reported and the others go on. `key_columns` are the
    identifiers that tell the targets apart.
    """

    each: list[Case]
    is_batch: bool = False
    key_columns: Sequence[str] = ()


class Row(NamedTuple):
    """A tabulated schedule and its part in a match."""

    mean: float
    sd: float
    r1: float
    a0: float
    k: float
    m: float
    weight: float
    distance: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Match(Schedule):
    """A `Schedule` that `lookup` has found. Its measures are computed from its own rates.

    Attributes
    ----------
    method : str
        How it was found. A schedule found by "adjust" or "empirical" is not a member of the 1974
        family, and then `variant` says only that its ages are 12-49.
    rows : tuple
        The tabulated schedules that were averaged or adjusted, as named tuples of `mean`, `sd`,
        `r1`, `a0`, `k`, `m`, `weight` and `distance`. Methods "exact" and "empirical" use none.
    warning : str
        Any reason to treat this result with care, or "".
    distant_rows : bool
        Whether it is an average that includes rows beyond the cells adjacent to the target. The
        paper's own method does not use such rows.
    notes : list of str
        What the command would print besides its warnings.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258, notes 1 and 2.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> match = ct.lookup(27.269, 5.672, 0.248)
    >>> match.method, round(sum(row.weight for row in match.rows), 9)
    ('interpolate', 1.0)
    """

    method: str
    rows: tuple[Row, ...]
    warning: str
    distant_rows: bool = False
    notes: list[str] = field(default_factory=list)
    _warnings: WarningList = NO_WARNINGS  # the records behind `warning`

    @property
    def _is_empirical(self) -> bool:
        """Whether the schedule was estimated from observed ones, and is not the model's."""
        return self.method == "empirical"

    def __repr__(self) -> str:
        distant = ", distant_rows=True" if self.distant_rows else ""
        return f"{super().__repr__()[:-1]}, method={self.method!r}{distant})"
