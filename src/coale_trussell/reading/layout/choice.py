"""Choosing the figures for each use by their descriptions, among columns or among rows alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..options import ReadOptions
from ..subjects.status_sums import Status
from ..words.description import Description, Measure, Sex
from ..words.numbers import is_year
from ..words.stray_words import OF_WOMEN, is_accounted_for
from .pairs import are_repeats
from .selection import is_asked_for
from .statuses import are_wanted_together
from .subject import Subject
from .uses import Headed, Use, Uses


def _preferring(figures: Sequence[Headed], *tests: Callable[[Description], bool]) -> list[Headed]:
    """Return those that pass the first test which any of them passes, or else them all."""
    passing = ([one for one in figures if test(one.said)] for test in tests)
    return next(filter(None, passing), list(figures))


def _of_any_status(said: Description) -> bool:
    return said.status in (None, Status.ANY)


@dataclass
class Choice:
    """`free` are the figures whose use is not stated, each with what it measures."""

    free: Mapping[Headed, Measure]
    subject: Subject
    options: ReadOptions
    in_rows: bool

    def having(self, *wanted: Measure) -> list[Headed]:
        return [one for one, measure in self.free.items() if measure in wanted]

    def _is_selected(self, one: Headed) -> bool:
        return is_asked_for(one.text, self.options.get("select"))

    def _second_measure(self, stated: Uses) -> Sequence[Headed]:
        second = self.subject.second_measure
        if second is None or Use.SECOND_MEASURE in stated:
            return stated.get(Use.SECOND_MEASURE, [])
        texts = second.found_among([x.text for some in (*stated.values(), self.free) for x in some])
        return [one for one in self.free if one.text in texts]

    def _events(self) -> list[Headed]:
        events = self.having(Measure.EVENTS)
        if self.subject.marital:
            return _preferring(events, lambda said: said.of_wives, _of_any_status)
        return events

    def _exposure(self, events: Sequence[Headed]) -> list[Headed]:
        """If several remain, each count is paired with its own later, or the doubt is refused."""
        unsaid = [x for x in self.having(Measure.UNSAID, Measure.VALUE) if x not in events]
        exposure = self.having(Measure.EXPOSURE) + [x for x in unsaid if x.said.may_be_exposure]
        if self.subject.is_fertility:
            exposure = _preferring(exposure, lambda said: said.sex in (None, Sex.WOMEN))
            statuses = {one.said.whose[1] for one in events}
            exposure = _preferring(
                exposure,
                lambda said: said.of_wives and self.subject.marital,
                lambda said: said.whose[1] in statuses,
                _of_any_status,
            )
        exposure = _preferring(exposure, lambda said: said.measure is Measure.EXPOSURE)
        wanted = {one.said.whose for one in events}
        exposure = _preferring(exposure, lambda said: said.whose in wanted or are_repeats(events))
        names = [one.text for one in events]
        return [x for x in exposure if is_accounted_for(x.text, OF_WOMEN, names)] or exposure

    def _rates_of_fertility(self, of_wives: bool) -> list[Headed]:
        """Return the rates that births and exposure of the same table should agree with."""

        def are_comparable(said: Description) -> bool:
            plain = said.of_fertility or not said.qualifier or is_year(said.qualifier)
            return plain and (said.of_wives if of_wives else _of_any_status(said))

        rates = self.having(Measure.RATE) if self.subject.is_fertility else []
        return [one for one in rates if are_comparable(one.said)]

    def _values(self) -> list[Headed]:
        rates_and_shares = self.having(Measure.RATE, Measure.SHARE)
        if any(map(self._is_selected, rates_and_shares)):
            return rates_and_shares
        tiers = (*self.subject.wanted, {Measure.UNSAID})
        if self.options.get("unit") in ("percent", "share"):
            tiers = ({Measure.SHARE}, *tiers)
        values = next(filter(None, (self.having(*tier) for tier in tiers)), [])
        if self.in_rows:  # where rates of anything may be listed
            return _preferring(values, lambda said: said.of_fertility or said.of_wives)
        return values

    def _counts_come_first(self, exposure: Sequence[Headed]) -> bool:
        """They do among columns, and for `marital`; but not if only the rates are of the right
        women."""
        if any(one.said.of_wives for one in exposure) != self.subject.marital:
            return not self._rates_of_fertility(self.subject.marital)
        if self.in_rows and not self.subject.marital:
            rates = self.having(Measure.RATE)
            return not (rates or any(map(self._is_selected, self.having(Measure.SHARE))))
        return True

    def _main(self, stated: Uses) -> tuple[Use, Sequence[Headed]]:
        for use in (Use.EVENTS, Use.VALUES):
            if use in stated:
                return use, stated[use]
        events, unsaid = self._events(), self.having(Measure.UNSAID, Measure.VALUE)
        if Use.EXPOSURE in stated or self.options.get("exposure_file") is not None:
            return Use.EVENTS, events or unsaid
        texts = [one.text for one in self.free]
        if self.subject.of_marriages and are_wanted_together(texts, self.subject, self.options):
            return Use.VALUES, list(self.free)
        is_a_lone_count = len(unsaid) == 1 and unsaid[0].said.may_be_a_count
        if is_a_lone_count and self.having(Measure.EXPOSURE) and not self.having(Measure.RATE):
            events = events or unsaid
        exposure = self._exposure(events) if events and self.subject.counts else []
        if exposure and self._counts_come_first(exposure):
            return Use.EVENTS, events
        values = self._values()
        are_events = bool(values) and values == self.having(Measure.EVENTS)
        return Use.EVENTS if are_events else Use.VALUES, values

    def _other_form(self, main: Use, uses: Uses) -> Uses:
        """Find the rates beside the counts that are read or, among rows, the counts beside the
        rates."""
        figures, events = uses[main], self._events()
        if main is Use.EVENTS and set(events) <= set(figures):
            of_wives = any(one.said.of_wives for one in (*figures, *uses.get(Use.EXPOSURE, ())))
            own = {one.said.qualifier for one in figures}
            rates = self._rates_of_fertility(of_wives)
            return {Use.VALUES: _preferring(rates, lambda said: said.qualifier in own)}
        are_rates = main is Use.VALUES and all(x.said.measure is Measure.RATE for x in figures)
        exposure = self._exposure(events) if events and self.subject.is_fertility else []
        if are_rates and self.in_rows and exposure:
            return {Use.EVENTS: events, Use.EXPOSURE: exposure}
        return {}

    def uses(self, stated: Uses) -> tuple[Use, dict[Use, Sequence[Headed]]]:
        """Return the main use, and the figures of each use that has any."""
        second = self._second_measure(stated)
        self.free = {one: measure for one, measure in self.free.items() if one not in second}
        main, figures = self._main(stated)
        uses = {main: figures, Use.SECOND_MEASURE: second, **stated}
        has_its_own = self.subject.counts and self.options.get("exposure_file") is None
        if main is Use.EVENTS and has_its_own:
            uses.setdefault(Use.EXPOSURE, self._exposure(figures))
        uses = {**self._other_form(main, uses), **uses}
        return main, {use: some for use, some in uses.items() if some}
