"""Correcting the level of current fertility by parities: the P/F methods."""

from __future__ import annotations

from functools import partial
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..common import Flags, InputError, caution, choose
from ..estimate.indirect import brass, zaba
from ..estimate.result import Estimate
from ..observed.ages import group_label
from ..observed.populations import Observed
from ..reading.labels import AgeRange, parse_range
from ..reading.meaning.indirect import read_with_parities
from ..reading.options import ReadOptions
from ..report.charts.batch import each_drawn, estimates_of, trends
from ..report.charts.parts import OBSERVED, RATE, Mark, Panel, Trace, note_of, seen
from ..report.frames import by_age
from ..report.results import Estimates, results
from .batches import Data, estimates_table, raise_warnings, solve

METHODS = {"brass": brass.adjust_by_ratio, "gompertz": zaba.adjust_by_model}
TITLES = {"brass": "Brass's P/F ratio", "gompertz": "P/F by the relational Gompertz model"}


def _groups_used(method: str, age_range: AgeRange | None) -> Flags:
    first, end = parse_range(age_range or ("20-34" if method == "brass" else "15-34"), "the ages")
    edges, fewest = (brass.EDGES, 5) if method == "brass" else (brass.EDGES[:-1], 10)
    if first not in edges or end not in edges or end - first < fewest:
        raise InputError(
            f"method {method} takes {fewest // 5} or more whole five-year groups within "
            f"{group_label(edges[0], edges[-1])}, not {group_label(first, end)}"
        )
    return (brass.EDGES[:-1] >= first) & (brass.EDGES[1:] <= end)


def _by_group(
    part: Observed, found: Estimate, mother_age: str, used: Flags
) -> dict[str, ArrayLike]:
    return {
        "age": part.labels,
        "P": brass.parities_of(part),
        "F": brass.implied_parities(part.values, mother_age),
        "PF": brass.ratios(part, mother_age),
        "used": used,
        "reported": part.values,
        "adjusted": found.curves,
    }


def _points(part: Observed, mother_age: str, used: Flags) -> dict[str, ArrayLike]:
    g, e, _, z = zaba.points(part, mother_age)
    return {
        "kind": np.repeat(zaba.KINDS, g.shape[1]),
        "age": part.labels[:-1] * 2,
        "g": g.ravel(),
        "e": e.ravel(),
        "z": z.reshape(len(part), -1),
        "used": np.tile(used[:-1], 2),
    }


def _line_panel(name: str, part: Observed, found: Estimate, i: int, age: str, used: Flags) -> Panel:
    g, e, c, z = zaba.points(part.part(np.array([i])), age)
    alpha, beta = found.column("alpha")[i], found.column("beta")[i]
    ends = np.array([g.min(), g.max()])
    line = alpha + c * (beta - 1) ** 2 / 2 + beta * ends
    traces, kept = [Trace("fitted line", ends, line, family=OBSERVED)], used[:-1]
    for kind, x, y in zip(zaba.KINDS, g, z[0] - e, strict=True):
        traces.append(Trace(kind, x[kept], y[kept], Mark.POINTS))
        traces.append(Trace(f"{kind}, not used", x[~kept], y[~kept], Mark.HOLLOW, kind))
    note = note_of(estimates_of(found, i, ("alpha", "beta", "rmse")))
    return Panel(name, traces, "z - e", "g", note, from_zero=False)


def _panels(
    age: str, used: Flags, name: str, part: Observed, found: Estimate, i: int
) -> list[Panel]:
    middle, each, factor = part.middle, brass.ratios(part, age)[i], found.column("K")[i]
    ratios = [
        Trace("K", middle[[0, -1]], np.full(2, factor), family="adjusted"),
        Trace("used", middle[used], each[used], Mark.POINTS, OBSERVED),
        Trace("not used", middle[~used], each[~used], Mark.HOLLOW, OBSERVED),
    ]
    reported = seen(part, i)._replace(label="reported", family=OBSERVED)
    reported = reported._replace(x=middle - 0.5 * (age == "survey"))
    rates = [Trace("adjusted", middle, found.curves[i], Mark.JOINED), reported]
    levels = note_of(estimates_of(found, i, ("reported_tfr", "tfr")))
    line = [_line_panel(name, part, found, i, age, used)] if "beta" in found.columns else []
    return [
        Panel(name, rates, RATE, "Age at the birth (years)", levels),
        Panel(name, ratios, "P/F", note=note_of({"K": factor}), level=1),
        *line,
    ]


def pf(
    data: Data,
    method: str = "brass",
    *,
    mother_age: str = "survey",
    age_range: AgeRange | None = None,
    parity_column: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Raise current fertility to the level that women's parities imply.

    Parameters
    ----------
    data, options
        A file or DataFrame, read as for `fit`, with ages 15-49: `parity` and rates, or counts of
        women, children ever born and births in a year.
    method
        ``"brass"``, the P/F ratio of Manual X, or ``"gompertz"``, Zaba's relational method.
    mother_age
        Whether the births are by the mother's age at the ``"survey"`` or at the ``"birth"``.
    age_range
        The groups used: by default ``"20-34"`` for brass and ``"15-34"`` for gompertz.
    parity_column
        The column of parities or children ever born, where the guess is wrong.

    Returns
    -------
    `table` has `K`, `reported_tfr` and `tfr`. ``details["ratios"]`` has P, F, their ratio and the
    adjusted rates by age, which ``details["rates"]`` has alone; and for gompertz,
    ``details["points"]`` has the points of the regression.
    """
    choose("method", method, tuple(METHODS))
    choose("mother_age", mother_age, tuple(brass.COEFFICIENTS))
    used = _groups_used(method, age_range)
    batch, _, _, years = read_with_parities(data, parity_column, options)
    if mother_age == "survey" and years.max() > 1:
        caution(
            f"{batch.source}: the method takes mothers to have been half a year younger at the "
            f"birth than at the survey, but with births of {years.max():g} years they were "
            f"{years.max() / 2:g} years younger, so P/F is too high at the younger ages. If the "
            "births are by the mother's age at the birth, give --mother-age birth"
        )
    batch.apply(brass.prepared)
    if method == "gompertz":
        batch.apply(partial(zaba.usable, mother_age=mother_age, used=used))
    estimator = partial(METHODS[method], mother_age=mother_age, used=used)
    solved = solve(batch, estimator, "the groups used give no level of fertility; try other --ages")
    raise_warnings(batch, solved)
    details = {
        "ratios": by_age(batch, ((p, _by_group(p, x, mother_age, used)) for p, x in solved)),
        "rates": by_age(batch, ((p, {"age": p.labels, "rate": x.curves}) for p, x in solved)),
    }
    if method == "gompertz":
        details["points"] = by_age(batch, ((p, _points(p, mother_age, used)) for p, _ in solved))
    ages = group_label(brass.EDGES[:-1][used][0], brass.EDGES[1:][used][-1])
    table = estimates_table(batch, solved, method=method, mother_age=mother_age, ages=ages)
    title, across = TITLES[method], 2 if method == "brass" else 3
    chart = trends(title, batch, solved, ("K", "reported_tfr", "tfr", "alpha", "beta"))
    panels = partial(_panels, mother_age, used)
    return results(table, details, chart or each_drawn(title, batch, solved, panels, across))
