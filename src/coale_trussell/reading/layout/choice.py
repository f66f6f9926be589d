"""Choosing the figures for each use by their descriptions, among columns or among rows alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..options import ReadOptions
from ..subjects.status_sums import Status
from ..tidy.selection import is_asked_for
from ..words.description import Description, Measure, Sex
from ..words.numbers import is_year
from ..words.stray_words import OF_WOMEN, is_accounted_for
from .pairs import are_repeats
from .statuses import are_wanted_together
from .subject import ReadSpec
from .uses import ColumnGroup, ColumnUse, Uses


def _preferring(
    figures: Sequence[ColumnGroup], *tests: Callable[[Description], bool]
) -> list[ColumnGroup]:
    """Return those that pass the first test which any of them passes, or else them all."""
    passing = ([one for one in figures if test(one.heading_info)] for test in tests)
    return next(filter(None, passing), list(figures))


def _of_any_status(heading_info: Description) -> bool:
    return heading_info.status in (None, Status.ANY)


@dataclass
class Choice:
    """The choice of a use for each column of figures.

    `free` are the figures whose use is not stated, each with what it measures.
    """

    free: Mapping[ColumnGroup, Measure]
    subject: ReadSpec
    options: ReadOptions
    in_rows: bool

    def having(self, *wanted: Measure) -> list[ColumnGroup]:
        return [one for one, measure in self.free.items() if measure in wanted]

    def _is_selected(self, one: ColumnGroup) -> bool:
        return is_asked_for(one.text, self.options.get("select"))

    def _second_measure(self, stated: Uses) -> Sequence[ColumnGroup]:
        second = self.subject.second_measure
        if second is None or ColumnUse.SECOND_MEASURE in stated:
            return stated.get(ColumnUse.SECOND_MEASURE, [])
        texts = second.found_among([x.text for some in (*stated.values(), self.free) for x in some])
        return [one for one in self.free if one.text in texts]

    def _events(self) -> list[ColumnGroup]:
        events = self.having(Measure.EVENTS)
        if self.subject.marital:
            return _preferring(events, lambda heading_info: heading_info.of_wives, _of_any_status)
        return events

    def _exposure(self, events: Sequence[ColumnGroup]) -> list[ColumnGroup]:
        """Choose the columns of exposure.

        If several remain, each count is paired with its own later, or the doubt is refused.
        """
        unsaid = [x for x in self.having(Measure.UNSAID, Measure.VALUE) if x not in events]
        exposure = self.having(Measure.EXPOSURE) + [
            x for x in unsaid if x.heading_info.may_be_exposure
        ]
        if self.subject.is_fertility:
            exposure = _preferring(
                exposure, lambda heading_info: heading_info.sex in (None, Sex.WOMEN)
            )
            statuses = {one.heading_info.whose[1] for one in events}
            exposure = _preferring(
                exposure,
                lambda heading_info: heading_info.of_wives and self.subject.marital,
                lambda heading_info: heading_info.whose[1] in statuses,
                _of_any_status,
            )
        exposure = _preferring(
            exposure, lambda heading_info: heading_info.measure is Measure.EXPOSURE
        )
        wanted = {one.heading_info.whose for one in events}
        exposure = _preferring(
            exposure, lambda heading_info: heading_info.whose in wanted or are_repeats(events)
        )
        names = [one.text for one in events]
        return [x for x in exposure if is_accounted_for(x.text, OF_WOMEN, names)] or exposure

    def _rates_of_fertility(self, of_wives: bool) -> list[ColumnGroup]:
        """Return the rates that births and exposure of the same table should agree with."""

        def are_comparable(heading_info: Description) -> bool:
            plain = (
                heading_info.of_fertility
                or not heading_info.qualifier
                or is_year(heading_info.qualifier)
            )
            return plain and (heading_info.of_wives if of_wives else _of_any_status(heading_info))

        rates = self.having(Measure.RATE) if self.subject.is_fertility else []
        return [one for one in rates if are_comparable(one.heading_info)]

    def _values(self) -> list[ColumnGroup]:
        rates_and_shares = self.having(Measure.RATE, Measure.SHARE)
        if any(map(self._is_selected, rates_and_shares)):
            return rates_and_shares
        tiers = (*self.subject.wanted, {Measure.UNSAID})
        if self.options.get("unit") in ("percent", "share"):
            tiers = ({Measure.SHARE}, *tiers)
        values = next(filter(None, (self.having(*tier) for tier in tiers)), [])
        if self.in_rows:  # where rates of anything may be listed
            return _preferring(
                values, lambda heading_info: heading_info.of_fertility or heading_info.of_wives
            )
        return values

    def _counts_come_first(self, exposure: Sequence[ColumnGroup]) -> bool:
        """Tell whether to read births and exposure in preference to rates.

        They are preferred among columns, and for `marital`; but not if only the rates are of the
        right women.
        """
        if any(one.heading_info.of_wives for one in exposure) != self.subject.marital:
            return not self._rates_of_fertility(self.subject.marital)
        if self.in_rows and not self.subject.marital:
            rates = self.having(Measure.RATE)
            return not (rates or any(map(self._is_selected, self.having(Measure.SHARE))))
        return True

    def _main(self, stated: Uses) -> tuple[ColumnUse, Sequence[ColumnGroup]]:
        for use in (ColumnUse.EVENTS, ColumnUse.VALUES):
            if use in stated:
                return use, stated[use]
        events, unsaid = self._events(), self.having(Measure.UNSAID, Measure.VALUE)
        if ColumnUse.EXPOSURE in stated or self.options.get("exposure_file") is not None:
            return ColumnUse.EVENTS, events or unsaid
        texts = [one.text for one in self.free]
        if self.subject.of_marriages and are_wanted_together(texts, self.subject, self.options):
            return ColumnUse.VALUES, list(self.free)
        is_a_lone_count = len(unsaid) == 1 and unsaid[0].heading_info.may_be_a_count
        if is_a_lone_count and self.having(Measure.EXPOSURE) and not self.having(Measure.RATE):
            events = events or unsaid
        exposure = self._exposure(events) if events and self.subject.counts else []
        if exposure and self._counts_come_first(exposure):
            return ColumnUse.EVENTS, events
        values = self._values()
        are_events = bool(values) and values == self.having(Measure.EVENTS)
        return ColumnUse.EVENTS if are_events else ColumnUse.VALUES, values

    def _other_form(self, main: ColumnUse, uses: Uses) -> Uses:
        """Find the rates beside the counts that are read or, among rows, the other way round."""
        figures, events = uses[main], self._events()
        if main is ColumnUse.EVENTS and set(events) <= set(figures):
            of_wives = any(
                one.heading_info.of_wives for one in (*figures, *uses.get(ColumnUse.EXPOSURE, ()))
            )
            own = {one.heading_info.qualifier for one in figures}
            rates = self._rates_of_fertility(of_wives)
            return {
                ColumnUse.VALUES: _preferring(
                    rates, lambda heading_info: heading_info.qualifier in own
                )
            }
        are_rates = main is ColumnUse.VALUES and all(
            x.heading_info.measure is Measure.RATE for x in figures
        )
        exposure = self._exposure(events) if events and self.subject.is_fertility else []
        if are_rates and self.in_rows and exposure:
            return {ColumnUse.EVENTS: events, ColumnUse.EXPOSURE: exposure}
        return {}

    def uses(self, stated: Uses) -> tuple[ColumnUse, dict[ColumnUse, Sequence[ColumnGroup]]]:
        """Return the main use, and the figures of each use that has any."""
        second = self._second_measure(stated)
        self.free = {one: measure for one, measure in self.free.items() if one not in second}
        main, figures = self._main(stated)
        uses = {main: figures, ColumnUse.SECOND_MEASURE: second, **stated}
        has_its_own = self.subject.counts and self.options.get("exposure_file") is None
        if main is ColumnUse.EVENTS and has_its_own:
            uses.setdefault(ColumnUse.EXPOSURE, self._exposure(figures))
        uses = {**self._other_form(main, uses), **uses}
        return main, {use: some for use, some in uses.items() if some}
