"""The comparison of the port and the table with the FORTRAN, and with a fresh table."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from ..appendix_b.build import build_table
from ..appendix_b.rule import Rule
from ..appendix_b.stored import COLUMNS, Columns, rate_columns, shipped
from ..common import Floats, InputError
from ..io.records import read_records
from ..io.sheet import Sheet
from ..model.measures import GROUP_COLUMNS
from ..model.variants import PARAMETERS, VARIANTS
from . import decks, fortran
from .cards import run_cards
from .check import Check, within, without_fault
from .page import DECIMALS, LABELS, PAGE_SIZE, read_pages
from .published import check_published
from .recording import Recording, digest

# The error of interpolating between tenths of a0: the table's columns, and the page's labels.
ROW_TOLERANCES = (
    ("rates", 1e-4, [*rate_columns(), *GROUP_COLUMNS]),
    ("mean and SD", 1e-3, ["mean", "sd"]),
    ("R1", 2e-4, ["r1"]),
)
_LABEL_OF = {"mean": "MEAN", "sd": "STDEV", "r1": "R1"}
FRESH_TOLERANCE = 1e-8
# What an exp that is off by one in its last place does to a page; see legacy/README.md.
RECORDED_TOLERANCES = (("measures", 4, 1e-4), ("rates", 8, 2e-7))


def read_table(sheet: Sheet) -> Columns:
    rows = []
    for record in read_records(sheet, COLUMNS):
        if record.problem:
            raise InputError(record.problem)
        for name in PARAMETERS:
            if not VARIANTS["continuous"].takes(name, record.values[name]):
                complaint = VARIANTS["continuous"].complaint(name, record.values[name])
                raise InputError(f"{sheet.name}, row {record.row}: {complaint}")
        rows.append(list(record.values.values()))
    return dict(zip(COLUMNS, np.array(rows).T, strict=True))


def page_decks() -> dict[str, list[str]]:
    return {
        "table": decks.table_cards(shipped()),
        "edge": decks.edge_cards(),
        "random": decks.random_cards(),
    }


def verify(table: Columns, source: Path | None, recording: Recording) -> Iterator[Check]:
    """Every check. Without a FORTRAN `source` to build, the recording stands in for it."""
    cards = page_decks()
    ours = {name: b"".join(run_cards(deck, f"{name} cards")) for name, deck in cards.items()}
    if source is None:
        yield from _against_recording(cards, ours, recording)
        nothing = np.full(len(LABELS), np.nan)
        yield from _rows(
            table, lambda deck: np.array([recording.figures.get(c, nothing) for c in deck])
        )
    else:
        with fortran.built(source) as program:
            for name, deck in cards.items():
                yield _same_pages(name, deck, ours[name], fortran.run(program, deck))
            yield from _against_recording(cards, ours, recording)
            yield from _rows(table, lambda deck: _figures(fortran.run(program, deck), len(deck)))
    yield from _against_fresh(table)
    yield from check_published(table)


def _figures(pages: bytes, count: int) -> Floats:
    try:
        return read_pages(pages).reshape(count, len(LABELS))
    except ValueError:  # not the 1974 page; part (a) shows how
        return np.full((count, len(LABELS)), np.nan)


def _same_pages(name: str, cards: list[str], ours: bytes, theirs: bytes) -> Check:
    starts = range(0, len(ours), PAGE_SIZE)
    pairs = [(ours[i : i + PAGE_SIZE], theirs[i : i + PAGE_SIZE]) for i in starts]
    pairs[-1] = pairs[-1][0], theirs[starts[-1] :]
    differing = [i for i, (one, other) in enumerate(pairs) if one != other]
    first = ""
    if differing:
        pages = (page.decode(errors="replace").split("\n") for page in pairs[differing[0]])
        one, other = next(pair for pair in itertools.zip_longest(*pages) if pair[0] != pair[1])
        field = (one or "")[1:6].strip() or "layout"
        first = f"card {cards[differing[0]]!r}, {field}: port {one!r}, FORTRAN {other!r}"
    return without_fault("a", f"{name} cards: pages that differ", len(cards), len(differing), first)


def _against_recording(
    cards: dict[str, list[str]], ours: dict[str, bytes], recording: Recording
) -> Iterator[Check]:
    deck, pages = list(itertools.chain(*cards.values())), b"".join(ours.values())
    if digest(pages) == recording.digest:
        yield without_fault("a", "recorded listing: pages that differ", len(deck), 0, "")
        return
    kept = [i for i, card in enumerate(deck) if card in recording.figures]
    port = read_pages(b"".join(pages[i * PAGE_SIZE : (i + 1) * PAGE_SIZE] for i in kept))
    recorded = np.array([recording.figures[deck[i]] for i in kept])
    asterisks = np.isnan(port) & np.isnan(recorded)
    port[asterisks] = recorded[asterisks] = 0
    for name, decimals, tolerance in RECORDED_TOLERANCES:
        fields = np.flatnonzero(decimals == DECIMALS)
        yield within(
            "a",
            f"recorded listing, last digits aside: {name}",
            tolerance,
            {"port": port[:, fields], "recorded": recorded[:, fields]},
            [f"card {deck[i]!r}" for i in kept],
            [LABELS[i] for i in fields],
        )


def _row_names(table: Columns) -> list[str]:
    rows = zip(*(table[name] for name in ("mean", "sd", "a0", "k", "m")), strict=True)
    return ["mean {:g}, SD {:g} (a0 {:.4f}, k {:g}, m {:.4f})".format(*row) for row in rows]


def _rows(table: Columns, figures_of: Callable[[list[str]], Floats]) -> Iterator[Check]:
    cards, along = decks.neighbour_cards(table)
    figures = figures_of(cards)
    between = figures[::2] + along[:, None] * (figures[1::2] - figures[::2])
    for name, tolerance, columns in ROW_TOLERANCES:
        labels = [_LABEL_OF.get(column, column[1:].replace("_", "-")) for column in columns]
        check = within(
            "b",
            f"rows against the FORTRAN: {name}",
            tolerance,
            {
                "table": np.column_stack([table[column] for column in columns]),
                "FORTRAN": between[:, [LABELS.index(label) for label in labels]],
            },
            _row_names(table),
            columns,
        )
        yield check._replace(worst_case=check.worst_case.replace("nan", "has no figure for it"))


def _against_fresh(table: Columns) -> Iterator[Check]:
    fresh = build_table(Rule())

    def keyed(columns: Columns) -> dict[tuple[float, ...], int]:
        """Rows by mean, SD, k and, as a triple may have two solutions, turn."""
        turns: dict[tuple[float, ...], int] = defaultdict(int)
        rows: dict[tuple[float, ...], int] = {}
        for i, key in enumerate(zip(columns["mean"], columns["sd"], columns["k"], strict=True)):
            turns[key] += 1
            rows[(*key, turns[key])] = i
        return rows

    stored_rows, fresh_rows = keyed(table), keyed(fresh)
    names, fresh_names = _row_names(table), _row_names(fresh)
    faults = [
        f"missing row: {fresh_names[i]}" for k, i in fresh_rows.items() if k not in stored_rows
    ]
    faults += [f"extra row: {names[i]}" for key, i in stored_rows.items() if key not in fresh_rows]
    if not faults and list(stored_rows) != list(fresh_rows):
        faults = ["the rows are not in the order of mean, SD and k"]
    name = "fresh table: rows missing or extra"
    yield without_fault("c", name, len(fresh_rows), len(faults), "; ".join(faults[:2]))
    if shared := [key for key in fresh_rows if key in stored_rows]:
        ours, theirs = ([rows[key] for key in shared] for rows in (stored_rows, fresh_rows))
        yield within(
            "c",
            "fresh table: every cell",
            FRESH_TOLERANCE,
            {
                "stored": np.column_stack([table[column][ours] for column in COLUMNS]),
                "fresh": np.column_stack([fresh[column][theirs] for column in COLUMNS]),
            },
            [names[i] for i in ours],
            COLUMNS,
        )
