"""All the checks of `verify`, in order."""

import itertools
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from ...appendix_b.rule import Rule
from ...appendix_b.stored import Columns, stored_table
from ...array_types import Floats
from ...messages.errors import InputError
from ...model.variants import VARIANTS
from ..check import Check, Part, catch_errors, check_no_failures
from ..format_1974.cards import values_of
from ..format_1974.output import PAGE_SIZE, pages
from ..fortran import decks, maths, runner
from ..fortran.comparison import OutputDifference, compare, numbers_in
from ..fortran.maths import Maths
from ..fortran.recording import Recording, check_pages, fingerprints_of
from ..public_api import PublicApi, on_two_threads
from . import schedules
from .expected_schedules import Expected, as_the_listing_printed, by_the_formula, usual_schedules
from .lookups import check_lookups
from .parameter_sets import RANDOM_SETS, parameter_sets
from .published_figures import check_booth, check_quoted_in_1974, check_standards
from .table_files import check_files
from .table_rows import check_formula, check_fresh, check_rows

SMOOTH_VARIANTS = ("continuous", "extended")
CARDS_AT_ONCE = 10_000
CARDS_OF_THE_COMMAND = 4200  # more than it takes at a time


@dataclass
class Program:
    """A FORTRAN program, compiled in this computer's own arithmetic and in the portable one.

    If it `is_ours`, it must print the port's bytes and end cleanly. A reader's transcription need
    only print the port's numbers, and any other difference goes into `remarks`.
    """

    path: Path
    portable_path: Path
    is_ours: bool
    maths: Maths
    pages_for: Callable[[list[str]], bytes]  # what the public function `cards` prints
    advance: Callable[[int], object]  # told of each batch of cards
    remarks: dict[str, str] = field(default_factory=dict)
    cards_compared: int = 0

    def _faults(self, cards: list[str], portable: bool) -> OutputDifference:
        """Run cards through the FORTRAN and the port, and count the pages that differ.

        In a user's own source only the numbers count, and other differences become remarks.
        """
        printout = runner.run(self.portable_path if portable else self.path, cards)
        try:
            ours = pages(values_of(cards, portable)) if portable else self.pages_for(cards)
        except InputError as error:
            return OutputDifference(
                len(cards), f"`cards` refuses a sound line of a0, k and m: {error}"
            )
        numbers, layout = compare(cards, ours, printout, portable or self.maths.agree, portable)
        ending = OutputDifference(int(bool(printout.complaint)), printout.complaint)
        if numbers.pages:
            return numbers
        if self.is_ours:
            return layout.plus(ending)
        if portable:  # the other build has the same layout
            self._remark("the numbers are the same, but the layout is not", layout)
            self._remark("the program died after printing all its pages", ending)
        return OutputDifference()

    def check_pages(self, named: Mapping[str, Iterable[str]]) -> Iterator[Check]:
        """Check each deck exactly, and then all of them in the arithmetic that `cards` prints."""
        in_own_arithmetic = OutputDifference()
        with ThreadPoolExecutor(1) as pool:
            for name, deck in named.items():
                rest, count, faults = iter(deck), 0, OutputDifference()
                while cards := list(itertools.islice(rest, CARDS_AT_ONCE)):
                    own = pool.submit(self._faults, cards, portable=False)
                    faults = faults.plus(self._faults(cards, portable=True))
                    in_own_arithmetic = in_own_arithmetic.plus(own.result())
                    count += len(cards)
                    self.advance(len(cards))
                self.cards_compared += count
                yield check_no_failures(
                    Part.PORT, f"Python against the FORTRAN, for {name} a0, k and m", count, *faults
                )
        how = "" if self.maths.agree else ", last digits aside"
        name = f"Python against the FORTRAN, each with its own exp and powers{how}"
        yield check_no_failures(Part.PORT, name, self.cards_compared, *in_own_arithmetic)

    def _remark(self, what: str, difference: OutputDifference) -> None:
        if difference.pages:
            self.remarks.setdefault(what, difference.first)

    def numbers_for(self, cards: list[str]) -> Floats:
        """Run cards through the FORTRAN, and return the figures of each page."""
        return numbers_in(runner.run(self.path, cards), cards)


def _of_cards(api: PublicApi, recording: Recording) -> Iterator[Check]:
    deck = decks.recorded_cards()
    printed = api.pages_for(deck)
    yield from recording.check_own_arithmetic(printed)
    if api.command:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "cards.txt")
            file.write_text("\n".join(deck[:CARDS_OF_THE_COMMAND]))
            by_the_command = api.command(["cards", str(file)])
        expected = fingerprints_of(printed[: CARDS_OF_THE_COMMAND * PAGE_SIZE])
        yield check_pages("the command cards against the function", by_the_command, expected)


def _of_rates(api: PublicApi, listing: Expected, seed: int) -> Iterator[Check]:
    yield schedules.check_rates(api, listing, seed)
    for name in SMOOTH_VARIANTS:
        sets = parameter_sets(VARIANTS[name], RANDOM_SETS, seed)
        yield schedules.check_rates(api, by_the_formula(sets, name, with_measures=False), seed)


def _of_schedules(api: PublicApi, listing: Expected, seed: int) -> Iterator[Check]:
    for expected in (listing, *(usual_schedules(name, seed) for name in SMOOTH_VARIANTS)):
        yield from schedules.check_functions(api, expected, seed)
        if api.command:
            yield from schedules.check_command(api.command, expected, seed)


def checks_of_the_package(api: PublicApi, recording: Recording, seed: int) -> list[Check]:
    """Run the checks that depend neither on a compiler nor on a user's copy of the table."""
    listing = as_the_listing_printed(recording)

    def of_the_kernels() -> list[Check]:
        recorded = [recording.check_origin(), recording.check_port()]
        rates = catch_errors(Part.PORT, "rates", _of_rates(api, listing, seed))
        return [*recorded, *rates, maths.check_functions(), check_standards()]

    def of_the_rest() -> list[Check]:
        return [
            *catch_errors(Part.PORT, "cards", _of_cards(api, recording)),
            *catch_errors(Part.PUBLIC_API, "schedules", _of_schedules(api, listing, seed)),
            *catch_errors(Part.PUBLIC_API, "lookup", check_lookups(api, stored_table())),
        ]

    return list(itertools.chain(*on_two_threads(of_the_kernels, of_the_rest)))


def all_checks(
    table: Columns,
    rule: Rule,
    api: PublicApi,
    program: Program | None,
    recording: Recording,
    cards: int,
    seed: int,
) -> list[Check]:
    """Run every check of `verify`.

    The `table` should have been made by the `rule`. Without a `program`, the recording stands in
    for it. The FORTRAN and the paper's figures can vouch only for the rows of Appendix B.
    """
    named: dict[str, Iterable[str]] = {
        "the table's": decks.table_cards(stored_table()),
        "borderline": decks.edge_cards(),
        "random": decks.random_cards(cards, seed),
        "extreme": decks.extreme_cards(seed),
    }
    with ThreadPoolExecutor(1) as pool:  # works while this thread waits for the FORTRAN
        of_the_package = pool.submit(checks_of_the_package, api, recording, seed)
        checks = list(program.check_pages(named)) if program else []
        if rule == Rule():
            checks += check_rows(table, (program or recording).numbers_for)
            checks += check_quoted_in_1974(table)
        checks += [*check_fresh(table, rule), check_formula(table, rule.variant)]
        checks += [*check_files(table, api), *check_booth(), *of_the_package.result()]
    return sorted(checks, key=lambda check: check.part)
