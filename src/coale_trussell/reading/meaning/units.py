"""Telling the unit of fertility rates, and converting them to births per woman a year."""

from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...common import Flags, InputError, caution
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity, Refusal
from ..vocabulary import says
from .reader import Source

DIVISORS = {"per-woman": 1, "per-hundred": 100, "per-thousand": 1000, "percent": 100, "share": 1}
SHARES = ("percent", "share")  # of all births, in the whole group rather than in each year of it
HIGHEST_RATE = 1.5  # marital rates of a few very young wives can pass 1
HIGHEST_TFR, HIGHEST_MARITAL_TFR = 12, 16  # that a guessed unit may give
LOWEST_TFR = 0.49  # that figures are guessed to be per thousand for
COUNTS_ADVICE = "add their exposure with --exposure-column or --exposure-file"


def _no_coincidence(batch: Batch) -> bool:
    """Whether the sums are 100 too often or too exactly for rates."""
    gaps = np.concatenate([np.abs(part.values.sum(axis=1) - 100) for part in batch.parts])
    hundredths = batch.parts[0].values * 100
    finely_given = np.abs(hundredths - hundredths.round()).max() > 1e-6
    return bool(gaps.max() < (0.5 if len(gaps) > 2 else 0.001 * finely_given))


def _apparent(part: Observed, heading: str, sums_count: bool, most: float) -> NDArray[np.str_]:
    """For each population, the one unit under which it is a possible schedule, or ""."""
    sums, large = part.values.sum(axis=1), part.values.max(axis=1) > HIGHEST_RATE
    shares = says(heading, "share")
    tests: dict[str, Flags] = {
        "per-thousand": large & says(heading, "per_thousand"),
        "percent": (np.abs(sums - 100) <= 2) & sums_count,
        "per-hundred": large & says(heading, "per_hundred"),
        "share": (np.abs(sums - 1) < 0.02) & says(heading, "proportion"),
        "per-woman": ~large,
    }
    otherwise = (part.total >= 1000 * LOWEST_TFR) & (part.total <= 1000 * most) & (not shares)
    return np.select([*tests.values(), otherwise], [*tests, "per-thousand"], "")


def _refuse_unclear(part: Observed, which: Flags, most: float) -> None:
    causes = {}
    for i in np.flatnonzero(which).tolist():
        values, tfr = part.values[i], part.total[i] / 1000
        advice = "Give --unit" if tfr <= most else f"If these are births, {COUNTS_ADVICE}"
        causes[i] = (
            f"{part.origin.place(i, int(values.argmax()))}: the unit is unclear. {values.max():g} "
            f"is too high for births per woman; the values add up to {values.sum():.6g}; and per "
            f"thousand, total fertility would be {tfr:.3g}. {advice}"
        )
    if causes:
        raise Refusal(causes)


def _check_guess(part: Observed, unit: str | None, apparent: NDArray[np.str_], most: float) -> None:
    other = (apparent != unit) & part.values.any(axis=1)
    if unit is None or unit == "per-thousand":
        _refuse_unclear(part, (apparent == "") & ((part.total > 500) | (unit is None)), most)
    if unit == "per-woman":
        part.refuse(
            part.values > HIGHEST_RATE,
            "the unit is unclear: {} is too high for births per woman, which the other "
            "populations give. Correct it, or --select each kind by itself",
        )
    part.refuse(
        other & ((apparent != "") | (unit in SHARES) | (part.total > 500)),
        f"the unit is unclear: the other populations are {unit}, and this one seems not to be. "
        "Correct it, or --select each kind by itself",
    )
    if unit is not None and unit not in SHARES:
        part.refuse(
            part.total / DIVISORS[unit] > most,
            f"the unit is unclear: {unit.replace('-', ' ')}, total fertility would be above "
            f"{most}, so these may be counts or cumulative values. If they are rates, give --unit",
        )


def convert(source: Source, batch: Batch, marital: bool) -> str:
    """Convert the batch, and return the unit that it was in."""
    given, heading = source.options.get("unit"), source.heading
    most = HIGHEST_MARITAL_TFR if marital or says(heading, "marital") else HIGHEST_TFR
    if not says(heading, "share", "per_hundred") and says(source.title, "per_thousand"):
        heading += " rate"
    of_rates = says(heading, "rate") and (not says(heading, "share") or "per 100" in heading)
    sums_count = not of_rates or _no_coincidence(batch)

    def apparent(part: Observed) -> NDArray[np.str_]:
        return _apparent(part, heading, sums_count, most)

    votes = Counter(x for p in batch.parts for x in apparent(p)[p.values.any(axis=1)].tolist())
    unit = given or next((x for x, _ in votes.most_common() if x), None if votes else "per-woman")

    def converted(part: Observed) -> Observed:
        if not given:
            _check_guess(part, unit, apparent(part), most)
        if unit is None:
            raise InputError("there are no births at any age")
        if unit in SHARES:
            values = part.values / (DIVISORS[unit] * part.width)
            return replace(part, values=values, quantity=Quantity.SHARES)
        return replace(part, values=part.values / DIVISORS[unit], quantity=Quantity.RATES)

    batch.apply(converted)
    if unit in SHARES:
        batch.warn(
            (i for part in batch.parts for i in part.ids.index[np.abs(part.total - 1) > 0.02]),
            "the shares do not add up to a whole; births per 100 women are --unit per-hundred",
        )
    elif not (given or of_rates) and all(
        (np.abs(part.total - 5) < 0.005).all() and (part.width == 5).all() for part in batch.parts
    ):
        caution(f"{batch.source}: the values add up to 1; if they are shares, give --unit share")
    return str(unit)
