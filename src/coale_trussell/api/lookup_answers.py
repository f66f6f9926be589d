"""Answering the targets of a look-up in turn, and saying once what holds for several of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..arguments import check_integer
from ..choices import LookupMethod, SmoothVariant
from ..look_up.match import POOR_MATCH, matches, warning_fields
from ..look_up.methods import by_default
from ..look_up.target import Case, Cases, Match
from ..messages.errors import InputError
from ..messages.notes import note, warn_as_it_is
from ..messages.tally import Tally

AT_ONCE = 2048  # targets
DISTANT = "the average includes rows beyond the adjacent cells of the table"
EMPIRICAL = (
    "method empirical estimates a schedule from observed ones, those of the Human Fertility "
    "Database and the World Population Prospects; the result is not one of the 1974 model schedules"
)


def _in_blocks(cases: Sequence[Case]) -> Iterator[Sequence[Case]]:
    return (cases[first : first + AT_ONCE] for first in range(0, len(cases), AT_ONCE))


def _places_that_need_empirical(cases: Sequence[Case]) -> set[str | None]:
    """Find the places whose series in time has a year for which the default is empirical.

    Their other years get that method too, since the rates would jump where it changed.
    """
    lengths = Counter[str | None](case.place for case in cases if case.place is not None)
    places: set[str | None] = set()
    for block in _in_blocks([case for case in cases if lengths[case.place] > 1]):
        undecided = [x for x in block if x.place not in places and not x.target.problem(None)]
        found = zip(undecided, by_default([case.target for case in undecided]), strict=True)
        places |= {case.place for case, one in found if one and one.method == "empirical"}
    return places


def _held_to_the_rates(case: Case, match: Match) -> Match:
    if (case.error_of(match) or 0) <= case.worst_tolerable:
        return match
    return replace(match, **warning_fields([*match._warnings.each, POOR_MATCH]))


def _say_which_are_empirical(methods: Counter[str], asked_for: str | None) -> None:
    """Say that empirical schedules are not the model's and, if need be, why they were chosen."""
    count = methods["empirical"]
    if not count:
        return
    if asked_for is None:
        how_many = f"for {count:,} of {methods.total():,} targets, " * (methods.total() > 1)
        note(
            f"{how_many}the default chose method empirical, as it does without R1, and where the "
            "table has no good average for a target or for another year of the same place"
        )
    note(EMPIRICAL)


def _answers(
    cases: Cases, method: str | None, variant: SmoothVariant, top: int | None
) -> Iterator[tuple[Case, Match]]:
    """Yield each case with its matches, and then give the notes, warnings and errors of all."""
    from ..messages.progress import progress_bar

    errors = Tally()
    warnings = Tally()
    notes = Tally()
    methods = Counter[str]()
    with progress_bar("targets", len(cases.each)) as bar:
        empirical_places = set() if method else _places_that_need_empirical(cases.each)
        for block in _in_blocks(cases.each):
            found = matches(block, method, variant, top, empirical_places)
            for case, answer in zip(block, found, strict=True):
                where = f"{case.where}: " if case.where else ""
                if isinstance(answer, InputError):
                    if not cases.is_batch:
                        raise InputError(f"{where}{answer}")
                    errors.add_error(f"{where}{answer}", str(answer), case.name)
                    continue
                judged = [_held_to_the_rates(case, match) for match in answer]
                for warning in judged[0]._warnings.each:
                    warnings.add(f"{where}{warning}", warning.key, case.name)
                if judged[0].distant_rows:
                    notes.add(where + DISTANT, DISTANT, case.name)
                methods[judged[0].method] += 1
                yield from ((case, match) for match in judged)
            bar.update(len(block))
    notes.tell(note)
    _say_which_are_empirical(methods, method)
    warnings.tell(warn_as_it_is)
    errors.report_errors()


def look_up_each(
    cases: Cases, method: LookupMethod | None, variant: SmoothVariant, top: int | None
) -> Iterator[tuple[Case, Match]]:
    """Answer each case in turn, and at the end report each kind of fault once."""
    if top is not None:
        if method not in (None, "nearest") or top < 1:
            raise InputError("--top takes a number from 1, and goes with --method nearest")
        method = "nearest"
        top = check_integer("top", top, 1)
    if any(case.base for case in cases.each):
        if method not in (None, "empirical"):
            raise InputError(f"a projection from --base is empirical, and not by method {method}")
        method = "empirical"
    return _answers(cases, method, variant, top)
