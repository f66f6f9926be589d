"""Xie's model: M and m of many populations, with the v(a) that they share."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...array_types import Floats, Ints
from ...messages.advice import as_written
from ...messages.errors import InputError
from ...messages.notes import warn
from ...observed.batch import Batch
from ...observed.populations import Observed
from ..result import Columns, Solved
from .joint import NOMINAL_EXPOSURE, JointFit, compare_groups, fit_jointly
from .marital import MaritalDesign, MaritalFit
from .separate import deviance


def _members(batch: Batch, column: str) -> dict[str, Ints]:
    """List the rows of each group among the batch's parts."""
    named = batch.id_column(column, "--groups", "populations")
    texts = np.concatenate([part.ids[named] for part in batch.parts])
    members = {str(name): np.flatnonzero(texts == name) for name in pd.unique(texts)}
    if len(members) < 2:
        raise InputError(f"{batch.source}: column {as_written(column)} has only one group")
    for name, rows in members.items():
        if not name or rows.size < 2:
            cause = f"group {name} has one population" if name else "a population has no group"
            raise InputError(
                f"{batch.source}, column {as_written(column)}: {cause}; each group needs two"
            )
    return members


def _fit_group(name: str, births: Floats, offset: Floats, v: Floats) -> JointFit:
    try:
        return fit_jointly(births, offset, v)
    except InputError as error:
        raise InputError(f"group {name}: {error}") from None


def fit_populations_jointly(
    batch: Batch, design: MaritalDesign, groups: str | None
) -> tuple[list[Solved[MaritalFit]], dict[str, pd.DataFrame]]:
    """Fit all the populations together, and return their estimates and the further tables.

    With `groups`, it also tests whether each group of populations has a v(a) of its own.
    """
    fullest = max(batch.parts, key=lambda part: part.start.size)

    def with_the_same_groups(part: Observed) -> Observed:
        if part.labels != fullest.labels:
            raise InputError(f"method joint needs the others' groups, {', '.join(fullest.labels)}")
        return part

    batch.apply(with_the_same_groups)
    if len(batch) < 2:
        raise InputError(f"{batch.source}: method joint needs at least 2 populations")
    nominal = fullest.exposure is None
    if nominal:
        warn(
            f"{batch.source} has rates only: every exposure is taken as {NOMINAL_EXPOSURE:,.0f}, "
            "so the inference is nominal (L2, X2, BIC and standard errors depend on that number)"
        )
    standard = design.standard_for(fullest)
    rates = np.vstack([x.values for x in batch.parts])
    counted = [part.exposure for part in batch.parts if part.exposure is not None]
    exposure = np.vstack(counted) if counted else np.full(rates.shape, NOMINAL_EXPOSURE)
    births = exposure * rates
    offset = exposure * standard.n
    pooled = fit_jointly(births, offset, standard.v)
    v, se_v, each, models, _ = pooled
    columns = {"M": each.M, "m": each.m, "deviance": deviance(births, each.expected)}
    solved, first = [], 0
    for part in batch.parts:
        own: Columns = {name: x[first : first + len(part)] for name, x in columns.items()}
        solved.append(Solved(part, design.tabulated(part, standard._replace(v=v), own)))
        first += len(part)
    pattern = {"age": fullest.labels, "n": standard.n, "v": v, "se_v": se_v}
    details = {"v": pd.DataFrame(pattern).assign(standard_v=standard.v)}
    if groups is not None:
        members = _members(batch, groups)
        fits = {
            name: _fit_group(name, births[x], offset[x], standard.v) for name, x in members.items()
        }
        test, model = compare_groups(
            pooled, list(fits.values()), births[np.concatenate(list(members.values()))]
        )
        models.append(model)
        details["groups"] = pd.concat(
            (
                pd.DataFrame({"group": name, "age": fullest.labels, "v": x.v, "se_v": x.se_v})
                for name, x in fits.items()
            ),
            ignore_index=True,
        )
        details["test"] = pd.DataFrame([test]).assign(nominal=nominal)
    return solved, details | {"models": pd.DataFrame(models).assign(nominal=nominal)}
