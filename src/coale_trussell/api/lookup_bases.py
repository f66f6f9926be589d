"""Joining each place of a projection's path to its base, the observed rates that it starts from."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..estimate.fertility.summary import measurable, measures_of
from ..look_up.target import Base, Case, Cases
from ..messages.errors import InputError
from ..messages.notes import note, some_of, warn
from ..messages.tally import Tally
from ..observed.batch import Batch
from ..observed.populations import Observed, Quantity
from ..reading.options import ReadOptions
from ..reading.subjects.fertility import read_fertility
from ..reading.time_series import Ids, Timeline, timeline_of
from ..reading.words.numbers import is_figure
from .graduate import single_year_rates

# A path that begins further than this from its base's own measures does not join it. In the HFD,
# the largest changes from one year to the next are 0.46, 0.23 and 0.68.
LARGEST_STEP = {"mean": 0.5, "sd": 0.25, "tfr": 0.7}


def _plain(text: str) -> str:
    """Write a name or a code so that Kenya is KENYA, and 040 is 40."""
    return text.casefold().lstrip("0")


def _partners(path: Ids, base: Ids) -> dict[str, str]:
    """Pair the path's identifiers with the base's: by their heading, or else by their names."""
    partners = {}
    for heading, texts in path.items():
        names = {_plain(text) for text in texts if text and not is_figure(text)}
        alike = [x for x in base if x.casefold() == heading.casefold()]
        alike += [x for x in base if not names.isdisjoint(map(_plain, base[x]))]
        if alike:
            partners[heading] = alike[0]
    return partners


class Bases:
    """The populations of a file of bases, and the one that each place of a path starts from."""

    def __init__(self, batch: Batch, path: Ids) -> None:
        self.batch = batch
        ids = batch.id_texts()
        self.timeline = timeline_of(ids, batch.key_columns)
        of_time = self.timeline.columns if self.timeline else ()
        self.partners = _partners(path, {x: ids[x] for x in ids if x not in of_time})
        self._of_place = defaultdict(list)
        for i in range(len(batch.ids)):
            self._of_place[tuple(_plain(ids[x][i]) for x in self.partners.values())].append(i)

    def year_of(self, population: int, otherwise: float) -> float:
        """Return the year of a base, or `otherwise` if the file has no years."""
        return self.timeline.years.item(population) if self.timeline else otherwise

    def find(self, case: Case, first_year: float) -> int | str:
        """Return the place's latest population up to its first year, or say why there is none."""
        source = self.batch.source
        key = tuple(_plain(case.ids[x]) for x in self.partners)
        years = {i: self.year_of(i, first_year) for i in self._of_place[key]}
        if not years:
            whose = ", ".join(f"{name} {case.ids[name]!r}" for name in self.partners)
            return f"{source} has no rates for {whose}"
        places = {self.timeline.places[i] if self.timeline else self.batch.name(i) for i in years}
        if len(places) > 1:
            raise InputError(
                f"{source}: the base could be any of {some_of(sorted(places), 4)}; give the path "
                "a column that names one of them, or choose one with --select"
            )
        if min(years.values()) > first_year:
            return f"the path begins in {first_year:g}, and {source} has only later years"
        return max((i for i in years if years[i] <= first_year), key=years.__getitem__)


def _refuse_a_shared_base(source: str, firsts: Sequence[Case]) -> None:
    """Refuse several places on one base, unless they are scenarios that begin alike."""
    if len({(case.year, case.target) for case in firsts}) > 1:
        names = some_of([repr(case.place) for case in firsts], 3)
        raise InputError(
            f"{source} has one population for {names}, whose paths begin differently. Give it a "
            "column that names each of them, as the path does"
        )


def _warn_of_a_gap(firsts: Sequence[Case]) -> None:
    """Warn of the paths whose first year is that of their base, but is not like it."""
    gaps = Tally()
    for case in firsts:
        if case.base is None or case.base.years:
            continue
        part, row = case.base.observed
        own = {name: x.item() for name, x in measures_of(part.part(slice(row, row + 1))).items()}
        have_levels = part.quantity is not Quantity.SHARES and case.target.tfr != 1
        for name, step in LARGEST_STEP.items():
            asked = getattr(case.target, name)
            if abs(asked - own[name]) > step and (name != "tfr" or have_levels):
                text = f"the path begins with {name} {asked:.4g}, but its base has {own[name]:.4g}"
                gaps.add(f"{case.where}: {text}, so it does not join the base", name, case.name)
    gaps.tell(warn)


def _read_bases(batch: Batch, wanted: Sequence[int]) -> dict[int, Base]:
    """Return the base of each of these populations that has one, graduating any age groups."""
    used = replace(batch, parts=[part for x in batch.parts if len(part := x.among(wanted))])
    if not used.parts:
        return {}
    used.apply(measurable)
    rates = single_year_rates(used).loc[:, 12:49]
    shares = rates.div(rates.sum(axis=1), axis=0)
    observed: dict[int, tuple[Observed, int]] = {
        i: (part, row) for part in used.parts for row, i in enumerate(part.ids.index)
    }
    return {i: Base(np.asarray(shares.loc[i]), 0, observed[i]) for i in shares.index}


def with_bases(cases: Cases, path: Timeline | None, data: object, options: ReadOptions) -> Cases:
    """Give each case of a path its place's base. A place that has none is reported and left out."""
    if path is None:
        raise InputError("with --base, the path needs a column that has a year in every row")
    if not cases.each:
        return cases
    first_years = {place: path.years.item(rows[0]) for place, rows in path.series().items()}
    firsts = {x.place: x for x in sorted(cases.each, key=lambda case: case.year, reverse=True)}
    headings = [name for name in cases.each[0].ids if name not in path.columns]
    ids = {name: [case.ids[name] for case in firsts.values()] for name in headings}
    is_a_place = {x: len({(c.place, c.ids[x]) for c in cases.each}) == len(firsts) for x in ids}
    bases = Bases(read_fertility(data, options), {x: ids[x] for x in ids if is_a_place[x]})

    chosen = {place: bases.find(case, first_years[place or ""]) for place, case in firsts.items()}
    users = defaultdict(list)
    for place, population in chosen.items():
        if isinstance(population, int):
            users[population].append(firsts[place])
    for sharing in users.values():
        _refuse_a_shared_base(bases.batch.source, sharing)
    read = _read_bases(bases.batch, list(users))

    joined, errors = [], Tally()
    for case in cases.each:
        population = chosen[case.place]
        if isinstance(population, int) and population in read:
            years = case.year - bases.year_of(population, first_years[case.place or ""])
            joined.append(case._replace(base=read[population]._replace(years=years)))
        else:
            cause = population if isinstance(population, str) else "its base cannot be used"
            errors.add_error(f"{case.where}: {cause}", cause, case.name)
    errors.report_errors(are_any_left=bool(joined))
    if names := [bases.batch.name(i) for i in read if bases.batch.name(i)]:
        note(f"{bases.batch.source}: the projection starts from {some_of(names, 4, '; ')}")
    _warn_of_a_gap(joined)
    return cases._replace(each=joined)
