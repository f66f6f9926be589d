"""The layout of a table: the use of each column of figures, or of each label of rows."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from ...advice import WayForward, keyword_of
from ..options import as_list
from ..words.description import Description, describe
from .names import term_for
from .subject import ReadSpec
from .table import Table


class ColumnUse(Enum):
    """The uses that a column of figures may have.

    Each value is the option that states it. A command has its own for a second measure.
    """

    VALUES = "--value-column"
    EVENTS = "--births-column"
    EXPOSURE = "--exposure-column"
    SECOND_MEASURE = ""

    @property
    def keyword(self) -> str:
        return keyword_of(self.value)


class ColumnGroup(NamedTuple):
    """The figures under one heading. Where measures are rows, `text` is the label of the rows."""

    text: str
    columns: tuple[int, ...]

    @property
    def heading_info(self) -> Description:
        return describe(self.text)


Uses = Mapping[ColumnUse, Sequence[ColumnGroup]]


def by_heading(table: Table, columns: Iterable[int]) -> list[ColumnGroup]:
    """Group columns by their heading.

    In a wide table, a heading has a column for each age.
    """
    parts: dict[str, list[int]] = {}
    for i in columns:
        parts.setdefault(table.part_of(i), []).append(i)
    return [ColumnGroup(table.meaning(part[0]), tuple(part)) for part in parts.values()]


def columns_of(figures: Iterable[ColumnGroup]) -> list[int]:
    return list(dict.fromkeys(i for one in figures for i in one.columns))


@dataclass(frozen=True)
class Layout:
    """The use of each column of a table.

    Columns are counted from 0.

    Attributes
    ----------
    main
        Whether the values or the events are read. If `uses` has both, the other is the same rates
        in another form, which are compared with them and may stand in for them.
    measure
        The column whose labels say what each row holds, if the measures are rows.
    unused_exposure
        Numbers of women that stand beside values which do not need them.
    classes
        The column that has each row's number of children, in a table of women by parity.
    sons
        For a use whose figures are of daughters, those of the sons and of any children of unknown
        sex, which are added to them.
    """

    ids: list[int]
    uses: Uses
    main: ColumnUse
    measure: int | None = None
    unused_exposure: Sequence[ColumnGroup] = ()
    classes: int | None = None
    sons: Uses = field(default_factory=dict)

    @property
    def read(self) -> Uses:
        """The uses that are read, without those of the other form."""
        other = (
            (ColumnUse.VALUES,)
            if self.main is ColumnUse.EVENTS
            else (ColumnUse.EVENTS, ColumnUse.EXPOSURE)
        )
        wanted = (use for use in ColumnUse if use in self.uses and use not in other)
        return {use: [*self.uses[use], *self.sons.get(use, ())] for use in wanted}

    def terms(self, table: Table, figures: Iterable[ColumnGroup]) -> str | list[str]:
        """Return what an option would take to name these figures: columns, or labels of rows."""
        if self.measure is None:
            return term_for(columns_of(figures), table.names)
        return [one.text for one in figures]

    def way_to_read(self, table: Table, meaning: str, uses: Uses) -> WayForward:
        """Offer the options that would give these figures their uses."""
        return WayForward({x.keyword: self.terms(table, uses[x]) for x in uses}, meaning)

    def frame_as_options(self, table: Table) -> tuple[str, str]:
        """Return the options that would state the heading and the ages; and the identifiers."""
        rows = table.heading.rows or [0]
        span = "-".join(map(str, dict.fromkeys([rows[0], rows[-1]])))
        words = ["--header-row", span] if rows[0] >= 0 else []
        if table.age_column is not None:
            words += ["--age-column", term_for([table.age_column], table.names)]
        ids = term_for([i for i in self.ids if i != self.classes], table.names)
        return shlex.join(words), shlex.join(["--id-columns", ids])

    def uses_as_options(self, table: Table, subject: ReadSpec) -> str:
        """Return the options that would state the use of each column of figures."""
        values = term_for(columns_of(self.uses[self.main]), table.names)
        words = [] if self.measure is None else [ColumnUse.VALUES.value, values]
        for use, figures in self.read.items():
            option = use.value or (subject.second_measure.option if subject.second_measure else "")
            for term in as_list(self.terms(table, figures)):
                words += [option, term]
        return shlex.join(words)
