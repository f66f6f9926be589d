"""The account of a source: the role that each of its rows and columns was given, and why."""

from dataclasses import dataclass, field
from enum import Enum
from itertools import groupby

import numpy as np
import pandas as pd

from ...array_types import Ints
from ...messages.advice import WayForward, in_callers_terms, way
from ...messages.errors import InputError
from ...messages.notes import how_many, note, some_of
from ..sources.cell_range import CellRange
from ..sources.sheet import Sheet

LONGEST_QUOTATION = 50
_LEFT_OUT = {
    "block title": "titles that tell no populations apart",
    "total": "totals",
    "other indicator": "other indicators",
    "remark": "remarks",
}


class Rule(Enum):
    """Why a row or a column has its role. Each value is the role and the reason."""

    # Rows
    TITLE = "heading", "it is a title above the table"
    NAMES_OF_COLUMNS = "heading", "it names the columns"
    REPEATED_HEADING = "heading", "it repeats the heading"
    BLOCK_TITLE = "block title", "it stands alone above rows of data, and names them"
    ROW_WITH_AN_AGE = "data", "it has an age in the column of ages"
    ROW_WITH_FIGURES = "data", "it has figures, or marks of missing ones, under the ages"
    TOTAL_OVER_AGES = "total", "its label names a total over the ages, or an unknown age"
    SUM_OF_ROWS = "total", "it is the sum of the other rows"
    LABEL_WITHOUT_AN_AGE = "other indicator", "it has figures, and a label that is no age"
    OTHER_MEASURE = "other indicator", "its measure is not being read"
    GROUP_COVERED_BY_OTHERS = "other indicator", "its ages overlap those of other groups"
    COMMENTED_OUT = "remark", "it is commented out with # or //"
    REMARK = "remark", "it is a note, or has no figures where the rows of data have theirs"
    DAMAGED = "not understood", ""
    # Columns
    AGES = "data", "it holds the ages"
    VALUES = "data", "it holds the figures that are read"
    EVENTS = "data", "it holds the counts of events, such as births"
    EXPOSURE = "data", "it holds the exposure"
    SECOND_MEASURE = "data", "it holds the second measure that the command needs"
    NAMES_OF_MEASURES = "data", "it says which measure each row holds"
    IDENTIFIERS = "data", "it describes the populations, and leads the results"
    OTHER_COLUMN = "other indicator", "it is not needed, or is only compared with what is read"

    @property
    def role(self) -> str:
        return self.value[0]


def quoted(text: str) -> str:
    """Quote a cell in a message, on one line and cut short."""
    text = " ".join(text.split())
    return repr(text if len(text) <= LONGEST_QUOTATION else text[: LONGEST_QUOTATION - 3] + "...")


@dataclass
class Account:
    """What became of each row and column of a source.

    `rows` has the rule of each row that is not data, by its number, with its label or its fault.
    `data` has the numbers of the other rows. `doubts` are refusals that must come before any
    result.
    """

    sheet: Sheet
    width: int
    rows: dict[int, tuple[Rule, str]] = field(default_factory=dict)
    data: Ints = field(default_factory=lambda: np.zeros(0, int))
    columns: dict[int, Rule] = field(default_factory=dict)
    doubts: list[InputError] = field(default_factory=list)

    def _range(self, top: int, bottom: int, left: int, right: float) -> str:
        first = self.sheet.cell_range.left
        return str(CellRange(top, first + left, bottom, first + right))

    def way_to_rows(
        self, meaning: str, top: int = 0, bottom: int = 0, right: float = 0
    ) -> WayForward:
        """Offer to read only some rows. With another range, another sheet might be chosen."""
        bottom = bottom or max([*self.rows, *self.data[-1:]])
        cells = self._range(top or self.sheet.cell_range.top, bottom, 0, right or self.width - 1)
        sheet = {"sheet": self.sheet.title} if self.sheet.title else {}
        return way(meaning, **sheet, range=cells)

    def second_table(self, row: int) -> InputError:
        """Make the refusal of a table that has another under it."""
        return InputError(
            f"{self.sheet.name}, row {row}: a second table begins here; read one at a time",
            self.way_to_rows("to read the first table", bottom=row - 1),
        )

    def report(self) -> None:
        """Say which rows were left out, apart from those that are reported as errors."""
        for role, plural in _LEFT_OUT.items():
            rows = [(n, text) for n, (rule, text) in self.rows.items() if rule.role == role]
            firsts = {text: number for number, text in reversed(rows)}
            labels = [
                f"{quoted(x)} (row {firsts[x]})" for x in sorted(firsts, key=firsts.__getitem__)[:6]
            ]
            if rows:
                count = how_many(len(rows), "row")
                note(f"{self.sheet.name}: left out {count} of {plural}: {some_of(labels, 5)}")

    def to_frame(self, of_data: Rule) -> pd.DataFrame:
        """List the runs of rows, and then of columns, that have the same rule."""
        rows = dict.fromkeys(self.data.tolist(), (of_data, "")) | self.rows
        columns = {i: (rule, "") for i, rule in self.columns.items() if i < self.width}
        top = max(min(self.data, default=1), 1)
        lines = []
        for kind, each in (("rows", rows), ("columns", columns)):
            keys = (
                (place - n, rule, rule.value[1] or in_callers_terms(text), place)
                for n, (place, (rule, text)) in enumerate(sorted(each.items()))
            )
            for (_, rule, reason), run in groupby(keys, lambda key: key[:3]):
                places = [key[3] for key in run]
                ends = places[0], places[-1]
                corners = (*ends, 0, self.width - 1) if kind == "rows" else (top, max(rows), *ends)
                name = rule.name.lower().replace("_", " ")
                lines.append((kind, self._range(*corners), rule.role, name, reason))
        return pd.DataFrame(lines, columns=["kind", "range", "role", "rule", "reason"])
