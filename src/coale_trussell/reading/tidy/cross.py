"""Cross tables, in which the parts of each place are classes of its women.

Numbers of children and marital statuses are such classes, whether they head columns or name rows.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from ...array_types import Floats, Ints
from ...observed.ages import AgeError
from ...observed.batch import Batch
from ..layout.identifiers import key_columns
from ..sources.grid import alike_rows
from ..words import vocabulary as v
from ..words.description import Measure, Sex, Total, describe
from ..words.marital_status import Status, union_in
from ..words.parity_classes import FIRST_CLASSES, class_in
from ..words.topics import words
from .melt import Tidy
from .parts import MOST_LABELS_OF_ROWS, frame_of, identifiers_of
from .pivot import figures_in, groups_among
from .selection import select
from .source import check_the_ages, scales_of

MOST_UNKNOWN = 6  # statuses, beside the never married and a total


class Block(NamedTuple):
    """The places that have the same parts and age groups.

    `figures` has, for each part that they have, a row for each place and a column for each group,
    with NaN for no figure. `labels` are the places of the groups among those of the tidy table.
    """

    places: Ints
    labels: list[int]
    start: Ints
    end: Ints
    figures: dict[int, Floats]


class CrossTable:
    """The figures of some parts, by place and age, for the places that are selected.

    Attributes
    ----------
    series, first
        For each part, its series in each place; and the first series that each place has.
    batch
        It only names the places.
    errors, shortened
        Why some places cannot be read, and an age at which some are blank beyond their figures.
    """

    def __init__(self, series: list[Tidy], axis: str | None) -> None:
        """Find the places that have any of these series, and keep the selected ones."""
        blocks, parts = np.array([(own.block, own.part) for own in series]).swapaxes(0, 1)
        places = np.flatnonzero(blocks.max(axis=0) >= 0)
        at = (blocks[:, places] >= 0).argmax(axis=0), places
        first = replace(series[0], block=blocks[at], part=parts[at])
        blocks = blocks[:, places]
        ids, context = identifiers_of(first), first.context
        for name, column in first.ids.items():  # such as the class itself, or its total
            varies = ((column.codes[blocks] != column.codes[first.block]) & (blocks >= 0)).any()
            if varies and (name == axis or not describe(name).is_about_a_value):
                del ids[name]
        kept = np.flatnonzero(select(ids, len(places), context.options.get("select")))
        self.first = first.take(kept)
        self.series = [own.take(places[kept]) for own in series]
        frame = frame_of({name: column.take(kept) for name, column in ids.items()}, len(kept))
        self.batch = Batch(
            context.name, frame, key_columns(ids, len(places)), selected=context.is_stated("select")
        )
        self.errors: dict[int, str] = {}
        self.shortened: dict[int, str] = {}
        check_the_ages(first)

    def _counts(self, tidy: Tidy) -> Floats:
        """Read the counts of one part. Among counts of women, a dash means none."""
        counts = figures_in(tidy, True, self.errors) * scales_of(tidy)[:, None]
        if np.isnan(counts[tidy.exists]).any():
            counts[tidy.where(v.DASHES.__contains__)] = 0
        return counts

    def blocks(self, leading: list[int] | slice = slice(None)) -> Iterator[Block]:
        """Yield the sound places, at the ages over which the `leading` parts have figures."""
        figures = np.array(list(map(self._counts, self.series)))
        ages = self.first.ages
        exists = np.array([own.exists for own in self.series]) & ~np.isnan(ages)
        present = np.isfinite(figures[leading] + ages).any(axis=0)
        patterns = exists.any(axis=2).T, exists[leading].any(axis=0), present
        for places in alike_rows(np.hstack(patterns)):
            has_part, has_age, has_figure = (pattern[places[0]] for pattern in patterns)
            places = places[~np.isin(places, list(self.errors))]
            youngest = ages[has_figure].min(initial=inf)
            oldest = ages[has_figure].max(initial=0)
            is_inside = (ages >= youngest) & (ages <= oldest)
            try:
                if not has_figure.any():
                    raise AgeError(0, "there are no figures of the classes that are needed")
                order, start, end = groups_among(
                    self.first, np.flatnonzero(has_age & is_inside), has_figure
                )
            except AgeError as error:
                self.errors |= dict.fromkeys(places.tolist(), str(error))
                continue
            is_beyond = (
                exists[:, places].any(axis=0) & ((ages < start[0]) | (ages >= end[-1])) & ~is_inside
            )
            for i, j in np.argwhere(is_beyond).tolist():
                self.shortened.setdefault(places[i], f"age {self.first.labels[j].text}")
            own = {n: figures[n, places][:, order] for n in np.flatnonzero(has_part).tolist()}
            yield Block(places, order, np.array(start), np.array(end), own)


def is_named(label: str, never_married: str | None) -> bool:
    """Tell whether a label has the words that the user has given for the never married."""
    return never_married is not None and f" {words(never_married)} " in f" {words(label)} "


def status_of(label: str, never_married: str | None = None) -> Status | None:
    """Return the marital status that a label names. Among statuses, a total is of any."""
    says = describe(label)
    if is_named(label, never_married):
        return Status.NEVER_MARRIED
    if v.NO_ANSWER.is_in(label) and not says.status:
        return Status.NOT_STATED
    is_the_whole = says.total is Total.SUM or says.sex is Sex.WOMEN or says.may_be_exposure
    union = None if says.measure is Measure.RATE else union_in(label)
    return says.status or union or (Status.ANY if is_the_whole else None)


def are_statuses(labels: Sequence[str], never_married: str | None = None) -> bool:
    """Tell whether some labels are marital statuses.

    Most of them must be, since a long list of places may have a Single and a Union. But the never
    married and a total are enough, if a few other labels stand beside them.
    """
    if not 1 < len(labels) <= MOST_LABELS_OF_ROWS:
        return False
    found = Counter(status_of(label) for label in labels)
    has_single = found[Status.NEVER_MARRIED] or found[Status.NOT_MARRIED]
    has_married = found[Status.MARRIED] or found[Status.EVER_MARRIED]
    others = found[None] + found[Status.FORMERLY_MARRIED]
    has_a_whole = found[Status.ANY] or found[Status.FORMERLY_MARRIED]
    return bool(
        any(is_named(label, never_married) for label in labels)
        or (has_single and has_married and 2 * found[None] <= len(labels))
        or (found[Status.NEVER_MARRIED] == 1 and has_a_whole and 2 <= others <= MOST_UNKNOWN)
    )


def has_classes(labels: Iterable[str]) -> bool:
    """Tell whether some labels include 0, 1 and 2 children."""
    return set(map(class_in, labels)).issuperset(FIRST_CLASSES)
