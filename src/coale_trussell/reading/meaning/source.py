"""The cells of the selected populations, with everything that the source says about them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...advice import as_arguments
from ...common import Floats, InputError, layout_is_wanted, note, note_as_it_is, some_of, warn
from ...observed.ages import Groups, Label, age_groups, are_whole_midpoints, exact_ages, group_label
from ...observed.batch import Batch
from ...observed.outliers import warn_of_early_ends
from ...observed.parity_counts import MOST_CHILDREN
from ...observed.populations import Observed
from ..layout.account import Account
from ..layout.cut import PopulationCells
from ..layout.own_totals import OwnTotal
from ..layout.roles import Judgement, Role, RoleRule, quoted
from ..layout.statuses import status_of
from ..layout.subject import FERTILITY, ReadSpec
from ..layout.uses import ColumnGroup, ColumnUse
from ..options import ReadOptions
from ..sources.grid import Column
from ..subjects.status_sums import Status
from ..words.description import Description, Measure, classify_heading
from ..words.titles import scale_of_title
from .exposure import add, divide, join
from .figures import Figures, Notation, read_figures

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
    layout
        The options that would state the layout.
    bare_ages
        All the ages that are written as bare numbers, whose spacing gives their width.
    is_one_column
        Whether all the figures stand in one column of a table.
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
    layout: str = ""
    bare_ages: Sequence[float] = ()
    is_one_column: bool = False
    unused_exposure: Sequence[ColumnGroup] = ()
    subject: ReadSpec = FERTILITY
    column_of_classes: str = ""
    account: Account | None = None


def warn_of_missing_ends(batch: Batch, shortened: dict[int, str]) -> None:
    if shortened:
        batch.warn(
            shortened,
            f"values are missing at the youngest or oldest ages ({shortened[min(shortened)]}); "
            "those ages are left out, not taken as zero",
        )


def warn_of_short_populations(batch: Batch, shortened: dict[int, str]) -> None:
    warn_of_missing_ends(batch, shortened)
    warn_of_early_ends(batch, set(shortened))


def _base_of_parities(heading: str) -> int:
    """Return 1,000 for "children ever born per 1,000 women"."""
    heading_info = classify_heading(heading)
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
    only_ever_married
        Whether it says that its women are only those who have married.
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
    only_ever_married: bool = False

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
        return classify_heading(self.sample.heading)

    @property
    def of_wives(self) -> bool:
        cuts = (self.sample.values, self.sample.exposure)
        return any(
            classify_heading(text).of_wives for cut in cuts if cut for text in cut.description.texts
        )

    @property
    def above(self) -> Description:
        """What the title and the heading of the ages say."""
        return classify_heading(f"{self.title} {self.context.age_heading}")

    @property
    def title(self) -> str:
        return " ".join(self.context.titles)

    @property
    def remarks(self) -> str:
        return " ".join(self.context.remarks)

    @cached_property
    def scale_of_title(self) -> int:
        """The scale that a title gives to all the counts, which is 1 if a heading has its own."""
        if any(
            classify_heading(x).scale > 1
            for cut in self.cuts.values()
            for x in cut.description.texts
        ):
            return 1
        line = max(self.context.titles, key=scale_of_title, default="")
        heading_info = classify_heading(self.title)
        of_women = heading_info.mentions(Measure.EXPOSURE) or heading_info.may_be_exposure
        is_about_one_count = heading_info.mentions(Measure.EVENTS) != of_women
        return 1 if is_about_one_count and self.exposure is not None else scale_of_title(line)

    def status_of(self, label: str) -> Status | None:
        return status_of(label, self.context.subject.never_married)

    @property
    def labels(self) -> list[Label]:
        return self.values.pieces[0].labels

    @cached_property
    def sample_parts(self) -> list[Observed]:
        """The sound populations of the fair sample, in the source's unit."""
        return self.sample.figures().parts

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
        if cut.sons is not None:
            add(found, read_figures(cut.sons, grouping, notation, scales, exposure))
        return found

    def _scales(self, cut: PopulationCells) -> Floats:
        """Return the factor by which each population's counts are multiplied.

        Counts may be in thousands by their own heading, or by a title that is about them all.
        """
        own = np.array([classify_heading(text).scale for text in cut.description.texts], float)
        return own[cut.description.codes] * self.scale_of_title

    def note_scales(self) -> None:
        for cut in filter(None, (self.values, self.exposure)):
            owner = self.exposure_source if self.exposure_source and cut is self.exposure else self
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
            in_thousands = any(
                classify_heading(text).scale > 1 for text in beside.description.texts
            )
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
    ) -> Batch:
        """Make a batch of the figures, and report their faults."""
        found = found or self.figures(exact=exact)
        selected = self.options.get("select") is not None
        batch = Batch(self.name, self.values.ids, self.key_columns, selected=selected)
        if found.empty and not (found.parts or found.errors):
            first = min(found.empty)
            raise InputError(f"{batch.where(first)}: there are {self._lacking(first)}")
        batch.settle(found.parts, found.errors)
        self._remark_on_figures(batch, found)
        missing_ends(batch, {i: x for i, x in found.shortened.items() if i not in found.errors})
        if not exact:
            self._remark_on_ages(batch)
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
        covered = [text for text in covered if text not in found.not_covered.values()]
        doubt = (
            "left out the figure at age {!r}, which overlaps other groups but does not agree with "
            "them; if it is a group of its own, write its ages like 15-19 or 45+"
        )
        batch.warn_of_the_first({i: doubt.format(x) for i, x in found.not_covered.items()})
        if covered:
            some = some_of(list(dict.fromkeys(covered)), 8)
            note(f"{self.name}: left out ages that other groups cover: {some}")
        if found.flagged:
            note(f"{self.name}: read {found.flagged:,} figure(s) without the flag beside them")
        batch.warn(
            set(found.partly_signed) - found.errors.keys(),
            "only some of the figures have a per cent sign, and the others are taken as per cents "
            "too; if they are fractions, write them all in the same way",
        )

    def _warn_of_positions_as_ages(self) -> None:
        """Warn of ages that may only be the numbers of the rows or columns.

        Rows and columns are numbered from 0 or from 1, and so may ages be.
        """
        texts = [re.sub("^[VX]", "", label.text) for label in self.labels]
        is_stated = self.options.get("age_column") or self.options.get("ages") is not None
        if is_stated or classify_heading(self.context.age_heading).is_age:
            return
        if texts in ([str(first + i) for i in range(len(texts))] for first in (0, 1)):
            warn(
                f"{self.name}: the numbers {texts[0]} to {texts[-1]} are taken for ages, but they "
                "may only count the rows or the columns. If they do, every age may be wrong; add "
                "the ages under a heading 'age'"
            )

    def _remark_on_ages(self, batch: Batch) -> None:
        self._warn_of_positions_as_ages()
        if are_whole_midpoints([x.age.start for x in self.labels if x.age and not x.age.width]):
            if self.options.get("width"):
                warn(
                    f"{self.name}: with --width, ages such as 17 begin their groups; without it "
                    "they are the middles of groups such as 15-19"
                )
            else:
                note(f"{self.name}: took ages such as 17 for the middles of 15-19 and so on")
        if any(x.text.startswith("(") and x.text.endswith(("0]", "5]")) for x in self.labels):
            warn(
                f"{self.name}: took (15, 20] for ages 15-19. If whole years of age were cut so, "
                "it holds 16-20; cut them with right=False"
            )
        in_heading = self.above.is_age_reached
        reached = np.full(len(batch.ids), in_heading)
        for name in (name for name in batch.ids.columns if classify_heading(name).is_age):
            reached |= [classify_heading(text).is_age_reached for text in batch.ids[name]]
        batch.warn(
            (i for part in batch.parts for i in part.ids.index.tolist() if reached[i]),
            "ages are those reached during the year, which are taken as completed years: "
            "the level is right, but every age in the results is half a year too high",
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
