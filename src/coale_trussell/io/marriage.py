"""Proportions ever married or first-marriage frequencies from a source, as proportions."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from ..common import InputError, choose
from .fertility import DIVISORS
from .population import Batch, Population
from .reader import Source, announce
from .sheet import ReadOptions, words

KINDS = ("ever-married", "never-married", "first-marriages")
UNITS = ("per-woman", "percent", "per-thousand", "share")
_MARRIED = re.compile(r"\b((ever|never) ?married|married|(first ?)?marriages|single|events)\b")


def _kind(batch: Batch, heading: str) -> str:
    """By the heading; failing that, proportions end near their peak and frequencies far below."""
    for pattern, kind in (
        ("never|single", KINDS[1]),
        ("married", KINDS[0]),
        ("marriage", KINDS[2]),
    ):
        if re.search(pattern, heading):
            return kind
    rising = {bool(p.values[-1] > p.values.max() / 2) for p in batch.populations if p.values.any()}
    if len(rising) > 1 or all(p.values.argmax() == 0 for p in batch.populations):
        raise InputError(f"{batch.source}: it is unclear what the values are; give --kind")
    return KINDS[0] if True in rising else KINDS[2]


def _apparent_unit(population: Population, kind: str) -> str | None:
    """The unit under which the proportion who marry is plausible, if there is just one."""
    if kind != "first-marriages":
        size, ranges = population.values.max(), ((0, 1.0), (10, 100), (200, 1000))
    else:
        size, ranges = population.total, ((0, 1.7), (20, 170), (520, 1700))
    return next((u for u, (a, b) in zip(UNITS, ranges, strict=False) if a <= size <= b), None)


def read_marriages(data: Any, kind: str | None, options: ReadOptions) -> tuple[Batch, bool]:
    """The batch, and whether it holds frequencies. Never married becomes ever married."""
    given = options.get("unit")
    choose("kind", kind or KINDS[0], KINDS)
    choose("unit", given or UNITS[0], UNITS)
    source = Source(data, options, _MARRIED)
    batch = source.parse()
    headings = {run.heading for run in source.runs}
    kinds = {kind} if kind else {_kind(batch, words(heading)) for heading in headings}
    if len(kinds) > 1:
        raise InputError(f"{batch.source} has columns of different kinds; --select one")
    found, counted = kinds.pop(), batch.populations[0].exposure is not None
    frequencies = found == "first-marriages"
    if counted and given:
        raise InputError(f"{batch.source} has counts of women, which take no --unit")
    if given == "share" and not frequencies:
        raise InputError("--unit share is for first marriages, given as a whole group's share")
    votes = Counter(filter(None, (_apparent_unit(p, found) for p in batch.populations)))
    unit = UNITS[0] if counted else given or next((u for u, _ in votes.most_common()), None)

    def convert(population: Population) -> Population:
        if unit is None or not (counted or given or _apparent_unit(population, found) == unit):
            population.refuse(
                population.values == population.values.max(),
                "the unit is unclear, or {} is a slip; correct it or give --unit",
            )
        values = population.values / DIVISORS[str(unit)]
        values /= population.width if unit == "share" else 1
        population.refuse(values > 1 + 1e-12, "{} is more than all the women")
        values = 1 - values.clip(max=1) if found == "never-married" else values.clip(max=1)
        if not values.any():
            raise InputError("nobody marries at any age")
        return replace(population, values=values).require_exposure()

    batch.apply(convert)
    form = "counts" if counted else str(unit).replace("-", " ")
    announce(batch, f"{found.replace('-', ' ')} (--kind overrides), {form}")
    return batch, frequencies
