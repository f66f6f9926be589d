"""Ages as a source states them, and the run of age groups that they stand for."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from ..messages.advice import as_written

EDGES = np.arange(15, 55, 5)  # of the seven five-year groups of childbearing
WIDEST_GROUP = 15  # a wider one that holds others, such as 15-49, is their summary
NOT_AN_AGE = "{} is not an age; write it like 15, 15-19 or 45+"
DUPLICATE_AGE = (
    "duplicate age {}; if another column tells the populations apart, add it to --id-columns; if "
    "this is another table, read each by itself with --range"
)


class Age(NamedTuple):
    """An age or a span of ages, from exact age `start` to exact age `end`.

    An open end is infinite. A bare number has both the same, since only its neighbours can tell its
    width.
    """

    start: float
    end: float

    @property
    def position(self) -> float:
        """A number by which ages can be put in order, also if the group is open below."""
        return self.start if self.start > -inf else self.end - 0.5

    @property
    def width(self) -> float:
        """The number of years that it spans, which is 0 for a bare figure."""
        return self.end - self.start

    def overlaps(self, other: "Age") -> bool:
        """Tell whether two age groups have any age in common."""
        return self.start < other.end and other.start < self.end

    def holds(self, other: "Age") -> bool:
        """Tell whether another age group lies wholly inside this one."""
        return self.start <= other.start and other.end <= self.end


class Label(NamedTuple):
    """The label of an age, as a source writes it.

    `stem` is what the text says besides its age, such as "births to women".
    """

    text: str
    age: Age | None
    stem: str = ""


class AgeError(ValueError):
    """Something wrong with the label at `index`."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


class Groups(NamedTuple):
    """The labels that are used, in order of age: where each stood, and its exact ages."""

    order: list[int]
    start: list[int]
    end: list[int]


def group_label(start: float, end: float) -> str:
    """Label the group between two exact ages, such as 15-19 for 15 and 20."""
    return f"{start:g}" if end - start <= 1 else f"{start:g}-{end - 1:g}"


def runs_label(start: Sequence[int], end: Sequence[int]) -> str:
    """Write groups in order as "20-29,35-39"."""
    firsts, ends = [x for x in start if x not in end], [x for x in end if x not in start]
    return ",".join(map(group_label, firsts, ends))


def _ages(labels: Sequence[Label]) -> list[Age]:
    ages: dict[Age, None] = {}
    for index, (text, age, _) in enumerate(labels):
        if age is None:
            raise AgeError(index, NOT_AN_AGE.format(f"{text!r:.40}" if text else "an empty cell"))
        if age in ages:
            raise AgeError(index, DUPLICATE_AGE.format(as_written(text)))
        ages[age] = None
    return list(ages)


def exact_ages(labels: Sequence[Label]) -> Groups:
    """Read labels as birthdays, which may lie any distance apart."""
    ages = _ages(labels)
    for index, age in enumerate(ages):
        if age.width or age.start % 1:
            raise AgeError(index, f"{labels[index].text!r} is not an exact age in whole years")
    order = sorted(range(len(ages)), key=lambda i: ages[i])
    points = [int(ages[i].start) for i in order]
    return Groups(order, points, points)


def are_whole_midpoints(bare: Sequence[float]) -> bool:
    """Tell whether ages are like 17, 22, 27, as some write the middles of 15-19, 20-24, 25-29."""
    return len(bare) > 2 and all(x % 5 == 2 for x in bare)


def _bare_spans(bare: list[float], width: int | None) -> dict[float, Age]:
    """Work out from their spacing which ages each bare number stands for."""
    if not width and are_whole_midpoints(bare):
        return {x: Age(x - 2, x + 3) for x in bare}
    steps = [after - before for before, after in pairwise(bare)]
    step = width or (5 if steps and all(x % 5 == 0 for x in steps) else 1)
    fives = [x for x, gap in zip(bare, steps, strict=False) if gap == 5 and x % 5 == 0]
    if step == 1 and not width and len(fives) > 2:  # lower bounds: 18, 19, 20, 25, 30, 35
        if bare[-2] in fives:
            fives.append(bare[-1])
        return {x: Age(x, x + (5 if x in fives else 4 if x == 1 else 1)) for x in bare}
    return {x: Age(x - step / 2, x + step / 2) if x % 1 else Age(x, x + step) for x in bare}


def _spans(labels: Sequence[Label], width: int | None, every_bare: Sequence[float]) -> list[Age]:
    """Give each label the exact ages that it spans, judged from all the labels together."""
    ages = _ages(labels)
    ranges = [age for age in ages if 0 < age.width < inf]
    bare = sorted(age.start for age in ages if not age.width)
    starts = {age.start for age in ranges}
    # In 15-20, 20-25, 25-30 each upper figure is an exact age.
    shared = sum(age.end - 1 in starts for age in ranges) > 1
    shared &= not any(age.end in starts for age in ranges)
    both_kinds = len(bare) > 1 and any(age.start < x < age.end - 1 for x in bare for age in ranges)
    # One or two ages cannot show their own spacing, so that of the whole source is taken.
    spaced = sorted({*every_bare, *bare}) if len(bare) < 3 and not ranges else bare
    of_bare = _bare_spans(spaced, 1 if both_kinds else width)
    spans = []
    for index, age in enumerate(ages):
        text = labels[index].text
        span = Age(age.start, age.end - shared) if age in ranges else age
        span = span if age.width else of_bare[age.start]
        if width and age in ranges and span.width != width and not both_kinds:
            raise AgeError(index, f"{as_written(text)} does not agree with --width {width}")
        if not age.width and span.width == 5 and span.start % (1 if width else 5):
            advice = "label the groups like 15-19"
            raise AgeError(
                index, f"age {as_written(text)} does not begin a five-year group; {advice}"
            )
        if not age.width and span.start % 1:
            raise AgeError(index, f"{text} is not the middle of a year of age")
        spans.append(span)
    return spans


def _is_covered(span: Age, parts: list[Age]) -> bool:
    low = 15 if span.start == -inf else span.start
    high = 50 if span.end == inf else span.end
    years = range(int(low), int(high))
    return all(any(part.start <= year < part.end for part in parts) for year in years)


def _overlap(labels: Sequence[Label], i: int, other: int) -> AgeError:
    own, earlier = as_written(labels[i].text), as_written(labels[other].text)
    return AgeError(i, f"age {own} overlaps {earlier}")


def _one_of_each(spans: dict[int, Age], labels: Sequence[Label], width: int | None) -> list[int]:
    """Choose among groups that overlap.

    Where some groups hold others, keep complete single years, or else five-year groups.
    """
    singles = [span for span in spans.values() if span.width == 1]
    fives = [span for span in spans.values() if span.width == 5 and 15 <= span.start < 45]
    wanted = width or (1 if all(_is_covered(span, singles) for span in fives) else 5)
    kept: list[int] = []
    # "Under 20" is a five-year group, and better than "Under 18" with 18-19.
    under_18 = any(span.start == -inf and 15 < span.end < 20 for span in spans.values())

    def rank(i: int) -> tuple[bool, bool, float]:
        width = 5 if under_18 and spans[i] == Age(-inf, 20) else spans[i].width
        return width != wanted, width != 5, width

    for i in sorted(spans, key=rank):
        span = spans[i]
        met = [j for j in kept if span.overlaps(spans[j])]
        if crossed := [j for j in met if not (span.holds(spans[j]) or spans[j].holds(span))]:
            first, second = sorted((i, crossed[0]), key=lambda j: spans[j])
            raise _overlap(labels, second, first)
        if same := [j for j in met if spans[j] == span]:
            raise _overlap(labels, i, same[0])
        is_summary = WIDEST_GROUP < span.width < inf
        if not met or not (is_summary or _is_covered(span, [spans[j] for j in met])):
            kept = [j for j in kept if j not in met] + [i]
    return sorted(kept, key=lambda i: spans[i])


def age_groups(
    labels: Sequence[Label],
    width: int | None = None,
    present: Sequence[bool] | None = None,
    every_bare: Sequence[float] = (),
) -> Groups:
    """Read labels as groups that follow each other without gap or overlap.

    A label that is not `present` gives way to any that is. An open group is as wide as its
    neighbour; among groups, the first reaches down to 15 at least, and the last up to 50.
    `every_bare` are the ages that the whole source writes as bare numbers.
    """
    every = _spans(labels, width, every_bare)
    filled = [span for i, span in enumerate(every) if present is None or present[i]]
    spans = {i: x for i, x in enumerate(every) if x in filled or not any(map(x.overlaps, filled))}
    order = _one_of_each(spans, labels, width)
    kept = [spans[i] for i in order]
    for i, (before, span) in enumerate(pairwise(kept), 1):
        if span.start > before.end:
            missing = group_label(before.end, span.start)
            text = labels[order[i]].text
            raise AgeError(order[i], f"gap in the ages: nothing for {missing}, before {text}")
    widths = [span.width for span in kept if span.width < inf] or [1]
    start, end = [span.start for span in kept], [span.end for span in kept]
    if start[0] == -inf:
        start[0] = end[0] - widths[0]
        if widths[0] > 1:
            start[0] = min(start[0], 15)
    if end[-1] == inf:
        end[-1] = max(start[-1] + widths[-1], 50)
    return Groups(order, list(map(int, start)), list(map(int, end)))
