"""From a census table of women by number of children to average parities."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Unpack

import numpy as np
import pandas as pd

from ..advice import in_callers_terms
from ..choices import NotStated
from ..common import InputError, choose, note, skipped
from ..estimate.indirect import el_badry
from ..estimate.indirect.el_badry import MeanParities
from ..observed.batch import Batch
from ..observed.parity_counts import COMMON, ParityCounts, counts_of
from ..reading.options import ReadOptions
from ..reading.subjects.parity_table import read_parity_table
from ..report.charts.mean_parities import mean_parities_chart
from ..report.frames import in_turn
from ..report.results import Estimates, RatesIn, results
from ..tally import Tally
from .batches import Data
from .notes import keeps_notes

DONE = {
    "omit": "are left out of the parities",
    "childless": "are taken as childless",
    "el-badry": "are treated by El-Badry's correction",
}


def _yearly_rates(counts: ParityCounts, years: float) -> ParityCounts:
    """The rates keep all the women, whether or not their parity is stated."""
    if counts.births is None:
        return counts
    rates = counts.births / counts.women / years
    if (rates > 1).any():
        age = counts.labels[int((rates > 1).argmax())]
        raise InputError(f"age {age}: there are more births than women; are both of them counts?")
    return counts._replace(births=rates)


def _open_class(counts: ParityCounts) -> tuple[str, bool]:
    """Say what was assumed of an open class, and whether it matters."""
    share = counts.in_open_class / counts.women
    if counts.open_class is None or not share.any():
        return "", False
    least, i = counts.open_class.children, int(share.argmax())
    return (
        f"the women with {least} or more children are counted as having {least}, so the parities "
        f"are lower limits. Each further child of theirs would add {share[i]:.3f} at age "
        f"{counts.labels[i]}. A column of the total children ever born would settle it"
    ), bool(share[i] >= COMMON)


def _warnings(counts: ParityCounts, result: MeanParities) -> Iterator[str]:
    assumed, matters = _open_class(counts)
    return filter(None, [*counts.doubts, result.warning, assumed * matters])


def _share_not_stated(counts: ParityCounts) -> float:
    return float(counts.not_stated.sum() / counts.women.sum())


def _tables(counts: ParityCounts, result: MeanParities) -> dict[str, pd.DataFrame]:
    rates = {} if counts.births is None else {"rate": counts.births}
    treatment = {
        "not_stated": result.treatment,
        "share_not_stated": _share_not_stated(counts),
        **result.line._asdict(),
        "warning": in_callers_terms("; ".join(_warnings(counts, result))),
    }
    childless, not_stated = el_badry.shares(counts)
    shares = {
        "age": counts.labels,
        "women": counts.women,
        "share_childless": childless,
        "share_not_stated": not_stated,
        "parity_low": result.lowest,
        "parity_high": result.highest,
    }
    return {
        "parities": pd.DataFrame({"age": counts.labels, "parity": result.parity, **rates}),
        "treatment": pd.DataFrame([treatment]),
        "shares": pd.DataFrame(shares),
    }


def _say_what_was_done(
    batch: Batch, each: dict[int, tuple[ParityCounts, MeanParities]], years: float
) -> None:
    counts, result = next(iter(each.values()))
    populations = "1 population" if len(each) == 1 else f"{len(each):,} populations"
    span = "one year" if years == 1 else f"{years:g} years"
    births = "" if counts.births is None else f"; the births are taken as those of {span}"
    note(f"{batch.source}: {populations}; ages {counts.labels[0]} to {counts.labels[-1]}{births}")
    if len(each) > 1:
        done = Counter(result.treatment for _, result in each.values())
        how = "; ".join(f"{DONE[treatment]} in {count:,}" for treatment, count in done.items())
        note(f"the women whose parity is not stated {how}. The table 'treatment' has each one's")
    elif counts.not_stated.any():
        beta, _, r_squared = result.line
        line = "" if np.isnan(beta) else f" (beta = {beta:.4f}, r squared = {r_squared:.4f})"
        share = _share_not_stated(counts)
        note(
            f"parity is not stated for {share:.2%} of the women, who {DONE[result.treatment]}{line}"
        )
    else:
        note("the table has no women whose parity is not stated")
    slight = (text for text, matters in (_open_class(x) for x, _ in each.values()) if not matters)
    remarks = [text for counts, _ in each.values() for text in counts.notes]
    for text in filter(None, [*list(dict.fromkeys(remarks))[:3], max(slight, default="")]):
        note(text)
    batch.warn_each((i, text) for i, one in each.items() for text in _warnings(*one))


@keeps_notes
def mean_parities(
    data: Data, not_stated: NotStated | None = None, **options: Unpack[ReadOptions]
) -> Estimates:
    """Turn a census table of women by number of children ever born into average parities.

    `pf`, `parities_many` and `cohort` take the result as their data.

    Parameters
    ----------
    data : path, file or DataFrame
        The women by age, with a row or a column for each number of children. It may also have a
        class that is not stated, an open class such as "10+", a total, the total children, and the
        births of the last year. Or it has only the women, those whose parity is not stated, and the
        total children.
    not_stated : {"omit", "childless", "el-badry"}, optional
        What to do with the women whose parity is not stated. By default El-Badry's correction is
        applied if they are 2% or more at some age and its line fits. Otherwise they are left out,
        with a warning if they are so many.
    **options
        How to read the data; see `read`. `years` is the span of the births, and `missing` is a
        further label for "not stated".

    Returns
    -------
    Estimates
        `table` has the identifiers, `age`, `parity` and, if there were births, their `rate` per
        woman per year. ``details["treatment"]`` has what was done with those `not_stated`, the
        `share_not_stated`, the `beta`, `gamma` and `r_squared` of El-Badry's line, and `warning`.
        ``details["shares"]`` has by `age` the `women`, `share_childless` and `share_not_stated`,
        and the range from `parity_low`, if those women are childless, to `parity_high`.

    References
    ----------
    El-Badry (1961), Journal of the American Statistical Association 56, 909-924.
    United Nations (1983), Manual X, annex II.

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
        choose("not_stated", not_stated, NotStated)
    batch, places, years = read_parity_table(data, options)
    each, faults = {}, Tally()
    for i, figures in enumerate(places):
        try:
            counts = _yearly_rates(counts_of(figures), years)
            each[i] = counts, el_badry.mean_parities(counts, not_stated)
        except InputError as error:
            faults.add(f"{batch.where(i)}: {error}", str(error), batch.name(i))
    messages = faults.messages()
    for message in messages if each else messages[1:]:
        skipped(message)
    if not each:
        raise InputError(messages[0])
    _say_what_was_done(batch, each, years)
    details = in_turn(batch, {i: _tables(*one) for i, one in each.items()})
    table = details.pop("parities")
    columns = RatesIn(None, f"age..{table.columns[-1]}")
    return results(table, details, mean_parities_chart(batch, each), columns)
