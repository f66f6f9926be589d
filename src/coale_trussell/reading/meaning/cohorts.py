"""Cohorts' childbearing so far from a source, in children a woman."""

from dataclasses import replace

import numpy as np

from ...common import InputError, choose
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from ..layout.subject import Measure, Subject
from ..numbers import to_number
from ..options import ReadOptions
from ..vocabulary import says
from .fertility import rates_of
from .reader import Source, announce, open_source
from .units import SHARES

COHORTS = Subject(
    "children",
    ({Measure.CUMULATIVE}, {Measure.RATE, Measure.VALUE}, {Measure.EVENTS}, {Measure.SHARE}),
    time="cohort",
    counts=False,
)
KINDS = {"cumulative": "cumulative fertility", "parities": "average parities", "rates": "rates"}


def _kind(source: Source) -> str:
    heading = source.heading
    by_title = says(source.title, "rate") and not says(source.title, "cumulative", "parity")
    measure = COHORTS.measure_of(heading)
    named = measure is Measure.RATE and not says(heading, "parity")
    if (named or (by_title and measure in (Measure.UNSAID, Measure.VALUE))) and not _rises(source):
        names = list(source.values.ids.columns)
        dated = [name for name in names if says(name, "year") and not says(name, "cohort")]
        if dated and not any(says(text, "cohort") for text in (*names, source.title)):
            raise InputError(
                f"{source.name}: these rates are by {dated[0]}, not by cohort. Complete cohorts "
                "from them with --method trend; if they are cohorts' after all, give --kind rates"
            )
        return "rates"
    in_groups = any(label.age and 0 < label.age.width < np.inf for label in source.labels)
    if in_groups and measure is Measure.CUMULATIVE and not says(heading, "parity"):
        raise InputError(
            f"{source.name}, column {source.descriptions[0]}: cumulative fertility by age group is "
            "ambiguous. For averages over each group give --kind parities; for totals at the end "
            "of each, label them by exact age (20 for 15-19)"
        )
    named = says(heading, "parity") and not says(source.age_heading, "exact")
    return "parities" if in_groups or named or source.options.get("width") else "cumulative"


def _rises(source: Source) -> bool:
    """Whether the first cohort's figures never fall and pass 35, as no rates do."""
    piece, grid = source.values.pieces[0], source.values.grid
    cells = zip(piece.labels, piece.rows[0], piece.columns[0], strict=True)
    read = ((x.age, to_number(grid.columns[i].text(row))) for x, row, i in cells)
    pairs = sorted((age.position, value) for age, value in read if age and value is not None)
    values = [value for _, value in pairs]
    return len(set(values)) > 2 and values == sorted(values) and pairs[-1][0] >= 35


def _cumulated(rates: Observed) -> Observed:
    """At the end of each group."""
    rates.refuse(
        np.full(len(rates), rates.start[0] > 15),
        f"its rates begin at age {rates.start[0]}, so its earlier births are unknown",
    )
    values = (rates.values * rates.width).cumsum(axis=1)
    return replace(rates, start=rates.end, values=values, exposure=None)


def read_cohorts(data: object, kind: str | None, options: ReadOptions) -> Batch:
    """At exact ages, or averaged over age groups."""
    choose("kind", kind or "cumulative", tuple(KINDS))
    source = open_source(data, options, COHORTS._replace(counts=kind == "rates"))
    counted = source.exposure is not None
    kind = kind or ("rates" if options.get("exposure_file") is not None else _kind(source))
    if kind == "rates":
        batch, unit = rates_of(source, ragged=True)
        if unit in SHARES:
            raise InputError(f"{source.name}: a cohort needs rates, and these are shares")
        batch.apply(lambda part: _cumulated(part.require_exposure()))
        said = f"rates {unit.replace('-', ' ') or 'from births and exposure'}, added up"
    elif options.get("unit") or counted:
        raise InputError("a unit or exposure goes with --kind rates, not with children a woman")
    else:
        batch = source.parse(exact=kind == "cumulative", ragged=True)
        said = f"children a woman, as {KINDS[kind]}"
    batch.apply(lambda part: replace(part, quantity=Quantity.CHILDREN))
    announce(source, batch, said, f"--kind {kind}")
    return batch
