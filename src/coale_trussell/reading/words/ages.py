"""Finding the age in a label, in any script: 15, Y15-19, "de 15 a 19 años", "Births, 45+"."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf

from ...messages.errors import InputError
from ...observed.ages import Age, Label
from . import vocabulary as v
from .numbers import is_year, western_digits

OLDEST = 130
LONGEST = 300  # characters of a label
DATE_FOR_AGE = (
    "{} looks like an age group that a spreadsheet turned into a date; "
    "format the column as text and type it again"
)

_FILLER = v.AGE_FILLER | v.YEARS
_SUMMARY = v.TOTAL_FERTILITY | v.OTHER_SUMMARY
_NO_AGE = v.SUM | v.AVERAGE | v.NOT_STATED | v.NOTE | v.SOURCE
_GAP = "\0"  # stands in a label where its age was
_N = r"(?<![\d.,])(\d{1,3})(?!\d|[.,]\d{3})"
_AFTER = r"(?<![^\W\d_])"  # not inside a word
_BEFORE = r"(?![^\W\d_])"
_WORD = r"[^\W\d_]{1,6}\.?"
_AND = rf"[ _]?(?:(?:{v.AND | v.OR}|&)[ _]?)?"
_BARE = re.compile(r"\d{1,3}([.,](0+|50*))?")
_INTERVAL = re.compile(r"([\[(\]])(-inf|[\d.]+) ?[,;-] ?(inf|[\d.]+)([)\[\]])")
_RANGE = re.compile(
    rf"{_N}(?:{_WORD})?(?: ?[-_~〜]{{1,2}} ?|(?: {_WORD}){{0,2}}[ _]|_{_WORD}_|{v.TO})y?{_N}"
)
_FROM = re.compile(
    rf"(?:>=|≥|{_AFTER}{v.AT_LEAST})[ _]?{_N}"
    rf"|{_N} ?(?:{_WORD} ?)?(?:\+|{_AND}{v.OR_MORE}{_BEFORE})"
)
_BELOW = re.compile(rf"(?:<|{_AFTER}{v.BELOW})[ _]?{_N}")
_UP_TO = re.compile(
    rf"(?:<=|≤|^-) ?{_N}"
    rf"|{_N} ?(?:-$|(?:{_WORD} ?)?{_AND}{v.OR_LESS}{_BEFORE})"
)
_JOINED = re.compile(r"(?<![\d.,])([1-9][05])([1-9][49])(?![\d.,])")
_ALONE = re.compile(r"(?<![\d.,:/])([1-6]\d)(?![\d:/]|[.,]\d)")
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(\D.*)?|\d+[-/. ]+{v.MONTH_NAME}([-/. ]+\d.*)?"
    rf"|{v.MONTH_NAME}[-/. ]+\d+(,? \d{{4}}.*)?|[34]\d{{4}}"
)
DASH_OR_TO = rf"(?:[-–]|{v.TO})"
# The cells that have spaces in them, although spaces divide the cells.
SPACED_AGE = rf"(?:\d{{1,3}} {DASH_OR_TO} \d+|{v.AGE_GROUP})(?!\S)"


def is_date(label: str) -> bool:
    """Tell whether a label is a date, as a spreadsheet may have made of an age group."""
    return len(label) < LONGEST and bool(_DATE.fullmatch(label.lower()))


def _normal(label: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[¹²³⁰⁴-⁹]", "", label)).lower()
    text = " ".join(re.sub("[‐-―−]", "-", western_digits(text)).split()).strip("_'")
    text = re.sub(r"^([^[(]*(?<!\d)\d\d)\d\)$", r"\1", text)  # "under 201)" has a footnote 1)
    text = re.sub(r"(?<=\d) ?(?:-|to) ?< ?(?=\d)", "-", text)  # 15 to <20
    text = re.sub(r"^> ?(?=\d[05]\b)", ">=", text)
    text = re.sub(r"^> ?(?=\d)", "over ", text)  # which the ages before it will settle
    return re.sub(r"^([a-z_.]+\d\d)\.(?=\d\d$)", r"\1-", text)  # R writes 15-19 as X15.19


def _interval(opening: str, low: str, high: str, closing: str) -> Age | None:
    """Read an interval as pandas and R write it.

    (14, 19] and [15, 19] are whole years; (15, 20] is exact ages.
    """
    if low.count(".") > 1 or high.count(".") > 1 or "." in (low, high):
        return None
    start, end = (x if abs(x) == inf else round(x) for x in map(float, (low, high)))
    if closing == "]" and opening != "[" and 4 in (start % 5, end % 5):
        start, end = start + 1, end + 1
    elif closing == "]" and opening == "[" and (end - start) % 5:
        end += 1
    return Age(start, end) if start < end else None


def _found(text: str) -> tuple[Age | None, str]:
    """Return the age in a label's normal form, and the rest of the label."""

    def rest(match: re.Match[str]) -> str:
        return f"{text[: match.start()]} {_GAP} {text[match.end() :]}"

    if _BARE.fullmatch(bare := re.sub(r"^[a-z_ ]+(?=\d\d[.,]5$)", "", text)):
        return Age(*[float(bare.replace(",", "."))] * 2), ""
    if match := _INTERVAL.search(text):
        return _interval(*match.groups()), rest(match)
    if re.search(r"[;\t|] ?[\d.]", text):  # a row with another delimiter
        return None, ""
    overlapping = (_RANGE.match(text, digits.start()) for digits in re.finditer(r"\d+", text))
    if ranges := [x for x in overlapping if x and int(x[1]) <= int(x[2]) <= OLDEST]:
        match = max(ranges, key=lambda x: (10 <= int(x[1]) < 60, x.start()))
        return Age(int(match[1]), int(match[2]) + 1), rest(match)
    if match := _FROM.search(text):
        return Age(int(match[1] or match[2]), inf), rest(match)
    if match := _BELOW.search(text):
        return Age(-inf, int(match[1])), rest(match)
    if match := _UP_TO.search(text):
        return Age(-inf, int(match[1] or match[2]) + 1), rest(match)
    if (alone := list(_ALONE.finditer(text))) and not re.search(r"\d ?- ?\d", text):
        return Age(int(alone[-1][1]), int(alone[-1][1])), rest(alone[-1])
    digits = _FILLER.removed_from(text)
    return (Age(int(digits), int(digits)), "") if re.fullmatch(r"\d{1,3}", digits) else (None, "")


@lru_cache(maxsize=4096)
def label_of(text: str) -> Label:
    """Find the age in a label, without regard to the other labels."""
    if len(text) > LONGEST or is_year(text) or is_date(text):
        return Label(text, None)
    age, rest = _found(_normal(text))
    if age is None or age.position > OLDEST:
        return Label(text, None)
    # A lone digit is the mark of a footnote, and two are the age again, as in "Y15: 15 years".
    rest = re.sub(r"(?<!\d)(?<!\d[ ,.])\d\d?(?!\d|[ ,.]\d{3})", "", rest)
    return Label(text, age, _FILLER.removed_from(rest))


def parse_age(text: str) -> Age | None:
    """Return the age of a label that says nothing else."""
    label = label_of(text)
    return None if label.stem else label.age


def besides_the_age(label: Label) -> str:
    """Return the rest of a label whole: "births ('000)" of "Births ('000) aged 15-19 years"."""
    if not (label.stem and label_of(label.text).stem):
        return label.stem
    before = rf"(?:(?<![^\W_])(?:{v.AGE_FILLER}|y)[ _]+)*"  # but not the end of "person-years"
    after = rf"(?:[ _]+{_FILLER}(?![^\W_]))*"
    around = before + _GAP + after
    return " ".join(
        re.sub(around, " ", _found(_normal(label.text))[1]).replace("_", " ").split()
    ).strip(",:")


def _with_joined_digits(texts: Sequence[str]) -> list[Label]:
    """Read 1519, 2024 and 2529 as age groups if there are several, since 2024 alone is a year."""
    matches = [_JOINED.search(text) for text in texts]
    groups = {x[0] for x in matches if x and int(x[2]) == int(x[1]) + 4}
    return [
        label_of(_JOINED.sub(r"\1-\2", text))._replace(text=text)
        if len(groups) > 2 and match and match[0] in groups
        else label_of(text)
        for text, match in zip(texts, matches, strict=True)
    ]


def _at_an_end(age: Age, others: set[Age]) -> Age | None:
    """Return a stray label's age, if it belongs with the others.

    One number at their rim, among unknown words, is an open group.
    """
    if age.width or not others:
        return None if age in others else age
    low = min(other.position for other in others)
    high = max(other.end + (not other.width) for other in others)
    if age.start in (high, high - 1):
        return Age(high, inf)
    if age.start in (low, low - 1):
        return Age(-inf, low)
    among_years = Age(age.start - 1, age.start - 1) in others and age not in others
    return age if among_years else None


def read_labels(texts: Sequence[str]) -> list[Label]:
    """Read each label's age, in the light of the others.

    Stems differ only where they name different measures; a label of some other indicator has no
    age.
    """
    labels = _with_joined_digits(texts)
    groups = Counter(x.stem for x in labels if x.age and x.age.width <= 5)
    summaries = {
        stem for stem in {x.stem for x in labels} if groups[stem] < 5 and _SUMMARY.is_in(stem)
    }
    labels = [Label(x.text, None) if x.stem in summaries else x for x in labels]
    if {"k", "K"} & set(texts):  # then a0 is the model's parameter, and not age 0
        labels = [Label(x.text, None) if x.text in ("a0", "A0") else x for x in labels]
    ages: dict[str, set[Age]] = defaultdict(set)
    for label in labels:
        if label.age:
            ages[label.stem].add(label.age)
    main = {stem: found for stem, found in ages.items() if len(found) > 2 or not stem}
    every = set[Age]().union(*main.values())
    one_measure = sum(map(len, main.values())) == len(every)  # 21 год, 22 года, 25 лет
    top = max((age.position for age in every), default=0)
    stems = sorted(main, key=lambda stem: -len(main[stem]))[:20]

    def settled(label: Label) -> Label:
        text, age, stem = label
        if age is None or not main:
            return Label(text, None)
        if text.endswith("-") and len(every) > 2 and age.position == top:  # 45- for 45+
            age = Age(age.end - 1, inf)
        if stem in main:
            return Label(text, age, stems[0] if one_measure else stem)
        nearest = stems[:1] if one_measure else difflib.get_close_matches(stem, stems, 1)
        if not nearest or _NO_AGE.is_in(stem):
            return Label(text, None)
        return Label(text, _at_an_end(age, every if one_measure else main[nearest[0]]), nearest[0])

    return list(map(settled, labels))


def is_run(labels: Sequence[Label]) -> bool:
    """Tell whether these ages mostly step evenly, through the years of childbearing."""
    ages = sorted({label.age.position for label in labels if label.age})
    steps = [after - before for before, after in pairwise(ages)]
    even = sum(step in (1, 5) for step in steps)
    ranges = {label.age for label in labels if label.age and label.age.width}
    joined = sum(any(age.end == other.start for other in ranges) for age in ranges)
    return max(even, joined) >= max(2, len(steps) * 0.6) and any(15 <= age <= 40 for age in ages)


AgeRange = str | tuple[int, int]


def _has_several_ranges(text: str) -> bool:
    return len(re.findall(r"\d+(?:\.\d+)?", text)) > 2


def parse_ranges(given: AgeRange, what: str) -> list[tuple[int, int]]:
    """Return the exact ages that bound "20-44" or (20, 44), which are 20 and 45; or those of each
    of several ranges, such as "20-24,30-34". Ranges that meet become one."""
    text = given if isinstance(given, str) else "-".join(map(str, given))
    between = rf"[,;+&]|(?<=\d) (?:{v.AND} )?(?=\d)"
    each = re.split(between, text) if _has_several_ranges(text) else [text]
    found: list[tuple[int, int]] = []
    for part in sorted(each, key=lambda part: parse_age(part) or ()):
        ages = parse_age(part)
        if ages is None or not 0 < ages.width < inf or _has_several_ranges(part):
            raise InputError(f"{what} must be a range such as 20-44, not {given!r}")
        first, end = found.pop() if found and ages.start <= found[-1][1] else ages
        found.append((int(first), int(max(end, ages.end))))
    return found
