"""The `coale-trussell` command: parsing, messages and exit status."""

import argparse
import importlib
import logging
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__

COMMANDS = (
    "schedule",
    "cards",
    "tables",
    "verify",
    "lookup",
    "parities",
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
        self.exit(BAD_INPUT, f"error: {message} (see '{self.prog} --help')\n")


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


def main(arguments: Sequence[str] | None = None) -> int:
    """0 if all is well, 1 if a check or part of a batch failed, 2 for input that is refused."""
    args = _parser().parse_args(arguments)
    from ..common import InputError, SkippedWarning, log
    from ..io.output import printable

    status = 0

    def show(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        nonlocal status
        lost = issubclass(category, SkippedWarning)
        status = FAILED if lost else status
        print("error:" if lost else "warning:", printable(str(message)), file=sys.stderr)

    notes, level = logging.StreamHandler(sys.stderr), log.level
    log.addHandler(notes)
    log.setLevel(logging.INFO)
    if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        with warnings.catch_warnings():
            # "always" also keeps Python from remembering each message of a long batch.
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = show
            failed = args.run(args)
            sys.stdout.flush()
        return FAILED if failed else status
    except InputError as error:
        print("error:", printable(str(error)), file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        # Python would fail again when it flushes the output at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            print("error:", error, file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        return 130
    finally:
        log.removeHandler(notes)
        log.setLevel(level)
