"""Every change that is tried: each number by one in its last digit, each comparison at its edge."""

import io
import re
import tokenize
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

TOP = Path(__file__).parents[2]
FILES = (
    "src/coale_trussell/model/standards.py",
    "src/coale_trussell/model/kernel.py",
    "src/coale_trussell/model/kernel_1974.py",
    "legacy/schedule.f",
)
_EDGES = {"<": "<=", ">": ">=", "==": "!=", ".LT.": ".LE.", ".GT.": ".GE.", ".EQ.": ".NE."}
_EDGES |= {after: before for before, after in _EDGES.items()}
_IN_CODE = re.compile(r"'[^']*'|\.(?:LT|LE|GT|GE|EQ|NE)\.|(?<![A-Z\d])\d+(?:\.\d+)?")


class Change(NamedTuple):
    file: str
    line: int  # from 1
    column: int
    old: str
    new: str

    def _lines(self) -> list[str]:
        return (TOP / self.file).read_text().splitlines(keepends=True)

    @property
    def statement(self) -> str:
        return self._lines()[self.line - 1].partition("  #")[0].strip()

    def applied(self) -> str:
        lines = self._lines()
        before, after = lines[self.line - 1][: self.column], lines[self.line - 1][self.column :]
        lines[self.line - 1] = before + self.new + after.removeprefix(self.old)
        return "".join(lines)

    def __str__(self) -> str:
        return f"{Path(self.file).name}:{self.line}:{self.column + 1} {self.old} to {self.new}"


def _nudged(number: str, units: int) -> str:
    value = Decimal(number)
    return str(value + Decimal(units).scaleb(value.as_tuple().exponent))


def _python_tokens(text: str) -> Iterator[tuple[int, int, str]]:
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        if token.type == tokenize.NUMBER or token.string in _EDGES:
            yield *token.start, token.string


def _fortran_tokens(text: str) -> Iterator[tuple[int, int, str]]:
    for number, line in enumerate(text.splitlines(), 1):
        for token in _IN_CODE.finditer("" if line.startswith("C") else line):
            if token[0].startswith("'("):  # a format, with its widths and decimals
                for width in re.finditer(r"\d+", token[0]):
                    yield number, token.start() + width.start(), width[0]
            elif not token[0].startswith("'"):
                yield number, token.start(), token[0]


def all_changes() -> list[Change]:
    changes = []
    for file in FILES:
        tokens = _fortran_tokens if file.endswith(".f") else _python_tokens
        for line, column, old in tokens((TOP / file).read_text()):
            changes.append(Change(file, line, column, old, _EDGES.get(old) or _nudged(old, 1)))
    return changes


def bolder(change: Change) -> list[Change]:
    """For a number that survived going up by one digit: down by one, and tripled."""
    if change.old in _EDGES:
        return []
    tried = (_nudged(change.old, -1), str(Decimal(change.old) * 3))
    return [change._replace(new=new) for new in tried if Decimal(new) != Decimal(change.old)]
