"""Deciding what each column or row counts, in a table of women by number of children.

A label has its role from the user's options; or from its words, if it has no stray ones; or from
the way in which its figures add up. That is the rule of words/stray_words.py.
"""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...advice import WayForward, keyword_of, way
from ...common import Floats, InputError
from ..words.parity_classes import (
    OPTIONS,
    Counted,
    Kind,
    counted_under,
    number_in,
    own_words,
    sure_kind_under,
)
from ..words.stray_words import may_not_be
from ..words.topics import words
from ..words.vocabulary import BOTH_SEXES, MEN

ROUNDING = 0.005  # the most of a total by which rounded or weighted counts may miss it
MOSTLY = 0.75  # of the figures, which must add up for a sum to confirm anything
WHOLES = (1, 100)  # of classes that are shares
MOST_NOT_STATED = 0.5  # of the women; it is 0.34 at ages 15-19 in Kenya's census of 1989


class CountLabel(NamedTuple):
    """A heading, or a label of rows, with its figures for a sample of the populations and ages.

    `term` names it in an option, and `stated` is the kind that the user has named it for.
    """

    text: str
    term: str
    figures: Floats
    stated: Kind | None = None


def as_options(roles: Iterable[tuple[str, Counted]]) -> str:
    """Write the options that state these roles, each of which comes with its label's term."""
    kinds = list(OPTIONS)
    named = {(kinds.index(x.kind), term): None for term, x in roles if x.kind in OPTIONS and term}
    return shlex.join(word for i, term in sorted(named) for word in (OPTIONS[kinds[i]], term))


def way_to(roles: Iterable[tuple[str, Counted]], meaning: str, **more: object) -> WayForward:
    """Offer the same options as a way forward."""
    terms = defaultdict(list)
    for term, counted in roles:
        if counted.kind in OPTIONS and term:
            terms[keyword_of(OPTIONS[counted.kind])].append(term)
    return way(meaning, **more, **{name: x if len(x) > 1 else x[0] for name, x in terms.items()})


class RoleFinder:
    """Gives each label a role in `roles`, or leaves it out. A label is known by its place.

    Parameters
    ----------
    in_rows
        Whether the labels are those of one column. Each then counts some of the women.
    are_classes_named
        Whether the user has said where the classes are, so that any words may go with a number.
    is_complete
        Whether the options name the women and their children, so that no heading is needed.
    """

    def __init__(
        self,
        labels: Sequence[CountLabel],
        in_rows: bool,
        are_classes_named: bool,
        is_complete: bool,
    ) -> None:
        self.labels, self.in_rows, self.is_complete = labels, in_rows, is_complete
        self.are_classes_named = are_classes_named
        self.roles: dict[int, Counted] = {}
        self.left_out: list[int] = []
        self.are_shares = False

    def find(self) -> None:
        """Decide every role that can be decided, or refuse the table with advice."""
        self._take_the_stated()
        self._take_the_classes()
        self._take_those_accounted_for()
        self._notice_shares()
        self._choose_the_women()
        self._take_what_completes_the_total()
        self._take_the_class_with_no_heading()
        self._refuse_stray_words()
        self._require_women_and_children()
        self._refuse_rivals()
        self._leave_out_the_rest()

    # What has been found so far

    @property
    def _open(self) -> list[int]:
        return [i for i in range(len(self.labels)) if i not in {*self.roles, *self.left_out}]

    def _having(self, *kinds: Kind) -> list[int]:
        return [i for i, counted in self.roles.items() if counted.kind in kinds]

    def _guess(self, i: int) -> Counted | None:
        return counted_under(self.labels[i].text)

    def _open_for(self, *kinds: Kind) -> list[int]:
        return [i for i in self._open if (guess := self._guess(i)) and guess.kind in kinds]

    def _sum(self, labels: Iterable[int]) -> Floats:
        return sum((np.nan_to_num(self.labels[i].figures) for i in labels), self._none)

    @property
    def _none(self) -> Floats:
        return np.zeros_like(self.labels[0].figures)

    @property
    def _classes(self) -> list[int]:
        """The classes, without an open one that is the subtotal of others. One alone is none."""
        classes = {counted: i for i, counted in self.roles.items() if counted.kind is Kind.CLASS}
        kept = [
            i
            for one, i in classes.items()
            if not (one.is_open and any(x.children >= one.children for x in classes if x != one))
        ]
        return kept if len(kept) > 1 else []

    @property
    def _asked(self) -> Floats:
        """The women of all the classes, with those who are not stated."""
        return self._sum([*self._classes, *self._having(Kind.NOT_STATED)])

    @property
    def _children_of_the_classes(self) -> Floats:
        return sum((self.roles[i].children * self._sum([i]) for i in self._classes), self._none)

    def _agreement(self, figures: Floats, expected: Floats) -> float:
        """Return the share of the figures that are as expected, but for rounding."""
        known = np.isfinite(figures) & (expected > 0)
        slack = np.minimum(ROUNDING * expected, max(len(self._classes) / 2, 1))
        return float((np.abs(figures - expected) <= slack)[known].mean()) if known.any() else 0

    def _equals(self, i: int, expected: Floats) -> bool:
        return self._agreement(self.labels[i].figures, expected) >= MOSTLY

    def _mostly(self, i: int, holds: np.typing.NDArray[np.bool_]) -> bool:
        known = np.isfinite(self.labels[i].figures)
        return bool(known.any() and holds[known].mean() >= MOSTLY)

    def _leave_out(self, labels: Iterable[int]) -> None:
        for i in list(labels):
            self.roles.pop(i, None)
            self.left_out.append(i)

    # The steps

    def _take_the_stated(self) -> None:
        """Give their roles to the labels that the user has named.

        Of two columns of women that are named, the smaller is of those who were asked.
        """
        for i, label in enumerate(self.labels):
            if label.stated:
                guess = self._guess(i)
                is_one_of_two = [x.stated for x in self.labels].count(label.stated) == 2
                sex = guess.sex if guess and is_one_of_two else ""
                self.roles[i] = Counted(label.stated, sex=sex)
        if len(women := self._having(Kind.WOMEN)) == 2:
            self.roles[min(women, key=lambda i: self._sum([i]).sum())] = Counted(Kind.EVER_MARRIED)
        elif women and self._guess(women[0]) == Counted(Kind.EVER_MARRIED):
            self.roles[women[0]] = Counted(Kind.EVER_MARRIED)

    def _take_the_classes(self) -> None:
        guesses = {i: guess for i in self._open_for(Kind.CLASS) if (guess := self._guess(i))}
        sure = {i: x for i, x in guesses.items() if sure_kind_under(self.labels[i].text)}
        self.roles |= {i: x for i, x in guesses.items() if i in sure or x not in sure.values()}
        self._leave_out(i for i in guesses if i not in self.roles)
        if self.are_classes_named:
            self.roles |= self._classes_by_their_numbers()

    def _classes_by_their_numbers(self) -> dict[int, Counted]:
        """Number the labels that are not understood, in a language that is not known.

        The last is open if its words differ from those before it. A label with no figure that
        stands just before class 1 is class 0.
        """
        unknown = [i for i in self._open if self._guess(i) is None]
        numbers = {i: n for i in unknown if (n := number_in(self.labels[i].text)) is not None}
        found = {i: Counted(Kind.CLASS, number) for i, number in numbers.items()}
        every = {i: self.roles[i] for i in self._having(Kind.CLASS)} | found
        order = sorted(every, key=lambda i: every[i].children)
        if len(order) < 2:
            return found
        last, before = (words(self.labels[i].text).split() for i in (order[-1], order[-2]))
        if order[-1] in found and sum(map(str.isalpha, set(last) - set(before))):
            found[order[-1]] = found[order[-1]]._replace(is_open=True)
        first = order[0] - 1
        is_a_sum = first in unknown and self._equals(first, self._sum(order))
        if every[order[0]].children == 1 and first in unknown and not is_a_sum:
            found[first] = Counted(Kind.CLASS, 0)
        return found

    def _take_those_accounted_for(self) -> None:
        stated = {label.stated for label in self.labels}
        for i in self._open:
            guess, text = self._guess(i), self.labels[i].text
            if guess is None:
                continue
            is_a_class = self.in_rows and guess.kind is Kind.NOT_STATED
            is_sure = bool(text and sure_kind_under(text)) and guess.kind not in stated
            if guess.kind is Kind.OTHER:
                self._leave_out([i])
            elif is_a_class or (is_sure and (self.in_rows or not self.is_complete)):
                self.roles[i] = guess

    def _notice_shares(self) -> None:
        """Notice classes that are shares of the women.

        Classes that add up to 100, beside other numbers of women, are percentages of those.
        """
        women = self._having(Kind.WOMEN, Kind.EVER_MARRIED)
        asked = self._asked
        for whole in WHOLES if self._classes else ():
            if np.isclose(asked[asked > 0], whole, rtol=2 * ROUNDING).all():
                wholes = [i for i in women if self._mostly(i, self._sum([i]) == whole)]
                self.are_shares = len(wholes) < len(women)
                self._leave_out(wholes if self.are_shares else ())
        if self.are_shares and self.is_complete and not self._having(Kind.CHILDREN):
            means = (i for i in self._open_for(Kind.MEAN) if sure_kind_under(self.labels[i].text))
            self.roles |= dict.fromkeys(means, Counted(Kind.MEAN))
        if not self.are_shares or self._having(Kind.CHILDREN):
            self._leave_out(self._having(Kind.MEAN))

    def _choose_the_women(self) -> None:
        """Let the sum of the classes say which women were asked."""
        if not self._classes or self.are_shares:
            self._leave_out(self._having(Kind.NEVER_MARRIED))
            return
        sums = [i for i in self._open if self._equals(i, self._asked)]
        if not self._having(Kind.WOMEN, Kind.EVER_MARRIED) and sums:
            is_married = self._guess(sums[0]) == Counted(Kind.EVER_MARRIED)
            self.roles[sums[0]] = Counted(Kind.EVER_MARRIED if is_married else Kind.WOMEN)
        totals = self._having(Kind.WOMEN)
        were_all_asked = any(self._equals(i, self._asked) for i in totals)
        if were_all_asked:
            self._leave_out(self._having(Kind.EVER_MARRIED, Kind.NEVER_MARRIED))
            with_men = (i for i in totals if (MEN | BOTH_SEXES).is_in(self.labels[i].text))
            self._leave_out(i for i in with_men if not self._equals(i, self._asked))
        elif not (totals or self._having(Kind.EVER_MARRIED)):
            for i in self._having(Kind.NEVER_MARRIED):  # who may or may not be in the classes
                del self.roles[i]
        elif totals and not self._having(Kind.EVER_MARRIED):
            married = [i for i in self._open_for(Kind.EVER_MARRIED) if i in sums]
            self.roles |= dict.fromkeys(married[:1], Counted(Kind.EVER_MARRIED))
            everyone = self._asked + self._sum(self._having(Kind.NEVER_MARRIED))
            if not self._equals(totals[0], everyone):
                self._leave_out(self._having(Kind.NEVER_MARRIED))

    def _total(self) -> int | None:
        """Return the label that the classes should add up to."""
        return next(iter(self._having(Kind.EVER_MARRIED) or self._having(Kind.WOMEN)), None)

    def _completing(self) -> list[int]:
        """Find the labels with which the classes add up to their total better than without."""
        if (total := self._total()) is None or not self._classes:
            return []
        whole = self._none + 100 if self.are_shares else self.labels[total].figures
        if not self._having(Kind.EVER_MARRIED):
            whole = whole - self._sum(self._having(Kind.NEVER_MARRIED))
        choices = [[], *([i] for i in self._open), self._open_for(Kind.NOT_STATED)]
        fits = [self._agreement(self._asked + self._sum(some), whole) for some in choices]
        return choices[int(np.argmax(fits))] if max(fits) >= MOSTLY else []

    def _take_what_completes_the_total(self) -> None:
        for i in self._completing():
            label = self.labels[i]
            if i in self._open_for(Kind.NOT_STATED):
                self.roles[i] = Counted(Kind.NOT_STATED)
            elif not self.in_rows:
                raise not_understood(label.text, label.term)

    def _take_the_class_with_no_heading(self) -> None:
        """Take a column with no heading for the women who are not stated, if it could be.

        With no total to check it, an empty heading next to the classes means not stated.
        """
        if self._total() is not None or not self._classes or self._having(Kind.NOT_STATED):
            return
        are_whole = not (self._asked % 1).any()
        for i in {min(self._classes) - 1, max(self._classes) + 1}.intersection(self._open):
            is_like_them = not (are_whole and (self._sum([i]) % 1).any())
            if not self.labels[i].text and is_like_them and self._could_be_not_stated(i):
                self.roles[i] = Counted(Kind.NOT_STATED)

    def _could_be_not_stated(self, i: int) -> bool:
        """Tell whether a label's figures vary, and are few enough among the women."""
        figures, total = self._sum([i]), self._total()
        women = self._asked + figures if total is None else self._sum([total])
        return bool((figures <= MOST_NOT_STATED * women).all() and np.ptp(figures))

    def _refuse_stray_words(self) -> None:
        """Ask about a label with stray words, if it is the only one of a kind that is wanted."""
        for kind in (Kind.WOMEN, Kind.CHILDREN, Kind.BIRTHS):
            has_it = self._having(kind) or (kind is Kind.WOMEN and self._having(Kind.EVER_MARRIED))
            if has_it or (self.is_complete and not self.in_rows):
                continue
            kinds = (Kind.WOMEN, Kind.EVER_MARRIED) if kind is Kind.WOMEN else (kind,)
            for i in self._open_for(*kinds):
                if kind is Kind.BIRTHS or not self._classes or self._could_be_children(i, kind):
                    self._ask_about(i)

    def _could_be_children(self, i: int, kind: Kind) -> bool:
        """Tell whether the classes allow a label to be the total of their children."""
        least = self._children_of_the_classes
        if kind is not Kind.CHILDREN or not any(self.roles[n].is_open for n in self._classes):
            return False
        return self._mostly(i, self.labels[i].figures >= least * (1 - ROUNDING))

    def _ask_about(self, i: int) -> None:
        guess = self._guess(i)
        assert guess is not None
        ways = [self._way("if they are", {i: guess})]
        if not self.in_rows and (self._classes or guess.kind is Kind.BIRTHS):
            others = ",".join(self.labels[n].term for n in sorted(self.roles))
            ways.append(way("to leave them out", value_column=others))
        cause = may_not_be(self.labels[i].text, guess.kind.value, own_words(guess.kind))
        raise InputError(cause, *ways)

    def _way(self, meaning: str, proposed: Mapping[int, Counted], **more: object) -> WayForward:
        """Offer the options for these roles, and for the others that have been found."""
        kinds = {counted.kind for counted in proposed.values()}
        roles = {i: x for i, x in self.roles.items() if x.kind not in kinds} | dict(proposed)
        unstated = ((self.labels[i].term, x) for i, x in roles.items() if not self.labels[i].stated)
        return way_to(unstated, meaning, **more)

    def _require_women_and_children(self) -> None:
        women = self._having(Kind.WOMEN, Kind.EVER_MARRIED, Kind.STATED)
        if self._classes or (women and self._having(Kind.CHILDREN)):
            return
        raise InputError(
            "found no classes 0, 1, 2 and so on of children ever born, nor women beside their "
            "total children. Name the women with --exposure-column, and their total children with "
            "--children-column or the numbers of children with --class-column",
            *(self._way_to_classes() or self._way_to_totals(women)),
        )

    def _way_to_classes(self) -> list[WayForward]:
        """Offer as classes the columns whose headings have numbers among unknown words."""
        trial = RoleFinder(self.labels, self.in_rows, True, False)
        trial._take_the_stated()
        trial._take_the_classes()
        if self.in_rows or self.are_classes_named or len(trial._classes) < 3:
            return []
        trial._take_those_accounted_for()
        if trial._total() is None and trial._open:
            largest = max(trial._open, key=lambda i: np.nanmin(self.labels[i].figures))
            if trial._mostly(largest, self._sum([largest]) >= trial._asked):
                trial.roles[largest] = Counted(Kind.WOMEN)
        trial.roles |= dict.fromkeys(trial._completing(), Counted(Kind.NOT_STATED))
        first, last = (self.labels[end(trial._classes)].term for end in (min, max))
        meaning = f"if {first!r} to {last!r} are those classes"
        return [trial._way(meaning, {}, value_column=f"{first}..{last}")]

    def _way_to_totals(self, women: list[int]) -> list[WayForward]:
        """Offer totals. Women are the most at the youngest age, and children at the oldest."""
        free = {i: self._sum([i]) for i in self._open if self._guess(i) is None}
        free |= {i: self._sum([i]) for i in self.left_out if self._guess(i) == Counted(Kind.OTHER)}
        proposed = {}
        if free and not women:
            proposed[max(free, key=lambda i: free[i][0])] = Counted(Kind.WOMEN)
        rising = [i for i in free if i not in proposed and free[i][-1] > free[i][0]]
        if rising and not self._having(Kind.CHILDREN):
            proposed[max(rising, key=lambda i: free[i][-1])] = Counted(Kind.CHILDREN)
        if len(proposed) < (not women) + (not self._having(Kind.CHILDREN)):
            return []
        guesses = (f"{self.labels[i].text!r} has {x.kind.value}" for i, x in proposed.items())
        return [self._way(f"if {' and '.join(guesses)}", proposed)]

    def _refuse_rivals(self) -> None:
        rivals = defaultdict(list)
        for i, counted in self.roles.items():
            if counted.kind is not Kind.NOT_STATED:
                rivals[counted].append(i)
        for counted, (first, *others) in rivals.items():
            figures = self.labels[first].figures
            same = [i for i in others if np.array_equal(self.labels[i].figures, figures, True)]
            self._leave_out(same)
            if differing := [i for i in others if i not in same]:
                raise self._rivalry(counted, first, differing[0])

    def _rivalry(self, counted: Counted, first: int, second: int) -> InputError:
        one, other = self.labels[first], self.labels[second]
        cause = f"{one.text!r} and {other.text!r} could both be {counted.kind.value}"
        if counted.kind not in OPTIONS:
            return InputError(f"{cause}; --value-column names the columns to read")
        if self._classes and counted.kind is Kind.WOMEN and self._equals(second, self._asked):
            first, second, one, other = second, first, other, one
        proposed, condition = {first: counted}, f"{one.text!r} has them"
        least = self._children_of_the_classes * (1 - ROUNDING)
        lacks_children = counted.kind is Kind.WOMEN and not self._having(Kind.CHILDREN)
        if self._classes and lacks_children and self._mostly(second, other.figures >= least):
            proposed[second] = Counted(Kind.CHILDREN)
            condition += f" and {other.text!r} has {Kind.CHILDREN.value}"
        ways = (
            self._way(f"if {condition}", proposed),
            self._way(f"if {other.text!r} has them", {second: counted}),
        )
        return InputError(cause, *ways)

    def _is_a_subtotal(self, i: int) -> bool:
        """Tell whether a label is the sum of the classes from some number up, as mothers are."""
        classes = sorted(self._classes, key=lambda n: self.roles[n].children)
        sums = (self._sum(classes[first:]) for first in range(len(classes) - 1))
        return any(self._equals(i, one) for one in (self._asked, *sums))

    def _could_count_women(self, i: int) -> bool:
        """Tell whether a label with no role could be some women whom the classes lack."""
        total, guess = self._total(), self._guess(i)
        if total is not None and self._classes:
            is_whole = self.are_shares or self._equals(total, self._asked)
            if is_whole or not self.in_rows:  # and if not, the total is refused
                return False
        if guess is None:
            is_unsaid = self.in_rows or not self.is_complete
            return is_unsaid and not self._is_a_subtotal(i)
        return guess.kind in (Kind.NOT_STATED, Kind.STATED, Kind.NEVER_MARRIED)

    def _leave_out_the_rest(self) -> None:
        """Leave out the labels that have no role, unless they could count some women.

        A row that could is not left out, so that the populations which have it are refused.
        """
        for i in self._open:
            could_be_women = self._could_count_women(i)
            if could_be_women and self.in_rows:
                continue
            text = self.labels[i].text
            is_a_number = text[:1].isdigit() and (could_be_women or not any(map(str.isalpha, text)))
            if is_a_number and self._classes and not (self.is_complete or self._is_a_subtotal(i)):
                raise not_understood(text, self.labels[i].term)
            if could_be_women and self._could_be_not_stated(i):
                term, others = (
                    self.labels[i].term,
                    (self.labels[n].term for n in sorted(self.roles)),
                )
                raise InputError(
                    f"{text or term!r} could count some of the women",
                    way("if it has those whose parity is not stated", not_stated_column=term),
                    way("to leave it out", value_column=",".join(others)),
                )
            self._leave_out([i])


def not_understood(text: str, term: str) -> InputError:
    """Make the refusal of a label that counts some women, and is no number of children."""
    return InputError(
        f"{text!r} is not understood as a number of children. Write it like 3, 10+ or total; "
        "--not-stated-column names the women whose parity is not stated",
        way("if it means not stated", not_stated_column=term),
    )
