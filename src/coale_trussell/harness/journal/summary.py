"""What rows from the journal say about the reconstruction, in a few paragraphs."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...appendix_b.stored import Columns
from ...array_types import Floats
from ...messages.notes import some_of
from ..checks.published_figures import PRINTED_COUNT, R1_TOLERANCE
from .pairing import GRID, Pair, rounding_of

# The paper's three R1 are within R1_TOLERANCE of ours. If a row's R1 is moved by that much, at the
# same mean and k, its other figures move by no more than this anywhere in the table. The mean is
# given the limit of the SD.
CLOSE = {
    "mean": 0.009,
    "sd": 0.009,
    "r1": R1_TOLERANCE,
    "median": 0.003,
    "skew": 0.002,
    "par1": 0.0004,
    "par2": 0.0011,
    "a0": 0.026,
    "k": 0,
    "m": 0.015,
    "rates": 0.00026,
}
WHOLE_TABLE = 0.9  # of our rows. Other readings of the paper's limits give 783 to 830 rows.
EXACT, NEAR, DIFFERENT, NOT_OURS = "exact", "close", "really different", "not in our table"


class Difference(NamedTuple):
    """The size and the place of a difference between a typed figure and the table."""

    size: float
    row: int
    column: str


def _kind_of(column: str) -> str:
    return column if column in CLOSE else "rates"


def _differences(pair: Pair, table: Columns) -> Iterator[Difference]:
    for name in pair.differing:
        size = abs(table[name][pair.ours] - pair.typed.figures[name].meant)
        yield Difference(float(size), pair.typed.row, name)


def beyond_close(pair: Pair, table: Columns) -> list[str]:
    """List the figures of a row that are really different from ours."""
    return [
        name
        for size, _, name in _differences(pair, table)
        if size > CLOSE[_kind_of(name)] + rounding_of(name, pair.typed.figures[name])
    ]


def _outcome(pair: Pair, table: Columns) -> str:
    if pair.ours is None:
        return NOT_OURS
    if not pair.differing:
        return EXACT
    return DIFFERENT if beyond_close(pair, table) else NEAR


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"


def _without_repeats(pairs: Sequence[Pair]) -> tuple[list[Pair], list[str]]:
    """Return the distinct rows, and a sentence on each way in which rows repeat."""
    distinct: dict[object, Pair] = {}
    repeats = []
    for pair in pairs:
        key = pair.ours, tuple((name, x.value) for name, x in pair.typed.figures.items())
        if (first := distinct.setdefault(key, pair)) is not pair:
            repeats.append(f"row {pair.typed.row} repeats row {first.typed.row}")
    remarks = []
    if repeats:
        remarks.append(
            f"The file's {_rows(len(pairs))} are only {_rows(len(distinct))}, as "
            f"{some_of(repeats, 4)}. A repeated row is counted once."
        )
    partners = defaultdict(list)
    for pair in distinct.values():
        if pair.ours is not None:
            partners[pair.ours].append(str(pair.typed.row))
    if shared := [" and ".join(rows) for rows in partners.values() if len(rows) > 1]:
        remarks.append(
            f"Some rows differ from each other but have the same mean, SD and k, and so are "
            f"compared with the same row of ours: rows {some_of(shared, 4, '; ')}."
        )
    return list(distinct.values()), remarks


def _largest_differences(pairs: Sequence[Pair], table: Columns) -> Iterator[str]:
    every = [difference for pair in pairs for difference in _differences(pair, table)]
    largest = {_kind_of(difference.column): difference for difference in sorted(every)}
    lines = [
        f"  {kind:<7}{largest[kind].size:<10.2g}(row {largest[kind].row}"
        + (f", {largest[kind].column}" if kind == "rates" else "")
        + f"; close is within {limit:g})"
        for kind, limit in CLOSE.items()
        if kind in largest
    ]
    if lines:
        yield "\n".join(["The largest difference in each kind of figure that differs:", *lines])


def _lacking(pairs: Sequence[Pair], table: Columns) -> tuple[list[int], bool]:
    """Find our rows that the file should have but lacks, and whether it is the whole table.

    A cell is taken to have been typed whole if the file has most of its rows, or if it has most of
    the rows of all the cells that it touches.
    """
    cells = list(zip(table["mean"].tolist(), table["sd"].tolist(), strict=True))
    matched = {pair.ours for pair in pairs if pair.ours is not None}
    size = Counter(cells)
    typed = Counter(cells[i] for i in matched)
    is_whole_table = len(pairs) >= WHOLE_TABLE * len(cells)
    has_whole_cells = 2 * len(matched) > sum(size[cell] for cell in typed)
    whole = {cell for cell in typed if has_whole_cells or 2 * typed[cell] > size[cell]}
    expected = [i for i, cell in enumerate(cells) if is_whole_table or cell in whole]
    return [i for i in expected if i not in matched], is_whole_table


def _span(values: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{x:.3f}" for x in (values.min(), values.max())))


def _named(rows: Sequence[int], table: Columns, is_whole_table: bool) -> str:
    extent = "the whole table" if is_whole_table else "whole cells"
    lines = [f"The file seems to hold {extent}, but it lacks {_rows(len(rows))} of ours:"]
    for (mean, sd), in_cell in itertools.groupby(
        rows, lambda i: (table["mean"][i], table["sd"][i])
    ):
        cell = list(in_cell)
        each_k = ", ".join(f"{k:g}" for k in table["k"][cell])
        a0, m = (_span(table[name][cell]) for name in ("a0", "m"))
        lines.append(f"  mean {mean:g}, SD {sd:g} (a0 {a0}, m {m}): k = {each_k}")
    return "\n".join(lines)


def _meaning(pairs: Sequence[Pair], counts: Counter[str], lacking: int, size: int) -> Iterator[str]:
    """Say what follows for the table, if the file is a true copy of the journal."""
    yield "What this means, if the file is a true copy of the journal:"
    if counts[DIFFERENT]:
        yield (
            f"our table is not the journal's in {_rows(counts[DIFFERENT])}. Check those for slips "
            "of typing first."
        )
    elif counts[NEAR]:
        yield (
            "the rows that were paired are the journal's schedules, but not to the last digit. "
            "They are as close as the three R1 that the paper quotes, which `verify` accepts."
        )
    elif counts[EXACT]:
        yield "the rows that were paired are the journal's, in every digit that was compared."
    else:
        yield "none of its rows could be paired with ours. Check its headings and units first."
    if counts[NOT_OURS]:
        yield f"Our rule leaves out {_rows(counts[NOT_OURS])} that the journal has."
    if lacking:
        yield (
            f"If nothing was left untyped, our rule admits {_rows(lacking)} that the journal does "
            "not have, so its limits are too wide."
        )
    if all(pair.typed.figures.keys() <= set(GRID) for pair in pairs):
        yield "Only the mean, SD and k were typed, so no schedule's own figures were compared."
    compared = len({pair.ours for pair in pairs} - {None})
    if unseen := size - compared - lacking:
        yield f"The file says nothing of the other {_rows(unseen)} of our table."
    elif len(pairs) != PRINTED_COUNT:
        yield f"The paper speaks of {PRINTED_COUNT} schedules, and the file has {len(pairs)}."
    elif not (counts[DIFFERENT] or counts[NOT_OURS] or lacking):
        yield _what_is_confirmed(pairs)


def _what_is_confirmed(pairs: Sequence[Pair]) -> str:
    """Say what a file confirms that has every row of our table, and no other."""
    confirmed = "The file has all our rows and no others, so our choice of rows is confirmed"
    on_every_row = set.intersection(*(set(pair.typed.figures) for pair in pairs))
    own = [name for name in pairs[0].typed.figures if name in on_every_row - set(GRID)]
    if all(pair.typed.figures.keys() <= set(GRID) for pair in pairs):
        return f"{confirmed}, but no figure of them."
    if not own:
        return f"{confirmed}. Their figures were compared only where they were typed."
    return f"{confirmed}. These figures were compared on every row: {some_of(own, 12)}."


def _exit_status(counts: Counter[str], lacking: int) -> str:
    """Say what the outcome of the run means."""
    if counts.total() > counts[EXACT]:
        return "The check fails, with exit status 1, because not every typed row is exact."
    passes = "The check passes, with exit status 0, which means only that every typed row is exact."
    if lacking:
        return f"{passes} It does not count the rows that the file lacks, which may be untyped."
    return passes


def summary(all_pairs: Sequence[Pair], table: Columns, skipped_columns: Sequence[str]) -> list[str]:
    """Say in paragraphs how the typed rows compare with ours.

    In a paragraph that is a list, each item has its own line.
    """
    pairs, of_repeats = _without_repeats(all_pairs)
    counts = Counter(_outcome(pair, table) for pair in pairs)
    tally = ", ".join(f"{counts[kind]:,} {kind}" for kind in (EXACT, NEAR, DIFFERENT, NOT_OURS))
    lacking, is_whole_table = _lacking(pairs, table)
    not_compared = (
        "These columns were NOT compared, because the table has none of that name: "
        f"{', '.join(skipped_columns)}."
    )
    return [
        f"Printed rows: {tally}.",
        *of_repeats,
        *([not_compared] if skipped_columns else []),
        *_largest_differences(pairs, table),
        *([_named(lacking, table, is_whole_table)] if lacking else []),
        " ".join(_meaning(pairs, counts, len(lacking), len(table["mean"]))),
        _exit_status(counts, len(lacking)),
    ]
