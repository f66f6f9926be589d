"""From marital rates or counts to M and m."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...array_types import Flags, Floats, Ints
from ...curves.marital_standards import FIVE_YEAR, SINGLE_YEAR, MaritalStandard
from ...messages.errors import InputError
from ...messages.result_warnings import ResultWarning, warning_column
from ...observed.ages import group_label, runs_label
from ...observed.fit_error import POOR_FIT, relative_error, worst_tolerable
from ...observed.populations import Observed
from ..result import Columns, Fit
from . import separate


@dataclass(frozen=True, kw_only=True)
class MaritalFit(Fit):
    """The fit of M and m to the marital fertility of some populations.

    `without_control` is M n(a), natural fertility at the fitted level.
    """

    without_control: Floats


class MaritalDesign(NamedTuple):
    """Which groups of a population are used, and the standard at those groups."""

    method: str
    standard: MaritalStandard
    youngest: int
    oldest: int
    asked: bool  # whether the user chose the ages
    overdispersion: bool = False
    gaps: Sequence[tuple[int, int]] = ()  # the exact ages between the ranges that were asked for

    def used(self, start: Ints, end: Ints) -> Flags:
        """Mark the age groups that lie outside the gaps of --ages."""
        in_gaps = [(start < high) & (end > low) for low, high in self.gaps]
        return ~np.any([np.zeros(start.size, bool), *in_gaps], axis=0)

    def standard_for(self, observed: Observed) -> MaritalStandard:
        """Return the standard at the ages of the data, by single years where that is possible."""
        inside = observed.between(self.youngest, self.oldest)
        inside.require(3, f"method {self.method} on ages {self.youngest}-{self.oldest - 1}")
        needs_groups = self.method in ("ratio", "joint")
        by_year = self.standard is FIVE_YEAR["coale-trussell"] and not needs_groups
        whole = SINGLE_YEAR if by_year and inside.width.max() == 1 else self.standard
        return whole.between(inside.start[0], inside.end[-1])

    def prepared(self, observed: Observed) -> Observed:
        """Merge the data into the standard's groups, and refuse what cannot give M and m."""
        standard = self.standard_for(observed)
        kept = self.used(standard.start, standard.end)
        if not np.isin(self.gaps, standard.start).all():
            raise InputError("--ages cuts through an age group of the data or of the standard")
        if kept.sum() < 3:
            raise InputError("too few ages: the data and the standard share fewer than 3 groups")
        used = group_label(standard.start[0], standard.end[-1])
        if self.asked and (standard.start[0], standard.end[-1]) != (self.youngest, self.oldest):
            raise InputError(f"of the ages asked for, the data and the standard cover only {used}")
        if np.ptp(standard.v[kept]) == 0:
            raise InputError(
                f"v(a) is the same throughout ages {used}, so m cannot be estimated from them"
            )
        observed = observed.merged(standard.start, standard.end).require_exposure()
        if self.method in ("ols", "ratio"):
            observed.refuse(
                (observed.values == 0) & kept,
                f"a rate of zero has no logarithm, which method {self.method} needs; "
                "narrow --ages, or use --method poisson on births and exposure",
            )
        if self.method == "ratio" and (standard.v[0] != 0 or not standard.v[1:].all()):
            raise InputError(
                "method ratio needs ages that begin with 20-24, the group where v is 0"
            )
        born = observed.values[:, kept] > 0
        v = standard.v[kept]
        observed.refuse(~born.any(axis=1), f"there are no births at ages {used}")
        observed.refuse(
            ~(born & (v < v.max())).any(axis=1) | ~(born & (v > v.min())).any(axis=1),
            "the fit does not converge: all births are at one end of the ages, so m is infinite",
        )
        return observed

    def estimate(self, observed: Observed) -> MaritalFit:
        """Estimate M and m for each population by itself."""
        whole = self.standard_for(observed)
        kept = self.used(observed.start, observed.end)
        standard = whole.at(kept)
        rates = observed.values[:, kept]
        if self.method == "poisson" and observed.exposure is not None:
            exposure = observed.exposure[:, kept]
            columns = separate.poisson(rates * exposure, exposure, standard, self.overdispersion)
        else:
            methods = {"ols": separate.ols, "ratio": separate.ratio}
            columns = methods.get(self.method, separate.least_squares)(rates, standard)
        converged = np.broadcast_to(columns.pop("converged", True), len(observed))
        margin = None
        if "margin" in columns:
            margin = np.full(observed.values.shape, np.nan)
            margin[:, kept] = columns.pop("margin")
        return replace(self.tabulated(observed, whole, columns), failed=~converged, margin=margin)

    def tabulated(
        self, observed: Observed, standard: MaritalStandard, columns: Columns
    ) -> MaritalFit:
        """Add the fitted rates, M n(a) exp(m v(a)), with their error and any warning."""
        natural: Floats = np.asarray(columns["M"])[:, None] * standard.n
        fitted = natural * np.exp(np.asarray(columns["m"])[:, None] * standard.v)
        kept = self.used(standard.start, standard.end)
        ages = runs_label(standard.start[kept].tolist(), standard.end[kept].tolist())
        error = relative_error(observed.values[:, kept], fitted[:, kept], observed.width[kept])
        badly = ResultWarning(f"{POOR_FIT}, so M and m describe these rates badly")
        poor = {badly: error > worst_tolerable(observed)}
        columns = {"method": self.method, "ages": ages, **columns, "relative_error": error}
        columns["warning"] = warning_column(poor)
        return MaritalFit(columns=columns, fitted=fitted, without_control=natural)
