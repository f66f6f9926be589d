"""Telling the tables of women that other commands read from tables of rates or of parities."""

from ...messages.advice import way
from ...messages.errors import InputError
from ...observed.parity_counts import MOST_CHILDREN
from ..checks.units import HIGHEST_RATE
from ..options import ReadOptions
from ..reader import source_of, tidy_table
from ..sources.sheet import Sheet
from ..tidy.cross import are_statuses, has_classes
from ..tidy.melt import Tidy
from ..tidy.parts import HIGHEST_PER_THOUSAND, Part, columns_of_labels, parts_by_heading, terms_for
from ..tidy.source import Source
from ..tidy.subject import Subject, Use
from ..words.description import Measure, describe
from ..words.numbers import is_missing
from ..words.parity_classes import Kind, kind_under, sure_kind_under

_LOOKED_AT = 60  # headings


class TableOfWomen(InputError):
    """The refusal of a table that `mean-parities` reads. Another command may pass `sheet` to it."""

    def __init__(self, sheet: Sheet, has_births: bool) -> None:
        super().__init__(
            f"{sheet.name}: these are numbers of women by their children ever born, or by whether "
            "those are stated; `mean-parities` turns such a table into average parities"
        )
        self.sheet, self.has_births = sheet, has_births

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        """Pass between processes as a plain refusal, since an open sheet cannot."""
        return InputError, self.args


def _refuse_women_by_parity(
    tidy: Tidy, parts: list[Part], sheet: Sheet, needs_parities: bool
) -> None:
    """Name `mean-parities`, unless the table also has what this command needs."""
    kinds = {part: kind_under(part.name) for part in parts if not is_missing(part.name)}
    has_births = Kind.BIRTHS in kinds.values()
    in_rows = (
        has_classes(x.texts)
        for name, x in columns_of_labels(tidy).items()
        if describe(name).of_children
    )
    is_by_class = has_classes(tidy.headings[:_LOOKED_AT]) or any(in_rows)
    if is_by_class and (needs_parities or not has_births):
        has_women = any(
            kinds[x] in (Kind.WOMEN, Kind.EVER_MARRIED) or x.says.may_be_a_count for x in kinds
        )
        highest_rate = HIGHEST_RATE if has_women else HIGHEST_PER_THOUSAND
        if max(part.profile.peak for part in parts) > highest_rate:
            raise TableOfWomen(sheet, has_births)
    children = [x for x in kinds if kinds[x] is Kind.CHILDREN and x.profile.peak > MOST_CHILDREN]
    answers = [part.name for part in kinds if kinds[part] in (Kind.NOT_STATED, Kind.STATED)]
    if needs_parities and children and answers and Kind.MEAN not in kinds.values():
        if any(map(sure_kind_under, answers)):
            raise TableOfWomen(sheet, has_births)
        raise InputError(
            f"{sheet.name}: {answers[0]!r} may count women whose parity is not stated, by whom the "
            "children must not be divided. If so, use `mean-parities` first",
            way("if it does not", parity_column=terms_for(children[:1])),
        )


def open_rates(data: object, options: ReadOptions, subject: Subject) -> Source:
    """Open a source of rates or of parities, and refuse it if it only counts women."""
    tidy = tidy_table(data, options, subject)
    second = subject.second_measure
    terms = subject.terms(options)
    has_them_beside = second is not None and second.keyword == "parity_column"
    is_stated = (
        terms[Use.SECOND_MEASURE] if has_them_beside else terms[Use.VALUES] + terms[Use.EVENTS]
    )
    parts = parts_by_heading(tidy)[:_LOOKED_AT] if tidy.context.table else []
    has_rates = any(x.says.measure is Measure.RATE and not x.says.may_be_a_count for x in parts)
    if tidy.context.table and not (is_stated or has_rates):
        needs_parities = has_them_beside or not subject.is_fertility
        _refuse_women_by_parity(tidy, parts, tidy.context.table.account.sheet, needs_parities)
        each = tidy.headings, *(x.texts for x in columns_of_labels(tidy).values())
        statuses = [describe(label) for labels in filter(are_statuses, each) for label in labels]
        labels = (*statuses, *(part.says for part in parts))
        is_labelled = any(says.mentions(Measure.RATE, Measure.EVENTS) for says in labels)
        is_said = is_labelled or tidy.context.is_stated("unit", "per")
        if statuses and not (is_said or needs_parities or all(x.profile.falls for x in parts)):
            raise InputError(
                f"{tidy.context.name}: these are women by marital status, and not fertility rates; "
                "`nuptiality` reads such a table"
            )
    return source_of(tidy, subject)
