"""Age labels, and the groups that a run of them stands for."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

OLDEST = 130


class Age(NamedTuple):
    """From exact age `start` to exact age `end`; an open end is None. A bare number has both
    the same, since only its neighbours can tell its width."""

    start: float | None
    end: float | None

    @property
    def position(self) -> float:
        return self.start if self.start is not None else (self.end or 0) - 0.5


class AgeError(ValueError):
    """Something wrong with the label at `index`."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


_WORDS = re.compile(r"(?<![a-z])(age[sd]?|years?|yrs?|old|of|ans|jahre|años|anos)(?![a-z])|歳")
_PREFIX = re.compile(r"^(asm?fr|rate|[yfxa])[ _.]?(?=\d\d|ge|lt)")
_RANGE = re.compile(r"(\d{1,3}) ?(?:-+|[_ ~aà]|to|bis) ?(\d{1,3})")
_HALF_OPEN = re.compile(r"\[(\d{1,3}) ?[,;-] ?(\d{1,3})[)\[]")
_FROM = re.compile(r"(?:>=|≥|ge) ?(\d+)|(\d+) ?(?:\+|plus|(?:and|or|&) (?:over|above|more|older))")
_BELOW = re.compile(r"(?:<|lt|under|below|less than) ?(\d+)")
_UP_TO = re.compile(r"(?:<=|≤|-) ?(\d+)|(\d+) ?(?:-|(?:and|or|&) (?:under|less|younger|below))")
_BARE = re.compile(r"\d{1,3}([.,](0+|50*))?")
_MONTH = "(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_DATE = re.compile(rf"\d+[-/.]\d+[-/.]\d+.*|\d+[-/. ]+{_MONTH}.*|{_MONTH}[-/. ]+\d+|[34]\d{{4}}")


@lru_cache(maxsize=4096)
def parse_age(label: str) -> Age | None:
    """The age or group that a label names, or None."""
    text = re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", label).lower())
    text = " ".join(_WORDS.sub(" ", text).split()).strip("_'")
    if _PREFIX.match(text):  # R writes the heading 15-19 as X15.19
        text = re.sub(r"\.(?=\d\d$)", "-", _PREFIX.sub("", text))
    if _BARE.fullmatch(text):
        age = Age(*[float(text.replace(",", "."))] * 2)
    elif (match := _RANGE.fullmatch(text)) and int(match[1]) <= int(match[2]):
        age = Age(int(match[1]), int(match[2]) + 1)
    elif (match := _HALF_OPEN.fullmatch(text)) and int(match[1]) < int(match[2]):
        age = Age(int(match[1]), int(match[2]))
    elif match := _FROM.fullmatch(text):
        age = Age(int(match[1] or match[2]), None)
    elif match := _BELOW.fullmatch(text):
        age = Age(None, int(match[1]))
    elif match := _UP_TO.fullmatch(text):
        age = Age(None, int(match[1] or match[2]) + 1)
    else:
        return None
    return age if age.position <= OLDEST and (age.end or 0) <= OLDEST else None


def is_date(label: str) -> bool:
    return bool(_DATE.fullmatch(label.lower()))


def group_label(start: float, end: float) -> str:
    return f"{start:g}" if end - start <= 1 else f"{start:g}-{end - 1:g}"


class Groups(NamedTuple):
    """Labels in order of age: where each stood, and the exact ages that bound it."""

    order: tuple[int, ...]
    start: tuple[int, ...]
    end: tuple[int, ...]


def _sorted_ages(labels: tuple[str, ...]) -> tuple[list[int], list[Age]]:
    ages: dict[Age, int] = {}
    for index, label in enumerate(labels):
        age = parse_age(label)
        if age is None and is_date(label):
            raise AgeError(
                index,
                f"{label!r} looks like an age group that a spreadsheet turned into a date; "
                "format the column as text and type it again",
            )
        if age is None:
            problem = f"{label!r} is not an age" if label else "the age is missing"
            raise AgeError(index, f"{problem}; write it like 15, 15-19 or 45+")
        if ages.setdefault(age, index) != index:
            raise AgeError(index, f"duplicate age {label}")
    ordered = sorted(ages, key=lambda age: age.position)
    return [ages[age] for age in ordered], ordered


@lru_cache(maxsize=256)
def exact_ages(labels: tuple[str, ...]) -> Groups:
    """Labels as birthdays, which may lie any distance apart."""
    order, ages = _sorted_ages(labels)
    for index, age in zip(order, ages, strict=True):
        if age.start != age.end or age.position % 1:
            raise AgeError(index, f"{labels[index]!r} is not an exact age in whole years")
    points = tuple(int(age.position) for age in ages)
    return Groups(tuple(order), points, points)


@lru_cache(maxsize=256)
def age_groups(labels: tuple[str, ...], width: int | None) -> Groups:
    """Labels as groups that follow each other without gap or overlap."""
    order, ages = _sorted_ages(labels)
    ranges = [(a.start, a.end) for a in ages if a.start and a.end and a.start != a.end]
    # In 15-20, 20-25, 25-30 each upper figure is an exact age.
    shared = len(ranges) > 2 and all(a[1] - 1 == b[0] for a, b in pairwise(ranges))
    bare = [age.position for age in ages if age.start == age.end]
    step = width or (5 if len(bare) > 1 and all((x - bare[0]) % 5 == 0 for x in bare) else 1)
    spans: list[list[float]] = []
    for index, age in zip(order, ages, strict=True):
        at = age.position
        if age.start is None or age.end is None:
            spans.append([at, at] if age.end is None else [age.end, age.end])
        elif age.start != age.end:
            spans.append([at, age.end - shared])
            if width and age.end - shared - at != width:
                raise AgeError(index, f"{labels[index]} does not agree with --width {width}")
        else:
            start = at - step / 2 if at % 1 else at  # 17.5 is a midpoint
            if start % step and not width:
                raise AgeError(
                    index,
                    f"age {labels[index]} does not begin a five-year group; "
                    "label the groups like 15-19, or give --width",
                )
            spans.append([start, start + step])
    # An open group is as wide as its neighbour, and one at the top reaches 50 at least.
    if ages[0].start is None:
        spans[0][0] -= max(spans[1][1] - spans[1][0], 1) if len(spans) > 1 else 1
    if ages[-1].end is None:
        wide = max(spans[-2][1] - spans[-2][0], 1) if len(spans) > 1 else 1
        spans[-1][1] = max(spans[-1][0] + wide, 50)
    for i, (before, span) in enumerate(pairwise(spans), 1):
        label, previous = labels[order[i]], labels[order[i - 1]]
        if span[0] < before[1] or span[0] == span[1] or before[0] == before[1]:
            raise AgeError(order[i], f"age {label} overlaps {previous}")
        if span[0] > before[1]:
            missing = group_label(before[1], span[0])
            raise AgeError(order[i], f"gap in the ages: nothing for {missing}, before {label}")
    return Groups(tuple(order), tuple(int(s[0]) for s in spans), tuple(int(s[1]) for s in spans))
