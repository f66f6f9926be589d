"""Finding each column of births its own women."""

from collections.abc import Sequence

from ..words.topics import words
from .names import heading_of
from .uses import ColumnGroup


def _own_words(figures: Sequence[ColumnGroup]) -> list[set[str]]:
    """Return the words of each heading that the others do not all have."""
    each = [set(words(one.text).split()) for one in figures]
    shared = set.intersection(*each)
    return [own - shared for own in each]


def partners_by_words(
    births: Sequence[ColumnGroup], women: Sequence[ColumnGroup]
) -> list[int] | None:
    """Return the place in `women` of each one's own, or None if any has not exactly one.

    "Live births, Urban" goes with "Mid-year population, Urban" beside the same two for Rural.
    """
    if min(len(births), len(women)) < 2:
        return None
    theirs = list(map(frozenset, _own_words(women)))
    place_of = {own: i for i, own in enumerate(theirs)}
    places = [place_of.get(frozenset(own), -1) for own in _own_words(births)]
    are_distinct = len(place_of) == len(women) and len(set(places)) == len(births)
    return places if are_distinct and -1 not in places else None


def are_repeats(figures: Sequence[ColumnGroup]) -> bool:
    """Tell whether one heading stands over them all, so that only their places tell them apart."""
    headings = {heading_of(one.text, one.columns[0]) for one in figures}
    return len(figures) > 1 and len(headings) == 1


def named_in(women: ColumnGroup, births: Sequence[ColumnGroup]) -> ColumnGroup | None:
    """Return the one of several columns of births that the women's heading names, if it does."""
    of_the_women = set(words(women.text).split())
    pairs = zip(births, _own_words(births), strict=True)
    named = [x for x, own in pairs if own and own <= of_the_women and not x.heading_info.total]
    return named[0] if len(named) == 1 else None
