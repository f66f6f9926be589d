"""Numbers as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from .vocabulary import MISSING

UNSAVED_FORMULA = "(a formula with no saved value)"  # the text that stands for such a cell
NO_VALUE = "NA"  # and that which stands for the user's own marks of a missing value
LONGEST = 100  # characters of a number
_SIMPLE = re.compile(r"\d{1,20}(?:\.\d{1,30})?", re.ASCII)  # nearly all figures, and quick to tell
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# Statistical offices mark a figure as provisional, estimated and so on.
_FLAG = re.compile(
    r"(?<=[\d:%])(?: [bcdefimnprsuzEFPR]{1,3}| ?[*†‡¹²³⁰⁴-⁹]{1,3}| ?[(\[][a-zA-Z][)\]])$"
)
_BRACKETED = re.compile(r"[\[(](\d[\d.,]*)[])]")  # as the DHS marks a rate with little exposure
_SPACED = re.compile(r"[+-]?\d{1,3}([ '’]\d{3})+([.,]\d*)?")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(,\d\d)*(\{mark}\d{{3}})+(\{other}\d*)?")
    for mark, other in (",.", ".,")
}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def is_missing(text: str) -> bool:
    """Tell whether a cell has one of the usual marks for a missing value."""
    return not text[-1:].isdigit() and unflagged(text).lower() in MISSING


def unflagged(text: str) -> str:
    """Remove a flag or brackets from a figure, to leave 0.0623 of "0.0623 p" or "[0.0623]"."""
    if text[-1:].isdecimal():
        return text
    return match[1] if (match := _BRACKETED.fullmatch(text)) else _FLAG.sub("", text)


def is_figure(text: str) -> bool:
    """Tell whether a text is a number.

    A formula with no saved value counts as one, so that it is reported where it is needed.
    """
    if _SIMPLE.fullmatch(text):
        return True
    return to_number(unflagged(text)) is not None or text == UNSAVED_FORMULA


def why_no_number(text: str) -> str:
    """Give the cause, for a message about a cell that should have held a number."""
    if text == UNSAVED_FORMULA:
        return (
            "the cell is a formula with no saved value; open the workbook in a spreadsheet "
            "program and save it again"
        )
    if not text:
        return "the cell is empty"
    return f"{text if len(text) < 40 else text[:30] + '...'!r} is not a number"


def is_year(text: str) -> bool:
    """Tell whether a cell is a year from 1500 to 2199."""
    return bool(re.fullmatch(r"(1[5-9]|2[01])\d\d(\.0+)?", text))


def western_digits(text: str) -> str:
    """Write the digits of any script as 0 to 9."""
    return text if text.isascii() else re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def is_ambiguous(text: str) -> bool:
    """Tell whether a number is like 1,234 or 1.234, which may be a fraction or a whole number."""
    return bool(_EITHER.fullmatch(text))


def has_per_cent_sign(text: str) -> bool:
    """Tell whether a cell ends in a per cent sign."""
    return text.endswith(("%", "％"))


def to_number(text: str, decimal: str | None = None) -> float | None:
    """Convert a text to a finite number, or return None.

    `decimal` says which mark is the decimal one in 1,234 or 1.234; without it, a lone mark is
    decimal. A per cent sign is applied: 50% is 0.5.
    """
    if decimal != "," and _SIMPLE.fullmatch(text):
        return float(text)
    if len(text) > LONGEST:
        return None
    scale = 100 if has_per_cent_sign(text) else 1
    if not _PLAIN.fullmatch(text) or (decimal == "," and is_ambiguous(text)):
        text = unicodedata.normalize("NFKC", text).replace("−", "-").removesuffix("%").strip()
        text = western_digits(text).replace("٫", ".")
        if _SPACED.fullmatch(text):
            text = re.sub("[ '’]", "", text)
        elif is_ambiguous(text):
            text = text if decimal in (None, text[-4]) else text[:-4] + text[-3:]
        else:
            for mark, pattern in _GROUPED.items():
                if pattern.fullmatch(text):
                    text = text.replace(mark, "")
        text = text.replace(",", ".")
        if not _PLAIN.fullmatch(text):
            return None
    value = float(text) / scale
    return value if math.isfinite(value) else None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark, if one of these numbers gives it away."""
    for text in map(unflagged, texts):
        last = max(text.rfind("."), text.rfind(","))
        if last >= 0 and not is_ambiguous(text) and to_number(text) is not None:
            mark = text[last]
            return mark if text.count(mark) == 1 else ".,".replace(mark, "")
    return None


def decimals_of(text: str) -> int:
    """Count the decimals that a number was typed to: 4 for 0.2400, and for 2.4e-3."""
    fraction = re.search(r"[.,](\d*)", text)
    exponent = re.search(r"[eE]([+-]?\d+)", text)
    return (len(fraction[1]) if fraction else 0) - (int(exponent[1]) if exponent else 0)
