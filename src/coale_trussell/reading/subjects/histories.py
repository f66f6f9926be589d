"""A survey's triangle of births, by cohort and by period before the survey.

The reader takes each period for a population, whose ages are those of the cohorts at the survey.
Here the periods of each survey are put together.
"""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...array_types import Floats
from ...messages.advice import as_written
from ...messages.errors import InputError
from ...messages.notes import note
from ...model.measures import GROUPS
from ...observed.ages import group_label
from ...observed.batch import Batch, apply_to_each
from ...observed.over_time import Survey, series_in
from ...observed.parity_counts import MOST_CHILDREN
from ...observed.populations import Observed, Quantity
from ..layout.ages import the_one_column
from ..layout.table import suitability
from ..options import ReadOptions
from ..reader import open_source
from ..sources.grid import Column
from ..sources.opening import open_sheet
from ..sources.sheet import Sheet
from ..tidy.source import Source
from ..tidy.subject import Subject
from ..words import vocabulary as v
from ..words.ages import DASH_OR_TO
from ..words.description import Measure, describe
from ..words.stray_words import OF_PARITIES, OF_RATES
from .cohorts import children_as_events

HISTORIES = Subject(
    ({Measure.EVENTS}, {Measure.CUMULATIVE}, {Measure.VALUE}, {Measure.RATE}),
    children_as_events,
    OF_PARITIES | OF_RATES,
)
MOST_IN_A_CELL = 4  # births per woman
SIZE = len(GROUPS)
OLDEST_NEEDED = GROUPS.index("35-39")
_PERIOD = re.compile(rf"\D*?(\d{{1,4}})(?:\.0)?(?: ?(?:_|{DASH_OR_TO}) ?(\d{{1,4}}))?\D*")


def _cohorts_down(sheet: Sheet, options: ReadOptions) -> ReadOptions:
    """Return the options that read cohorts down a column.

    A column headed cohort holds the ages.
    """
    named = (x for row in sheet.head[:20] if len(row.filled) > 2 for x in row.cells)
    cohort = next((cell for cell in named if describe(cell).is_cohort), None)
    return options | {"age_column": options.get("age_column") or cohort}


def _period_column(ids: pd.DataFrame, source: str) -> str:
    """Find the identifier that holds the periods before the survey, such as 0-4."""
    varied = [str(name) for name in ids if ids[name].nunique() > 1]
    able = [name for name in varied if all(map(_PERIOD.fullmatch, ids[name]))]
    if not able and (name := next(filter(v.BEFORE_SURVEY.is_in, varied), None)):
        label = next(text for text in ids[name] if not _PERIOD.fullmatch(text))
        raise InputError(f"{source}, column {name}: {label!r} is not a period such as 0-4")
    if not able:
        raise InputError(
            f"{source}: found no periods. It needs columns cohort, the age group at the "
            "survey; period, the years before it, such as 0-4; and births"
        )
    return the_one_column(
        {name: Column.of_cells(ids[name].tolist()) for name in able},
        lambda name: (
            v.BEFORE_SURVEY.is_in(name),
            name == "column",
            describe(name).is_year,
        ),
        "hold the periods before the survey; head the one that does 'period'",
        source,
    )


def _steps_back(labels: list[str]) -> list[int]:
    """Count the five-year steps back to each period, from years ago or from calendar years."""
    spans = [match.groups() for match in map(_PERIOD.fullmatch, labels) if match]
    firsts = [int(first) for first, _ in spans]
    years = [max(firsts) - x for x in firsts] if min(firsts) > 1000 else firsts
    for label, back, (first, last) in zip(labels, years, spans, strict=True):
        if back % 5 or (last and (int(last) - int(first)) % 100 not in (4, 5)):
            raise InputError(
                f"period {as_written(label)} is not five whole years, such as 0-4 or 5-9"
            )
    steps = [back // 5 for back in years]
    if sorted(steps) != list(range(len(steps))):
        listed = ", ".join(label for _, label in sorted(zip(steps, labels, strict=True)))
        raise InputError(f"the periods must run back from the survey, once each, and are {listed}")
    return steps


def _cohorts(part: Observed, cumulative: bool) -> Observed:
    part = part.between(10, 50)
    if (part.width != 5).any() or (part.start % 5).any():
        raise InputError("the cohorts must be five-year age groups at the survey, such as 20-24")
    most = MOST_CHILDREN if cumulative else MOST_IN_A_CELL
    part.refuse(
        part.values > most, "{} is too many births per woman; counts need a column of women"
    )
    return replace(part, quantity=Quantity.CHILDREN)


def _check_cohort(cohort: int, cells: Floats, cumulative: bool) -> None:
    """Refuse a cohort that lacks cells which the method needs.

    Parities need only go back four periods; births must be known from the start.
    """
    name = f"cohort {GROUPS[cohort]}"
    first = max(cohort - 3, 1) if cumulative else 1
    if lacking := [group for group in range(first, cohort + 1) if np.isnan(cells[group])]:
        years = 5 * (cohort - lacking[-1])
        advice = (
            ""
            if cumulative
            else "; if early births are known only in total, give the column parity"
        )
        raise InputError(
            f"{name} has no figure for {years}-{years + 4} years before the survey{advice}"
        )
    if cumulative and (np.diff(cells) < 0).any():
        raise InputError(f"the parity of {name} falls with time, which it cannot")
    if cohort >= GROUPS.index("25-29") and not np.nansum(cells):
        raise InputError(f"{name} has no births")


def _triangle(periods: list[tuple[Observed, int]], cumulative: bool) -> Floats:
    """Arrange a survey's figures as a triangle of parities.

    `periods` are each a part and its row, from the latest.
    """
    cells = np.full((SIZE, SIZE), np.nan)
    for back, (part, row) in enumerate(periods):
        for i, cohort in enumerate((part.start - 10) // 5):
            if cohort >= back:
                cells[cohort, cohort - back] = part.values[row, i]
            elif part.values[row, i]:
                raise InputError(
                    f"{part.origin.place(row, i)}: cohort {GROUPS[cohort]} was under 10 in this "
                    "period; cohorts are by age at the survey, not at the birth"
                )
    oldest = int(np.flatnonzero(np.isfinite(cells).any(axis=1)).max(initial=0))
    if oldest < OLDEST_NEEDED:
        raise InputError("too few cohorts: the periods' fits need 15-19 to 35-39 at least")
    cells = cells[: oldest + 1, : oldest + 1]
    begun = np.isfinite(cells[:, 1]) | (np.arange(oldest + 1) == 0)
    lacking = begun & np.isnan(cells[:, 0])  # ages 10-14 may be left out
    if lacking[1:].any() and np.nansum(cells[1:, 0]) > 0:
        note(
            f"cohort {GROUPS[1 + lacking[1:].argmax()]} has no figure for ages 10-14, which other "
            "cohorts have; it is taken as 0"
        )
    cells[lacking, 0] = 0
    for cohort, own in enumerate(cells):
        _check_cohort(cohort, own, cumulative)
    return cells if cumulative else cells.cumsum(axis=1)


def _is_cumulative(source: Source) -> bool:
    says = source.says
    is_counted = says.of_children or says.mentions(Measure.EVENTS)
    yearly = says.measure is Measure.RATE and not is_counted
    if yearly or says.of_fertility or says.mentions(Measure.SHARE) or says.round_number:
        raise InputError(
            f"{source.name}, column {as_written(source.texts[0])}: a history needs births "
            "per woman in each five years, by cohort, and not rates"
        )
    return says.measure is Measure.CUMULATIVE


def _survey(labels: list[str], periods: list[tuple[Observed, int]], cumulative: bool) -> Survey:
    """Make a survey from its periods.

    Periods keep their labels if these are calendar years.
    """
    if not labels:
        raise InputError("every value is missing")
    order = np.argsort(_steps_back(labels)).tolist()
    parities = _triangle([periods[i] for i in order], cumulative)
    dated = [labels[i] for i in order if re.search(r"\d{4}", labels[i])]
    before = [group_label(5 * back, 5 * back + 5) for back in range(len(dated), SIZE)]
    return Survey(parities, dated + before)


def _at_the_survey(ids: pd.DataFrame, survey: Survey) -> Observed:
    values = np.diagonal(survey.parities)[None]
    return Observed.made(ids, 10 + 5 * np.arange(values.size + 1), values, Quantity.CHILDREN)


def read_histories(data: object, options: ReadOptions) -> tuple[Batch, dict[int, Survey]]:
    """Read a batch whose populations are the surveys, and the triangle of each that is sound."""
    if options.get("unit") or options.get("per") or options.get("years"):
        raise InputError(
            "a history is in births per woman in five years, or in counts; it takes no unit"
        )
    sheet = open_sheet(data, options, lambda x: suitability(x, _cohorts_down(x, options)))
    source = open_source(sheet, _cohorts_down(sheet, options), HISTORIES)
    cumulative = _is_cumulative(source)
    found = source.figures(has_unit=False)
    ids = source.ids
    period = _period_column(ids, source.name)
    if any(part.end[-1] > 50 for part in found.parts):
        note(f"{source.name}: left out the cohorts aged 50 and over")
    step = partial(_cohorts, cumulative=cumulative)
    parts = apply_to_each(step, found.parts, found.errors)
    places = {i: (part, row) for part in parts for row, i in enumerate(part.ids.index)}

    key_columns = [name for name in source.key_columns if name != period]
    groups, constant = series_in(ids, key_columns, period)
    names = pd.concat(group[constant][:1] for group in groups).reset_index(drop=True)
    surveys, errors = {}, {}
    for n, group in enumerate(groups):
        try:
            if faults := [found.errors[i] for i in group.index if i in found.errors]:
                raise InputError(faults[0])
            filled = [i for i in group.index if i in places]
            labels = group.loc[filled, period].tolist()
            surveys[n] = _survey(labels, [places[i] for i in filled], cumulative)
        except InputError as error:
            errors[n] = str(error)
    batch = Batch(source.name, names, key_columns, selected=options.get("select") is not None)
    batch.settle([_at_the_survey(names.iloc[[n]], x) for n, x in surveys.items()], errors)
    source.announce(batch, "children ever born" if cumulative else "births per woman in five years")
    return batch, surveys
