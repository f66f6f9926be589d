"""Finding a schedule and its level from the average parities of young women."""

from __future__ import annotations

from collections.abc import Iterable

from ..appendix_b.parity_match import ParityMatch, match_parities
from ..choices import SmoothVariant
from ..common import InputError, choose, finite, skipped
from ..model.variants import variant_named

USUAL_M = (0.0, 0.2, 0.4)


def parities(
    p1: float,
    p2: float,
    p3: float,
    m: float | Iterable[float] | None = None,
    *,
    mean_age: float | None = None,
    registered_tfr: float | None = None,
    variant: SmoothVariant = "continuous",
) -> list[ParityMatch]:
    """Find the model schedules, and the total fertility, that match three average parities.

    This is the paper's method for Peru. It assumes that fertility has been constant.

    Parameters
    ----------
    p1, p2, p3 : float
        The average number of children ever born to women aged 15-19, 20-24 and 25-29.
    m : float or list of float, optional
        The degrees of control to assume; a0 and k are solved for each. The default is 0, 0.2 and
        0.4, or none if `mean_age` is given.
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

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258.

    Examples
    --------
    For Peru in 1960, the paper finds a total fertility of 6.30 if m is 0.2.

    >>> import coale_trussell as ct
    >>> [round(match.tfr, 2) for match in ct.parities(0.176, 1.236, 2.738, m=0.2)]
    [6.3]
    """
    choose("variant", variant, SmoothVariant)
    finite("each parity", [p1, p2, p3], above=0, below=20)
    if not p1 < p2 < p3:
        raise InputError(f"parities must rise with age, and {p1:g}, {p2:g}, {p3:g} do not")
    if registered_tfr is not None:
        finite("registered_tfr", registered_tfr, above=0)
    if m is None:
        m = USUAL_M if mean_age is None else ()
    assumed = variant_named(variant).check("m", list(m) if isinstance(m, Iterable) else [m])
    cases: list[tuple[float | None, float | None]] = [(x, None) for x in assumed.tolist()]
    if mean_age is not None:
        cases.append((None, float(finite("mean_age", mean_age, 10, 60))))

    results, failures = [], []
    for control, mean in cases:
        try:
            results.append(match_parities((p1, p2, p3), control, mean, registered_tfr, variant))
        except InputError as error:
            failures.append(error)
    if not results:
        raise failures[0] if failures else InputError("give at least one m, or a mean age")
    for failure in failures:
        skipped(str(failure))
    return results
