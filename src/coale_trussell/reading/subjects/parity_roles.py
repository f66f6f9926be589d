"""Deciding what each column or row counts, in a table of women by number of children.

A label has its role from the user's options; or from its words, if it has no stray ones; or from
the way in which its figures add up. That is the rule of words/stray_words.py.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NoReturn

import numpy as np

from ...array_types import Floats
from ...messages.advice import WayForward, way
from ...messages.errors import InputError
from ..options import as_list
from ..tidy.parts import Part, terms_for
from ..words import vocabulary as v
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

ROUNDING = 0.005  # the most of a total by which rounded or weighted counts may miss it
MOSTLY = 0.75  # of the figures, which must add up for a sum to confirm anything
MOST_NOT_STATED = 0.5  # of the women; it is 0.34 at ages 15-19 in Kenya's census of 1989
_TOTALS = (Kind.EVER_MARRIED, Kind.WOMEN)
_SOME_OF_THE_WOMEN = (Kind.NOT_STATED, Kind.STATED, Kind.NEVER_MARRIED)


def options_for(roles: Mapping[Part, Counted]) -> dict[str, object]:
    """Return the options that state some roles."""
    terms = defaultdict[str, list[str]](list)
    for part, counted in roles.items():
        if counted.kind in OPTIONS:
            terms[OPTIONS[counted.kind]] += filter(None, as_list(terms_for([part])))
    return {name: own if own[1:] else own[0] for name, own in terms.items() if own}


def not_understood(part: Part) -> InputError:
    """Make the refusal of a label that counts some women, and is no number of children."""
    return InputError(
        f"{part.name!r} is not understood as a number of children. Write it like 3, 10+ or total",
        way("if it means not stated", not_stated_column=terms_for([part])),
    )


def refuse_stray_words(part: Part, guess: Counted, otherwise: WayForward | None = None) -> NoReturn:
    """Ask about a label that would have its role although it has stray words."""
    cause = may_not_be(part.text, guess.kind.value, own_words(guess.kind))
    raise InputError(cause, way("if they are", **options_for({part: guess})), otherwise)


class Roles:
    """Gives each of some parts a role in `found`, or leaves it out.

    Parameters
    ----------
    stated
        The kinds that the user has named some of them for.
    are_classes_named
        Whether the user has said where the classes are, so that any words may go with a number.
    is_complete
        Whether the options name the women and their children, so that no heading is needed.
    """

    def __init__(
        self,
        parts: list[Part],
        stated: Mapping[Part, Kind],
        are_classes_named: bool,
        is_complete: bool,
    ) -> None:
        """Give each part its role: as it is stated, by its words, and then by its figures."""
        self.parts = parts
        self.stated = stated
        self.in_rows = not parts[0].columns
        self.are_classes_named = are_classes_named
        self.is_complete = is_complete and not self.in_rows
        self.guesses = {part: counted_under(part.text) for part in parts}
        self.found: dict[Part, Counted] = {}
        self.left_out = [
            x for x in parts if self.guesses[x] == Counted(Kind.OTHER) and x not in stated
        ]
        self.are_shares = False
        self._take_by_words()
        if self.classes:
            self._notice_shares()
            self._choose_the_women()
        self._ask_about_stray_words()
        self._require_women_and_children()
        self._refuse_rivals()
        self._settle_the_rest()

    @property
    def open(self) -> list[Part]:
        """The parts that have no role and are not left out."""
        return [part for part in self.parts if part not in self.found and part not in self.left_out]

    def having(self, *kinds: Kind) -> list[Part]:
        """List the parts that have these roles, in the order of the roles."""
        return [
            part for kind in kinds for part, counted in self.found.items() if counted.kind is kind
        ]

    def _open_for(self, *kinds: Kind) -> dict[Part, Counted]:
        return {x: guess for x in self.open if (guess := self.guesses[x]) and guess.kind in kinds}

    @property
    def classes(self) -> list[Part]:
        """The classes in order, without an open one that is a subtotal. One alone is none."""
        every = sorted(
            self.having(Kind.CLASS),
            key=lambda part: (self.found[part].children, not self.found[part].is_open),
        )
        return (
            [x for x in every if not self.found[x].is_open or x is every[-1]] if every[1:] else []
        )

    def _sum(self, parts: Iterable[Part]) -> Floats:
        return sum(
            (np.nan_to_num(part.figures) for part in parts), np.zeros_like(self.parts[0].figures)
        )

    @property
    def _asked(self) -> Floats:
        """The women of all the classes, with those who are not stated."""
        return self._sum(self.classes + self.having(Kind.NOT_STATED))

    def _agreement(self, figures: Floats, expected: Floats) -> float:
        """Return the share of the figures that are as expected, but for rounding."""
        known = np.isfinite(figures) & (expected > 0)
        slack = np.minimum(ROUNDING * expected, max(len(self.found) / 2, 1))
        return float((np.abs(figures - expected) <= slack)[known].mean()) if known.any() else 0

    def _equals(self, part: Part, expected: Floats) -> bool:
        return self._agreement(part.figures, expected) >= MOSTLY

    def _could_be_the_children(self, part: Part) -> bool:
        least = sum(self.found[x].children * self._sum([x]) for x in self.classes)
        return bool((part.figures >= least * (1 - ROUNDING)).mean() >= MOSTLY)

    def _leave_out(self, parts: Iterable[Part]) -> None:
        self.left_out += parts
        self.found = {part: x for part, x in self.found.items() if part not in self.left_out}

    def _way(self, meaning: str, proposed: Mapping[Part, Counted]) -> WayForward:
        """Offer the options for these roles, and for the others that have been found."""
        kinds = {counted.kind for counted in proposed.values()}
        others = {
            x: own
            for x, own in self.found.items()
            if own.kind not in kinds and x not in self.stated
        }
        return way(meaning, **options_for({**others, **proposed}))

    def _take_by_words(self) -> None:
        """Take the roles that are stated, or whose words are accounted for.

        Of two columns of women that are named, the smaller is of those who were asked.
        """
        for part, kind in self.stated.items():
            guess = self.guesses[part] or Counted(kind)
            is_one_of_two = list(self.stated.values()).count(kind) == 2
            self.found[part] = Counted(kind, sex=guess.sex if is_one_of_two else "")
        women = sorted(self.having(Kind.WOMEN), key=lambda part: np.nansum(part.figures))
        if women[1:] or (women and self.guesses[women[0]] == Counted(Kind.EVER_MARRIED)):
            self.found[women[0]] = Counted(Kind.EVER_MARRIED)
        for part, guess in self._open_for(*Kind).items():
            is_sure = bool(part.text and sure_kind_under(part.text))
            if guess.kind is Kind.CLASS:
                is_taken = is_sure or list(self.guesses.values()).count(guess) == 1
            else:
                is_taken = is_sure and not (self.is_complete or guess.kind in self.stated.values())
                is_taken |= self.in_rows and guess.kind is Kind.NOT_STATED
            if is_taken:
                self.found[part] = guess
        self._leave_out(self._open_for(Kind.CLASS))
        if self.are_classes_named:
            self._take_by_numbers()

    def _take_by_numbers(self) -> None:
        """Number the labels in a language that is not known.

        The last is open if its words differ from those before it. A label with no figure that
        stands just before class 1 is class 0.
        """
        unknown = [part for part in self.open if self.guesses[part] is None]
        self.found |= {
            x: Counted(Kind.CLASS, n) for x in unknown if (n := number_in(x.text)) is not None
        }
        if classes := self.classes:
            last, before = (set(words(part.text).split()) for part in classes[:-3:-1])
            if classes[-1] in unknown and any(map(str.isalpha, last - before)):
                self.found[classes[-1]] = self.found[classes[-1]]._replace(is_open=True)
            first = self.parts[max(self.parts.index(classes[0]) - 1, 0)]
            if (
                self.found[classes[0]].children == 1
                and first in self.open
                and first in unknown
                and not self._equals(first, self._sum(classes))
            ):
                self.found[first] = Counted(Kind.CLASS)

    def _notice_shares(self) -> None:
        """Notice that the classes are shares: they add up to 1 or 100, unlike the women."""
        women = self.having(*_TOTALS)
        asked = self._asked
        for whole in (1, 100):
            if np.allclose(asked[asked > 0], whole, rtol=2 * ROUNDING):
                wholes = [part for part in women if self._equals(part, np.full_like(asked, whole))]
                self.are_shares = len(wholes) < len(women)
                self._leave_out(wholes if self.are_shares else [])
        if self.are_shares:
            self.found |= {
                x: own for x, own in self._open_for(Kind.MEAN).items() if sure_kind_under(x.text)
            }

    def _choose_the_women(self) -> None:
        """Let the sum of the classes say which women were asked, and which others complete them."""
        sums = [part for part in self.open if self._equals(part, self._asked)]
        is_married = [part for part in sums if self.guesses[part] == Counted(Kind.EVER_MARRIED)]
        if is_married and not self.having(Kind.EVER_MARRIED):
            self.found[is_married[0]] = Counted(Kind.EVER_MARRIED)
        elif sums and not self.having(*_TOTALS):
            self.found[sums[0]] = Counted(Kind.WOMEN)
        totals, never = self.having(Kind.WOMEN), self.having(Kind.NEVER_MARRIED)
        if whole := [part for part in totals if self._equals(part, self._asked)]:
            with_men = [
                x for x in totals if x not in whole and (v.MEN | v.BOTH_SEXES).is_in(x.text)
            ]
            self._leave_out(self.having(Kind.EVER_MARRIED) + never + with_men)
            return
        is_made_up = totals and self._equals(totals[0], self._asked + self._sum(never))
        if totals and not (is_made_up or self.having(Kind.EVER_MARRIED)):
            self._leave_out(never)
        if women := self.having(*_TOTALS):
            self._take_the_rest_as_not_stated(women[0])

    def _take_the_rest_as_not_stated(self, total: Part) -> None:
        """Find the parts that fill the gap between the classes and their total."""
        asked = np.full_like(self._asked, 100) if self.are_shares else total.figures
        if self.found[total].kind is Kind.WOMEN:
            asked = asked - self._sum(self.having(Kind.NEVER_MARRIED))
        choices = [[], *([x] for x in self.open), list(self._open_for(Kind.NOT_STATED))]
        fits = [self._agreement(self._asked + self._sum(some), asked) for some in choices]
        if max(fits) < MOSTLY:
            return
        for part in choices[np.argmax(fits)]:
            if part not in self._open_for(Kind.NOT_STATED):
                raise not_understood(part)
            self.found[part] = Counted(Kind.NOT_STATED)

    def _without(self, part: Part) -> WayForward:
        return way(
            "to leave it out",
            value_column=terms_for([x for x in self.parts if x in self.found and x is not part]),
        )

    def _ask_about_stray_words(self) -> None:
        """Ask about a label with stray words, if it is the only one of a kind that is wanted."""
        is_open = bool(self.classes) and self.found[self.classes[-1]].is_open
        for kinds in (_TOTALS, (Kind.CHILDREN,), (Kind.BIRTHS,)):
            if self.is_complete or self.having(*kinds):
                continue
            for part, guess in self._open_for(*kinds).items():
                may_be_children = (
                    guess.kind is Kind.CHILDREN and is_open and self._could_be_the_children(part)
                )
                is_optional = may_be_children or guess.kind is Kind.BIRTHS
                if is_optional or not self.classes:
                    can_go = is_optional and not self.in_rows
                    refuse_stray_words(part, guess, self._without(part) if can_go else None)

    def _require_women_and_children(self) -> None:
        """Refuse a table with neither classes nor totals, and offer any that its figures suggest.

        Women are the most at the youngest age, and children at the oldest.
        """
        women = self.having(*_TOTALS, Kind.STATED)
        children = self.having(Kind.CHILDREN)
        if self.classes or (women and children):
            return
        free = [
            x
            for x in self.parts
            if x not in self.found and self.guesses[x] in (None, Counted(Kind.OTHER))
        ]
        proposed = {}
        if free and not women:
            proposed[max(free, key=lambda x: x.figures[0, 0])] = Counted(Kind.WOMEN)
        rising = [x for x in free if x not in proposed and x.figures[0, -1] > x.figures[0, 0]]
        if rising and not children:
            proposed[max(rising, key=lambda x: x.figures[0, -1])] = Counted(Kind.CHILDREN)
        guesses = " and ".join(f"{part.name!r} has {x.kind.value}" for part, x in proposed.items())
        is_enough = len(proposed) == (not women) + (not children)
        offer = self._way(f"if {guesses}", proposed) if is_enough else None
        if {number_in(part.text) for part in self.parts} >= {1, 2} and not self.in_rows:
            offer = way("if the headings have those numbers", value_column=terms_for(self.parts))
        raise InputError(
            "found no classes 0, 1, 2 and so on of children ever born, nor women beside their "
            "total children. Name the women with --exposure-column, and their total children with "
            "--children-column or the numbers of children with --class-column",
            offer,
        )

    def _refuse_rivals(self) -> None:
        """Refuse two parts that have one role, unless they are the same."""
        if not self.are_shares or self.having(Kind.CHILDREN):
            self._leave_out(self.having(Kind.MEAN))
        for one, other in itertools.combinations(list(self.found), 2):
            counted = self.found.get(one)
            if not counted or counted != self.found.get(other) or counted.kind is Kind.NOT_STATED:
                continue
            if np.array_equal(one.figures, other.figures, equal_nan=True):
                self._leave_out([other])
                continue
            if counted.kind is Kind.WOMEN and self.classes and self._equals(other, self._asked):
                one, other = other, one
            first = {one: counted}
            if (
                counted.kind is Kind.WOMEN
                and self.classes
                and not self.having(Kind.CHILDREN)
                and self._could_be_the_children(other)
            ):
                first[other] = Counted(Kind.CHILDREN)
            meaning = " and ".join(f"{part.name!r} has {x.kind.value}" for part, x in first.items())
            ways = (
                self._way(f"if {meaning}", first),
                self._way(f"if {other.name!r} has them", {other: counted}),
            )
            raise InputError(
                f"{one.name!r} and {other.name!r} could both be {counted.kind.value}",
                *(ways if counted.kind in OPTIONS else map(self._without, (other, one))),
            )

    def _settle_the_rest(self) -> None:
        """Leave out the parts that have no role, unless they could count some women.

        A row that could stays open, so that only the populations which have it are refused. With no
        total to check it, an empty heading means not stated, as pandas writes it.
        """
        classes = self.classes
        totals = self.having(*_TOTALS)
        if not totals:  # The never married may or may not be in the classes.
            self.found = {
                x: own for x, own in self.found.items() if own.kind is not Kind.NEVER_MARRIED
            }
        is_checked = (
            classes
            and totals
            and (not self.in_rows or self.are_shares or self._equals(totals[0], self._asked))
        )
        sums = [self._asked, *(self._sum(classes[first:]) for first in range(len(classes) - 1))]
        for part in self.open:
            guess = self.guesses[part]
            figures = self._sum([part])
            is_in_doubt = guess is None and not self.is_complete
            is_unknown = is_in_doubt and not any(self._equals(part, x) for x in sums)
            may_be_women = is_unknown or (guess and guess.kind in _SOME_OF_THE_WOMEN)
            women = self._sum(totals[:1]) if totals else self._asked + figures
            are_few = (figures <= MOST_NOT_STATED * women).all() and np.ptp(figures)
            if (
                is_unknown
                and classes
                and part.text[:1].isdigit()
                and not self.in_rows
                and not (is_checked and part.says.qualifier.isalpha())
            ):
                raise not_understood(part)
            if is_checked or not (may_be_women and (are_few or self.in_rows)):
                self._leave_out([part])
            elif not part.text and classes and not self.having(Kind.NOT_STATED):
                self.found[part] = Counted(Kind.NOT_STATED)
            elif not self.in_rows:
                raise InputError(
                    f"{part.name!r} could count some of the women",
                    way(
                        "if it has those whose parity is not stated",
                        not_stated_column=terms_for([part]),
                    ),
                    self._without(part),
                )
