"""The series of the selected populations for each use, and reading them as a batch."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike

import numpy as np
import pandas as pd

from ...array_types import Floats
from ...messages.advice import WayForward, as_arguments
from ...messages.errors import InputError
from ...messages.notes import how_many, layout_is_wanted, note, note_as_it_is, some_of
from ...observed.ages import are_whole_midpoints, group_label
from ...observed.batch import Batch
from ...observed.outliers import warn_of_early_ends
from ...observed.parity_counts import MOST_CHILDREN
from ...observed.populations import Observed
from ..layout.account import quoted
from ..layout.names import term_for
from ..options import ReadOptions
from ..words.description import Description, Measure, describe
from ..words.numbers import is_figure, unflagged
from ..words.titles import scale_of_title
from .ages_reached import are_reached
from .choice import Choice
from .exposure import divide
from .melt import Context, Tidy
from .pivot import Figures, figures_in, join, pivot
from .subject import Subject, Use

MissingEnds = Callable[[Batch, dict[int, str]], None]
_CUT_BY_R = re.compile(r"\([1-9][05](\.0*)?, ?\d[05](\.0*)?]")  # as in (15,20]
_ALSO_STATED = "range encoding decimal missing width select"


def _within_childbearing(batch: Batch, shortened: dict[int, str]) -> dict[int, str]:
    """Keep the populations whose blank ends leave them without some of ages 15-44."""
    short = (part for part in batch.parts if not part.covers_childbearing)
    return {i: shortened[i] for part in short for i in part.ids.index.tolist() if i in shortened}


def warn_of_missing_ends(batch: Batch, shortened: dict[int, str]) -> None:
    """Say which populations are blank at an end of their ages: by a note, if it is beyond 15-44."""
    text = "values are missing at the youngest or oldest ages ({}); those ages are left out"
    if within := _within_childbearing(batch, shortened):
        batch.warn(within, text.format(within[min(within)]) + ", not taken as zero")
    if beyond := sorted(shortened.keys() - within.keys()):
        note(f"{batch.where_all(beyond)}: {text.format(shortened[beyond[0]])}")


def warn_of_short_populations(batch: Batch, shortened: dict[int, str]) -> None:
    """Say which populations are blank at an end of their ages, or stop before the others do."""
    warn_of_missing_ends(batch, shortened)
    warn_of_early_ends(batch, set(shortened))


def refuse_short_populations(batch: Batch, shortened: dict[int, str]) -> None:
    """Leave out the populations that can have no total, since they are blank within 15-44."""
    within = _within_childbearing(batch, shortened)
    cause = "the value is missing, and a total needs every age from 15-19 to 40-44; `fit` does not"
    batch.leave_out({i: f"{place}: {cause}" for i, place in within.items()})
    warn_of_short_populations(batch, {i: x for i, x in shortened.items() if i not in within})


def layout_of(
    context: Context, uses: Mapping[str, object], without: str | None = None
) -> dict[str, object]:
    """Return the options that would state a layout, in which the figures have these uses.

    The column `without` is not listed among the identifiers.
    """
    table, options = context.table, context.options
    if table is None or table.account.sheet.is_own:
        return {}
    stated: dict[str, object] = {"sheet": table.account.sheet.title}
    if options.get("years") == 1:  # Any other span is announced with the unit.
        stated["years"] = 1
    stated |= {name: options.get(name) for name in _ALSO_STATED.split()}
    if isinstance(file := options.get("exposure_file"), str | PathLike):
        stated |= {"exposure_file": str(file), "exposure_column": options.get("exposure_column")}
    heading_rows = table.heading.rows or [0]
    first = heading_rows[0]
    last = heading_rows[-1]
    if first >= 0:  # The names of a DataFrame's columns stand above its first row.
        stated["header_row"] = f"{first}-{last}" if 0 < first < last else str(first)
    stated["age_column"] = context.age_heading and term_for([table.age_column or 0], table.names)
    ids = term_for([i for i in table.ids if table.names[i] != without], table.names)
    return {name: x for name, x in {**stated, **uses}.items() if x} | {"id_columns": ids}


def announce(batch: Batch, unit: str, layout: Mapping[str, object]) -> None:
    """Say what was read and, if they are wanted, the options that would state its layout."""
    widths = sorted({width for part in batch.parts for width in part.width.tolist()})
    names = {0: "exact ages", 1: "single years (width 1)", 5: "five-year groups (width 5)"}
    kinds = " and ".join(names.get(width, f"groups of width {width}") for width in widths)
    first = group_label(*min((part.start[0], part.end[0]) for part in batch.parts))
    last = group_label(*max((part.start[-1], part.end[-1]) for part in batch.parts))
    count = how_many(len(batch), "population")
    note(f"{batch.source}: {count}; {kinds} from {first} to {last}; unit: {unit}")
    if layout and layout_is_wanted.get():
        note_as_it_is(f"layout: {as_arguments(layout)}")


def check_the_ages(tidy: Tidy) -> None:
    """Refuse ages that may only number the rows or that R has cut, and say how others are taken."""
    context = tidy.context
    labels = [label for label in tidy.labels if label.age]
    texts = [label.text.lstrip("VX") for label in labels]
    are_named = context.is_stated("age_column", "ages") or describe(context.age_heading).is_age
    if texts in ([str(first + i) for i in range(len(texts))] for first in (0, 1)) and not are_named:
        raise InputError(
            f"{context.name}: the numbers {texts[0]} to {texts[-1]} may be ages, or may only count "
            "the rows or the columns. Put the ages in a column headed 'age'"
        )
    if text := next(filter(_CUT_BY_R.fullmatch, texts), None):
        raise InputError(
            f"{context.name}: ages in whole years that are cut as {text} begin a year later than "
            "ages that are exact. Cut them with right=FALSE, or label them like 15-19"
        )
    bare = [x.age.start for x in labels if x.age and not x.age.width]
    if are_whole_midpoints(bare) and not context.is_stated("width"):
        note(f"{context.name}: took ages such as 17 for the middles of 15-19 and so on")


def scales_of(tidy: Tidy, others: Sequence[Tidy] = ()) -> Floats:
    """Return the factor by which each series of counts is multiplied.

    Counts may be in thousands by their own label, or by a title that is about them all.
    """
    scales = [x.text.map(lambda text: describe(text).scale) for x in (tidy, *others)]
    says = describe(tidy.context.title)
    of_women = says.mentions(Measure.EXPOSURE) or says.may_be_exposure
    if np.max(scales) > 1 or (others and says.mentions(Measure.EVENTS) != of_women):
        return scales[0]
    return scales[0] * max(map(scale_of_title, tidy.context.titles), default=1)


@dataclass
class Source:
    """An opened source, whose figures have their uses and can be read.

    Attributes
    ----------
    series, added
        The series of each use, one for each row of `ids`; and any that are to be added to them.
    main
        Whether the values or the events are read. The other is the same rates in another form.
    choice
        The parts that have each use, unless the source is an array.
    layout
        The options that would state the layout.
    fair_sample
        Populations drawn from the whole source without regard to any selection. What the figures
        mean is decided from these. None if they are the populations of this source.
    known_to_be_empty
        Populations whose want of figures is provided for, so that nothing need be said of it.
    """

    subject: Subject
    series: dict[Use, Tidy]
    main: Use
    ids: pd.DataFrame
    key_columns: list[str]
    added: dict[Use, list[Tidy]] = field(default_factory=dict)
    choice: Choice | None = None
    layout: dict[str, object] = field(default_factory=dict)
    fair_sample: Source | None = None
    known_to_be_empty: frozenset[int] = frozenset()

    @property
    def sample(self) -> Source:
        """The series by which the meaning is judged, which do not depend on --select."""
        return self.fair_sample or self

    @property
    def values(self) -> Tidy:
        """The series of the main use."""
        return self.series[self.main]

    @property
    def exposure(self) -> Tidy | None:
        """The series of women, if the main figures are counts."""
        return self.series.get(Use.EXPOSURE) if self.main is Use.EVENTS else None

    @property
    def context(self) -> Context:
        """What surrounds the figures in the table."""
        return self.values.context

    @property
    def name(self) -> str:
        """What messages call the source."""
        return self.context.name

    @property
    def options(self) -> ReadOptions:
        """What the user has said about the source."""
        return self.context.options

    @property
    def texts(self) -> Sequence[str]:
        """The distinct labels of the figures that are read."""
        return self.values.text.texts

    @property
    def women(self) -> Sequence[str]:
        """The distinct labels of their exposure."""
        return self.exposure.text.texts if self.exposure else ()

    @cached_property
    def says(self) -> Description:
        """What the labels of the fair sample say, taken together."""
        return describe(" ".join(self.sample.texts))

    @property
    def above(self) -> Description:
        """What the title and the heading of the ages say."""
        return describe(f"{self.context.title} {self.context.age_heading}")

    @property
    def of_wives(self) -> bool:
        """Whether the rates are marital."""
        labels = (*self.sample.texts, *self.women)
        return self.subject.marital or any(describe(label).of_wives for label in labels)

    @property
    def other_form(self) -> Source | None:
        """The rates, if counts are read and the source has both; or the other way round."""
        other = Use.VALUES if self.main is Use.EVENTS else Use.EVENTS
        sample = self.fair_sample and self.fair_sample.other_form
        return replace(self, main=other, fair_sample=sample) if other in self.series else None

    @cached_property
    def sample_parts(self) -> list[Observed]:
        """The sound populations of the fair sample, in the source's unit."""
        return self.sample.figures().parts

    @property
    def highest_total(self) -> float:
        """The highest total of the fair sample, in the source's unit."""
        return max((part.total.max() for part in self.sample_parts), default=0)

    def naming(self, meaning: str, use: Use) -> list[WayForward]:
        """Offer to name the figures of one use, if the source has names for them."""
        choice = self.choice
        return (
            [choice.way(meaning, {use: choice.uses[use]})] if choice and use in choice.uses else []
        )

    def numbers(self, use: Use, are_counts: bool, errors: dict[int, str]) -> Floats:
        """Read the cells of one use, with any that are added to them, and multiply out counts."""
        tidy = self.series[use]
        values = sum(figures_in(x, are_counts, errors) for x in (tidy, *self.added.get(use, ())))
        if use is Use.SECOND_MEASURE or not self.subject.is_fertility:  # children per 1,000 women
            per = tidy.text.map(
                lambda x: describe(x).per if describe(x).parity and "%" not in x else 1
            )
            values = values / per[:, None]
        if are_counts:
            scales = scales_of(tidy, [x for x in self.series.values() if x is not tidy])[:, None]
            if use is Use.SECOND_MEASURE:  # which may be per woman
                is_counted = np.nan_to_num(values).max() > MOST_CHILDREN
                is_own = tidy.text.map(
                    lambda x: describe(x).scale > 1 or (is_counted and bool(describe(x).parity))
                )
                scales = np.where(is_own[:, None], scales, 1)
            values = np.where(scales > 1, np.round(values * scales, 9), values)
        return np.asarray(values)

    def figures(
        self, *, exact: bool = False, has_unit: bool = True, counted: bool = False
    ) -> Figures:
        """Return the numbers and the faults, of which nothing has been said yet.

        `exact` takes the ages as birthdays. Figures without a unit to find, such as parities, do
        not share their per cent signs. Those that have exposure are always `counted`.
        """
        counted = counted or self.exposure is not None
        is_printed = not (self.context.table and self.context.table.account.sheet.is_workbook)

        def read(use: Use, shares_signs: bool = False) -> Figures:
            errors: dict[int, str] = {}
            values = self.numbers(use, counted, errors)
            if use is Use.EVENTS and self.exposure and self.exposure.context is self.context:
                women = self.exposure.values()
                has_no_women = self.exposure.exists & np.isnan(women)
                values[has_no_women & (women > 0).any(axis=1, keepdims=True)] = np.nan
            return pivot(self.series[use], self.ids, values, errors, exact, shares_signs)

        found = read(self.main, has_unit and is_printed)
        if self.exposure:
            other = self.exposure.context
            divide(found, read(Use.EXPOSURE), "" if other is self.context else other.name)
        if Use.SECOND_MEASURE in self.series and (second := self.subject.second_measure):
            absent = f"no {second.what} go with these figures"
            join(found, read(Use.SECOND_MEASURE), lambda a, b: replace(a, second_measure=b), absent)
        return found

    def parse(
        self,
        found: Figures,
        missing_ends: MissingEnds = warn_of_short_populations,
        may_be_reached: bool = False,
    ) -> Batch:
        """Make a batch of the figures, and report their faults.

        The ages `may_be_reached` during the year only if the caller will convert them.
        """
        check_the_ages(self.values)
        batch = Batch(
            self.name, self.ids, self.key_columns, selected=self.context.is_stated("select")
        )
        if empty := set(found.empty) - self.known_to_be_empty:
            first = min(empty)
            lacking = f"no figures under {quoted(self.values.text.text(first) or 'the ages')}"
            if not (found.parts or found.errors):
                raise InputError(f"{batch.where(first)}: there are {lacking}")
            note(
                f"{self.name}: left out {len(empty):,} with {lacking}, such as {batch.name(first)}"
            )
        batch.settle(found.parts, found.errors)
        if not may_be_reached:
            cause = "the ages are those reached during the year, and this needs completed years"
            batch.leave_out(
                dict.fromkeys(np.flatnonzero(are_reached(self.ids, self.above)).tolist(), cause)
            )
        if covered := dict.fromkeys(self.values.labels[j].text for _, j in found.covered):
            note(f"{self.name}: left out ages that other groups cover: {some_of([*covered], 8)}")
        is_flagged = self.values.where(lambda text: is_figure(text) and unflagged(text) != text)
        if flagged := is_flagged.sum():
            note(f"{self.name}: read {flagged:,} figure(s) without the flag beside them")
        missing_ends(batch, {i: x for i, x in found.shortened.items() if i not in found.errors})
        return batch

    def announce(self, batch: Batch, unit: str, /, **options: object) -> None:
        """Say how the source was understood. `options` would state the unit and the like."""
        stated = {name: x for name, x in options.items() if x is not None}
        announce(batch, unit, self.layout and self.layout | stated)
