"""Xie's log-multiplicative model: v(a) estimated together with every population's M and m."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ...array_types import Floats
from ...messages.errors import InputError
from ..dispersion import dispersion_of
from .separate import PoissonFit, deviance, maximise, under_natural_fertility

NOMINAL_EXPOSURE = 10_000.0
MOST_STEPS = 500


class JointFit(NamedTuple):
    """The shared v(a), each population's M and m, and the goodness of fit of each model."""

    v: Floats
    se_v: Floats
    populations: PoissonFit
    models: list[dict[str, object]]
    deviance: float


def _score(births: Floats, fit: PoissonFit, v: Floats) -> tuple[Floats, Floats]:
    """Return the gradient and Fisher information of the free v(a), with M and m profiled out."""
    mu = fit.expected
    m = fit.m[:, None]
    total = mu.sum(axis=1, keepdims=True)
    centred = v - (mu * v).sum(axis=1, keepdims=True) / total
    with_level = m * mu / np.sqrt(total)
    with_slope = m * mu * centred / np.sqrt((mu * centred**2).sum(axis=1, keepdims=True))
    information = np.diag((m**2 * mu).sum(axis=0))
    information -= with_level.T @ with_level + with_slope.T @ with_slope
    return (m * (births - mu)).sum(axis=0)[1:-1], information[1:-1, 1:-1]


def _goodness(name: str, births: Floats, expected: Floats, parameters: int) -> dict[str, object]:
    l2 = deviance(births, expected).sum()
    df = births.size - parameters
    total = births.sum()
    return {
        "model": name,
        "L2": l2,
        "X2": ((births - expected) ** 2 / expected).sum(),
        "df": df,
        "dissimilarity": 50 * np.abs(births - expected).sum() / total,
        "BIC": l2 - df * np.log(total),
    }


def fit_jointly(births: Floats, offset: Floats, standard_v: Floats) -> JointFit:
    """Fit one v(a) to many populations, by Fisher scoring.

    The first and last v(a) keep the standard's values, which fixes the location and the scale that
    v(a) would otherwise share with M and m.
    """
    v = standard_v.astype(float)
    fixed = fit = maximise(births, offset, v)
    for _ in range(MOST_STEPS):
        gradient, information = _score(births, fit, v)
        if np.linalg.eigvalsh(information)[0] < 1e-10 * births.sum():
            break
        step = np.pad(np.linalg.solve(information, gradient), 1)
        if np.abs(step).max() < 1e-8 and fit.converged.all():
            count = len(births)
            models = [
                _goodness(
                    "natural-fertility", births, under_natural_fertility(births, offset), count
                ),
                _goodness("fixed-v", births, fixed.expected, 2 * count),
                _goodness("joint", births, fit.expected, 2 * count + v.size - 2),
            ]
            misfit = deviance(births, fit.expected).sum()
            dispersion = dispersion_of(misfit, births.size - 2 * count - (v.size - 2))
            variances = dispersion * np.diag(np.linalg.inv(information))
            return JointFit(
                v, np.pad(variances**0.5, 1, constant_values=np.nan), fit, models, misfit
            )
        step /= max(1, np.abs(step).max())
        allowed = deviance(births, fit.expected).sum() + 1e-13 * births.sum()  # rounding error
        for _ in range(40):
            fit = maximise(births, offset, v + step)
            if deviance(births, fit.expected).sum() <= allowed:
                break
            step /= 2
        v = v + step
    raise InputError(
        "the joint fit did not converge: these populations do not determine v(a), as happens when "
        "they show no control or an age group has no births"
    )


def compare_groups(
    pooled: JointFit, each: Sequence[JointFit], births: Floats
) -> tuple[dict[str, object], dict[str, object]]:
    """Make Xie's test of one v(a) against one for each group, and that model's goodness of fit.

    `births` are the groups', in turn.
    """
    expected = np.vstack([fit.populations.expected for fit in each])
    free = (pooled.v.size - 2) * len(each)
    separate = _goodness("joint-by-group", births, expected, 2 * len(births) + free)
    gain = max(pooled.deviance - deviance(births, expected).sum(), 0)
    df = free - (pooled.v.size - 2)
    return {"groups": len(each), "L2": gain, "df": df, "p": special.chdtrc(df, gain)}, separate
