"""The one reader: from any source to checked populations, still in the source's unit."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ..common import InputError, choose, log
from .ages import Groups, age_groups, group_label
from .layout import Run, find_runs
from .numbers import decimal_mark, is_missing
from .population import Batch, parse_run
from .progress import progress_bar
from .selection import select
from .sheet import ReadOptions, open_sheet


class Source:
    """The selected populations as text, so that headings can be consulted before parsing."""

    def __init__(
        self, data: Any, options: ReadOptions, events: re.Pattern[str], *, counts: bool = True
    ) -> None:
        """Without `counts`, the values are per woman already and any exposure is passed over."""
        self.options = options
        if options.get("width") not in (None, 1, 5):
            raise InputError(f"width must be 1 or 5, not {options['width']!r}")
        choose("decimal", options.get("decimal") or ".", (".", ","))
        sheet = open_sheet(data, options)
        self.name = sheet.name
        runs = find_runs(sheet, events)
        if not counts:
            runs = [replace(run, exposure=None) for run in runs]
        # A column that is the only one can still be selected by its heading.
        ids = [run.ids | {"heading": run.heading} for run in runs]
        if any(run.heading in run.ids.values() for run in runs) or not runs[0].heading:
            ids = [run.ids for run in runs]
        kept = select(ids, options.get("select"))
        self.runs = [run for run, keep in zip(runs, kept, strict=True) if keep]
        cells = (cell.text for run in runs for cell in run.values + (run.exposure or []))
        self.decimal = options.get("decimal") or decimal_mark(cells)
        if runs[0].exposure is not None:
            self.decimal = self.decimal or sheet.decimal

    @property
    def heading(self) -> str:
        """All that the headings of the values say, and "%" if their cells carry it."""
        marked = any(cell.text.endswith("%") for cell in self.runs[0].values)
        return " ".join(dict.fromkeys(run.heading for run in self.runs)) + " %" * marked

    def parse(
        self, grouping: Callable[[tuple[str, ...]], Groups] | None = None, *, ragged: bool = False
    ) -> Batch:
        """`ragged` is for cohorts, whose oldest ages are missing as a matter of course."""
        grouping = grouping or partial(age_groups, width=self.options.get("width"))
        batch, shortened = Batch(self.name, len(self.runs)), []
        with progress_bar("populations read", len(self.runs)) as bar:
            for run in self.runs:
                try:
                    batch.populations.append(parse_run(run, grouping, self.decimal))
                    if len(batch.populations[-1].values) < len(run.values):
                        shortened.append(run)
                except InputError as error:
                    batch.reject(run.ids, error)
                bar.update()
        batch.ensure_any(len(batch.populations))
        if shortened and not ragged:
            batch.warn(
                [run.ids for run in shortened],
                f"values are missing at the youngest or oldest ages ({_first_gap(shortened[0])}); "
                "those ages are left out, not taken as zero",
            )
        return batch


def _first_gap(run: Run) -> str:
    return next(cell.place for cell in run.values if is_missing(cell.text))


def announce(batch: Batch, unit: str) -> None:
    """Say how the source was understood."""
    widths = Counter(w for p in batch.populations for w in set(p.width.tolist()))
    names = {0: "exact ages", 1: "single years (width 1)", 5: "five-year groups (width 5)"}
    kinds = " and ".join(names.get(w, f"groups of width {w}") for w in sorted(widths))
    first = min((int(p.start[0]), int(p.end[0])) for p in batch.populations)
    last = max((int(p.start[-1]), int(p.end[-1])) for p in batch.populations)
    count = len(batch.populations)
    log.info(
        f"{batch.source}: {count:,} population{'s' * (count != 1)}; {kinds} from "
        f"{group_label(*first)} to {group_label(*last)}; unit: {unit}"
    )
