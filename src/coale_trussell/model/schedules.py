"""Model schedules with their measures."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..common import Floats, InputError, finite
from . import kernel_1974
from .evaluate import finite_1974, rates
from .measures import GROUP_COLUMNS, describe
from .result import Schedule
from .variants import PARAMETERS, variant_named


def described(a0: Floats, k: Floats, m: Floats, variant: str) -> tuple[Floats, dict[str, Floats]]:
    """Rates and measures for 1-D parameters. Variant `1974` keeps the FORTRAN's own roundings."""
    if variant != "1974":
        shape = rates(a0, k, m, variant).astype(float, copy=False)
        return shape, describe(shape)
    checked = map(variant_named(variant).check, PARAMETERS, (a0, k, m))
    figures = finite_1974(*checked).astype(float)
    shape, printed = figures[:, kernel_1974.RATES], figures[:, kernel_1974.GROUPS.start :]
    with np.errstate(invalid="ignore"):
        measures = describe(shape)
    return shape, measures | dict(zip(GROUP_COLUMNS + kernel_1974.MEASURES, printed.T, strict=True))


def schedule(
    a0: float, k: float, m: float, variant: str = "continuous", *, tfr: float = 1.0
) -> Schedule:
    """One model schedule, f(a) = G(a) n(a) exp(m v(a)), scaled to a total fertility of `tfr`.

    The parameters and errors are those of `rates`, which takes arrays.

    >>> round(schedule(13.263, 1.042, 1.912).mean, 2)
    27.27
    """
    chosen = variant_named(variant)
    given = {name: chosen.check(name, x) for name, x in (("a0", a0), ("k", k), ("m", m))}
    if any(x.ndim for x in given.values()):
        raise InputError("schedule() takes one a0, k and m; rates() takes arrays")
    return _built(np.array([[*given.values(), tfr]]), chosen.name)[0]


def _built(rows: Floats, variant: str) -> list[Schedule]:
    finite("tfr", rows[:, 3], above=0)
    shapes, measures = described(rows[:, 0], rows[:, 1], rows[:, 2], variant)
    values = np.column_stack(list(measures.values())).tolist()
    return [
        Schedule._build(
            shape, dict(zip(measures, own, strict=True)), tfr, variant=variant, a0=a0, k=k, m=m
        )
        for shape, own, (a0, k, m, tfr) in zip(shapes, values, rows.tolist(), strict=True)
    ]


def schedules(rows: list[list[float]], variant: str) -> Iterator[Schedule | InputError]:
    """For each row of (a0, k, m, tfr), its schedule or what is wrong with it."""
    try:
        yield from _built(np.reshape(rows, (-1, 4)), variant)
    except InputError:
        for a0, k, m, tfr in rows:
            try:
                yield schedule(a0, k, m, variant, tfr=tfr)
            except InputError as error:
                yield error
