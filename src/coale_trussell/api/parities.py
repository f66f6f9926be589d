"""Finding a schedule and its level from the average parities of young women."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Unpack

import numpy as np

from ..appendix_b.rule import Rule
from ..arguments import check_choice, check_finite
from ..array_types import Floats
from ..choices import SmoothVariant
from ..estimate.measured_errors import PARITIES_BIAS
from ..look_up.parity_match import ParityAssumption, ParityMatch, ParityTarget, match_parities
from ..messages.errors import InputError
from ..messages.notes import note, warn_as_it_is, warn_of_skipped
from ..messages.result_warnings import ResultWarning
from ..messages.tally import Tally
from ..model.variants import variant_named
from ..reading.options import ReadOptions
from .kept_notes import keeps_notes

if TYPE_CHECKING:
    import pandas as pd

    from ..observed.batch import Batch
    from ..observed.populations import Observed
    from .batches import Data

USUAL_M = (0.0, 0.2, 0.4)


class Population(NamedTuple):
    """A population's three parities and their matches. `older` has its other parities, by age."""

    ids: dict[str, str]
    name: str
    parities: Sequence[float]
    matches: list[ParityMatch]
    older: Sequence[tuple[float, float]] = ()


def _assumptions(
    m: float | Iterable[float] | None,
    mean_age: float | None,
    registered_tfr: float | None,
    variant: SmoothVariant,
) -> list[ParityAssumption]:
    """Check the arguments, and list each m that is assumed or is to be solved for."""
    check_choice("variant", variant, SmoothVariant)
    if registered_tfr is not None:
        check_finite("registered_tfr", registered_tfr, above=0)
    if m is None:
        m = USUAL_M if mean_age is None else ()
    given = variant_named(variant).check("m", list(m) if isinstance(m, Iterable) else [m])
    assumptions = [ParityAssumption(x) for x in given.tolist()]
    if mean_age is not None:
        assumptions.append(
            ParityAssumption(None, float(check_finite("mean_age", mean_age, 10, 60)))
        )
    if not assumptions:
        raise InputError("give at least one m, or a mean age")
    return assumptions


def _say_what_is_assumed(matches: Sequence[ParityMatch]) -> None:
    note(
        "the method assumes that fertility has been constant. On error-free censuses of countries "
        f"with high fertility, which was mostly falling, its total at m = 0.2 was {PARITIES_BIAS}% "
        "too high on average, and in some it was twice the truth"
    )
    lowest = Rule().a0[0]
    if early := sum(match.a0 is not None and match.a0 < lowest for match in matches):
        note(
            f"a0 is below {lowest:g}, and so outside the table's limits, in {early:,} of "
            f"{len(matches):,} results; that is usual where childbearing begins early"
        )


def _asked(given: Sequence[float | None], ratios: Iterable[float] | None) -> ParityTarget:
    """Check three parities, or their two ratios, and make them a target."""
    if ratios is not None and all(x is None for x in given):
        both = check_finite(
            "each ratio", list(ratios) if isinstance(ratios, Iterable) else ratios, above=0, below=1
        )
        if both.shape != (2,):
            raise InputError("--ratios takes two numbers, PAR1 and PAR2")
        return ParityTarget(*both.tolist())
    if ratios is not None or any(x is None for x in given):
        raise InputError("give either three parities or --ratios; ct.parities_many takes a table")
    p1, p2, p3 = check_finite("each parity", np.array(given, object), above=0, below=20).tolist()
    if not p1 < p2 < p3:
        raise InputError(f"parities must rise with age, and {p1:g}, {p2:g}, {p3:g} do not")
    return ParityTarget.of_parities(p1, p2, p3)


@keeps_notes
def parities(
    p1: float | None = None,
    p2: float | None = None,
    p3: float | None = None,
    m: float | Iterable[float] | None = None,
    *,
    ratios: Iterable[float] | None = None,
    mean_age: float | None = None,
    registered_tfr: float | None = None,
    variant: SmoothVariant = "continuous",
) -> list[ParityMatch]:
    """Find the model schedules, and the total fertility, that match three average parities.

    This is the paper's method for Peru. It assumes that fertility has been constant, and overstates
    fertility that has been falling.

    Parameters
    ----------
    p1, p2, p3 : float
        The average number of children ever born to women aged 15-19, 20-24 and 25-29.
    m : float or list of float, optional
        The degrees of control to assume; a0 and k are solved for each. The default is 0, 0.2 and
        0.4, or none if `mean_age` is given.
    ratios : pair of float, optional
        PAR1 = p1 / p2 and PAR2 = p2 / p3, instead of the parities. They give a0 and k but no level,
        so the rates add up to 1.
    mean_age : float, optional
        The mean age of the fertility schedule, in years. It adds a last result in which m is
        solved too.
    registered_tfr : float, optional
        Total fertility according to registered births, to estimate their completeness.
    variant : {"continuous", "extended"}, default "continuous"
        The variant of the model.

    Returns
    -------
    list of ParityMatch
        One `Schedule` for each m, with `a0`, `k`, `m` and the estimate `tfr`. An m for which no
        schedule matches is left out with a `SkippedWarning`.

    Raises
    ------
    InputError
        If the parities cannot be used, or no schedule matches them.

    Warns
    -----
    ModelWarning
        If a match needs care.
    SkippedWarning
        If there is no match under one of several assumptions.

    See Also
    --------
    parities_many : Match a schedule to the parities of each population.
    pf : Correct recent births by average parities.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258.

    Examples
    --------
    For Peru in 1960, the paper finds a total fertility of 6.30 if m is 0.2.

    >>> import coale_trussell as ct
    >>> [round(match.tfr, 2) for match in ct.parities(0.176, 1.236, 2.738, m=0.2)]
    [6.3]
    >>> [round(match.k, 2) for match in ct.parities(ratios=(0.1424, 0.4514))]
    [0.48, 0.52, 0.57]
    """
    asked = _asked((p1, p2, p3), ratios)
    if asked.parity3 is None and registered_tfr is not None:
        raise InputError("--ratios give no level to compare --registered-tfr with")
    results, failures = [], []
    for assumed in _assumptions(m, mean_age, registered_tfr, variant):
        (found,) = match_parities([asked], assumed, registered_tfr, variant)
        if isinstance(found, InputError):
            failures.append(found)
            continue
        results.append(found)
        if found.warning:
            warn_as_it_is(f"{assumed}: {found.warning}")
    if not results:
        raise failures[0]
    _say_what_is_assumed(results)
    for failure in failures:
        warn_of_skipped(str(failure))
    return results


def _parities_and_totals(
    data: object, column: str | int | None, options: ReadOptions
) -> tuple[Batch, Floats | None]:
    """Read the parities, and the total fertility of any rates that stand beside them."""
    from ..reading.subjects.other_tables import TableOfWomen
    from ..reading.subjects.parities import read_parities_and_totals
    from .census_table import table_of_mean_parities

    try:
        return read_parities_and_totals(data, column, options)
    except TableOfWomen as table:
        sheet, stated = table_of_mean_parities(table.sheet, options)
        return read_parities_and_totals(sheet, None, stated)


def _older(young: Observed, row: int) -> list[tuple[float, float]]:
    """List the middle age and the parity of each group that is older than those that are used."""
    if (every := young.second_measure) is None:
        return []
    pairs = zip(every.middle.tolist(), every.values[row].tolist(), strict=True)
    return [(age, parity) for age, parity in pairs if age > young.end[-1]]


def match_each(
    data: Data,
    m: float | Iterable[float] | None,
    mean_age: float | None,
    registered_tfr: float | None,
    variant: SmoothVariant,
    parity_column: str | int | None,
    options: ReadOptions,
) -> list[Population]:
    """Match the populations of a table, and report each kind of fault once."""
    assumptions = _assumptions(m, mean_age, registered_tfr, variant)
    batch, totals = _parities_and_totals(data, parity_column, options)
    if registered_tfr is not None and len(batch) > 1:
        raise InputError(f"{batch.source}: --registered-tfr is of one population; --select it")
    found = {
        i: Population(
            batch.identifiers[i], batch.name(i), part.values[row].tolist(), [], _older(part, row)
        )
        for part in batch.parts
        for row, i in enumerate(part.ids.index.tolist())
    }
    order, errors = sorted(found), Tally()
    warnings: list[tuple[int, ResultWarning]] = []
    asked = [ParityTarget.of_parities(*found[i].parities) for i in order]
    if totals is not None:
        asked = [x._replace(tfr_of_rates=totals[i]) for i, x in zip(order, asked, strict=True)]
        if registered_tfr is None:
            note("completeness is the total of the file's own rates, as a percentage of tfr")
    for assumed in assumptions:
        answers = match_parities(asked, assumed, registered_tfr, variant)
        for i, answer in zip(order, answers, strict=True):
            if isinstance(answer, InputError):
                errors.add_error(
                    f"{batch.where(i)}: {answer}", str(answer), f"{batch.name(i)} {assumed}"
                )
            else:
                found[i].matches.append(answer)
                warnings += [(i, warning) for warning in answer._warnings.each]
    matches = [match for one in found.values() for match in one.matches]
    if matches:
        _say_what_is_assumed(matches)
        batch.warn_each(warnings)
    errors.report_errors(are_any_left=bool(matches))
    return [found[i] for i in order if found[i].matches]


@keeps_notes
def parities_many(
    data: Data,
    m: float | Iterable[float] | None = None,
    *,
    mean_age: float | None = None,
    registered_tfr: float | None = None,
    variant: SmoothVariant = "continuous",
    parity_column: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> pd.DataFrame:
    """Find the model schedules, and the total fertility, that match each population's parities.

    Parameters
    ----------
    data : path, file, DataFrame, Series or array
        Average parities at ages 15-19 to 25-29 at least, or children ever born with the numbers of
        women. A file for `pf` will do, and its rates then give `completeness`.
    m, mean_age, registered_tfr, variant
        As for `parities`. They hold for every population, and `registered_tfr` needs a single one.
    parity_column : str or int, optional
        The column of the parities, if its heading does not show it.
    **options
        How to read the data. See `read`.

    Returns
    -------
    DataFrame
        One row per population and m: the identifiers, `m_solved`, any `completeness`, `warning`,
        and the columns that `schedules` gives. A row for which no schedule matches is left out with
        a `SkippedWarning`.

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
    parities : Match a schedule to three average parities.
    mean_parities : Compute average parities from a census table.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> peru = {"age": ["15-19", "20-24", "25-29"], "parity": [0.176, 1.236, 2.738]}
    >>> ct.parities_many(peru)["tfr"].round(2).tolist()
    [6.71, 6.3, 5.95]
    """
    import pandas as pd

    from ..report.frames import with_types
    from ..report.lookup_tables import parity_line

    each = match_each(data, m, mean_age, registered_tfr, variant, parity_column, options)
    lines = [parity_line(match, "csv", one.ids) for one in each for match in one.matches]
    return with_types(pd.DataFrame(lines))
