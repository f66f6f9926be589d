"""The chart of schedules that were looked up."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...look_up.target import Case, Match
from ...model.variants import PARAMETERS
from ..schedule_tables import LOOKUP_TITLE
from .parts import Chart, EachOne, Panel, observed_points, one_by_one
from .schedule import schedule_panel
from .trends import over_time

_MEASURES = {"mean": "Mean age", "sd": "Standard deviation", "r1": "R1", "tfr": "Total fertility"}


def _panels(answers: Sequence[tuple[Case, Match]], n: int) -> list[Panel]:
    case, match = answers[n]
    observed = None if case.observed is None else observed_points(*case.observed)
    return [schedule_panel(match, case.name, observed, case.error_of(match))]


def lookup_chart(
    answers: Sequence[tuple[Case, Match]], key_columns: Sequence[str], selected: bool
) -> Chart:
    """`key_columns` are the identifiers that tell the targets apart."""
    cases, matches = zip(*answers, strict=True)
    labels = _MEASURES | {name: name for name in PARAMETERS}
    table = {name: np.array([getattr(x, name) for x in matches], float) for name in labels}
    level = np.abs(table["tfr"] - 1).max() > 0.02
    known = {x: labels[x] for x in labels if np.isfinite(table[x]).all() and (level or x != "tfr")}
    table["warning"] = np.array([match.warning for match in matches])
    ids = {name: [case.ids[name] for case in cases] for name in cases[0].ids}
    in_time = over_time(LOOKUP_TITLE, ids, key_columns, table, known, selected)
    return one_by_one(LOOKUP_TITLE, len(answers), EachOne(partial(_panels, answers)), in_time)
