"""The cells of the selected populations, with everything that the source says about them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...advice import WayForward, as_arguments
from ...common import Floats, InputError, layout_is_wanted, note, note_as_it_is, some_of
from ...observed.ages import Groups, Label, age_groups, are_whole_midpoints, exact_ages, group_label
from ...observed.batch import Batch
from ...observed.outliers import warn_of_early_ends
from ...observed.parity_counts import MOST_CHILDREN
from ...observed.populations import Observed
from ..checks.ages_reached import are_reached
from ..checks.exposure import add, divide, join
from ..checks.figures import Figures, Notation, read_figures
from ..layout.account import Account
from ..layout.cut import Ageless, PopulationCells
from ..layout.own_totals import OwnTotal
from ..layout.roles import Judgement, Role, RoleRule, quoted
from ..layout.statuses import status_of
from ..layout.subject import FERTILITY, ReadSpec
from ..layout.uses import ColumnGroup, ColumnUse
from ..options import ReadOptions
from ..sources.grid import Column
from ..subjects.status_sums import Status
from ..words.description import Description, Measure, describe
from ..words.titles import scale_of_title

COVERED_GROUP = RoleRule(
    "group covered by others",
    Role.OTHER_INDICATOR,
    "its ages overlap those of other groups of the same population",
)


@dataclass(frozen=True)
class Context:
    """What holds for the whole source, whichever populations are selected.

    Attributes
    ----------
    titles, remarks
        The lines above the table, and the titles and footnotes among and below its rows.
    column_names, headings
        Each column's name, which is unique; and its heading as it is written, which may be empty.
    labels
        What the source says of some columns apart from their headings, as Stata does.
    layout
        The options that would state the layout.
    terms
        What would name the figures of each use in an option.
    bare_ages
        All the ages that are written as bare numbers, whose spacing gives their width.
    unused_exposure
        As in `Layout`.
    """

    notation: Notation = field(default_factory=Notation)
    count_notation: Notation = field(default_factory=Notation)
    titles: Sequence[str] = ()
    remarks: Sequence[str] = ()
    age_heading: str = ""
    column_names: Sequence[str] = ()
    headings: Sequence[str] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    layout: str = ""
    terms: Mapping[ColumnUse, str | list[str]] = field(default_factory=dict)
    bare_ages: Sequence[float] = ()
    unused_exposure: Sequence[ColumnGroup] = ()
    subject: ReadSpec = FERTILITY
    column_of_classes: str = ""
    account: Account | None = None


def _within_childbearing(batch: Batch, shortened: dict[int, str]) -> dict[int, str]:
    """Keep the populations whose blank ends leave them without some of ages 15-44."""
    short = (part for part in batch.parts if part.start[0] > 15 or part.end[-1] < 45)
    return {i: shortened[i] for part in short for i in part.ids.index.tolist() if i in shortened}


def warn_of_missing_ends(batch: Batch, shortened: dict[int, str]) -> None:
    """Say which populations are blank at an end of their ages: by a note, if it is beyond 15-44."""
    text = "values are missing at the youngest or oldest ages ({}); those ages are left out"
    if within := _within_childbearing(batch, shortened):
        batch.warn(within, text.format(within[min(within)]) + ", not taken as zero")
    if beyond := sorted(shortened.keys() - within.keys()):
        note(f"{batch.where_all(beyond)}: {text.format(shortened[beyond[0]])}")


def warn_of_short_populations(batch: Batch, shortened: dict[int, str]) -> None:
    warn_of_missing_ends(batch, shortened)
    warn_of_early_ends(batch, set(shortened))


def refuse_short_populations(batch: Batch, shortened: dict[int, str]) -> None:
    """Leave out the populations that can have no total, since they are blank within 15-44."""
    within = _within_childbearing(batch, shortened)
    cause = "the value is missing, and a total needs every age from 15-19 to 40-44; `fit` does not"
    batch.leave_out({i: f"{place}: {cause}" for i, place in within.items()})
    warn_of_short_populations(batch, {i: x for i, x in shortened.items() if i not in within})


def _base_of_parities(heading: str) -> int:
    """Return 1,000 for "children ever born per 1,000 women"."""
    heading_info = describe(heading)
    return (heading_info.base or 1) if heading_info.parity and "%" not in heading else 1


def _scaled_if_counts(children: Observed, scale: int) -> Observed:
    """Multiply out the children ever born, unless they are few enough to be per woman."""
    are_counts = children.values.max(axis=1, keepdims=True) > MOST_CHILDREN
    return replace(children, values=children.values * np.where(are_counts, scale, 1))


MissingEnds = Callable[[Batch, dict[int, str]], None]


@dataclass
class Source:
    """An opened source, whose layout is known and whose figures can be read.

    The cuts all number their populations alike.

    Attributes
    ----------
    main
        Whether the values or the events are read. The other is the same rates in another form.
    fair_sample
        Populations drawn from the whole source without regard to any selection. What the figures
        mean is decided from these. None if they are the populations of this source.
    known_to_be_empty
        Populations whose want of figures is provided for, so that nothing need be said of it.
    """

    name: str
    options: ReadOptions
    context: Context
    cuts: dict[ColumnUse, PopulationCells]
    main: ColumnUse
    key_columns: list[str]
    exposure_source: Source | None = None  # if the exposure is from another file
    own_totals: list[OwnTotal] = field(default_factory=list)
    fair_sample: Source | None = None
    known_to_be_empty: frozenset[int] = frozenset()

    @property
    def sample(self) -> Source:
        return self.fair_sample or self

    @property
    def values(self) -> PopulationCells:
        return self.cuts[self.main]

    @property
    def exposure(self) -> PopulationCells | None:
        return self.cuts.get(ColumnUse.EXPOSURE) if self.main is ColumnUse.EVENTS else None

    @property
    def other_form(self) -> Source | None:
        """The rates, if counts are read and the source has both; or the other way round."""
        other = ColumnUse.VALUES if self.main is ColumnUse.EVENTS else ColumnUse.EVENTS
        sample = self.fair_sample and self.fair_sample.other_form
        return replace(self, main=other, fair_sample=sample) if other in self.cuts else None

    @property
    def description(self) -> Column:
        return self.values.description

    @property
    def descriptions(self) -> Sequence[str]:
        return self.description.texts

    @cached_property
    def heading(self) -> str:
        return " ".join(self.descriptions)

    @property
    def heading_info(self) -> Description:
        """What the headings of the fair sample say, taken together."""
        return describe(self.sample.heading)

    @property
    def of_wives(self) -> bool:
        cuts = (self.sample.values, self.sample.exposure)
        return any(describe(text).of_wives for cut in cuts if cut for text in cut.description.texts)

    @property
    def above(self) -> Description:
        """What the title and the heading of the ages say."""
        return describe(f"{self.title} {self.context.age_heading}")

    @property
    def title(self) -> str:
        return " ".join(self.context.titles)

    @property
    def remarks(self) -> str:
        return " ".join(self.context.remarks)

    @cached_property
    def scale_of_title(self) -> int:
        """The scale that a title gives to all the counts, which is 1 if a heading has its own."""
        if any(describe(x).scale > 1 for cut in self.cuts.values() for x in cut.description.texts):
            return 1
        line = max(self.context.titles, key=scale_of_title, default="")
        heading_info = describe(self.title)
        of_women = heading_info.mentions(Measure.EXPOSURE) or heading_info.may_be_exposure
        is_about_one_count = heading_info.mentions(Measure.EVENTS) != of_women
        return 1 if is_about_one_count and self.exposure is not None else scale_of_title(line)

    @property
    def are_surely_rates(self) -> bool:
        """Whether the figures are yearly rates whatever their sum.

        Those of an array are, and so are rates per woman under the heading that our results have.
        """
        if self.exposure is not None:
            return False
        are_per_woman = all(part.values.max() <= 1 for part in self.sample_parts)
        is_our_own = are_per_woman and list(self.descriptions) == ["rate"]
        return is_our_own or not self.context.column_names

    def is_stated(self, *names: str) -> bool:
        """Tell whether the user has given any of these options."""
        return any(self.options.get(name) is not None for name in names)

    def naming(self, meaning: str, use: ColumnUse) -> list[WayForward]:
        """Offer to name the figures of one use, if the source has names for them."""
        terms = self.context.terms.get(use)
        return [WayForward({use.keyword: terms}, meaning)] if terms else []

    def status_of(self, label: str) -> Status | None:
        return status_of(label, self.context.subject.never_married)

    @property
    def labels(self) -> list[Label]:
        return self.values.pieces[0].labels

    @cached_property
    def sample_parts(self) -> list[Observed]:
        """The sound populations of the fair sample, in the source's unit."""
        return self.sample.figures().parts

    @property
    def highest_total(self) -> float:
        """The highest total of the fair sample, in the source's unit."""
        return max((part.total.max() for part in self.sample_parts), default=0)

    def _read(
        self,
        cut: PopulationCells,
        notation: Notation,
        exact: bool,
        counted: bool,
        exposure: Figures | None = None,
    ) -> Figures:
        def grouping(labels: Sequence[Label], present: Sequence[bool]) -> Groups:
            if exact:
                return exact_ages(labels)
            return age_groups(labels, self.options.get("width"), present, self.context.bare_ages)

        scales = self._scales(cut) if counted else np.ones(len(cut.ids))
        are_rates = cut is self.values and self.context.subject.is_fertility
        bases = [1 if are_rates else _base_of_parities(text) for text in cut.description.texts]
        scales = scales / np.array(bases)[cut.description.codes]
        found = read_figures(cut, grouping, notation, scales, exposure)
        for sons in cut.sons:
            add(found, read_figures(sons, grouping, notation, scales, exposure))
        return found

    def _scales(self, cut: PopulationCells) -> Floats:
        """Return the factor by which each population's counts are multiplied.

        Counts may be in thousands by their own heading, or by a title that is about them all.
        """
        own = np.array([describe(text).scale for text in cut.description.texts], float)
        return own[cut.description.codes] * self.scale_of_title

    def _owner_of(self, cut: PopulationCells | None) -> Source:
        """Return the source that has some cells, since the women may be in another file."""
        return self.exposure_source if self.exposure_source and cut is self.exposure else self

    def ageless_counts(self, cut: PopulationCells | None, kind: Ageless) -> Floats:
        """Return each population's births or women that have no age, such as their total."""
        owner = self._owner_of(cut)
        each = (cut, *cut.sons) if cut else ()
        scaled = (x.ageless[kind] * owner._scales(x) for x in each if kind in x.ageless)
        return sum(scaled, np.zeros(len(self.values.ids)))

    def note_scales(self) -> None:
        for cut in filter(None, (self.values, self.exposure)):
            owner = self._owner_of(cut)
            if (scale := owner._scales(cut).max()) > 1:
                heading = quoted(cut.description.texts[0])
                note(f"{owner.name}: multiplied the counts under {heading} by {scale:,.0f}")

    def figures(
        self, *, exact: bool = False, has_unit: bool = True, counted: bool = False
    ) -> Figures:
        """Return the numbers and the faults, of which nothing has been said yet.

        `exact` takes the ages as birthdays. Figures without a unit to find, such as parities, do
        not share their per cent signs. Those that have exposure are always `counted`.
        """
        counted = counted or self.exposure is not None
        notation = self.context.count_notation if counted else self.context.notation
        without_unit = notation._replace(signs_are_shared=False)
        owner, exposure = self.exposure_source or self, None
        if self.exposure is not None:
            exposure = owner._read(self.exposure, owner.context.count_notation, exact, True)
        own = notation if has_unit else without_unit
        found = self._read(self.values, own, exact, counted, exposure)
        if exposure is not None:
            divide(found, exposure, "" if owner is self else owner.name)
        wanted = self.context.subject.second_measure
        beside = self.cuts.get(ColumnUse.SECOND_MEASURE)
        if wanted and beside:
            in_thousands = any(describe(text).scale > 1 for text in beside.description.texts)
            second = self._read(beside, without_unit, exact, counted and in_thousands)
            if counted and self.context.subject.takes_parities and self.scale_of_title > 1:
                second.parts = [_scaled_if_counts(x, self.scale_of_title) for x in second.parts]
            absent = f"no {wanted.what} go with these figures"
            join(found, second, lambda a, b: replace(a, second_measure=b), absent)
        return found

    def parse(
        self,
        found: Figures | None = None,
        *,
        exact: bool = False,
        missing_ends: MissingEnds = warn_of_short_populations,
        may_be_reached: bool = False,
    ) -> Batch:
        """Make a batch of the figures, and report their faults.

        The ages `may_be_reached` during the year only if the caller will convert them.
        """
        if not exact:
            self._check_the_ages()
        found = found or self.figures(exact=exact)
        selected = self.options.get("select") is not None
        batch = Batch(self.name, self.values.ids, self.key_columns, selected=selected)
        if found.empty and not (found.parts or found.errors):
            first = min(found.empty)
            raise InputError(f"{batch.where(first)}: there are {self._lacking(first)}")
        batch.settle(found.parts, found.errors)
        if not may_be_reached:
            cause = "the ages are those reached during the year, and this needs completed years"
            reached = np.flatnonzero(are_reached(batch.ids, self.above)).tolist()
            batch.leave_out(dict.fromkeys(reached, cause))
        self._remark_on_figures(batch, found)
        missing_ends(batch, {i: x for i, x in found.shortened.items() if i not in found.errors})
        return batch

    def account_for(self, found: Figures) -> None:
        """Enter in the account the age groups that gave way to others."""
        account, grid = self.context.account, self.values.grid
        for piece in found.covered if account else ():
            assert account is not None
            if self.values.age_column is None:
                account.columns |= dict.fromkeys(
                    piece.columns.ravel().tolist(), Judgement.of(COVERED_GROUP)
                )
            else:
                account.add_rows(Judgement.of(COVERED_GROUP), grid.rows[piece.rows.ravel()])

    def _lacking(self, population: int) -> str:
        """Name what is empty, since a population may have figures of another kind."""
        heading = self.description.text(population)
        return f"no figures under {quoted(heading)}" if heading else "no figures under the ages"

    def _remark_on_figures(self, batch: Batch, found: Figures) -> None:
        if empty := set(found.empty) - self.known_to_be_empty:
            first = min(empty)
            note(
                f"{self.name}: left out {len(empty):,} with {self._lacking(first)}, such as "
                f"{batch.name(first)}"
            )
        covered = [label.text for piece in found.covered for label in piece.labels]
        if covered:
            some = some_of(list(dict.fromkeys(covered)), 8)
            note(f"{self.name}: left out ages that other groups cover: {some}")
        if found.flagged:
            note(f"{self.name}: read {found.flagged:,} figure(s) without the flag beside them")

    def _refuse_positions_as_ages(self) -> None:
        """Refuse ages that may only be the numbers of the rows or columns.

        Rows and columns are numbered from 0 or from 1, and so may ages be.
        """
        texts = [re.sub("^[VX]", "", label.text) for label in self.labels]
        is_stated = self.is_stated("age_column", "ages")
        if is_stated or describe(self.context.age_heading).is_age:
            return
        if texts in ([str(first + i) for i in range(len(texts))] for first in (0, 1)):
            raise InputError(
                f"{self.name}: the numbers {texts[0]} to {texts[-1]} may be ages, or may only "
                "count the rows or the columns. Put the ages in a column headed 'age'"
            )

    def _check_the_ages(self) -> None:
        self._refuse_positions_as_ages()
        bare = [x.age.start for x in self.labels if x.age and not x.age.width]
        if are_whole_midpoints(bare) and self.is_stated("width"):
            note(f"{self.name}: with --width, ages such as 17 begin their groups")
        elif are_whole_midpoints(bare):
            note(f"{self.name}: took ages such as 17 for the middles of 15-19 and so on")
        for text in (label.text for label in self.labels):
            if re.fullmatch(r"\([1-9][05](\.0*)?, ?\d[05](\.0*)?]", text):
                raise InputError(
                    f"{self.name}: ages in whole years that are cut as {text} begin a year later "
                    "than ages that are exact. Cut them with right=FALSE, or label them like 15-19"
                )


def announce(source: Source, batch: Batch, unit: str, more_options: str = "") -> None:
    """Say how the source was understood."""
    widths = Counter(w for part in batch.parts for w in set(part.width.tolist()))
    names = {0: "exact ages", 1: "single years (width 1)", 5: "five-year groups (width 5)"}
    kinds = " and ".join(names.get(w, f"groups of width {w}") for w in sorted(widths))
    first = min((int(part.start[0]), int(part.end[0])) for part in batch.parts)
    last = max((int(part.start[-1]), int(part.end[-1])) for part in batch.parts)
    count = "1 population" if len(batch) == 1 else f"{len(batch):,} populations"
    note(
        f"{batch.source}: {count}; {kinds} from {group_label(*first)} to {group_label(*last)}; "
        f"unit: {unit}"
    )
    if source.context.layout and layout_is_wanted.get():
        note_as_it_is(f"layout: {as_arguments(f'{source.context.layout} {more_options}'.rstrip())}")
