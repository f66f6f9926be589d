"""All the checks of `verify`, in order."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from ..appendix_b.stored import Columns, shipped
from ..common import Floats
from . import decks, fortran
from .check import Check, without_fault
from .formula import check_standards, check_variants
from .maths import Maths, check_functions
from .printout import Difference, compare, numbers_in
from .published import check_published
from .recording import Recording
from .rows import check_fresh, check_measures, check_rows

CARDS_AT_ONCE = 10_000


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
    advance: Callable[[int], object]  # told of each batch of cards
    remarks: dict[str, str] = field(default_factory=dict)
    cards_compared: int = 0

    def _faults(self, cards: list[str], portable: bool) -> Difference:
        printout = fortran.run(self.portable_path if portable else self.path, cards)
        numbers, layout = compare(cards, printout, portable or self.maths.agree, portable)
        ending = Difference(int(bool(printout.complaint)), printout.complaint)
        if numbers.pages:
            return numbers
        if self.is_ours:
            return layout.plus(ending)
        if portable:  # the other build has the same layout
            self._remark("the numbers are the same, but the layout is not", layout)
            self._remark("the program died after printing all its pages", ending)
        return Difference()

    def check_pages(self, named: Mapping[str, Iterable[str]]) -> Iterator[Check]:
        """Check each deck exactly, and then all of them in the arithmetic that `cards` prints."""
        in_own_arithmetic = Difference()
        with ThreadPoolExecutor(1) as pool:
            for name, deck in named.items():
                rest, count, faults = iter(deck), 0, Difference()
                while cards := list(itertools.islice(rest, CARDS_AT_ONCE)):
                    own = pool.submit(self._faults, cards, portable=False)
                    faults = faults.plus(self._faults(cards, portable=True))
                    in_own_arithmetic = in_own_arithmetic.plus(own.result())
                    count += len(cards)
                    self.advance(len(cards))
                self.cards_compared += count
                yield without_fault("a", f"{name} cards: pages that differ", count, *faults)
        how = "" if self.maths.agree else " beyond their last digits"
        name = f"own arithmetic: pages that differ{how}"
        yield without_fault("a", name, self.cards_compared, *in_own_arithmetic)

    def _remark(self, what: str, difference: Difference) -> None:
        if difference.pages:
            self.remarks.setdefault(what, difference.first)

    def numbers_for(self, cards: list[str]) -> Floats:
        return numbers_in(fortran.run(self.path, cards), cards)


def all_checks(
    table: Columns, program: Program | None, recording: Recording, cards: int, seed: int
) -> Iterator[Check]:
    """Without a `program`, the recording stands in for it."""
    named: dict[str, Iterable[str]] = {
        "table": decks.table_cards(shipped()),
        "edge": decks.edge_cards(),
        "random": decks.random_cards(cards, seed),
        "extreme": decks.extreme_cards(seed),
    }

    def of_the_port() -> list[Check]:
        recorded = [recording.check_port(), *recording.check_own_arithmetic()]
        return [*recorded, recording.check_rates(), *check_variants(seed), check_functions()]

    with ThreadPoolExecutor(1) as pool:  # works while this thread waits for the FORTRAN
        port = pool.submit(of_the_port)
        if program:
            yield from program.check_pages(named)
        rows = list(check_rows(table, (program or recording).numbers_for))
        yield from port.result()
    yield from rows
    yield from check_fresh(table)
    yield check_measures(table)
    yield check_standards()
    yield from check_published(table)
