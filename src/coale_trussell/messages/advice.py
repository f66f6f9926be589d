"""Giving advice in the caller's terms.

Messages are written as a user at the prompt should read them: "try --model hadwiger". For a caller
in Python they are rewritten: "try model='hadwiger'". Whatever stands in quotation marks is left
alone, so a user's own text goes into a message by `repr` or by `as_written`.

The options that would settle a refusal are not part of its message. They are `WayForward`s.
"""

import os
import re
import shlex
from collections.abc import Mapping
from contextvars import ContextVar
from typing import NamedTuple, get_args

from .. import choices

at_the_prompt = ContextVar("at_the_prompt", default=False)

_FLAGS = "back-test bare overdispersion overlay pin-last require-compiler"
_WITH_A_VALUE = """age-column ages base beta births births-column cards censuses children-column
    class-column decimal draws early encoding exposure-column exposure-file groups header-row
    id-columns implausible kind l-column late married-column mean-age method missing model
    mother-age never-married not-stated not-stated-column own parity-ages parity-column per printed
    range rates-file ratios registered-tfr reported sample seed select sex-ratio sheet source
    standard suppressed survival-column table tfr top unit value-column variant width years"""
KEYWORDS = {name: name.replace("-", "_") for name in f"{_FLAGS} {_WITH_A_VALUE}".split()}
KEYWORDS["ages"] = "age_range"

_WORDS = sorted({word for kind in vars(choices).values() for word in get_args(kind)}, reverse=True)
_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)"""  # as `repr` writes a text
_RANGE = r"[A-Z]*\d+:[A-Z]*\d*"
_VALUE = rf"(?:({_RANGE}|{'|'.join(_WORDS)})|(\d+(?:\.\d+)?|{_QUOTED}))(?![\w-])"
_OPTION = rf"(?<![\w/-])--({'|'.join(KEYWORDS)})(?![\w-])(?: {_VALUE})?"
_ADVICE = re.compile(rf"{_QUOTED}|`([a-z][a-z-]*)`|{_OPTION}")


def _in_python(found: re.Match[str]) -> str:
    """Reword one option or command for Python.

    What a message quotes is the user's own text, and stays as it is.
    """
    command, name, word, literal = found.groups()
    if not name:
        return f"ct.{command.replace('-', '_')}" if command else found[0]
    if name in _FLAGS.split():
        return f"{KEYWORDS[name]}=True{found[0][len(name) + 2 :]}"
    if name == "variant" and literal:
        word, literal = literal, None
    return f"{KEYWORDS[name]}={literal or (repr(word) if word else '')}"


def _for_windows(found: re.Match[str]) -> str:
    """Put the value of one option in double quotation marks.

    Windows's own shell knows only double quotation marks.
    """
    _, name, _, literal = found.groups()
    return f'--{name} "{literal[1:-1]}"' if literal and literal.startswith("'") else found[0]


def in_callers_terms(message: str) -> str:
    """Reword the options and commands in a message for Python, or for the shell of Windows."""
    if not at_the_prompt.get():
        return _ADVICE.sub(_in_python, message)
    return _ADVICE.sub(_for_windows, message) if os.name == "nt" else message


def as_written(text: str) -> str:
    """Return a user's text for a message, in quotation marks if it could pass for our advice."""
    return text if in_callers_terms(text) == text else repr(text)


def for_the_shell(word: str) -> str:
    """Put a word in quotation marks, if this system's shell needs them."""
    quoted = shlex.quote(word)
    return f'"{word}"' if os.name == "nt" and quoted != word else quoted


def as_flag(keyword: str) -> str:
    """Return "--births-column" for "births_column"."""
    return "--" + keyword.replace("_", "-")


def as_arguments(options: Mapping[str, object]) -> str:
    """Write some options as flags at the prompt, and as keywords in Python.

    An option whose value is a list is repeated at the prompt.
    """
    if not at_the_prompt.get():
        return ", ".join(f"{name}={value!r}" for name, value in options.items())
    words = []
    for name, value in options.items():
        for one in value if isinstance(value, list) else [value]:
            text = f"{one:.10g}" if isinstance(one, float) else str(one)
            words.append(
                as_flag(name) + ("=" if text.startswith("-") else " ") + for_the_shell(text)
            )
    return " ".join(words)


class WayForward(NamedTuple):
    """Options that would settle a refusal, as keyword arguments, and the case that they are for."""

    options: Mapping[str, object]
    meaning: str

    def __str__(self) -> str:
        """Write the options as they can be copied, with their meaning as a comment."""
        return f"{as_arguments(self.options)}  # {self.meaning}"


def way(meaning: str, /, **options: object) -> WayForward:
    """Make a way forward, as in `way("if they are of three years", years=3)`."""
    return WayForward(options, meaning)


class Fault(str):
    """The fault of one population, with the options that would settle it."""

    ways_forward: tuple[WayForward, ...]

    def __new__(cls, cause: str, *ways_forward: WayForward | None) -> "Fault":
        fault = super().__new__(cls, cause)
        fault.ways_forward = tuple(filter(None, ways_forward))
        return fault
