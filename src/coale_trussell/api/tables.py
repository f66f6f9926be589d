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
from ..appendix_b.stored import RECONSTRUCTION
from ..array_types import Floats
from ..choices import SmoothVariant
from ..messages.errors import InputError
from ..messages.notes import note
from ..messages.progress import progress_bar
from ..report.files import write_atomically
from ..report.web_page import MOST_CELLS, MOST_SCHEDULES, SIGNATURE, as_web_page, fits_a_web_page

if TYPE_CHECKING:
    import pandas as pd

OWN_GRID = "this is a grid of your own, and not the paper's Appendix B"


def _solved(rule: Rule) -> Floats:
    triples = rule.mean.size * rule.sd.size * rule.k.size
    with progress_bar("triples", triples) as bar:
        return solve_rows(rule, lambda share: bar.update(int(share * triples)))


def _go_without(page: Path) -> None:
    """Remove the page of an earlier table, which would be taken for this one's."""
    stale = page.is_file() and SIGNATURE in page.read_bytes()[:1000]
    if stale:
        page.unlink()
    removed = ", and the earlier one is removed" if stale else ""
    note(
        f"{page} is not written{removed}, because a page holds at most "
        f"{MOST_SCHEDULES:,} schedules, on a map of {MOST_CELLS:,} cells"
    )


def write_tables(rule: Rule, folder: Path) -> None:
    """Write the table's files. A large table is never held whole in memory, and gets no page."""
    rows, page = _solved(rule), folder / "appendix_b.html"
    paths = [page.with_suffix(".csv"), page.with_suffix(".txt")]
    if fits_a_web_page(rows):
        paths.append(page)
    heading = ",".join(tabulate(rows[:1], rule)) + "\n"

    def pieces() -> Iterator[tuple[str, str]]:
        """Yield each piece of the CSV with the same piece of the text."""
        yield heading, text_heading(len(rows), rule)
        with progress_bar("schedules written", len(rows)) as bar:
            for table in in_parts(rows, rule):
                yield as_csv(table), as_text(table)
                bar.update(len(table["mean"]))

    def parts() -> Iterator[Sequence[bytes]]:
        if page in paths:
            csv, text = map("".join, zip(*pieces(), strict=True))
            yield csv.encode(), text.encode(), as_web_page(csv, len(rows), rule).encode()
        else:
            yield from ((csv.encode(), text.encode()) for csv, text in pieces())

    try:
        folder.mkdir(parents=True, exist_ok=True)
        existed = [path.is_file() for path in paths]
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    same = write_atomically(paths, parts())
    note(f"{len(rows)} schedules in {len(cell_starts(rows))} cells of mean and SD")
    note(RECONSTRUCTION if rule == Rule() else OWN_GRID)
    for path, was_there, unchanged in zip(paths, existed, same, strict=True):
        verdict = ": the same as before" if unchanged else ": it has changed"
        note(f"wrote {path}{verdict if was_there else ''}")
    if page not in paths:
        _go_without(page)


def build_table(
    *,
    mean: Numbers = None,
    sd: Numbers = None,
    k: Numbers = None,
    a0: Numbers = None,
    m: Numbers = None,
    variant: SmoothVariant = "continuous",
) -> pd.DataFrame:
    """Solve the grid of Appendix B again, or a grid of your own.

    Parameters
    ----------
    mean, sd, k : (first, last, step), optional
        The mean ages and standard deviations, in years, and the values of k. The defaults are
        (24, 34, 1), (4, 7.5, 0.5) and (0.2, 1.7, 0.05).
    a0, m : (low, high), optional
        The limits of the solutions that are kept. The defaults are 12.5 <= a0 <= 18 and 0 <= m < 4.
    variant : {"continuous", "extended"}, default "continuous"
        The variant of the model.

    Returns
    -------
    DataFrame
        One row per schedule, with the columns of `table`.

    Raises
    ------
    InputError
        If the grid or the limits cannot be used.

    See Also
    --------
    table : The 795 schedules of Appendix B.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258, Appendix B.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> cell = ct.build_table(mean=(27, 27, 1), sd=(5.5, 5.5, 0.5))
    >>> len(cell) == len(ct.table().query("mean == 27 and sd == 5.5"))
    True
    """
    import pandas as pd

    rule = rule_from(mean, sd, k, a0, m, variant)
    return pd.concat(map(pd.DataFrame, in_parts(_solved(rule), rule)), ignore_index=True)
