"""`--select`: choosing populations by what identifies them."""

import re
from collections import defaultdict
from collections.abc import Mapping
from fnmatch import fnmatchcase

import numpy as np

from ...common import Flags, InputError
from ..options import Names, as_list
from ..sources.grid import Column
from ..words.description import describe
from ..words.numbers import is_year, to_number


def _folded(text: str) -> str:
    text = text.strip().casefold().replace("–", "-")
    return text[:4] if is_year(text) else text


def _matching(texts: list[str], pattern: str) -> set[int]:
    """Which of the folded `texts` a pattern matches."""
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
    values = [term.rpartition("=")[2] for term in as_list(terms)]
    patterns = [*values, *(part for value in values for part in value.split(","))]
    return any(_matching([_folded(text)], pattern) for pattern in patterns)


def select(ids: Mapping[str, Column], size: int, terms: Names, option: str = "--select") -> Flags:
    """Which populations are kept. A term is `PATTERN,...` or `COLUMN=PATTERN,...`; patterns for
    one column are alternatives, and every column that has a pattern must match."""
    known = {field: list(map(_folded, column.texts)) for field, column in ids.items()}
    wanted: dict[str, set[int]] = defaultdict(set)
    for term in as_list(terms):
        name, _, text = term.partition("=")
        named = [field for field in known if text and _folded(field) == _folded(name)]
        fields, text = (named, text) if named else (list(known), term)
        whole = "," not in text or any(_matching(known[field], text) for field in fields)
        for pattern in [text] if whole else text.split(","):
            dated = is_year(pattern.strip()[:4])  # then a column of years comes before row numbers
            ordered = sorted(fields, key=lambda field: not (dated and describe(field).is_time))
            tests = (_matching, _beginning_with)
            hits = ((field, test(known[field], pattern)) for test in tests for field in ordered)
            field, found = next((hit for hit in hits if hit[1]), ("", set()))
            if not found:
                varied = [field for field in fields if len(known[field]) > 1] or fields
                offer = "; ".join(f"{x} ({', '.join(ids[x].texts[:3])}, ...)" for x in varied[:8])
                raise InputError(
                    f"{option} {pattern!r} matches nothing in " + (offer or "a single population")
                )
            wanted[field] |= found
    kept = np.ones(size, bool)
    for field, found in wanted.items():
        kept &= np.isin(ids[field].codes, list(found))
    if not kept.any():
        raise InputError(f"no population matches every {option} at once")
    return kept
