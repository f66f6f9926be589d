"""Cutting out the figures of each use, so that they belong to the same populations."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ...advice import WayForward, keyword_of
from ...common import InputError, note, some_of, warn_of_skipped
from ..layout.ageless import ageless_counts
from ..layout.cut import PopulationCells
from ..layout.pairs import are_repeats, partners_by_words
from ..layout.series import Populations, cut_out, series_of
from ..layout.subject import ReadSpec
from ..layout.table import Table
from ..layout.uses import ColumnUse, Layout
from ..options import ReadOptions
from ..sources.grid import Column
from ..words.ages import besides_the_age
from ..words.description import Measure, describe, without_sex
from .exposure import partners


class Cutter:
    """Cuts out the cells of each population.

    `series` has the populations that a layout finds in a table, for each use.
    """

    def __init__(
        self,
        table: Table,
        layout: Layout,
        subject: ReadSpec,
        options: ReadOptions,
        decimal: str | None,
    ) -> None:
        self.table, self.layout, self.subject = table, layout, subject
        self.decimal = decimal  # of the counts
        self.is_exposure_stated = options.get("exposure_column") is not None
        self.series = {use: series_of(table, layout, use) for use in layout.uses}

    def _headings(self, series: Populations) -> Column:
        return Column.of_texts(series.part, [self.table.meaning(part[0]) for part in series.parts])

    def description(self, series: Populations) -> Column:
        """Return each population's heading, and the labels that add to it, as "Indicator" does."""
        table, subject, ids = self.table, self.subject, set(self.layout.ids)
        text = self._headings(series)
        silent = all(subject.measure_of(x) in (Measure.UNSAID, Measure.VALUE) for x in text.texts)
        telling_nothing = {Measure.UNSAID, Measure.EXPOSURE, Measure.SUMMARY, Measure.ERROR}

        def adds_to_it(i: int) -> bool:
            heading_info = describe(table.names[i])
            if i == self.layout.measure or heading_info.names_measures:
                return silent or heading_info.is_a_unit
            labels = series.cells(i).texts if silent and i in ids else [""]
            return not set(subject.measures_of_labels(labels)) & telling_nothing

        of_figures = {i for some in self.series.values() for part in some.parts for i in part}
        for i in range(len(table.names)):
            if i != table.age_column and i not in of_figures and adds_to_it(i):
                text = text.followed_by(series.cells(i))
        if table.age_column is not None and silent:
            stems = list(map(besides_the_age, table.labels))
            text = text.followed_by(Column.of_texts(table.label_of[series.first_rows], stems))
        return text.as_text()

    def _identifiers(
        self, series: Populations, use: ColumnUse, keys: Sequence[object] = ()
    ) -> pd.DataFrame:
        """Return the identifiers of the populations of one use.

        `keys` has one for each heading of this use, and takes the place of the heading.
        """
        ids, measure = series.identifiers(), self.layout.measure
        ids = ids.drop(
            columns=[] if measure is None else self.table.names[measure], errors="ignore"
        )
        if keys:
            places = series.part
            if measure is not None:
                labels, texts = series.cells(measure), [one.text for one in self.layout.uses[use]]
                places = np.array(list(map(texts.index, labels.texts)))[labels.codes]
            ids = ids.drop(columns="column" if measure is None else [], errors="ignore")
            ids["heading"] = np.array(list(map(str, keys)))[places]
        return ids

    def _keys_of_pairs(self, use: ColumnUse) -> tuple[Sequence[object], Sequence[object]]:
        """Return a key for each heading of the main use, and for each of this one.

        They pair births_1990 with exposure_1990, and marital births with wives. If the words do
        not, repeated headings and the columns that the user has named are paired in their order.
        """
        main, figures = self.layout.uses[self.layout.main], self.layout.uses[use]
        if len(figures) == 1:
            return (), ()
        if are_repeats(main) and are_repeats(figures) and len(main) == len(figures):
            return range(len(main)), range(len(main))
        if places := partners_by_words(main, figures):
            return places, range(len(figures))
        wanted, meanings = ([one.heading_info.whose for one in some] for some in (main, figures))
        are_rivals = use is ColumnUse.SECOND_MEASURE and len(figures) > len(main)
        are_distinct = len(set(meanings)) == len(meanings)
        are_named = use is ColumnUse.EXPOSURE and self.is_exposure_stated
        if (
            are_named
            and len(figures) == len(main)
            and not (are_distinct and set(wanted) == set(meanings))
        ):
            return range(len(main)), range(len(main))
        if are_distinct and not (are_rivals or set(wanted).isdisjoint(meanings)):
            return wanted, meanings
        first, second = sorted(figures, key=lambda one: -meanings.count(one.heading_info.whose))[:2]
        both = f"{self.table.source}: {first.text!r} and {second.text!r} could both be the"
        beside = self.subject.second_measure if use is ColumnUse.SECOND_MEASURE else None
        keyword = keyword_of(beside.option) if beside else use.keyword
        ways = [
            WayForward({keyword: self.layout.terms(self.table, [one])}, f"if {one.text!r} are")
            for one in figures
        ]
        if beside:
            raise InputError(f"{both} {beside.what}", *ways)
        if len(main) > 1:
            each = {self.layout.main: main, use: figures}
            paired = self.layout.way_to_read(self.table, "if they pair up in this order", each)
            raise InputError(
                f"{both} exposure of {main[0].text!r}. Give --births-column the columns of births, "
                "and --exposure-column the women of each, in the same order",
                *[paired] * (len(main) == len(figures)),
            )
        raise InputError(
            f"{both} exposure. If they are the women at the two ends of a period, add a column of "
            "their mean, name that, and give --years",
            *ways,
        )

    def _cut(self, series: Populations, use: ColumnUse) -> PopulationCells:
        cut = cut_out(series, self.description(series))
        are_counts = use in (ColumnUse.EVENTS, ColumnUse.EXPOSURE) or self.subject.is_exposure
        if are_counts and len(series) and not self.subject.of_marriages:
            cut.ageless = ageless_counts(series, self.layout.measure, self.decimal)
        return cut

    def _cut_to_match(
        self,
        series: Populations,
        values: PopulationCells,
        use: ColumnUse,
        others: Populations | None = None,
    ) -> PopulationCells:
        others, (our_keys, their_keys) = others or self.series[use], self._keys_of_pairs(use)
        ours = self._identifiers(series, self.layout.main, our_keys)
        theirs = self._identifiers(others, use, their_keys)
        partner = partners(ours, theirs, self.table.source)
        needed = np.isin(np.arange(len(others)), partner)
        place = np.append(needed.cumsum() - 1, -1)[partner].tolist()
        needed[0] |= not needed.any()  # so that there is a description to take
        others = others.take(needed)
        return self._cut(others, use).renumbered(values.ids, place)

    def cuts(self, series: Populations) -> dict[ColumnUse, PopulationCells]:
        """Cut out the cells of each use.

        `series` are some of the populations of the main use.
        """
        main = self.layout.main
        values = self._cut(series, main)
        cuts = {main: values}
        for use in (use for use in self.layout.read if use is not main):
            cuts[use] = self._cut_to_match(series, values, use)
        for use, added in self.layout.sons.items():
            each = (
                series_of(self.table, replace(self.layout, uses={use: [x]}), use) for x in added
            )
            sons = [self._cut_to_match(series, values, use, own) for own in each]
            headings = cuts[use].description
            both = Column.of_texts(headings.codes, list(map(without_sex, headings.texts)))
            cuts[use] = replace(cuts[use], description=both, sons=sons)
        other_form = [use for use in self.series if use not in cuts]
        if other_form and len(self.series[other_form[0]].parts) == len(series.parts):
            with suppress(InputError):  # they do not pair up, so they are not the same rates
                cuts |= {use: self._cut_to_match(series, values, use) for use in other_form}
        return cuts

    def _found_only_for(self, use: ColumnUse, keys: list[str]) -> list[str]:
        """Name the populations that have rows of this use, and none of the main one."""
        ours = set(self.series[self.layout.main].identifiers()[keys].itertuples(index=False))
        theirs = self.series[use].identifiers().reindex(columns=keys, fill_value="")
        return [" ".join(x) for x in theirs.itertuples(index=False) if x not in ours]

    def report_populations_in_the_other_form(self, keys: list[str]) -> None:
        """Report the populations that have only a measure which is not read.

        Where measures are rows, a population may have no rows at all of the one that is read.
        """
        use = ColumnUse.VALUES if self.layout.main is ColumnUse.EVENTS else ColumnUse.EVENTS
        if self.layout.measure is None or use not in self.series or len(self.series[use].parts) > 1:
            return
        if lacking := self._found_only_for(use, keys):
            warn_of_skipped(
                f"{self.table.source}: left out {some_of(lacking, 3, '; ')}, with no rows of the "
                f"measure that is being read; name the measure that is given with {use.value}"
            )

    def note_populations_with_only_the_second_measure(self) -> None:
        beside, main = self.subject.second_measure, self.series[self.layout.main]
        if self.layout.measure is None or not beside or ColumnUse.SECOND_MEASURE not in self.series:
            return
        theirs = self._identifiers(self.series[ColumnUse.SECOND_MEASURE], ColumnUse.SECOND_MEASURE)
        keys = [name for name in theirs.columns if name in main.ids and theirs[name].nunique() > 1]
        if lacking := self._found_only_for(ColumnUse.SECOND_MEASURE, keys):
            note(
                f"{self.table.source}: left out {some_of(lacking, 3, '; ')}, with rows of "
                f"{beside.what} but no rows of rates or births"
            )
