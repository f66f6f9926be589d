"""All the checks of `verify`, in order."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from ..appendix_b.stored import Columns, shipped
from ..common import Floats
from . import decks, fortran
from .check import Check, without_fault
from .formula import check_standards, check_variants
from .maths import Maths
from .printout import Difference, compare, numbers_in
from .published import check_published
from .recording import Recording
from .rows import check_fresh, check_rows

CARDS_AT_ONCE = 10_000


@dataclass
class Program:
    """A compiled FORTRAN program.

    Our `own` must print the port's bytes and end cleanly. A reader's transcription need only print
    the port's numbers, and any other difference goes into `remarks`.
    """

    path: Path
    own: bool
    maths: Maths
    advance: Callable[[int], object]  # told of each batch of cards
    remarks: dict[str, str] = field(default_factory=dict)

    def check_pages(self, name: str, deck: Iterable[str]) -> Check:
        rest, count, faults = iter(deck), 0, Difference()
        while cards := list(itertools.islice(rest, CARDS_AT_ONCE)):
            printout = fortran.run(self.path, cards)
            numbers, layout = compare(cards, printout, self.maths.agree)
            ending = Difference(int(bool(printout.complaint)), printout.complaint)
            if numbers.pages:
                faults = faults.plus(numbers)
            elif self.own:
                faults = faults.plus(layout).plus(ending)
            else:
                self._remark("the numbers are the same, but the layout is not", layout)
                self._remark("the program died after printing all its pages", ending)
            count += len(cards)
            self.advance(len(cards))
        how = "" if self.maths.agree else " beyond their last digits"
        return without_fault("a", f"{name} cards: pages that differ{how}", count, *faults)

    def check_share_of_pages(self, cards: list[str]) -> Check:
        """Catch a change that only moves last digits, but moves them on almost every page."""
        numbers, _ = compare(cards, fortran.run(self.path, cards), same_maths=True)
        share, most = numbers.pages / len(cards), self.maths.share_of_pages
        name = "table cards: share of pages with another last digit"
        return Check("a", name, len(cards), share, most, share <= most, numbers.first)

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
        return [*recording.check_port(), recording.check_rates(), *check_variants(seed)]

    with ThreadPoolExecutor(1) as pool:  # works while this thread waits for the FORTRAN
        port = pool.submit(of_the_port)
        if program:
            yield from itertools.starmap(program.check_pages, named.items())
            if not program.maths.agree:
                yield program.check_share_of_pages(decks.table_cards(shipped()))
        rows = list(check_rows(table, (program or recording).numbers_for))
        yield from port.result()
    yield from rows
    yield from check_fresh(table)
    yield check_standards()
    yield from check_published(table)
