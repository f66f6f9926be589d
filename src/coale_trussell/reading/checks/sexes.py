"""Refusing figures that count only some of the children, or that are not of all the women."""

from collections.abc import Sequence

import numpy as np

from ...array_types import Floats
from ...messages.advice import WayForward
from ...messages.errors import InputError
from ...observed.batch import Batch
from ..layout.account import quoted
from ..tidy.melt import Context, Tidy
from ..tidy.selection import is_asked_for
from ..tidy.source import Source
from ..tidy.subject import Use
from ..words import vocabulary as v
from ..words.description import Measure, Sex, describe
from ..words.marital_status import Status

_HAVE_MARRIED = (Status.EVER_MARRIED, Status.MARRIED)


def _only_sex_in(line: str) -> Sex | None:
    """Tell "Male births" and "Note: girls only" from "Girls' education survey"."""
    says = describe(line)
    is_of_the_figures = says.mentions(Measure.RATE, Measure.EVENTS) or v.ONLY.is_in(line)
    return says.sex_of_child if is_of_the_figures and (v.DAUGHTERS | v.SONS).is_in(line) else None


def check_sex_of_births(source: Source, batch: Batch, totals: Floats) -> None:
    """Refuse births that seem to be only daughters or only sons, unless the user has named them."""
    context, text = source.context, source.values.text
    is_selected = any(is_asked_for(x, source.options.get("select")) for x in source.texts)
    if is_selected or context.is_stated("births_column", "value_column"):
        return
    line = next(filter(_only_sex_in, (*context.titles, *context.remarks)), "")
    sexes = text.map(lambda x: describe(x).sex_of_child or _only_sex_in(line))
    for name in filter(v.SEX.is_in, batch.ids.columns if source.exposure else ()):
        own = np.array([describe(f"births {x}").sex_of_child for x in batch.ids[name]])
        if Sex.MEN in own[totals > 0] or (v.BORN_ALIVE | v.BIRTHS).is_in(name):
            sexes = own
    for i in np.flatnonzero(sexes.astype(bool) & (totals > 0)).tolist():
        batch.refuse(
            [i],
            f"only {'daughters' if sexes[i] is Sex.WOMEN else 'sons'} seem to be counted under "
            f"{line or text.text(i)!r}, so their total, {totals[i]:.3g}, is not total fertility. "
            "Give the births of both sexes; `stable` takes daughters",
            *source.naming("to read these figures as they are", source.main),
        )


def check_title_of_parities(context: Context, *ways_forward: WayForward) -> None:
    """Refuse a table whose title is of sons or of surviving children, and not of all ever born.

    A heading that says "ever born" or the like overrules the title.
    """
    if any(map(v.SO_FAR_BORN.is_in, context.names)):
        return
    title = context.title
    are_others = v.OTHER_CHILDREN.is_in(title) and not v.SO_FAR_BORN.is_in(title)
    if are_others or (v.CHILDREN_OF_ONE_SEX.is_in(title) and describe(title).sex_of_child):
        raise InputError(
            f"{context.name}: the table does not seem to count all the children ever born, "
            f"because of {quoted(title)}",
            *ways_forward,
        )


def check_what_parities_count(source: Source, use: Use = Use.SECOND_MEASURE) -> None:
    """Refuse parities that are labelled as of only some children, or of only some women.

    They are the figures of this `use`.
    """
    after_all = source.naming("if these are all the children ever born, of all women", use)
    check_title_of_parities(source.context, *after_all)
    for text in source.series[use].text.texts:
        says = describe(text)
        is_of_wives = says.status in _HAVE_MARRIED and (v.FOR_EACH | v.AVERAGE).is_in(text)
        if says.parity and says.sex_of_child:
            fault = "to count one sex only"
        elif says.of_children and not says.parity and v.NOT_EVER_BORN.is_in(text):
            fault = "to count only some of the children"
        elif is_of_wives or v.PER_MOTHER.is_in(text):
            fault = "to leave out the childless or the never-married"
        else:
            continue
        raise InputError(
            f"{source.name}: {text!r} seems {fault}. Give all the children ever born",
            *after_all,
        )


def check_sex_of_life_table(source: Source) -> None:
    """Refuse a life table that is labelled as of men or of both sexes."""
    headings = source.series[Use.SECOND_MEASURE].text.texts
    if wrong := [x for x in headings if describe(x).sex in (Sex.MEN, Sex.BOTH)]:
        raise InputError(
            f"{source.name}: {wrong[0]!r} does not seem to be the life table of women alone",
            *source.naming("to use it all the same", Use.SECOND_MEASURE),
        )


def check_sex_of_exposure(source: Source, women: Tidy, batch: Batch, totals: Floats) -> None:
    """Refuse exposure whose label, title or column of sex says that it is not of women alone."""
    has_men = any(describe(name).sex is Sex.MEN for name in women.context.names)
    is_of_both = any(describe(line).sex is Sex.BOTH for line in women.context.titles)

    def is_not_of_women(text: str, is_a_total_of_both: bool = has_men) -> bool:
        says = describe(text)
        is_a_total = bool(says.total) and not says.sex
        return says.sex in (Sex.MEN, Sex.BOTH) or (is_a_total and is_a_total_of_both)

    is_unsaid = women.text.map(lambda text: describe(text).sex is None)
    is_wrong = women.text.map(is_not_of_women) | (is_unsaid & is_of_both)
    is_wrong &= not source.context.is_stated("exposure_column")
    may_be_women = (is_wrong & is_unsaid).any()
    after_all = source.naming("if they are women after all", Use.EXPOSURE) if may_be_women else []
    for name, cells in batch.ids.items():
        labels = cells.unique()
        is_of_sexes = v.SEX.is_in(str(name))
        have_sexes = (x[1:] and (describe(x).sex or describe(x).total) for x in labels)
        if is_of_sexes or (len(labels) < 5 and all(have_sexes)):
            others = [label for label in labels if is_not_of_women(label, is_of_sexes)]
            is_wrong |= is_unsaid & cells.isin(others).to_numpy()
    batch.refuse(
        np.flatnonzero(is_wrong & (totals > 0)).tolist(),
        "the exposure is labelled as of men or of both sexes, and fertility rates need that of "
        "women alone. Put the women's exposure in the rows of the births, or name it with "
        "--exposure-column or --exposure-file",
        *after_all,
    )


def refuse_only_ever_married(context: Context, headings: Sequence[str]) -> None:
    """Refuse a source whose headings, titles or notes say that all its women have married.

    Women beside a further column of the ever-married are all women.
    """
    others = (describe(name) for name in context.names if name not in headings and headings)
    has_both = any(
        x.status is Status.EVER_MARRIED and x.measure is Measure.EXPOSURE for x in others
    )
    if has_both or Status.ANY in {describe(text).status for text in headings}:
        return
    notes = (x for x in context.remarks if describe(x).status is Status.EVER_MARRIED)
    texts = (*headings, *context.titles, *notes)
    if text := next((x for x in texts if describe(x).status in _HAVE_MARRIED), None):
        raise InputError(
            f"{context.name}: the women seem to be only those who have married, as {quoted(text)} "
            "says, and results per ever-married woman are not those of all women. Give all the "
            "women, in a column headed 'All women'"
        )
