"""Regenerating the table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..appendix_b.build import (
    as_csv,
    as_text,
    cell_starts,
    in_parts,
    solve_rows,
    tabulate,
    text_heading,
)
from ..appendix_b.rule import Numbers, Rule, rule_from
from ..common import Floats, InputError, log
from ..progress import progress_bar
from ..report.files import write_atomically
from ..report.page import MOST_CELLS, MOST_SCHEDULES, SIGNATURE, as_page, fits_a_page

if TYPE_CHECKING:
    import pandas as pd


def _solved(rule: Rule) -> Floats:
    triples = rule.mean.size * rule.sd.size * rule.k.size
    with progress_bar("triples", triples) as bar:
        return solve_rows(rule, lambda share: bar.update(int(share * triples)))


def _go_without(page: Path) -> None:
    """The page of an earlier table would pass for this one's."""
    stale = page.is_file() and SIGNATURE in page.read_bytes()[:1000]
    if stale:
        page.unlink()
    log.info(
        f"{page} is not written{', and the earlier one is removed' * stale}: a page holds "
        f"{MOST_SCHEDULES:,} schedules, on a map of {MOST_CELLS:,} cells"
    )


def write_tables(rule: Rule, folder: Path) -> None:
    """A large table is never held whole, and gets no page."""
    rows, page = _solved(rule), folder / "appendix_b.html"
    paths = [page.with_suffix(".csv"), page.with_suffix(".txt")] + [page] * fits_a_page(rows)

    heading = ",".join(tabulate(rows[:1], rule)) + "\n"

    def pieces() -> Iterator[tuple[str, str]]:
        """Of the CSV and of the text."""
        yield heading, text_heading(len(rows), rule)
        with progress_bar("schedules written", len(rows)) as bar:
            for table in in_parts(rows, rule):
                yield as_csv(table), as_text(table)
                bar.update(len(table["mean"]))

    def parts() -> Iterator[Sequence[bytes]]:
        if page in paths:
            csv, text = map("".join, zip(*pieces(), strict=True))
            yield csv.encode(), text.encode(), as_page(csv, len(rows), rule).encode()
        else:
            yield from ((csv.encode(), text.encode()) for csv, text in pieces())

    try:
        folder.mkdir(parents=True, exist_ok=True)
        existed = [path.is_file() for path in paths]
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    same = write_atomically(paths, parts())
    log.info(f"{len(rows)} schedules in {len(cell_starts(rows))} cells of mean and SD")
    for path, was_there, unchanged in zip(paths, existed, same, strict=True):
        verdict = ": the same as before" if unchanged else ": it has changed"
        log.info(f"wrote {path}" + verdict * was_there)
    if page not in paths:
        _go_without(page)


def build_table(
    *,
    mean: Numbers = None,
    sd: Numbers = None,
    k: Numbers = None,
    a0: Numbers = None,
    m: Numbers = None,
    variant: str = "continuous",
) -> pd.DataFrame:
    """Solve the grid of Appendix B, or one of your own. The columns are those of `table`.

    Parameters
    ----------
    mean, sd, k
        Each (first, last, step): by default (24, 34, 1), (4, 7.5, 0.5) and (0.2, 1.7, 0.05).
    a0, m
        Each (low, high): by default 12.5 <= a0 <= 18 and 0 <= m < 4.
    variant
        ``"continuous"`` or ``"extended"``.
    """
    import pandas as pd

    rule = rule_from(mean, sd, k, a0, m, variant)
    return pd.concat(map(pd.DataFrame, in_parts(_solved(rule), rule)), ignore_index=True)
