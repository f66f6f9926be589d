"""The `coale-trussell` command: parsing, messages and exit status."""

import argparse
import importlib
import io
import logging
import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from .. import __version__

COMMANDS = (
    "schedule",
    "cards",
    "tables",
    "verify",
    "lookup",
    "parities",
    "read",
    "fit",
    "marital",
    "nuptiality",
    "cohort",
    "compare",
    "graduate",
)
FAILED, BAD_INPUT = 1, 2


class _Parser(argparse.ArgumentParser):
    def parse_known_args(self, *arguments: Any, **keywords: Any) -> Any:
        # No option begins with a digit, so -0.2,0 and -1e-3 are values, as from Python 3.14.
        self._negative_number_matcher = re.compile(r"-[.,]?\d")
        return super().parse_known_args(*arguments, **keywords)

    def error(self, message: str) -> NoReturn:
        _say("error:", message, f"(see '{self.prog} --help')")
        sys.exit(BAD_INPUT)


def _parser() -> argparse.ArgumentParser:
    """A command's docstring is its help: a summary, a description and an example."""
    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="coale-trussell",
        description="The Coale-Trussell (1974) model fertility schedules and their successors.",
        epilog="example:\n  coale-trussell schedule 13.5 0.5 1.0 --tfr 4.2",
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = importlib.import_module(f".{name}", __package__)
        about, _, example = (module.__doc__ or "").partition("\nexample")
        command = commands.add_parser(
            name,
            help=about.partition("\n")[0],
            description=about,
            epilog="example" + example,
            formatter_class=layout,
            allow_abbrev=False,  # or a new option could break an old abbreviation
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _say(*words: str) -> None:
    """One line on stderr, which may be closed."""
    from ..report.output import printable

    with suppress(OSError):
        print(printable(" ".join(words)), file=sys.stderr)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(record.getMessage())


def _prepare_streams() -> None:
    """A name that the terminal cannot show is escaped; a pipe or a file gets UTF-8."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        sys.exit("error: cannot write the results: standard output is closed")
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def main(arguments: Sequence[str] | None = None) -> int:
    """0 if all is well, 1 if a check or part of a batch failed, 2 for input that is refused."""
    _prepare_streams()
    args = _parser().parse_args(arguments)
    from ..common import InputError, SkippedWarning, log

    status = 0

    def show(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        nonlocal status
        lost = issubclass(category, SkippedWarning)
        status = FAILED if lost else status
        _say("error:" if lost else "warning:", str(message))

    notes, level = _Notes(), log.level
    log.addHandler(notes)
    log.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            # "always" also keeps Python from remembering each message of a long batch.
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = show
            failed = args.run(args)
            sys.stdout.flush()
        return FAILED if failed else status
    except InputError as error:
        _say("error:", str(error))
        return BAD_INPUT
    except OSError as error:
        # Python would fail again when it flushes the output at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            _say("error:", str(error))
        return FAILED
    except KeyboardInterrupt:
        return 130
    finally:
        log.removeHandler(notes)
        log.setLevel(level)
