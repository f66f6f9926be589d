"""The relational Gompertz P/F method of Zaba (1981), as the IUSSP's Tools (2013) give it.

With Y(p) = -ln(-ln p), z is Y of the ratio of two successive cumulated rates, or parities. With A
and B the standard's Y at those two points,

    g = (B e^A - A e^B) / (e^A - e^B),    e = Y(the standard's own ratio) - g,

and z - e = alpha + c (beta - 1)^2 / 2 + beta g, which is fitted to the points of both kinds.
"""

from typing import NamedTuple

import numpy as np

from ...array_types import Flags, Floats
from ...curves.model import EXACT_AGES
from ...curves.relational_gompertz import BOOTH, cumulated, gompit
from ...messages.result_warnings import ResultWarning, warning_column
from ...model.measures import ratio
from ...observed.ages import EDGES
from ...observed.populations import Observed
from ..result import Columns
from .brass import Adjustment, PfDesign, parities_of, warnings

# Booth's standard at ages 11 to 50, with Zaba's changes at 11 to 15 and an end that is finite.
AGES = EXACT_AGES[1:41]
ZABA = np.concatenate([[-3.1709, -2.7426, -2.3685, -2.0408, -1.7521], BOOTH[6:40], [15]])
# Y of its average parities at 15-19 to 45-49, as the Tools tabulate them.
OF_PARITIES = gompit(np.array([0.05217, 0.25495, 0.49570, 0.70668, 0.86813, 0.96790, 0.99774]))
USUAL = {"alpha": (-0.3, 0.3), "beta": (0.8, 1.25)}
KINDS = ("rates", "parities")


class Points(NamedTuple):
    """The points of Zaba's regression.

    Of shape (kind, group), and z of (population, kind, group). A group's point is the ratio of its
    cumulant to the next, so 45-49 has none.
    """

    g: Floats
    e: Floats
    c: float
    z: Floats


def standard_at(ages: Floats) -> Floats:
    """Return the gompits of Zaba's standard at some exact ages."""
    return np.interp(ages, AGES, ZABA)


def points(part: Observed, mother_age: str) -> Points:
    """Compute g(x), e(x) and c of the standard, and z(x) of the rates and of the parities."""
    upper_ages = EDGES[1:].astype(float) - (0.5 if mother_age == "survey" else 0.0)
    standard = np.array([standard_at(upper_ages), OF_PARITIES])
    a = standard[:, :-1]
    b = standard[:, 1:]
    g = (b * np.exp(a) - a * np.exp(b)) / (np.exp(a) - np.exp(b))
    e = gompit(cumulated(a) / cumulated(b)) - g
    curvature = (a - b) ** 2 * np.exp(a + b) / (np.exp(a) - np.exp(b)) ** 2
    cumulants = np.stack([part.values.cumsum(axis=1), parities_of(part)], axis=1)
    z = gompit(ratio(cumulants[..., :-1], cumulants[..., 1:]))
    return Points(g, e, float(curvature[:, :3].mean()), np.where(np.isfinite(z), z, np.nan))


def used_points(design: PfDesign) -> Flags:
    """Mark the points of the rates, and of the parities, to which the line is fitted."""
    return np.array([design.of_rates, design.used])[:, :-1]


def each_point(part: Observed, design: PfDesign) -> Columns:
    """Return the columns of the table of points."""
    g, e, _, z = points(part, design.mother_age)
    return {
        "kind": np.repeat(KINDS, g.shape[1]),
        "age": part.labels[:-1] * 2,
        "g": g.ravel(),
        "e": e.ravel(),
        "z": z.reshape(len(part), -1),
        "used": used_points(design).ravel(),
    }


def usable(part: Observed, design: PfDesign) -> Observed:
    """Refuse a population for which a point that is used is undefined."""
    assert part.second_measure is not None
    undefined = np.isnan(points(part, design.mother_age).z) & used_points(design)
    advice = "so this group has no point; narrow --ages"
    of_parities = advice if (design.used == design.of_rates).all() else f"{advice} or --parity-ages"
    part.refuse(
        undefined[:, 0],
        f"there are no recent births up to this group, or none in the next, {advice}",
    )
    part.second_measure.refuse(
        undefined[:, 1, : part.second_measure.start.size],
        f"the parity is 0, or not below the next, {of_parities}",
    )
    return part


class FittedLine(NamedTuple):
    """Each population's parameters, the error of its line, and its total fertility."""

    alpha: Floats
    beta: Floats
    rmse: Floats
    tfr: Floats


def _line(part: Observed, design: PfDesign) -> FittedLine:
    g, e, c, z = points(part, design.mother_age)
    x = g[used_points(design)]
    y = (z - e)[:, used_points(design)]
    beta, intercept = np.polyfit(x, y.T, 1)
    alpha = intercept - c * (beta - 1) ** 2 / 2
    rmse = np.sqrt(((y - intercept[:, None] - beta[:, None] * x) ** 2).mean(axis=1))
    shares = cumulated(OF_PARITIES, alpha[:, None], beta[:, None])
    return FittedLine(
        alpha, beta, rmse, ratio(parities_of(part), shares)[:, design.used].mean(axis=1)
    )


def adjust_by_model(part: Observed, design: PfDesign) -> Adjustment:
    """Take the shape of the rates from the fitted line, and their level from the parities."""
    alpha, beta, rmse, tfr = _line(part, design)
    reached = cumulated(standard_at(EDGES.astype(float)), alpha[:, None], beta[:, None])
    unusual = {
        ResultWarning(
            f"{name} is outside {low} to {high}, the range in which the standard is a good guide"
        ): (value < low) | (value > high)
        for (name, (low, high)), value in zip(USUAL.items(), (alpha, beta), strict=True)
    }
    concerns = warnings(part, design, tfr / part.total) | unusual
    columns: Columns = {
        "alpha": alpha,
        "beta": beta,
        "rmse": rmse,
        "K": tfr / part.total,
        "reported_tfr": part.total,
        "tfr": tfr,
        "warning": warning_column(concerns),
    }
    failed = ~((beta > 0) & (tfr < 20))
    rates = tfr[:, None] * np.diff(reached) / 5
    return Adjustment(columns=columns, adjusted_rates=rates, failed=failed)
