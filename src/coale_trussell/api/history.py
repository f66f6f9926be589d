"""Graduating a survey's birth histories."""

from __future__ import annotations

from typing import Unpack

from ..estimate.fertility.cohorts import standard_at
from ..estimate.indirect.history import Plan
from ..estimate.indirect.history_tables import Tables, graduate_survey
from ..messages.errors import InputError
from ..messages.notes import note
from ..messages.progress import progress_bar
from ..observed.ages import group_label
from ..observed.populations import Observed
from ..reading.options import ReadOptions
from ..reading.subjects.histories import read_histories
from ..reading.words.ages import AgeRange, parse_ranges
from ..report.charts.history import history_chart
from ..report.frames import in_turn
from ..report.results import Estimates, RatesIn, results
from .batches import Data
from .kept_notes import keeps_notes
from .standard import gompits_of


def _cohorts_in(ages: AgeRange, option: str, lowest: int, highest: int) -> tuple[int, int]:
    """Return the first and the last cohort of a range, counting from 0 for 10-14."""
    (first, end), *others = parse_ranges(ages, option)
    if others:
        raise InputError(f"{option} takes cohorts that follow each other, and {ages} has a gap")
    if first % 5 or end % 5 or first < lowest or end > highest:
        within = group_label(lowest, highest)
        raise InputError(f"{option} takes whole five-year groups within {within}, not {ages}")
    return first // 5 - 2, end // 5 - 3


@keeps_notes
def history(
    data: Data,
    *,
    own: AgeRange = "30-49",
    reported: AgeRange = "10-19",
    standard: Data | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Graduate a survey's births by cohort and period, to estimate recent total fertility.

    The method is for high fertility. It understates a recent change, and its residuals cannot tell
    misdated births from such a change.

    Parameters
    ----------
    data : path, file or DataFrame
        A table with the columns `cohort`, the five-year age group at the survey; `period`, the
        years before the survey, such as 0-4; and `births` per woman in those five years. A column
        `parity`, at the end of each period, may stand in for `births`.
    own : str or (int, int), default "30-49"
        The cohorts that keep their own fits. Younger cohorts borrow the age pattern of the
        youngest of these, and older cohorts copy its rates.
    reported : str or (int, int), default "10-19"
        The youngest cohorts, which all take the reported births of the oldest among them.
    standard : optional
        The standard of the relational Gompertz model, as for `fit`. The default is Booth's.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        `table` has one row for each of the two latest periods: `period`; the graduated `tfr`;
        `reported_tfr`, the sum of its reported births up to the age group `reported_to`;
        `reported_filled`, which adds the graduated births at later ages; and
        `alpha`, `beta`, the five-year rates `f10_14` to `f45_49`, and `warning`.
        ``details["cohorts"]`` has each `cohort` with its `method`, `parity`, `completed` fertility,
        curve and rates. ``details["cells"]`` has the `observed` and `fitted` births and their
        `residual`, and ``details["residuals"]`` has the last as a triangle.

    Raises
    ------
    InputError
        If the data or an argument cannot be used. The message names the cause and the place.

    Warns
    -----
    ModelWarning
        If the figures look odd, or a result needs care.
    SkippedWarning
        If some populations cannot be used. They are left out, and the others go on.

    See Also
    --------
    cohort : Estimate the completed fertility of cohorts.
    pf : Correct recent births by average parities.

    References
    ----------
    Booth (1979), PhD thesis, London School of Hygiene and Tropical Medicine, chapter 6.

    Examples
    --------
    Here fertility has always followed Booth's standard, with six children per woman.

    >>> import coale_trussell as ct
    >>> import pandas as pd
    >>> share = [0.00035, 0.05279, 0.25513, 0.49559, 0.70644, 0.86781, 0.96760, 0.99766]
    >>> rows = [
    ...     (f"{10 + 5 * c}-{14 + 5 * c}", f"{5 * p}-{5 * p + 4}", 6 * share[c - p])
    ...     for c in range(8)
    ...     for p in range(c + 1)
    ... ]
    >>> survey = pd.DataFrame(rows, columns=["cohort", "period", "parity"])
    >>> ct.history(survey).table["tfr"].round(2).tolist()
    [6.0, 6.0]
    """
    donor, last_own = _cohorts_in(own, "--own", 30, 50)
    _, last_reported = _cohorts_in(reported, "--reported", 10, 30)
    plan = Plan(donor, last_own, last_reported)
    gompits = gompits_of(standard)
    batch, surveys = read_histories(data, options)
    graduated: dict[int, Tables] = {}
    with progress_bar("surveys", len(batch)) as bar:

        def graduate(part: Observed) -> Observed:
            (n,) = part.ids.index
            graduated[n] = graduate_survey(surveys[n], plan, gompits, standard_at(gompits, part))
            bar.update()
            return part

        batch.apply(graduate)
    batch.warn_each(
        (n, warning)
        for n, tables in graduated.items()
        for of_a_period in tables.periods["warning"]
        for warning in of_a_period.each
    )
    note(
        "the graduated totals understate a recent change, because young cohorts borrow the age "
        "pattern of an older one. A real change also leaves residuals like those of misdated births"
    )
    details = in_turn(batch, {n: tables._asdict() for n, tables in graduated.items()})
    chart = history_chart(batch, graduated)
    return results(details.pop("periods"), details, chart, RatesIn(None, "f10_14..f45_49", "tfr"))
