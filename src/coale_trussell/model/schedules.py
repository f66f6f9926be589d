"""Model schedules with their measures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from ..arguments import check_finite
from ..array_types import Floats
from ..choices import Variant
from ..messages.errors import InputError
from . import kernel_1974
from .evaluate import figures_1974, finite_1974, rates
from .measures import GROUP_COLUMNS, PARITIES, SUMMARY, describe
from .schedule import Schedule
from .variants import PARAMETERS, variant_named


def described(a0: Floats, k: Floats, m: Floats, variant: str) -> tuple[Floats, dict[str, Floats]]:
    """Return the rates and the measures for 1-D parameters.

    Variant `1974` keeps the FORTRAN's own roundings.
    """
    if variant != "1974":
        shape = rates(a0, k, m, cast(Variant, variant)).astype(float, copy=False)
        return shape, describe(shape)
    checked = map(variant_named(variant).check, PARAMETERS, (a0, k, m))
    figures = finite_1974(*checked).astype(float)
    shape, printed = figures[:, kernel_1974.RATES], figures[:, kernel_1974.GROUPS.start :]
    with np.errstate(invalid="ignore"):
        measures = describe(shape)
    return shape, measures | dict(zip(GROUP_COLUMNS + kernel_1974.MEASURES, printed.T, strict=True))


def one_schedule(a0: float, k: float, m: float, variant: str, tfr: float) -> Schedule:
    """Check one set of parameters, and compute its schedule."""
    chosen = variant_named(variant)
    given = {name: chosen.check(name, x) for name, x in (("a0", a0), ("k", k), ("m", m))}
    if any(x.ndim for x in given.values()):
        raise InputError("`schedule` takes one a0, k and m; `rates` takes arrays")
    row = np.array([[*given.values(), check_finite("tfr", tfr, above=0)]])
    (schedule,) = ScheduleBatch(
        row, chosen.name, *described(row[:, 0], row[:, 1], row[:, 2], chosen.name)
    )
    return schedule


@dataclass(frozen=True)
class ScheduleBatch:
    """The schedules for `rows` of (a0, k, m, tfr), as arrays."""

    rows: Floats
    variant: str
    shapes: Floats
    measures: dict[str, Floats]

    def __iter__(self) -> Iterator[Schedule]:
        rest = (
            {"variant": self.variant, "a0": a0, "k": k, "m": m}
            for a0, k, m, _ in self.rows.tolist()
        )
        return Schedule._each(self.shapes, self.measures, self.rows[:, 3], rest)

    def columns(self) -> dict[str, Floats]:
        """Return all the figures of each `Schedule`, by the names that they have in tables."""
        tfr, ages = self.rows[:, 3], variant_named(self.variant).ages
        return {
            **{name: self.measures[name] for name in SUMMARY},
            **dict(zip((*PARAMETERS, "tfr"), self.rows.T, strict=True)),
            **{name: self.measures[name] * tfr for name in PARITIES},
            **{f"f{age}": x * tfr for age, x in zip(ages, self.shapes.T, strict=True)},
            **{name: self.measures[name] * tfr for name in GROUP_COLUMNS},
        }


class ScheduleBlock(NamedTuple):
    """The schedules of some rows of a table, with the other columns of those rows."""

    ids: dict[str, list[str]]
    schedules: ScheduleBatch


def many_schedules(rows: Floats, variant: str) -> tuple[ScheduleBatch, dict[int, str]]:
    """Return the schedules of rows of (a0, k, m, tfr), and the errors of those that have none."""
    chosen = variant_named(variant)
    good = np.all([chosen.takes(name, rows[:, i]) for i, name in enumerate(PARAMETERS)], axis=0)
    good &= rows[:, 3] > 0
    if variant == "1974":
        good[good] = np.isfinite(figures_1974(*rows[good, :3].T)).all(axis=1)
    faults = {}
    for i in np.flatnonzero(~good).tolist():
        try:
            one_schedule(rows[i, 0], rows[i, 1], rows[i, 2], variant, rows[i, 3])
        except InputError as error:
            faults[i] = str(error)
    a0, k, m, _ = rows[good].T
    return ScheduleBatch(rows[good], variant, *described(a0, k, m, variant)), faults
