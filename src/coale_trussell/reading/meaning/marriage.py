"""Proportions ever married or first-marriage frequencies from a source, as proportions."""

from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...common import InputError, choose
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity, Refusal
from ..layout.subject import Measure, Subject
from ..options import ReadOptions
from ..vocabulary import says
from .reader import announce, open_source
from .units import DIVISORS

MARRIAGE = Subject(
    "marriages",
    ({Measure.RATE, Measure.SHARE, Measure.VALUE, Measure.CUMULATIVE}, {Measure.EVENTS}),
)
KINDS = ("ever-married", "never-married", "first-marriages")
UNITS = ("per-woman", "percent", "per-thousand", "share")
MOST_MARRIAGES = 1.7  # a woman, that a period's frequencies may add up to


def _kind(batch: Batch, heading: str) -> str:
    """By the heading; failing that, proportions end near their peak and frequencies far below."""
    for kind in ("never-married", "ever-married", "first-marriages"):
        if says(heading, kind.replace("-", "_")):
            return kind
    rows = [row for part in batch.parts for row in part.values if row.any()]
    rising = {bool(row[-1] > row.max() / 2) for row in rows}
    if len(rising) > 1 or all(row.argmax() == 0 for row in rows):
        raise InputError(f"{batch.source}: it is unclear what the values are; give --kind")
    return "ever-married" if True in rising else "first-marriages"


def _apparent(part: Observed, frequencies: bool) -> NDArray[np.str_]:
    """For each population, the one unit under which the proportion who marry is plausible."""
    size, top = (part.total, MOST_MARRIAGES) if frequencies else (part.values.max(axis=1), 1)
    lows = (0, 20, 520) if frequencies else (0, 10, 200)
    pairs = zip(lows, UNITS, strict=False)
    return np.select(
        [(low <= size) & (size <= top * DIVISORS[x]) for low, x in pairs], UNITS[:3], ""
    )


def _refuse_rates_of_the_single(part: Observed, unclear: NDArray[np.bool_]) -> None:
    total = part.total / np.where(part.values.max(axis=1) > 1, 1000, 1)
    too_many = np.flatnonzero(unclear & (total > MOST_MARRIAGES) & (total < 10)).tolist()
    causes = {
        i: f"{part.origin.place(i, 0)}: the rates add up to {total[i]:.2f} marriages a woman, so "
        "they may be per unmarried woman; the model needs them per woman of any marital status"
        for i in too_many
    }
    if causes:
        raise Refusal(causes)


def read_marriages(data: object, kind: str | None, options: ReadOptions) -> Batch:
    """Never married becomes ever married."""
    given = options.get("unit")
    choose("kind", kind or KINDS[0], KINDS)
    choose("unit", given or UNITS[0], UNITS)
    source = open_source(data, options, MARRIAGE)
    batch = source.parse()
    kinds = {kind} if kind else {_kind(batch, heading) for heading in source.descriptions}
    if len(kinds) > 1:
        raise InputError(f"{batch.source} has values of different kinds; --select one")
    found, counted = kinds.pop(), source.exposure is not None
    frequencies = found == "first-marriages"
    if counted and given:
        raise InputError(f"{batch.source} has counts of women, which take no --unit")
    if given == "share" and not frequencies:
        raise InputError("--unit share is for first marriages, given as a whole group's share")
    votes = Counter(x for part in batch.parts for x in _apparent(part, frequencies).tolist() if x)
    unit = UNITS[0] if counted else given or next((x for x, _ in votes.most_common()), UNITS[0])

    def converted(part: Observed) -> Observed:
        if not (counted or given):
            unclear = _apparent(part, frequencies) != unit
            if frequencies:
                _refuse_rates_of_the_single(part, unclear)
            part.refuse(
                unclear[:, None] & (part.values == part.values.max(axis=1, keepdims=True)),
                "the unit is unclear, or {} is a slip; correct it, give --unit or, for counts, "
                "add a column of women",
            )
        values = part.values / (DIVISORS[unit] * (part.width if unit == "share" else 1))
        part.refuse(values > 1 + 1e-12, "{} is more than all the women")
        values = 1 - values.clip(max=1) if found == "never-married" else values.clip(max=1)
        part.refuse(~values.any(axis=1), "nobody marries at any age")
        quantity = Quantity.FIRST_MARRIAGES if frequencies else Quantity.EVER_MARRIED
        return replace(part, values=values, quantity=quantity).require_exposure()

    batch.apply(converted)
    form = "counts" if counted else unit.replace("-", " ")
    stated = f"--kind {found}" + f" --unit {unit}" * (not counted)
    announce(source, batch, f"{found.replace('-', ' ')}, {form}", stated)
    return batch
