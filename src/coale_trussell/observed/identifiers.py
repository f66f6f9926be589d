"""Identifiers are read as text. Those that were numbers or truth values get their type back."""

import re
from collections.abc import Sequence

Identifier = str | int | float | bool | None

_TRUTH_VALUES = {"True": True, "False": False, "TRUE": True, "FALSE": False}
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?(e[-+][0-9]+)?")


def _value_of(text: str) -> Identifier:
    """Return the value that a text stands for, or the text if it is written as only a code is."""
    if _WHOLE.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text) and text in (repr(float(text)), f"{float(text):.14g}"):
        return float(text)
    return _TRUTH_VALUES.get(text, text) if text else None


def with_their_type(texts: Sequence[str]) -> Sequence[Identifier]:
    """Turn a column of texts into numbers or truth values, if it is all of one of those kinds.

    A blank then becomes None. Codes such as 007 and 1.10 stay text, and so does a column in which
    two texts would become one value.
    """
    values = {text: _value_of(text) for text in set(texts)}
    kinds = {type(value) for value in values.values() if value is not None}
    is_of_one_kind = kinds in ({int}, {float}, {int, float}, {bool})
    if not is_of_one_kind or len(set(values.values())) < len(values):
        return texts
    return [values[text] for text in texts]
