"""Matching text against vocabulary.toml."""

import re
import tomllib
from functools import cache
from pathlib import Path

from .topics import words

_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
ALIASES: dict[str, str] = _FILE.pop("alias")
PHRASES: dict[str, list[str]] = _FILE
LONGEST = 2000  # characters of a text that are looked at


def any_of(topic: str) -> str:
    """The topic's phrases, as alternatives of a regular expression."""

    def one(phrase: str) -> str:
        pattern = re.escape(phrase.lstrip("=")).replace(r"\*", r"\w{0,30}")
        return f"^{pattern}$" if phrase.startswith("=") else pattern

    return f"(?:{'|'.join(map(one, PHRASES[topic]))})"


@cache
def _pattern(topics: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(rf"(?<!\S)(?:{'|'.join(map(any_of, topics))})(?!\S)")


def says(text: str, *topics: str) -> bool:
    return _pattern(topics).search(words(text)) is not None


def begins_with(text: str, *topics: str) -> bool:
    return _pattern(topics).match(words(text)) is not None


def without(text: str, *topics: str) -> str:
    rest = words(text)
    for topic in topics:
        rest = _pattern((topic,)).sub("", rest)
    return " ".join(rest.split())
