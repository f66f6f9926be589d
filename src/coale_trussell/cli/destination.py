"""`--output`: sending a command's results to a file, which is replaced only once it is whole."""

import argparse
import hashlib
import os
import shlex
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from .. import __version__
from ..messages.errors import InputError
from ..messages.notes import note
from ..report.files import drafts_of, format_of, replace
from ..report.stream import results_to
from .options import OUTPUTS, inputs_of


def _about(args: argparse.Namespace, words: Sequence[str]) -> list[tuple[str, str]]:
    about = [
        ("version", f"coale-trussell {__version__}"),
        ("command", shlex.join(["coale-trussell", *words])),
    ]
    for name in inputs_of(args):
        about.append(("input", "standard input" if name == "-" else name))
        if os.path.isfile(name):
            with open(name, "rb") as file:
                about.append(("its SHA-256", hashlib.file_digest(file, "sha256").hexdigest()))
    return about


def _is_the_same_file(output: Path, name: str) -> bool:
    """Tell whether an input is the output, under any name or as standard input."""
    try:
        status = os.fstat(sys.stdin.fileno()) if name == "-" else os.stat(name)
        return os.path.samestat(status, output.stat())
    except (OSError, AttributeError):  # the output is new, or there is no standard input
        return False


def _has_results(draft: Path) -> bool:
    """Tell whether a draft holds more than nothing, or than JSON's empty list."""
    with open(draft, "rb") as file:
        return file.read(4).strip() not in (b"", b"[]")


def run_to_file(
    args: argparse.Namespace, words: Sequence[str], messages: list[tuple[str, str]]
) -> bool | None:
    """Run a command, and write its results to the file that was asked for.

    `messages` fills with the notes and warnings as the command runs.
    """
    path = Path(args.output)
    form = format_of(args.output, OUTPUTS, "write")
    if args.format not in ("table", form):
        raise InputError(f"--format {args.format} disagrees with the name {path}; leave it out")
    if any(_is_the_same_file(path, name) for name in inputs_of(args)):
        raise InputError(f"cannot write to {path}: it is the input, which would be lost")
    args.format = form
    with drafts_of([path]) as (draft,):
        if form == "xlsx":
            from ..report.workbook import Workbook

            with closing(Workbook()) as args.workbook:
                failed: bool | None = args.run(args)
                if args.workbook.captions:
                    args.workbook.save(draft, _about(args, words) + messages)
        else:
            with (
                open(draft, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
                results_to(file),
            ):
                failed = args.run(args)
        if _has_results(draft):
            replace([path], [draft])
            note(f"wrote {path}")
        else:
            note(f"there are no results, so {path} was not written")
    return failed
