"""Columns by name: as messages call them, as a user states them, and as an option would."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from itertools import groupby

from ...messages.errors import InputError
from ...messages.notes import some_of


def column_names(headings: Sequence[str]) -> list[str]:
    """Make a name for each heading that is unique and never empty."""
    names: dict[str, None] = {}
    for i, heading in enumerate(headings, 1):
        name = " ".join(heading.split()) or str(i)
        names[f"{name} ({i})" if name in names else name] = None
    return list(names)


def _one(term: str, names: list[str]) -> list[int]:
    """Find the columns that a term names: by heading, position, range or pattern, in that order."""
    term = " ".join(term.split())
    if term in names:
        return [names.index(term)]
    if found := [i for i, name in enumerate(names) if name.casefold() == term.casefold()]:
        if len(found) > 1:
            raise InputError(
                f"{term!r} could be {names[found[0]]!r} or {names[found[1]]!r}; write it exactly"
            )
        return found
    if (place := re.fullmatch(r"#?(\d{1,9})", term)) and 1 <= int(place[1]) <= len(names):
        return [int(place[1]) - 1]
    first, dots, last = term.partition("..")
    if dots and (low := _one(first, names)) and (high := _one(last, names)):
        return list(range(low[0], high[-1] + 1))
    return [i for i, name in enumerate(names) if fnmatchcase(name.casefold(), term.casefold())]


def matching(term: str, names: list[str]) -> list[int]:
    """Find the columns that a term names.

    A term is a heading, a place from 1, FIRST..LAST or a pattern; or several, with commas between.
    """
    parts = [_one(part, names) for part in term.split(",")]
    return _one(term, names) or ([i for part in parts for i in part] if all(parts) else [])


def no_such_column(option: str, term: str, names: Sequence[str]) -> InputError:
    """Make the refusal of an option whose term names none of these columns."""
    return InputError(f"{option} {term!r} matches no column of {some_of(names, 20)}")


def columns_named(terms: list[str], names: list[str], option: str) -> list[int]:
    """Find the columns that an option names, and refuse a term that matches none."""
    found: list[int] = []
    for term in filter(None, terms):
        if not (some := matching(term, names)):
            raise no_such_column(option, term, names)
        found += some
    return list(dict.fromkeys(found))


def term_for(columns: Sequence[int], names: list[str]) -> str:
    """Write the term that `matching` turns back into these columns."""

    def one(i: int) -> str:
        plain = names[i].isprintable() and not re.search(r",|\.\.|^-|^\.|\.$", names[i])
        return names[i] if plain and len(names[i]) < 40 else f"#{i + 1}"

    terms: list[str] = []
    for _, pairs in groupby(enumerate(columns), key=lambda pair: pair[1] - pair[0]):
        run = [column for _, column in pairs]
        terms += [f"{one(run[0])}..{one(run[-1])}"] if len(run) > 4 else map(one, run)
    return ",".join(terms)
