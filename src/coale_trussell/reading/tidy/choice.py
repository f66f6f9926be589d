"""Choosing the figures for each use by their labels, among columns or among rows alike."""

from collections.abc import Callable, Iterable
from itertools import chain

from ...messages.advice import WayForward, way
from ...messages.errors import InputError
from ..words import vocabulary as v
from ..words.description import Description, Measure, Sex
from ..words.marital_status import Status
from ..words.numbers import is_year
from ..words.stray_words import OF_WOMEN, is_accounted_for
from .parts import Part, terms_for
from .selection import is_asked_for
from .subject import Subject, Use

Uses = dict[Use, list[Part]]
_NEUTRAL = (Measure.UNSAID, Measure.VALUE)


def _preferring(parts: list[Part], *tests: Callable[[Description], object]) -> list[Part]:
    """Return those that pass the first test which any of them passes, or else them all."""
    return next(filter(None, ([x for x in parts if test(x.says)] for test in tests)), parts)


def _of_any_status(says: Description) -> bool:
    return says.status in (None, Status.ANY)


def could_be_women(part: Part) -> bool:
    """Tell whether a label could be that of the women of some births."""
    says = part.says
    is_of_people = says.mentions(Measure.EXPOSURE) or says.may_be_exposure
    return is_of_people and says.sex in (None, Sex.WOMEN) and not says.mentions(Measure.EVENTS)


class Choice:
    """The use of each part: the `main` one, and the parts of each in `uses`.

    If `uses` has both values and events, the one that is not `main` is the same rates in another
    form. They are compared with those that are read, and may stand in for them.
    """

    def __init__(self, parts: list[Part], stated: Uses, subject: Subject) -> None:
        """Choose the parts for each use that the subject has, after those that are `stated`."""
        self.parts, self.stated, self.subject = parts, stated, subject
        self.options = parts[0].tidy.context.options
        self.in_rows = not parts[0].columns
        taken = set(chain(*stated.values()))
        self.free = [part for part in parts if part not in taken]
        self._give_measures()
        self.uses: Uses = {Use.SECOND_MEASURE: self._second_measure(), **stated}
        self.free = [part for part in self.free if part not in self.uses[Use.SECOND_MEASURE]]
        self.main, figures = self._main()
        self.uses[self.main] = figures
        is_elsewhere = self.options.get("exposure_file") is not None
        if self.main is Use.EVENTS and subject.counts and not is_elsewhere:
            self.uses.setdefault(Use.EXPOSURE, self._exposure(figures))
        uses = (self._other_form() if subject.is_fertility else {}) | self.uses
        self.uses = {use: uses[use] for use in Use if uses.get(use)}
        self.added: Uses = {}

    @property
    def read(self) -> Uses:
        """The uses that are read, without those of the other form."""
        other = (Use.VALUES,) if self.main is Use.EVENTS else (Use.EVENTS, Use.EXPOSURE)
        return {x: own + self.added.get(x, []) for x, own in self.uses.items() if x not in other}

    @property
    def others(self) -> list[Part]:
        """The parts that are not read."""
        read = set(chain(*self.read.values()))
        return [part for part in self.parts if part not in read]

    def having(self, *measures: Measure) -> list[Part]:
        """List the parts of these measures whose use is not stated."""
        return [part for part in self.free if part.measure in measures]

    def is_selected(self, parts: Iterable[Part]) -> bool:
        """Tell whether --select names any of these parts."""
        return any(is_asked_for(part.text, self.options.get("select")) for part in parts)

    def way(self, meaning: str, uses: Uses) -> WayForward:
        """Offer the options that would give some parts these uses."""
        return way(meaning, **{self.subject.keyword(x): terms_for(own) for x, own in uses.items()})

    def refusal(self, cause: str, *ways_forward: WayForward | None) -> InputError:
        """Make an error that names the source."""
        return InputError(f"{self.parts[0].tidy.context.name}: {cause}", *ways_forward)

    def _give_measures(self) -> None:
        """Say what each part measures. With no births beside it, "All women" names a population."""
        for part in self.parts:
            part.measure = self.subject.measure_of(part.says)
        if self.subject.is_fertility and not (self.having(Measure.EVENTS) or self.stated):
            for part in self.having(Measure.EXPOSURE):
                part.measure = Measure.UNSAID if part.profile.is_of_fertility else part.measure

    def _second_measure(self) -> list[Part]:
        second = self.subject.second_measure
        texts = second.found_among([part.text for part in self.parts]) if second else []
        return [part for part in self.free if part.text in texts]

    def _events(self) -> list[Part]:
        events = self.having(Measure.EVENTS)
        if self.subject.marital:
            return _preferring(events, lambda says: says.of_wives, _of_any_status)
        if self.subject.is_fertility:
            return events
        sure = [x for x in events if is_accounted_for(x.text, self.subject.own_words)] or events
        statuses = {part.says.status for part in sure}
        return [x for x in sure if not (x.says.of_wives and Status.EVER_MARRIED in statuses)]

    def _exposure(self, events: list[Part]) -> list[Part]:
        """Choose the exposure. If several parts remain, each is paired with its events later."""
        unsaid = [x for x in self.having(*_NEUTRAL) if x.says.may_be_exposure and x not in events]
        women = [x for x in self.having(Measure.EXPOSURE) + unsaid if not x.is_empty]
        wanted = {part.says.whose for part in events}
        if self.subject.is_fertility:
            women = _preferring(
                _preferring(women, lambda says: says.sex in (None, Sex.WOMEN)),
                lambda says: says.of_wives and self.subject.marital,
                lambda says: says.whose[1] in {status for _, status in wanted},
                _of_any_status,
            )
        women = _preferring(women, lambda says: says.measure is Measure.EXPOSURE)
        women = _preferring(women, lambda says: says.whose in wanted)
        names = [part.text for part in events]
        return [x for x in women if is_accounted_for(x.text, OF_WOMEN, names)] or women

    def _rates(self, of_wives: bool) -> list[Part]:
        """Return the rates that births and exposure of the same table should agree with."""
        return [
            part
            for part in self.having(Measure.RATE)
            if part.says.of_fertility or is_year(part.says.qualifier or "2000")
            if (part.says.of_wives if of_wives else _of_any_status(part.says))
        ]

    def _values(self) -> list[Part]:
        if self.is_selected(self.having(Measure.RATE, Measure.SHARE)):
            return self.having(Measure.RATE, Measure.SHARE)
        tiers = (*self.subject.wanted, {Measure.UNSAID})
        if self.options.get("unit") in ("percent", "share"):
            tiers = ({Measure.SHARE}, *tiers)
        values = next(filter(None, (self.having(*tier) for tier in tiers)), [])
        brides = [part for part in self.having(Measure.EVENTS) if v.BRIDES.is_in(part.text)]
        if brides and all(x.measure is Measure.SHARE and not x.says.status for x in values):
            return brides  # and not their percentages
        if self.in_rows:  # where rates of anything may be listed
            return _preferring(values, lambda says: says.of_fertility or says.of_wives)
        return values

    def _counts_come_first(self, exposure: list[Part]) -> bool:
        """Tell whether to read births and exposure in preference to rates.

        They are preferred among columns, and for `marital`; but not if only the rates are of the
        right women.
        """
        marital = self.subject.marital
        if self.subject.is_fertility and any(x.says.of_wives for x in exposure) != marital:
            return not self._rates(marital)
        has_rates = self.having(Measure.RATE) or self.is_selected(self.having(Measure.SHARE))
        return marital or not (self.in_rows and has_rates)

    def _main(self) -> tuple[Use, list[Part]]:
        """Decide whether the main figures are counts of events or values, and choose them."""
        for use in (Use.EVENTS, Use.VALUES):
            if use in self.stated:
                return use, self.stated[use]
        events = self._events()
        unsaid = self.having(*_NEUTRAL)
        if Use.EXPOSURE in self.stated or self.options.get("exposure_file") is not None:
            return Use.EVENTS, events or unsaid
        is_a_lone_count = len(unsaid) == 1 and unsaid[0].says.may_be_a_count
        if is_a_lone_count and self.having(Measure.EXPOSURE) and not self.having(Measure.RATE):
            events = events or unsaid
        exposure = self._exposure(events) if events and self.subject.counts else []
        if exposure and self._counts_come_first(exposure):
            return Use.EVENTS, events
        values = self._values()
        if values and values == self.having(Measure.EVENTS):
            return Use.EVENTS, events
        return Use.VALUES, values

    def _other_form(self) -> Uses:
        """Find the rates beside the counts that are read or, among rows, the other way round."""
        figures = self.uses[self.main]
        events = self._events()
        if self.main is Use.EVENTS and set(events) <= set(figures):
            of_wives = any(x.says.of_wives for x in figures + self.uses.get(Use.EXPOSURE, []))
            own = {part.says.qualifier for part in figures}
            return {Use.VALUES: _preferring(self._rates(of_wives), lambda x: x.qualifier in own)}
        are_rates = all(part.measure is Measure.RATE for part in figures)
        if are_rates and self.in_rows and events and (exposure := self._exposure(events)):
            return {Use.EVENTS: events, Use.EXPOSURE: exposure}
        return {}
