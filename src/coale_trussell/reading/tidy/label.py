"""Labelling the tidy table: where the measures are named, and the use of each."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain

from ...messages.advice import as_flag
from ...messages.errors import InputError
from ..layout.ages import the_one_column
from ..layout.names import no_such_column
from ..words.description import Measure, describe
from ..words.stray_words import OF_BIRTHS, OF_WOMEN, is_accounted_for, may_not_be
from ..words.topics import words
from .choice import Choice, Uses
from .melt import Tidy
from .pairs import add_the_sexes, settle_the_counts
from .parts import Part, columns_of_labels, names_of, parts_by_heading, parts_by_label, parts_named
from .rivals import settle_the_values
from .subject import Subject, Use


def _stated(parts: list[Part], terms: Mapping[Use, list[str]]) -> tuple[Uses, dict[Use, list[str]]]:
    """Return the parts that the options name for each use, and the terms that name none."""
    stated = defaultdict[Use, list[Part]](list)
    unknown = defaultdict(list)
    for use, own in terms.items():
        for term in own:
            if found := parts_named(term, parts):
                stated[use] = list(dict.fromkeys(stated[use] + found))
            else:
                unknown[use].append(term)
    for part, count in Counter(chain(*stated.values())).most_common(1):
        if count > 1:
            raise InputError(
                f"{part.tidy.context.name}: {part.name!r} would have two uses. "
                "Name it in only one option"
            )
    return dict(stated), dict(unknown)


def _column_with(tidy: Tidy, subject: Subject, labels: Mapping[Use, list[str]]) -> str:
    """Find the identifier that has all the labels which the options name."""
    holders = tidy.ids
    for use, terms in labels.items():
        for term in terms:
            holders = {x: ids for x, ids in holders.items() if words(term) in map(words, ids.texts)}
            if not holders:
                raise no_such_column(as_flag(subject.keyword(use)), term, tidy.context.names)
    doubt = "hold those labels; choose the rows with --select COLUMN=LABEL instead"
    return the_one_column(
        holders, lambda x: (describe(x).names_measures,), doubt, tidy.context.name
    )


def _measures_named(heading: str, labels: Sequence[str], subject: Subject) -> int:
    """Count the measures among a column's labels, or return 0 if they are names of places."""
    says = list(map(describe, labels))
    measures = list(map(subject.measure_of, says))
    in_words = {
        x
        for x, label in zip(measures, labels, strict=True)
        if len(label) > 3 or not label.isascii()
    }
    if in_words <= {Measure.UNSAID} and Measure.RATE not in measures:  # SE and CUM are codes
        return 0
    named = set(measures) - {Measure.UNSAID}
    if Measure.EVENTS in named and any(x.may_be_exposure for x in says):
        return len(named) + 1
    if set(measures) == {Measure.RATE}:  # "ASFR" and "Abortion rate"
        return 2 * (describe(heading).names_measures and len({x.of_fertility for x in says}) > 1)
    if named.isdisjoint({Measure.RATE, Measure.EVENTS, Measure.VALUE}):
        named -= {Measure.ERROR}
    unsaid = measures.count(Measure.UNSAID)
    by_labels = len(named) > 1 and 2 * unsaid <= len(measures)
    by_heading = describe(heading).names_measures and unsaid and named - {Measure.EXPOSURE}
    return len(named) if by_labels or by_heading else 0


def _column_of_measures(tidy: Tidy, choice: Choice) -> str | None:
    """Find an identifier whose labels name what the headings lack, or say what they leave open."""
    second = choice.subject.second_measure
    figures = choice.uses.get(Use.VALUES, [])
    is_open = choice.main is Use.VALUES and all(part.says.is_neutral for part in figures)
    is_open &= not tidy.context.is_stated("id_columns")
    merits = {}
    for name, labels in columns_of_labels(tidy).items():
        is_needed = bool(
            second and Use.SECOND_MEASURE not in choice.uses and second.found_among(labels.texts)
        )
        may_say = is_open and labels.filled.mean() > 0.75  # unlike notes, which may speak of births
        count = _measures_named(name, labels.texts, choice.subject) if may_say else 0
        if count or is_needed:
            merits[name] = is_needed, count, not describe(name).is_a_unit
    columns = {name: tidy.ids[name] for name in merits}
    doubt = "say what each row holds; give --value-column the label of the rows to read"
    return the_one_column(columns, merits.__getitem__, doubt, tidy.context.name) if merits else None


def _refuse_stray_words(choice: Choice) -> None:
    """Refuse a part that has its use from a label with words that are not accounted for.

    Several parts of one use are populations, and rates beside counts confirm them.
    """
    read, subject = choice.read, choice.subject
    asides = (
        x.says.is_about_a_value or x.says.is_a_summary or x.measure is Measure.EXPOSURE
        for x in choice.others
    )
    has_rivals = Use.EXPOSURE in read or not all(asides)
    for use, (part, *more) in read.items():
        meaning, own_words = "the figures to read", subject.own_words
        if use is Use.SECOND_MEASURE and (second := subject.second_measure):
            meaning = f"the {second.what}"
            own_words = second.own_words
        elif choice.uses.keys() >= {Use.VALUES, Use.EVENTS}:
            continue
        elif use is Use.EXPOSURE:
            meaning, own_words = "the women", OF_WOMEN
        elif use is Use.EVENTS and subject.is_fertility and has_rivals:
            meaning, own_words = "the births", OF_BIRTHS
        elif not has_rivals or part.says.of_fertility or part.measure is Measure.UNSAID:
            continue
        others = [x.text for x in chain(*read.values()) if x is not part]
        if not (more or use in choice.stated or is_accounted_for(part.text, own_words, others)):
            cause = may_not_be(part.text, meaning, own_words)
            raise choice.refusal(cause, choice.way("if they are", {use: [part]}))


def _require_the_uses(choice: Choice) -> None:
    second = choice.subject.second_measure
    if second and second.is_required and Use.SECOND_MEASURE not in choice.uses:
        raise choice.refusal(
            f"found no column of {second.what}; {as_flag(second.keyword)} names it"
        )
    if not choice.uses.get(choice.main):
        raise choice.refusal(
            f"the figures under {names_of(choice.parts)} are not those that this command reads; "
            "--value-column or --births-column names them"
        )
    names_exposure = choice.parts[0].tidy.context.is_stated("exposure_column", "exposure_file")
    if choice.main is Use.VALUES and names_exposure:
        raise choice.refusal("exposure goes with --births-column, not with values")


def label(tidy: Tidy, subject: Subject) -> tuple[Choice, str | None]:
    """Give the figures their uses. Also name the identifier whose labels say them, if one does."""
    headings = parts_by_heading(tidy)
    stated, labels = _stated(headings, subject.terms(tidy.context.options))
    choice = Choice(headings, stated, subject)
    axis = _column_with(tidy, subject, labels) if labels else _column_of_measures(tidy, choice)
    if axis:
        values = [*chain(*stated.values())] or choice.having(Measure.VALUE)
        rows = parts_by_label(tidy, axis, values or choice.uses.get(Use.VALUES) or choice.free)
        in_rows = Choice(rows, _stated(rows, labels)[0], subject)
        choice, axis = (in_rows, axis) if in_rows.main in in_rows.uses else (choice, None)
    if choice.main not in choice.stated:
        if choice.main is Use.VALUES:
            settle_the_values(choice)
        elif subject.is_fertility and choice.uses.keys() >= {Use.EVENTS, Use.EXPOSURE}:
            settle_the_counts(choice)
    _require_the_uses(choice)
    _refuse_stray_words(choice)
    add_the_sexes(choice)
    return choice, axis
