"""Finding phrases in a text, word by word and in any script."""

import re
import unicodedata
from functools import cache, cached_property, lru_cache
from itertools import groupby

LONGEST = 2000  # characters of a text that are looked at


def _kind_of(character: str) -> str:
    """Classify a character as part of a word, a digit, a sign or none of these.

    A combining mark, such as an accent or a Devanagari vowel, is part of its word.
    """
    if character.isalpha() or unicodedata.category(character).startswith("M"):
        return "letter"
    if character.isdecimal():
        return "digit"
    return character if character in "%‰‱" else ""


@lru_cache(maxsize=2**16)
def words(text: str) -> str:
    """Return the words and numbers in lower case: "AgeGrp_2010" is "age grp 2010"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:LONGEST])
    runs = groupby(unicodedata.normalize("NFC", spaced.lower()), _kind_of)
    return " ".join("".join(run) for kind, run in runs if kind)


def _pattern(phrase: str) -> str:
    pattern = re.escape(phrase.lstrip("=")).replace(r"\*", r"\S{0,30}")
    return f"^{pattern}$" if phrase.startswith("=") else pattern


class Topic:
    """Phrases that mean the same thing, with commas between them, written as `words` gives them.

    A * stands for any letters, and a leading = means that the phrase must be the whole text.
    """

    def __init__(self, phrases: str) -> None:
        self.phrases = [phrase.strip() for phrase in phrases.split(",")]

    @cache  # noqa: B019
    def __or__(self, other: "Topic") -> "Topic":
        return Topic(",".join(self.phrases + other.phrases))

    @cache  # noqa: B019
    def __str__(self) -> str:
        """Return the phrases as alternatives of a regular expression, the longest first."""
        return f"(?:{'|'.join(map(_pattern, sorted(self.phrases, key=len, reverse=True)))})"

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """The regular expression that finds any of the phrases, as whole words."""
        return re.compile(rf"(?<!\S){self}(?!\S)")

    @cached_property
    def single_words(self) -> frozenset[str]:
        """The phrases that are one word, wherever it stands."""
        return frozenset(phrase for phrase in self.phrases if phrase.isalpha())

    @cached_property
    def _signs(self) -> tuple[set[str], list[str]]:
        """A word of each whole phrase, and a piece of each one that has a *."""
        phrases = [phrase.lstrip("=") for phrase in self.phrases]
        whole = {max(x.split(), key=len) for x in phrases if "*" not in x}
        return whole, [max(x.split("*"), key=len) for x in phrases if "*" in x]

    def _matches(self, text: str) -> list[re.Match[str]]:
        """Find this topic's phrases in a text.

        Most topics are absent, and that can be told without compiling their patterns.
        """
        plain, (whole, pieces) = words(text), self._signs
        if not whole.isdisjoint(plain.split()) or (pieces and any(map(plain.__contains__, pieces))):
            return list(self.pattern.finditer(plain))
        return []

    def is_in(self, text: str) -> bool:
        """Tell whether a text has one of the phrases."""
        return bool(self._matches(text))

    def begins(self, text: str) -> bool:
        """Tell whether a text begins with one of the phrases."""
        return any(x.start() == 0 for x in self._matches(text))

    def ends(self, text: str) -> bool:
        """Tell whether a text ends with one of the phrases."""
        return any(x.end() == len(x.string) for x in self._matches(text))

    def removed_from(self, text: str) -> str:
        """Return the words of a text without the phrases."""
        return (
            " ".join(self.pattern.sub("", words(text)).split()) if self.is_in(text) else words(text)
        )
