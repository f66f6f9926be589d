"""Reading how many children per woman cohorts have had so far."""

from dataclasses import replace

import numpy as np

from ...arguments import check_choice
from ...messages.advice import as_written
from ...messages.errors import InputError
from ...messages.notes import note
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from ..checks.sexes import check_what_parities_count, refuse_only_ever_married
from ..checks.units import given_unit
from ..options import ReadOptions
from ..tidy.melt import Tidy
from ..tidy.source import Source, warn_of_missing_ends
from ..tidy.subject import Subject, Use
from ..words import vocabulary as v
from ..words.description import Description, Measure, describe
from ..words.stray_words import OF_PARITIES, OF_RATES
from .fertility import rates_of
from .other_tables import open_rates


def children_as_events(says: Description) -> Measure:
    """Take children as events, as births are."""
    is_counted = says.is_neutral or says.measure is Measure.EXPOSURE
    return Measure.EVENTS if is_counted and says.of_children else says.measure


COHORTS = Subject(
    ({Measure.CUMULATIVE}, {Measure.RATE, Measure.VALUE}, {Measure.EVENTS}, {Measure.SHARE}),
    children_as_events,
    OF_PARITIES | OF_RATES,
    by_cohort=True,
)
KINDS = {"cumulative": "cumulative fertility", "parities": "average parities", "rates": "rates"}


def _kind(source: Source) -> str:
    """Tell whether the figures are rates, parities or cumulative fertility, or else refuse them."""
    source = source.sample
    says = source.says
    title = describe(source.context.title)
    by_title = title.mentions(Measure.RATE) and not title.mentions(Measure.CUMULATIVE)
    by_title = by_title and says.is_neutral and not title.of_children
    of_rates = says.measure is Measure.RATE or by_title
    if of_rates and not says.of_children and not _rises(source.values):
        names = list(source.ids.columns)
        dated = [name for name in names if describe(name).is_year]
        if dated and not any(describe(text).is_cohort for text in (*names, source.context.title)):
            raise InputError(
                f"{source.name}: these rates are by {as_written(dated[0])}, not by cohort. "
                "Complete cohorts from them with --method trend; if they are cohorts' after all, "
                "give --kind rates"
            )
        return "rates"
    in_groups = any(label.age and 0 < label.age.width < np.inf for label in source.values.labels)
    if in_groups and says.measure is Measure.CUMULATIVE and not says.of_children:
        raise InputError(
            f"{source.name}, column {as_written(source.texts[0])}: cumulative fertility by "
            "age group is ambiguous. For averages over each group give --kind parities; for "
            "totals at the end of each, label them by exact age (20 for 15-19)"
        )
    named = says.of_children and not v.EXACT.is_in(source.context.age_heading)
    return "parities" if in_groups or named or source.options.get("width") else "cumulative"


def _rises(tidy: Tidy) -> bool:
    """Tell whether the first cohort's figures never fall and pass 35, as no rates do."""
    values = tidy.take(np.array([0])).values()[0]
    ages = tidy.ages
    known = np.isfinite(values + ages)
    steps = np.diff(values[known][np.argsort(ages[known])])
    return bool((steps >= 0).all() and np.count_nonzero(steps) > 1 and ages[known].max() >= 35)


def _cumulated(rates: Observed) -> Observed:
    """Cumulate rates to the end of each group."""
    rates.refuse(
        np.full(len(rates), rates.start[0] > 15),
        f"its rates begin at age {rates.start[0]}, so its earlier births are unknown",
    )
    values = (rates.values * rates.width).cumsum(axis=1)
    return replace(rates, start=rates.end, values=values, exposure=None)


def _stops_early(ends: list[int], i: int) -> bool:
    """Tell whether cohort i ends before both its neighbours, other than at a triangle's tip.

    The last cohort may always be unfinished.
    """
    before = ends[max(i - 2, 0) : i][::-1]
    after = ends[i + 1 : i + 3]
    return bool(after) and all(x[0] > ends[i] and x[-1] <= x[0] for x in (before, after) if x)


def _remark_on_unfinished(batch: Batch, shortened: dict[int, str]) -> None:
    """Say which cohorts lack some of their ages.

    Young cohorts lack their oldest ages as a matter of course. A cohort that alone lacks its
    youngest ages, or that stops early, has more likely lost a figure.
    """
    spans = {i: (part.start[0], part.end[-1]) for part in batch.parts for i in part.ids.index}
    order = sorted(spans)
    ends = [spans[i][1] for i in order]
    lost = {i for n, i in enumerate(order) if i in shortened and _stops_early(ends, n)}
    usual_start = min(start for start, _ in spans.values()) if len(order) > 1 else 15
    late = [i for i in order if spans[i][0] > usual_start]
    if len(late) <= max(1, len(order) / 10):
        lost |= set(late)
    warn_of_missing_ends(batch, {i: place for i, place in shortened.items() if i in lost})
    if rest := shortened.keys() - lost:
        note(
            f"{batch.source}: {len(rest):,} cohort(s) have no figures at their oldest or youngest "
            f"ages, the first at {shortened[min(rest)]}; each is read as far as it goes"
        )


def read_cohorts(data: object, kind: str | None, options: ReadOptions) -> Batch:
    """Return children per woman, at exact ages or averaged over age groups."""
    check_choice("kind", kind or "cumulative", tuple(KINDS))
    source = open_rates(data, options, COHORTS._replace(counts=kind == "rates"))
    counted = source.exposure is not None
    refuse_only_ever_married(source.context, (source.exposure or source.values).text.texts)
    kind = kind or ("rates" if options.get("exposure_file") is not None else _kind(source))
    if kind == "rates":
        rates = rates_of(source, _remark_on_unfinished)
        rates.require_a_level()
        batch = rates.batch
        batch.apply(lambda part: _cumulated(part.require_exposure()))
        rates.announce(source, ", added up", kind=kind)
    elif given_unit(source) or options.get("years") or counted:
        raise InputError(
            "a unit, --years or exposure goes with --kind rates, not with children per woman"
        )
    else:
        if not any(source.context.is_stated(use.value) for use in (Use.VALUES, source.main)):
            check_what_parities_count(source, source.main)
        found = source.figures(exact=kind == "cumulative", has_unit=False)
        batch = source.parse(found, _remark_on_unfinished)
        source.announce(batch, f"children per woman, as {KINDS[kind]}", kind=kind)
    batch.apply(lambda part: replace(part, quantity=Quantity.CHILDREN))
    return batch
