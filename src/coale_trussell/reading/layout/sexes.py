"""Births, or children ever born, that are split into boys and girls."""

from dataclasses import replace

from ..options import ReadOptions
from ..tidy.selection import is_asked_for
from ..words.description import Sex, without_sex
from ..words.vocabulary import NOT_STATED
from .profiles import profile_of
from .table import Table
from .uses import ColumnUse, Layout

MOST_APART = 1.5  # years between the mean ages; births by age of father are about 3 years later


def with_the_sexes_together(table: Table, layout: Layout, options: ReadOptions) -> Layout:
    """Mark the boys to be added to the girls, where a use has just those two."""
    uses, sons = dict(layout.uses), {}
    for use, every in layout.read.items():
        unknown = [one for one in every if NOT_STATED.is_in(one.text)]
        figures = [one for one in every if one not in unknown]
        by_sex = {one.heading_info.sex_of_child or one.heading_info.sex: one for one in figures}
        if len(figures) != 2 or by_sex.keys() != {Sex.WOMEN, Sex.MEN}:
            continue
        girls, boys = by_sex[Sex.WOMEN], by_sex[Sex.MEN]
        if not (
            boys.heading_info.sex_of_child and (use is ColumnUse.EVENTS or boys.heading_info.parity)
        ):
            continue
        ages = [profile_of(table, one, layout.measure).mean_age for one in figures]
        are_alike = without_sex(girls.text) == without_sex(boys.text)
        is_chosen = any(is_asked_for(one.text, options.get("select")) for one in figures)
        share_women = len(uses.get(ColumnUse.EXPOSURE, ())) < 2
        if are_alike and share_women and abs(ages[0] - ages[1]) < MOST_APART and not is_chosen:
            uses[use], sons[use] = [girls], [boys, *unknown]
    return replace(layout, uses=uses, sons=sons)
