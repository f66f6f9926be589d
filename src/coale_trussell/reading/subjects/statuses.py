"""Proportions ever married, from a census table of the population by marital status.

The reader gives each status as a population of its own. Here those of one place are put together.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common import Floats, InputError
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from ..layout.cut import Piece
from ..layout.statuses import are_statuses, is_a_stray_share, status_of
from ..meaning.figures import Figures
from ..meaning.source import Source
from ..words.description import Measure, describe
from ..words.marital_status import Status
from ..words.topics import words

ROUNDING = 0.005  # of the total, by which the statuses may miss it
EVER = (Status.MARRIED, Status.FORMERLY_MARRIED)
NO_FORMERLY_MARRIED = (
    "the table has no widowed or divorced and no total, so the married are taken to be all who "
    "have ever married"
)
REST_MARRIED = (
    "the single and the married add up to less than the total, and the rest are taken to be "
    "widowed or divorced"
)
REST_NOT_STATED = (
    "the statuses add up to less than the total, and the rest are left out as not stated. Check "
    "that no status or figure is missing"
)
EMPTY_STATUS = "a status has no figures at all, and is taken to be zero"
TAKEN_AS_ZERO = "a status has no figure at the youngest ages, and is taken to be zero there"


class Series(NamedTuple):
    """The figures of one status in one place: a row of a part."""

    label: str
    part: Observed
    row: int


class Married(NamedTuple):
    """`women` are those whose status is known, if the figures are counts."""

    ever: Floats
    women: Floats | None
    doubts: list[str]


def column_of_statuses(source: Source) -> str | None:
    ids = source.values.ids
    return next((name for name in ids.columns if are_statuses(ids[name].unique())), None)


def _groups_of_columns(labels: Sequence[str]) -> dict[str, str]:
    """Tell the statuses of several populations apart, as in "Male single" and "Female single"."""
    single = [set(words(x).split()) for x in labels if status_of(x) is Status.NEVER_MARRIED]
    names = [own - set.intersection(*single) for own in single]

    def group_of(label: str) -> str:
        fitting = [name for name in names if name <= set(words(label).split())]
        if is_a_stray_share(label, labels):
            return label
        best = max(
            fitting, key=lambda x: (len(x), not describe(" ".join(x)).total), default={label}
        )
        return " ".join(sorted(best))

    return {label: group_of(label) for label in labels}


def _at_the_ages_of(single: Observed, other: Series) -> Floats:
    """Return the figures of a status for the same age groups, with NaN where it has none."""
    part = other.part
    inside = (part.end > single.start[0]) & (part.start < single.end[-1])
    figures = dict(zip(part.labels, part.values[other.row].tolist(), strict=True))
    if not set(np.array(part.labels)[inside]) <= set(single.labels):
        raise InputError(f"the age groups of {other.label} are not those of the never married")
    return np.array([figures.get(label, np.nan) for label in single.labels])


def _whole_of_shares(everyone: Floats, figures: Floats, heading: str) -> float | None:
    """Return 1, 100 or 1000 if the figures are shares of that, and None if they are numbers."""
    are_shares = describe(heading).mentions(Measure.SHARE) or bool((figures % 1).any())
    for whole in (1, 100, 1000):
        adds_up = np.abs(everyone / whole - 1).max() < 0.02
        if adds_up or (are_shares and 0.5 * whole < everyone.max() < 1.02 * whole):
            return whole
    return None


def _sum_of_parts(figures: Floats) -> Floats:
    """Add up some statuses. One that is the sum of the others, as "in union" may be, counts
    once."""
    known = np.nan_to_num(figures)
    total = known.sum(axis=0)
    for one in known if len(known) > 2 else ():
        if np.allclose(2 * one, total, rtol=ROUNDING, atol=ROUNDING * one.max()):
            return one
    return total


def _ever_married(each: Sequence[Series], single: Series, heading: str) -> Married:
    statuses = [status_of(one.label) for one in each]
    figures = np.array([_at_the_ages_of(single.part, one) for one in each])

    zero = np.zeros(figures.shape[1])

    def sum_of(*wanted: Status) -> Floats:
        return sum((_sum_of_parts(figures[[x is one for x in statuses]]) for one in wanted), zero)

    def refuse(where: Floats, cause: str) -> None:
        if where.any():
            raise InputError(
                f"{single.part.origin.place(single.row, int(where.argmax()))}: {cause}"
            )

    if not are_statuses(one.label for one in each):
        raise InputError("there are figures of the never married, but none of the married")
    is_complete = Status.EVER_MARRIED in statuses or Status.FORMERLY_MARRIED in statuses
    never = sum_of(Status.NEVER_MARRIED)
    ever = sum_of(Status.EVER_MARRIED) if Status.EVER_MARRIED in statuses else sum_of(*EVER)
    everyone = never + ever + sum_of(Status.NOT_STATED)
    whole = _whole_of_shares(everyone, np.nan_to_num(figures), heading)
    total = np.full(never.size, whole or np.nan)
    if Status.ANY in statuses and not whole:
        total = figures[statuses.index(Status.ANY)]

    rest, slack = total - everyone, ROUNDING * total + (0.015 * whole if whole else 2)
    refuse(rest < -slack, "the statuses of this age group add up to more than its total")
    lacking = np.isnan(figures[[x is not Status.ANY for x in statuses]]).any(axis=0)
    unconfirmed = lacking & ~(rest <= slack)
    refuse(unconfirmed & (single.part.start >= 25), "another status has no figure at this age")
    doubts = [TAKEN_AS_ZERO] if unconfirmed.any() else []
    if (rest > slack).any():
        doubts.append(REST_NOT_STATED if is_complete else REST_MARRIED)
        ever = ever if is_complete else ever + np.nan_to_num(rest).clip(min=0)
    elif not is_complete and np.isnan(total).all():
        doubts.append(NO_FORMERLY_MARRIED)
    women = never + ever
    refuse(women == 0, "there is nobody in this age group")
    are_counts = not (whole or (women % 1).any() or describe(heading).scale > 1)
    return Married(ever / women, women if are_counts else None, doubts)


def _places(source: Source, column: str) -> tuple[pd.DataFrame, list[list[int]]]:
    """Return the identifiers of each place, and the populations that are its statuses."""
    ids = source.values.ids
    labels = ids[column].unique().tolist()
    if unknown := [label for label in labels if status_of(label) is None]:
        raise InputError(
            f"{source.name}, column {column}: {unknown[0]!r} is no marital status that is known. "
            "Call it single, married, widowed, divorced, not stated or total"
        )
    groups = _groups_of_columns(labels)
    ids = ids.assign(**{column: ids[column].map(groups)})
    members = defaultdict(list)
    for population, place in enumerate(ids.itertuples(index=False)):
        members[place].append(population)
    places = ids.iloc[[own[0] for own in members.values()]].reset_index(drop=True)
    if len(set(groups.values())) == 1:
        places = places.drop(columns=column)
    return places, list(members.values())


def _without_wider_groups(source: Source, covered: list[Piece]) -> Source:
    """Drop from every status the age groups, such as 15+, that the never married do not need.

    A status that has no row for ages 15-19 would otherwise take 15+ as its first group.
    """
    unneeded = [{label.text for label in piece.labels} for piece in covered]
    wider = set.intersection(*unneeded)
    pieces = [
        piece.at_labels([i for i, label in enumerate(piece.labels) if label.text not in wider])
        for piece in source.values.pieces
    ]
    return replace(source, values=replace(source.values, pieces=pieces))


def read_statuses(source: Source, column: str) -> Batch:
    """Return the proportions ever married, with the numbers of women if the table has counts."""
    source = replace(
        source, context=replace(source.context, notation=source.context.count_notation)
    )
    labels = source.values.ids[column].tolist()
    is_single = np.array([status_of(label) is Status.NEVER_MARRIED for label in labels])
    read = source.figures()
    if covered := [piece for piece in read.covered if is_single[piece.populations].any()]:
        source = _without_wider_groups(source, covered)
        read = source.figures()
    series = {
        i: Series(labels[i], part, row)
        for part in read.parts
        for row, i in enumerate(part.ids.index)
    }
    places, members = _places(source, column)
    found = Figures(covered=covered, flagged=read.flagged)
    alike: dict[tuple[Observed, bool], list[tuple[int, int, Married]]] = defaultdict(list)
    for place, own in enumerate(members):
        singles = [i for i in own if i in series and is_single[i]]
        if faults := [read.faults[i] for i in own if i in read.faults]:
            found.faults[place] = faults[0]
        elif not singles:
            found.faults[place] = "there are no figures of the never married"
        else:
            single, each = series[singles[0]], [series[i] for i in own if i in series]
            heading = f"{source.title} {source.description.text(singles[0])}"
            try:
                married = _ever_married(each, single, heading)
            except InputError as error:
                found.faults[place] = str(error)
                continue
            has_total = any(status_of(one.label) is Status.ANY for one in each)
            if len(each) < len(own) and not has_total:
                married.doubts.append(EMPTY_STATUS)
            alike[single.part, married.women is None].append((place, single.row, married))
            if singles[0] in read.shortened:
                found.shortened[place] = read.shortened[singles[0]]

    for (part, are_shares), some in alike.items():
        which, rows, results = zip(*some, strict=True)
        found.parts.append(
            replace(
                part.part(np.array(rows)),
                ids=places.iloc[list(which)],
                values=np.array([x.ever for x in results]),
                exposure=None if are_shares else np.array([x.women for x in results]),
                quantity=Quantity.EVER_MARRIED,
            )
        )
    cut = source.values.renumbered(places, [own[0] for own in members])
    keys = [name for name in source.key_columns if name in places]
    batch = replace(source, values=cut, key_columns=keys).parse(found)
    batch.warn_each((i, doubt) for some in alike.values() for i, _, x in some for doubt in x.doubts)
    return batch
