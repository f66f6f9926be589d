"""The chart of schedules that were looked up."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ...look_up.target import Case, Match
from ...model.variants import PARAMETERS
from ...observed.populations import Quantity
from ...reading.time_series import timeline_of
from ..schedule_tables import LOOKUP_TITLE, MANY_TITLE, title_of
from .parts import (
    MOST_NAMED,
    OBSERVED,
    Chart,
    EachOne,
    Mark,
    Panel,
    Trace,
    observed_points,
    one_by_one,
)
from .schedule import schedule_curve, schedule_panel
from .trends import over_time

NAMED_TIMES = 7  # of one place, whose schedules get a colour each
_MEASURES = {"mean": "Mean age", "sd": "Standard deviation", "r1": "R1", "tfr": "Total fertility"}


def _base_points(case: Case, match: Match) -> Trace | None:
    """Draw the rates of a case's base. If it or the schedule has no level, give it the other's."""
    if case.base is None:
        return None
    part, row = case.base.observed
    points = observed_points(part, row)._replace(label="base", family=OBSERVED)
    has_a_level = part.quantity is not Quantity.SHARES and case.target.tfr != 1
    return points if has_a_level else points._replace(y=points.y * match.tfr / part.total[row])


def _panels(answers: Sequence[tuple[Case, Match]], n: int) -> list[Panel]:
    case, match = answers[n]
    observed = observed_points(*case.observed) if case.observed else _base_points(case, match)
    return [schedule_panel(match, case.name, observed, case.error_of(match))]


def _methods_in_words(answers: Sequence[tuple[Case, Match]]) -> str:
    """Say which method was used or, if there were several, for which places."""
    places: dict[str, dict[str, None]] = defaultdict(dict)
    for case, match in answers:
        places[match.method][case.place or ""] = None
    if len(places) == 1:
        return f"method {next(iter(places))}"
    return "; ".join(
        f"{method} for " + (", ".join(own) if len(own) <= 3 else f"{len(own):,} places")
        for method, own in places.items()
    )


def _named_rows(places: Mapping[str, list[int]]) -> list[int]:
    """Choose the schedules to name: some times of a single place, or the last of each of a few."""
    if len(places) == 1:
        (rows,) = places.values()
        evenly = np.linspace(0, len(rows) - 1, NAMED_TIMES).round().astype(int)
        return [rows[i] for i in np.unique(evenly)]
    return [rows[-1] for rows in places.values()] if len(places) <= MOST_NAMED else []


def _all_schedules(answers: Sequence[tuple[Case, Match]], places: Mapping[str, list[int]]) -> Panel:
    """Draw a few schedules in colour, over all of them as one faint line with breaks in it."""
    curves = [schedule_curve(case.name, match) for case, match in answers]
    place_of = {rows[-1]: place for place, rows in places.items() if len(places) > 1}
    traces = [curves[row]._replace(family=place_of.get(row, "")) for row in _named_rows(places)]
    if len(traces) < len(curves):
        ages = np.concatenate([np.append(curve.x, np.nan) for curve in curves])
        rates = np.concatenate([np.append(curve.y, np.nan) for curve in curves])
        traces.insert(0, Trace(f"each of {len(curves):,}", ages, rates, Mark.FAINT, OBSERVED))
    if len(places) <= MOST_NAMED:
        for place, rows in places.items():
            if points := _base_points(*answers[rows[0]]):
                traces.append(points if len(places) == 1 else points._replace(family=place))
    up = schedule_panel(answers[0][1]).up
    return Panel("The schedules that were found", traces, up, note=_methods_in_words(answers))


def lookup_chart(
    answers: Sequence[tuple[Case, Match]], key_columns: Sequence[str], selected: bool
) -> Chart:
    """Chart the schedules one by one or, for a series in time, together with their measures.

    `key_columns` are the identifiers that tell the targets apart.
    """
    cases, matches = zip(*answers, strict=True)
    labels = _MEASURES | {name: name for name in PARAMETERS}
    table = {name: np.array([getattr(x, name) for x in matches], float) for name in labels}
    table["relative_error"] = np.array([case.error_of(match) for case, match in answers], float)
    labels["relative_error"] = "Relative error (%)"
    level = np.abs(table["tfr"] - 1).max() > 0.02
    known = {x: labels[x] for x in labels if np.isfinite(table[x]).all() and (level or x != "tfr")}
    table["warning"] = np.array([match.warning for match in matches])
    ids = {name: [case.ids[name] for case in cases] for name in cases[0].ids}
    titles = {title_of(match, LOOKUP_TITLE) for match in matches}
    title = titles.pop() if len(titles) == 1 else MANY_TITLE
    in_time = over_time(title, ids, key_columns, table, known, selected, given=_MEASURES)
    if in_time and (timeline := timeline_of(ids, key_columns)):
        together = _all_schedules(answers, timeline.series())
        in_time = in_time._replace(panels=[together, *in_time.panels])
    return one_by_one(title, len(answers), EachOne(partial(_panels, answers)), in_time)
