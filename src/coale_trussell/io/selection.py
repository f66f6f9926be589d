"""`--select`: choosing populations by what identifies them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase

from ..common import InputError
from .numbers import to_number


def _matches(value: str, pattern: str) -> bool:
    if span := re.fullmatch(r"(\d+)\.\.(\d+)", pattern):
        number = to_number(value)
        return number is not None and int(span[1]) <= number <= int(span[2])
    value, pattern = (text.casefold().replace("–", "-") for text in (value, pattern.strip()))
    return value == pattern or fnmatchcase(value, pattern)


def select(ids: Sequence[Mapping[str, str]], terms: str | Iterable[str] | None) -> list[bool]:
    """Which populations are kept. A term is `PATTERN,...` or `COLUMN=PATTERN,...`; patterns for
    one column are alternatives, and every column that has a pattern must match."""
    known = {field: list(dict.fromkeys(one[field] for one in ids)) for field in ids[0]}
    wanted: dict[str, set[str]] = defaultdict(set)
    for term in [terms] if isinstance(terms, str) else map(str, terms or ()):
        name, _, text = term.partition("=")
        named = {f: v for f, v in known.items() if text and f.casefold() == name.strip().casefold()}
        fields, text = (named, text) if named else (known, term)
        whole = any(_matches(value, text) for values in fields.values() for value in values)
        for pattern in [text] if whole else text.split(","):
            hits = {f: {v for v in values if _matches(v, pattern)} for f, values in fields.items()}
            field = next((f for f in hits if hits[f]), None)
            if field is None:
                listed = list(fields.items())[:6]
                offer = "; ".join(f"{f} ({', '.join(v[:3])}, ...)" for f, v in listed)
                raise InputError(
                    f"--select {pattern!r} matches nothing in " + (offer or "a single population")
                )
            wanted[field] |= hits[field]
    kept = [all(one[field] in values for field, values in wanted.items()) for one in ids]
    if not any(kept):
        raise InputError("no population matches every --select at once")
    return kept
