"""`--select`: choosing populations by what identifies them."""

import re
from collections import defaultdict
from collections.abc import Mapping
from difflib import get_close_matches
from fnmatch import fnmatchcase

import numpy as np

from ...array_types import Flags
from ...messages.errors import InputError
from ..options import Names, as_list
from ..sources.grid import Column
from ..words.description import describe
from ..words.numbers import is_figure, is_year, to_number

MOST_PIECES = 8  # into which commas divide one name


def _folded(text: str) -> str:
    text = text.strip().casefold().replace("–", "-")
    return text[:4] if is_year(text) else text


def _matching(texts: list[str], pattern: str) -> set[int]:
    """Find which of the folded `texts` a pattern matches."""
    pattern = _folded(pattern)
    if span := re.fullmatch(r"(\d{1,18})\.\.(\d{1,18})", pattern):
        numbers = enumerate(map(to_number, texts))
        return {i for i, x in numbers if x is not None and int(span[1]) <= x <= int(span[2])}
    wild = re.search(r"[*?[]", pattern)
    return {i for i, x in enumerate(texts) if x == pattern or (wild and fnmatchcase(x, pattern))}


def _beginning_with(texts: list[str], pattern: str) -> set[int]:
    """Find "2020 (provisional)" from 2020, and "Mauritius - Maurice7" from Mauritius."""
    pattern = _folded(pattern)
    rest = r"(?:\*| ?[(\[]| [^\W\d_])" if is_year(pattern) else r"(?:\d{1,2}$|\*|:$| [-(\[/])"
    return {i for i, text in enumerate(texts) if re.match(re.escape(pattern) + rest, text)}


def is_asked_for(text: str, terms: Names) -> bool:
    """Tell whether any term of --select names this text."""
    values = [term.rpartition("=")[2] for term in as_list(terms)]
    patterns = [*values, *(part for value in values for part in value.split(","))]
    return any(_matching([_folded(text)], pattern) for pattern in patterns)


def _found(pattern: str, known: Mapping[str, list[str]]) -> tuple[str, set[int]]:
    dated = is_year(pattern.strip()[:4])  # then a column of years comes before row numbers
    ordered = sorted(known, key=lambda field: not (dated and describe(field).is_time))
    hits = ((x, test(known[x], pattern)) for test in (_matching, _beginning_with) for x in ordered)
    return next((hit for hit in hits if hit[1]), ("", set()))


def _no_match(option: str, pieces: list[str], ids: Mapping[str, Column]) -> InputError:
    varied = [field for field in ids if len(ids[field].texts) > 1] or list(ids)
    offer = "; ".join(f"{x} ({', '.join(ids[x].texts[:3])}, ...)" for x in varied[:8])
    message = f"{option} {pieces[0]!r} matches nothing in {offer or 'a single population'}"
    names = {_folded(x): x for column in ids.values() for x in column.texts if not is_figure(x)}
    for typed in map(_folded, (pieces[0], ",".join(pieces[:2]))):
        for nearest in get_close_matches(typed, names, 1, 0.7) or [x for x in names if typed in x]:
            return InputError(f"{message}. The nearest name is {names[nearest]!r}")
    return InputError(message)


def select(ids: Mapping[str, Column], size: int, terms: Names, option: str = "--select") -> Flags:
    """Mark the populations that are kept.

    A term is `PATTERN,...` or `COLUMN=PATTERN,...`; patterns for one column are alternatives, and
    every column that has a pattern must match.
    """
    known = {field: list(map(_folded, column.texts)) for field, column in ids.items()}
    wanted: dict[str, set[int]] = defaultdict(set)
    for term in as_list(terms):
        name, _, text = term.partition("=")
        named = [field for field in known if text and _folded(field) == _folded(name)]
        fields, text = (named, text) if named else (list(known), term)
        pieces = text.split(",")
        while pieces:  # A name may have commas in it, so the longest that is found is taken.
            for count in range(min(len(pieces), MOST_PIECES), 0, -1):
                field, found = _found(",".join(pieces[:count]), {x: known[x] for x in fields})
                if found:
                    break
            else:
                raise _no_match(option, pieces, {x: ids[x] for x in fields})
            del pieces[:count]
            wanted[field] |= found
    kept = np.ones(size, bool)
    for field, found in wanted.items():
        kept &= np.isin(ids[field].codes, list(found))
    if not kept.any():
        raise InputError(f"no population matches every {option} at once")
    return kept
