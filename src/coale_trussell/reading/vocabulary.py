"""Matching text against vocabulary.toml."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
ALIASES: dict[str, str] = _FILE.pop("alias")
PHRASES: dict[str, list[str]] = _FILE
LONGEST = 2000  # characters of a text that are looked at


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Text in lower case, with single spaces between its words and numbers."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:LONGEST]).lower()
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[%‰]", spaced))


def any_of(topic: str) -> str:
    """The topic's phrases, as alternatives of a regular expression."""

    def one(phrase: str) -> str:
        pattern = re.escape(phrase.lstrip("=")).replace(r"\*", r"\w{0,30}")
        return f"^{pattern}$" if phrase.startswith("=") else pattern

    return f"(?:{'|'.join(map(one, PHRASES[topic]))})"


@cache
def _pattern(topic: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\S){any_of(topic)}(?!\S)")


def says(text: str, *topics: str) -> bool:
    return any(_pattern(topic).search(words(text)) for topic in topics)


def begins_with(text: str, *topics: str) -> bool:
    return any(_pattern(topic).match(words(text)) for topic in topics)


def is_only(text: str, *topics: str) -> bool:
    return any(_pattern(topic).fullmatch(words(text)) for topic in topics)


def without(text: str, *topics: str) -> str:
    rest = words(text)
    for topic in topics:
        rest = _pattern(topic).sub("", rest)
    return " ".join(rest.split())
