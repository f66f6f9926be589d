"""Turning births and women into yearly rates, with every birth accounted for."""

from dataclasses import replace
from math import inf
from typing import cast

import numpy as np

from ...array_types import Floats
from ...messages.errors import InputError
from ...messages.notes import note
from ...observed.batch import apply_to_each
from ...observed.populations import Observed, Quantity
from ..layout.account import quoted
from ..tidy.pivot import Figures
from ..tidy.source import Source, scales_of
from ..tidy.subject import Use
from ..words import vocabulary as v
from ..words.description import Measure, Total, describe
from ..words.numbers import is_missing, why_no_number

# The women of an open group, over those of the group beside it. In Kenya in 1989, those aged 15-19
# were 1.2 times those aged 20-24. In Korea in 2014, all those under 20 were 3.2 times as many.
MOST_BESIDE = 2
MOST_LOST = 0.05  # of the births, which may be at ages under 15 or over 49 that are not listed


def _without_an_age(source: Source, use: Use) -> Floats:
    """Return each population's counts of unknown age, its total, and any under an unknown label.

    Among columns, such a label is that of an identifier.
    """
    tidy = source.series[use]
    labels = tidy.labels
    if tidy.has_age.all():
        return np.zeros((3, len(tidy)))
    counts = np.nan_to_num(source.numbers(use, True, {}), posinf=inf)
    is_unknown, is_total, is_unclear = np.zeros((3, len(labels)), bool)
    for j in np.flatnonzero(~tidy.has_age):
        text = labels[j].text
        says = describe(text)
        is_unknown[j] = (v.NOT_STATED | v.NO_ANSWER).is_in(text) or is_missing(text)
        is_total[j] = says.total is Total.SUM
        is_unclear[j] = says.measure is Measure.UNSAID and not (says.total or is_unknown[j])
    for i, j in np.argwhere(np.isinf(counts) & is_unknown):
        raise InputError(
            f"{tidy.context.name}, {tidy.place(i, j)}: {why_no_number(tidy.written(i, j))}"
        )
    counts[np.isinf(counts)] = 0
    totals, unclear = ((counts * x).max(axis=1) for x in (is_total, is_unclear))
    return np.array([counts @ is_unknown, totals, unclear * bool(tidy.context.age_heading)])


def _require_bounded_women(part: Observed, women: Floats) -> None:
    """Refuse an open group with births whose women include children, or the old."""
    for group, beside, is_open, label in (
        (0, 1, part.is_open_below, f"<{part.end[0]}"),
        (-1, -2, part.open_ended, f"{part.start[-1]}+"),
    ):
        if is_open and part.start.size > 2:
            has_others = np.zeros(women.shape, bool)
            has_others[:, group] = women[:, group] > MOST_BESIDE * women[:, beside]
            part.refuse(
                has_others & (part.values > 0),
                f"the women of age {label} are so many that they must include those of other ages; "
                f"give those aged {part.labels[group]}",
            )


def rates_from_counts(source: Source, years: Floats) -> Figures:
    """Divide each population's births by its women and by its `years`.

    Births and women of unknown age are spread in proportion, so every rate is multiplied by

        (1 + unknown births / known births) / (1 + unknown women / known women).
    """
    found = source.figures()
    unknown, totals, unclear = _without_an_age(source, Use.EVENTS)
    unknown_women = _without_an_age(source, Use.EXPOSURE)[0]

    def as_rates(part: Observed) -> Observed:
        """Check the births' totals, spread the births of unknown age, and make yearly rates."""
        rows = part.ids.index
        women = cast(Floats, part.exposure)
        births = (part.values * women).sum(axis=1)
        part.refuse(
            (unclear[rows] > MOST_LOST * births) & (unclear[rows] < (1 - MOST_LOST) * births),
            "its births also have a row whose label is no age. If their age is unknown, label the "
            "row 'not stated'; if not, remove it",
        )
        is_whole = part.reaches(15, 50)
        part.refuse(
            is_whole & ((totals - unknown)[rows] > (1 + MOST_LOST) * births + len(part.start)),
            f"its own total of births is over {MOST_LOST:.0%} above the sum of its ages. Add the "
            "rest in a row 'not stated', or correct the figures",
        )
        _require_bounded_women(part, women / part.width)
        more_births = 1 + unknown[rows] / np.where(births, births, inf)
        more_women = 1 + unknown_women[rows] / np.maximum(women.sum(axis=1), 1e-300)
        factor = np.where(more_births > 1, more_births / more_women, 1)[:, None]
        origin = part.origin._replace(figures=part.origin.figures * factor)
        part = replace(part, values=part.values * factor, origin=origin, quantity=Quantity.RATES)
        return part.yearly(years[rows, None])

    found.parts = apply_to_each(as_rates, found.parts, found.errors)
    if unknown.any():
        note(f"{source.name}: spread {unknown.sum():,.10g} births of unknown age in proportion")
    return found


def note_scales(source: Source) -> None:
    """Say which counts were multiplied out."""
    for tidy in filter(None, (source.values, source.exposure)):
        if (scale := scales_of(tidy, list(source.series.values())[1:]).max()) > 1:
            note(
                f"{tidy.context.name}: multiplied the counts under {quoted(tidy.text.texts[0])} by "
                f"{scale:,.0f}"
            )
