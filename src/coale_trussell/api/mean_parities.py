"""From a census table of women by number of children to average parities."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Unpack

import numpy as np

from ..arguments import check_choice
from ..array_types import Floats
from ..choices import Implausible, NotStated, Suppressed
from ..estimate.indirect import el_badry
from ..estimate.indirect.el_badry import MeanParities
from ..estimate.result import Columns
from ..messages.advice import as_arguments
from ..messages.notes import how_many, note, note_as_it_is
from ..messages.result_warnings import ResultWarning, WarningList, as_column
from ..observed.ages import runs_label
from ..observed.batch import Batch, apply_dropping_errors
from ..observed.parity_counts import ParityCounts
from ..observed.populations import PopulationError
from ..reading.options import ReadOptions
from ..reading.subjects.parity_table import ParityColumns, ParityTable, read_parity_table
from ..reading.subjects.pf_tables import RECALL_YEARS
from ..report.charts.mean_parities import mean_parities_chart
from ..report.frames import a_row_each, by_age
from ..report.results import Estimates, RatesIn, results
from .batches import Data
from .kept_notes import keeps_notes

DONE = {
    "omit": "are left out of the parities",
    "childless": "are taken as childless",
    "el-badry": "are treated by El-Badry's correction",
}
RowWarnings = Iterator[tuple[int, ResultWarning]]


class Treated(NamedTuple):
    """Some populations' counts as they were used, with their mean parities.

    `implausible` are the women of each age who report too many children.
    """

    counts: ParityCounts
    means: MeanParities
    implausible: Floats


def _yearly_rates(counts: ParityCounts, years: float) -> ParityCounts:
    """Divide the births by all the women, whether or not their parity is stated."""
    if counts.births is None:
        return counts
    rates = counts.births / counts.all_women / years
    cause = "age {}: there are more births than women; are both of them counts?"
    if cells := np.argwhere(rates > 1).tolist():
        raise PopulationError(
            {row: cause.format(counts.ages.labels[age]) for row, age in cells[::-1]}
        )
    return replace(counts, births=rates)


def _treated(
    counts: ParityCounts, years: float, not_stated: NotStated | None, implausible: Implausible
) -> Treated:
    counts, too_many = _yearly_rates(counts, years), counts.implausible
    if implausible == "not-stated" and too_many.any():
        counts = counts.with_implausible_not_stated()
        if (has_none_left := (counts.not_stated >= counts.women).any(axis=1)).any():
            cause = "an age group has no woman with a plausible parity"
            raise PopulationError(dict.fromkeys(np.flatnonzero(has_none_left).tolist(), cause))
    return Treated(counts, el_badry.mean_parities(counts, not_stated), too_many)


def _of_the_line(counts: ParityCounts, means: MeanParities) -> RowWarnings:
    """Yield each row in which many are not stated and the line does not fit, with its warning."""
    u = np.where(el_badry.fertile(counts), el_badry.shares(counts)[1], -1)
    for row in np.flatnonzero(means.in_doubt).tolist():
        age = int(u[row].argmax())
        why = "El-Badry's line does not fit"
        if np.isnan(means.lines.beta[row]):
            why = "the table has too little for El-Badry's correction"
        text = (
            f"parity is not stated for {u[row, age]:.1%} of the women aged "
            f"{counts.ages.labels[age]}, and {why}. Their mean parity is "
            f"{means.lowest[row, age]:.4f} if those women are childless, and "
            f"{means.highest[row, age]:.4f} if they are left out"
        )
        yield row, ResultWarning(text, "`mean-parities` chooses with --not-stated", kind=why)


def _of_the_open_class(counts: ParityCounts, means: MeanParities) -> RowWarnings:
    """Yield each row that has no mean at some ages, because of its open class, with its warning."""
    is_empty = np.isnan(means.parity)
    for row in np.flatnonzero(is_empty.any(axis=1)).tolist():
        ages = runs_label(*(x[is_empty[row]].tolist() for x in counts.ages[1:]))
        text = (
            f"there is no mean parity at ages {ages}, because the class "
            f"{counts.classes.children[-1]}+ would add over {el_badry.MOST_ESTIMATED:.0%} to it"
        )
        advice = "Add a column of the total children ever born"
        yield row, ResultWarning(text, advice, kind="open class")


def _note_open_classes(treated: Sequence[Treated]) -> None:
    """Say that the children of an open class were estimated, and what that added at the most."""
    added = []
    for counts, means, _ in treated:
        estimated = np.where(np.isnan(means.parity), 0, counts.beyond_open_class)
        if estimated.any():
            share = (estimated / np.maximum(counts.children, 1e-9)).max()
            added.append((share, counts.classes.children[-1]))
    if added:
        share, least = max(added)
        note(
            f"the children of the women with {least} or more were estimated from the class "
            f"before, which added up to {share:.1%} to a mean"
        )


def _warnings(table: ParityTable, treated: Sequence[Treated]) -> dict[int, list[ResultWarning]]:
    """List the warnings of each population that has any."""
    warnings = defaultdict(list)
    for one in treated:
        counts = one.counts
        places = counts.ids.index.tolist()
        for row, text in (*_of_the_line(counts, one.means), *_of_the_open_class(counts, one.means)):
            warnings[places[row]].append(text)
    return {i: texts for i, texts in warnings.items() if i not in table.errors}


def _share_not_stated(counts: ParityCounts) -> Floats:
    return counts.not_stated.sum(axis=1) / counts.women.sum(axis=1)


def _parities(counts: ParityCounts, means: MeanParities, years: float) -> Columns:
    """Make the main table. It passes on the span of the births, which `pf` needs."""
    if counts.births is None:
        return {"age": counts.ages.labels, "parity": means.parity}
    span: Columns = {} if years == 1 else {RECALL_YEARS: years}
    return {**span, "age": counts.ages.labels, "parity": means.parity, "rate": counts.births}


def _treatment(
    one: Treated, implausible: Implausible, warnings: dict[int, list[ResultWarning]]
) -> Columns:
    has_classes = bool(one.counts.classes.children)
    return {
        "not_stated": one.means.treatment.tolist(),
        "share_not_stated": _share_not_stated(one.counts),
        **one.means.lines._asdict(),
        "implausible": implausible,
        "women_implausible": one.implausible.sum(axis=1) if has_classes else np.nan,
        "warning": as_column(WarningList.of(warnings.get(i, ())) for i in one.counts.ids.index),
    }


def _shares(counts: ParityCounts, means: MeanParities) -> Columns:
    childless, not_stated = el_badry.shares(counts)
    return {
        "age": counts.ages.labels,
        "women": counts.women,
        "share_childless": childless,
        "share_not_stated": not_stated,
        "parity_low": means.lowest,
        "parity_high": means.highest,
    }


def _say_what_was_done(table: ParityTable, treated: Sequence[Treated], implausible: str) -> None:
    """Give the notes on what was read, and on the women who are not stated or implausible."""
    counts, means, *_ = min(treated, key=lambda one: one.counts.ids.index[0])
    size = sum(len(one.counts) for one in treated)
    labels = counts.ages.labels
    populations = how_many(size, "population")
    span = "one year" if table.years == 1 else f"{table.years:g} years"
    births = "" if counts.births is None else f"; the births are taken as those of {span}"
    note(f"{table.batch.source}: {populations}; ages {labels[0]} to {labels[-1]}{births}")
    if any((one.counts.all_women != one.counts.women).any() for one in treated):
        note(
            "only the ever-married were asked, so the never-married are taken as childless, and "
            "the children and any births are divided by all the women"
        )
    if too_many := sum(one.implausible.sum() for one in treated):
        done_with = "kept" if implausible == "keep" else "taken as not stated"
        note(f"{too_many:,.0f} women with implausible parities are {done_with}")
    if not any(one.counts.not_stated.any() for one in treated):
        note("the table has no women whose parity is not stated")
    elif size > 1:
        done = Counter(x for one in treated for x in one.means.treatment.tolist())
        how = "; ".join(f"{DONE[treatment]} in {count:,}" for treatment, count in done.items())
        note(f"the women whose parity is not stated {how}. The table 'treatment' has each one's")
    else:
        (beta,), _, (r_squared,) = means.lines
        line = "" if np.isnan(beta) else f" (beta = {beta:.4f}, r squared = {r_squared:.4f})"
        share = _share_not_stated(counts)[0]
        how = DONE[means.treatment[0]]
        note(f"parity is not stated for {share:.2%} of the women, who {how}{line}")
    for text in list(dict.fromkeys(table.notes))[:3]:
        note(text)
    _note_open_classes(treated)


def estimates_of(
    table: ParityTable, not_stated: NotStated | None = None, implausible: Implausible = "not-stated"
) -> Estimates:
    """Compute the mean parities of a table that has been read."""
    batch: Batch = table.batch
    step = partial(_treated, years=table.years, not_stated=not_stated, implausible=implausible)
    treated = [
        one for counts in table.counts for one in apply_dropping_errors(step, counts, table.errors)
    ]
    batch.report(table.errors, are_any_left=bool(treated))
    _say_what_was_done(table, treated, implausible)
    warnings = _warnings(table, treated)
    batch.warn_each((i, text) for i in sorted(warnings) for text in warnings[i])
    each = [(one.counts, one.means) for one in treated]
    main = by_age(
        batch, ((counts, _parities(counts, means, table.years)) for counts, means in each)
    )
    details = {
        "treatment": a_row_each(
            batch, ((one.counts, _treatment(one, implausible, warnings)) for one in treated)
        ),
        "shares": by_age(batch, ((counts, _shares(counts, means)) for counts, means in each)),
    }
    columns = RatesIn(None, f"age..{main.columns[-1]}")
    return results(main, details, mean_parities_chart(batch, each), columns)


@keeps_notes
def mean_parities(
    data: Data,
    not_stated: NotStated | None = None,
    *,
    implausible: Implausible = "not-stated",
    suppressed: Suppressed = "refuse",
    children_column: str | int | None = None,
    class_column: str | int | None = None,
    not_stated_column: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Turn a census table of women by number of children ever born into average parities.

    `pf`, `parities_many` and `cohort` take the result as their data.

    Parameters
    ----------
    data : path, file or DataFrame
        The women by age, with a row or a column for each number of children. It may also have a
        class that is not stated, an open class such as "10+", a total, the total children, and the
        births of the last year. Or it has only the women, those whose parity is not stated, and the
        total children. If it has both all women and the ever-married, who alone were asked, the
        results are per woman of any status.
    not_stated : {"omit", "childless", "el-badry"}, optional
        What to do with the women whose parity is not stated. By default El-Badry's correction is
        applied if they are 2% or more at some age and its line fits. Otherwise they are left out,
        with a warning if they are so many.
    implausible : {"not-stated", "keep"}, default "not-stated"
        What to do with the women who report more than one birth for every 18 months since age 12.
    suppressed : {"refuse", "zero"}, default "refuse"
        What to do with a count that is suppressed, or blank in a common class, if no total
        confirms the classes.
    children_column : str or int, optional
        The column of the total children ever born.
    class_column : str or int, optional
        In a table with a row for each number of children, the column of those numbers.
    not_stated_column : str or int, optional
        The column of the women whose parity is not stated, or the label of their rows.
    **options
        How to read the data; see `read`. `exposure_column` names the women, `births_column` their
        recent births, and `value_column` the classes if they are columns. `years` is the span of
        the births.

    Returns
    -------
    Estimates
        `table` has the identifiers, `age`, `parity` and, if there were births, their `rate` per
        woman per year, with `recall_years` if those were not of one year. The children of an open
        class are estimated, and a mean is NaN if that would add over 10% to it.
        ``details["treatment"]`` has what was done with those `not_stated`, the
        `share_not_stated`, the `beta`, `gamma` and `r_squared` of El-Badry's line, what was
        done with the `implausible`, their number in `women_implausible`, and `warning`.
        ``details["shares"]`` has by `age` the `women`, `share_childless` and `share_not_stated`,
        and the range from `parity_low`, if those women are childless, to `parity_high`.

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
    pf : Correct recent births by average parities.
    parities_many : Match a schedule to the parities of each population.

    References
    ----------
    El-Badry (1961), Journal of the American Statistical Association 56, 909-924.
    United Nations (1983), Manual X, annex II.
    Moultrie and others (2013), Tools for Demographic Estimation.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> women = {"age": ["15-19", "20-24"], "0": [80, 30], "1": [15, 40], "2": [5, 30]}
    >>> ct.mean_parities(women).table
         age  parity
    0  15-19    0.25
    1  20-24    1.00
    """
    if not_stated is not None:
        check_choice("not_stated", not_stated, NotStated)
    check_choice("implausible", implausible, Implausible)
    check_choice("suppressed", suppressed, Suppressed)
    named = ParityColumns(children_column, class_column, not_stated_column)
    table = read_parity_table(data, options, named, suppressed)
    result = estimates_of(table, not_stated, implausible)
    note_as_it_is(f"layout: {as_arguments(table.layout)}")
    return result
