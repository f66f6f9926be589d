"""Fertility rates from a source, converted to births per woman a year."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from ..common import InputError, caution, choose, finite, log
from .population import Batch, Population
from .reader import Source, announce
from .sheet import ReadOptions, words

BIRTHS = re.compile(r"\b(births?|events|geburten|naissances|nacimientos)\b|^b$")
YOUNGEST, OLDEST = 10, 60  # exact ages between which fertility is modelled
HIGHEST_RATE = 1.5  # marital rates of a few very young wives can pass 1

DIVISORS = {"per-woman": 1, "per-hundred": 100, "per-thousand": 1000, "percent": 100, "share": 1}
SHARES = ("percent", "share")  # of all births, in the whole group rather than in each year of it


def _apparent_unit(population: Population, heading: str) -> str | None:
    """The unit under which the values are a possible fertility schedule, if there is just one."""
    total, highest = population.values.sum(), population.values.max()
    if re.search(r"\b(1 ?000|thousand|mille)\b|‰", heading) and highest > HIGHEST_RATE:
        return "per-thousand"
    if abs(total - 100) <= 2:
        return "percent"
    if re.search(r"\b(per 100|hundred)\b|%", heading) and highest > HIGHEST_RATE:
        return "per-hundred"
    if highest <= HIGHEST_RATE:
        named = re.search(r"\b(shares?|prop\w*)\b", heading)
        return "share" if named and abs(total - 1) < 0.02 else "per-woman"
    return "per-thousand" if 500 <= population.total <= 20_000 else None


def _unclear(population: Population) -> str:
    cell = population.cells[int(population.values.argmax())]
    return (
        f"{cell.place}: the unit is unclear. {cell.text} is too high for births per woman; the "
        f"values add up to {population.values.sum():.6g}, not 100 per cent; and per thousand, "
        f"total fertility would be {population.total / 1000:.3g}. Give --unit"
    )


def _convert(batch: Batch, heading: str, given: str | None) -> str:
    votes = Counter(_apparent_unit(p, heading) for p in batch.populations if p.values.any())
    unit = given or next((u for u, _ in votes.most_common() if u), None if votes else "per-woman")
    if unit is None:
        first = next(p for p in batch.populations if p.values.any())
        raise InputError(f"{batch.where(first.ids)}: {_unclear(first)}")

    def convert(population: Population) -> Population:
        apparent = _apparent_unit(population, heading)
        if not given and apparent != unit and population.values.any():
            if unit == "per-woman":
                population.refuse(
                    population.values > HIGHEST_RATE,
                    "the unit is unclear: {} is too high for births per woman, which the other "
                    "populations give. Correct it, or give --unit",
                )
            if apparent or unit in SHARES or population.total > 500:
                raise InputError(
                    f"{population.cells[0].place}: the unit is unclear: the other populations are "
                    f"{unit}, but these values add up to {population.values.sum():.6g}. Give --unit"
                )
        divisor = DIVISORS[unit] * (population.width if unit in SHARES else 1)
        return replace(population, values=population.values / divisor)

    batch.apply(convert)
    batch.shares = unit in SHARES
    if batch.shares:
        batch.warn(
            [p.ids for p in batch.populations if abs(p.total - 1) > 0.02],
            "the shares do not add up to a whole; births per 100 women are --unit per-hundred",
        )
    elif not (given or re.search("rate|asm?fr", heading)) and all(
        abs(p.total - 5) < 0.005 and (p.width == 5).all() for p in batch.populations
    ):
        caution(f"{batch.source}: the values add up to 1; if they are shares, give --unit share")
    return unit


def _checked(population: Population) -> Population:
    outside = (population.start < YOUNGEST) | (population.end > OLDEST)
    population.refuse(
        outside & (population.values > 1e-4), f"fertility outside ages {YOUNGEST} to {OLDEST - 1}"
    )
    what = "{}" if population.exposure is None else "{} over its exposure"
    population.refuse(
        population.values > (HIGHEST_RATE if population.exposure is None else 10),
        f"{what} makes too many births per woman a year; check it and the unit",
    )
    inside = population.between(YOUNGEST, OLDEST)
    if not inside.values.any():
        raise InputError(f"{population.cells[0].place}: there are no births at any age")
    return inside


def read_fertility(
    data: Any, options: ReadOptions, *, tfr: float | None = None, marital: bool = False
) -> Batch:
    """With `tfr`, every population is scaled to that total. For `marital`, columns headed ASMFR
    are preferred to ASFR, and groups without exposure are left for the caller to judge."""
    given = options.get("unit")
    choose("unit", given or "per-woman", tuple(DIVISORS))
    if tfr is not None:
        finite("tfr", tfr, above=0, below=1e9)
    source = Source(data, options, BIRTHS)
    of_wives = [run for run in source.runs if re.search("asmfr|marital", words(run.heading))]
    if marital and 0 < len(of_wives) < len(source.runs):
        log.info(f"{source.name}: took the columns of marital rates and left the others")
        source.runs = of_wives
    first = source.runs[0]
    if first.role == "events" and first.exposure is None and not (given or first.problem):
        raise InputError(
            f"{source.name}, column {first.heading}: births but no exposure; add a column headed "
            "'exposure' or, if these are rates, give --unit"
        )
    batch = source.parse()
    if first.exposure is None:
        unit = _convert(batch, words(source.heading), given).replace("-", " ")
        unit += " of total fertility, so the level is 1" * (batch.shares and tfr is None)
    elif given:
        raise InputError(f"{source.name} has births and exposure, which take no --unit")
    else:
        unit = "births and exposure"
    batch.apply(_checked)
    if not marital:
        batch.apply(Population.require_exposure)
    announce(batch, unit)
    if tfr is not None:
        batch.apply(lambda p: replace(p, values=p.values * tfr / p.total))
    return batch
