"""The `coale-trussell` command: parsing, messages and exit status."""

import argparse
import gc
import importlib
import io
import logging
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any, NoReturn

from .. import __version__
from ..messages.advice import at_the_prompt, for_the_shell
from ..paths import data_file
from .stderr import Messages, say

PURPOSES = {
    "regenerate the 1974 tables": ("tables", "schedule"),
    "check the numbers against the 1974 FORTRAN": ("verify", "cards"),
    "look up a schedule": ("lookup", "parities"),
    "fit models to your rates": ("read", "fit", "compare", "graduate", "standard"),
    "estimate from a census, a survey or unfinished cohorts": (
        "mean-parities",
        "pf",
        "history",
        "cohort",
    ),
    "study marriage": ("marital", "nuptiality"),
    "explore what the rates imply": ("stable", "simulate", "sampling"),
}
COMMANDS = tuple(name for names in PURPOSES.values() for name in names)
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
EXAMPLES = "docs/examples"  # as the help of each command names them
NEW_OBJECTS = 500_000  # between searches for garbage; loading the libraries makes fewer


class _Parser(argparse.ArgumentParser):
    def parse_known_args(self, *arguments: Any, **keywords: Any) -> Any:
        # No option begins with a digit, so -0.2,0 and -1e-3 are values, as from Python 3.14.
        self._negative_number_matcher = re.compile(r"-[.,]?\d")
        args, rest = super().parse_known_args(*arguments, **keywords)
        while rest and hasattr(args, "given") and not rest[0].startswith("--"):
            args.given.append(rest.pop(0))  # options may stand between the numbers
        return args, rest

    def error(self, message: str) -> NoReturn:
        say("error:", message, f"(see '{self.prog} --help')")
        sys.exit(BAD_INPUT)


def _folder_of_examples() -> str:
    """Return the folder of example files as it must be typed in the current folder."""
    folder = data_file(EXAMPLES)
    if os.path.realpath(folder) == os.path.realpath(EXAMPLES):
        return f"{EXAMPLES}/"
    return for_the_shell(folder.as_posix()) + "/"


@cache
def parser_of_commands() -> argparse.ArgumentParser:
    """Build the parser. A command's docstring is its help: a summary, details and an example."""
    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="coale-trussell",
        usage="%(prog)s [-h] [--version] COMMAND ...",
        epilog="example:\n  coale-trussell schedule 13.5 0.5 1.0 --tfr 4.2",
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(
        prog=parser.prog, metavar="COMMAND", required=True, help=argparse.SUPPRESS
    )
    summaries, examples = {}, _folder_of_examples()
    for name in COMMANDS:
        module = importlib.import_module("." + name.replace("-", "_"), __package__)
        text = (module.__doc__ or "").replace(f"{EXAMPLES}/", examples)
        about, _, example = text.partition("\nexample")
        summaries[name] = about.partition("\n")[0]
        command = commands.add_parser(
            name,
            description=about,
            epilog="example" + example,
            formatter_class=layout,
            allow_abbrev=False,  # or --m would pass for --mean, --method or --missing
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    lines = ["The Coale-Trussell (1974) model fertility schedules and their successors."]
    for purpose, names in PURPOSES.items():
        lines += [f"\nto {purpose}:", *(f"  {name:<14}{summaries[name]}" for name in names)]
    parser.description = "\n".join(lines)
    return parser


def _prepare_streams() -> None:
    """Escape what the terminal cannot show, and write UTF-8 to a pipe or a file."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        sys.exit("error: cannot write the results: standard output is closed")
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0 if all is well, 1 if a check or part of a batch failed, and 2 for bad input."""
    try:
        return _run_alone() if arguments is None else _run(arguments)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except MemoryError:
        print("error: out of memory; close other programs, or split the input", file=sys.stderr)
        return FAILED


def _run_alone() -> int:
    """Run the command of this process, which a signal ends without leaving unfinished files."""
    received: list[int] = []

    def stop(number: int, _frame: object) -> NoReturn:
        received.append(number)
        sys.exit(128 + number)

    for name in ("SIGTERM", "SIGHUP"):  # Windows lacks the second, and nohup ignores it
        if (number := getattr(signal, name, None)) and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, stop)
    # The process is ours. Most of its objects are the libraries' own and live to the end, so
    # searching them for garbage, as they load and again at exit, would cost a fifth of a short run.
    gc.set_threshold(NEW_OBJECTS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would slow our own
    # To colour its messages, Numba would replace sys.stdout on each thread that compiles.
    os.environ.setdefault("NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING", "1")
    try:
        status = _run(sys.argv[1:])
    except ImportError:  # which a library that is being loaded may make of that exit
        if not received:
            raise
        status = 128 + received[0]
    gc.freeze()
    return status


def _run(words: Sequence[str]) -> int:
    """Parse the words and run their command, with messages on stderr. Return the exit status."""
    _prepare_streams()
    args = parser_of_commands().parse_args(words)
    from ..messages.errors import InputError, SkippedWarning
    from ..messages.notes import layout_is_wanted, log
    from .options import inputs_of

    notes = Messages(inputs_of(args))
    level = log.level

    def show(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        notes.tell("error" if issubclass(category, SkippedWarning) else "warning", str(message))

    terms = at_the_prompt.set(True)
    layout_is_wanted.set(False)
    log.addHandler(notes)
    log.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            # "always" also keeps Python from remembering each message of a long batch.
            warnings.simplefilter("always", UserWarning)
            warnings.filterwarnings("ignore", "Glyph .* missing")  # one for each letter of a name
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and drawings
            warnings.showwarning = show
            if getattr(args, "output", None) is None:
                failed = args.run(args)
            else:
                from .destination import run_to_file

                failed = run_to_file(args, words, notes.history)
            sys.stdout.flush()
        return FAILED if failed or "error" in dict(notes.history) else 0
    except InputError as error:
        ways = (x for x in error.ways_forward if all(hasattr(args, name) for name in x.options))
        cause, *lines = InputError(error.cause, *ways).lines
        say("error:", cause)
        for line in lines:
            say(line)
        return BAD_INPUT
    except OSError as error:
        # Python would fail again when it flushes the output at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            say("error:", str(error))
        return FAILED
    finally:
        at_the_prompt.reset(terms)
        log.removeHandler(notes)
        log.setLevel(level)
