"""Writing files so that a failure leaves what was there before."""

import filecmp
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..common import InputError, PathName


def format_of(path: PathName, formats: Sequence[str], verb: str) -> str:
    """By its suffix. A file that could not be written is refused before any work is done."""
    form = Path(path).suffix.lower().lstrip(".")
    if form not in formats:
        endings = ", ".join(f".{x}" for x in formats[:-1]) + f" or .{formats[-1]}"
        raise InputError(f"cannot {verb} to {path}: the name must end in {endings}")
    if not os.path.isdir(Path(path).parent):
        raise InputError(f"cannot {verb} to {path}: there is no folder {Path(path).parent}")
    return form


@contextmanager
def drafts_of(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """A new file beside each path, which `replace` can put in its place. What is left goes."""
    drafts = [path.with_name(f".{uuid.uuid4().hex}.tmp") for path in paths]
    for path in filter(os.path.isdir, paths):
        raise InputError(f"cannot write {path}: it is a folder")
    try:
        for draft in drafts:
            draft.touch(exist_ok=False)
        yield drafts
    except OSError as error:
        raise InputError(
            f"cannot write {' and '.join(map(str, paths))}: {error.strerror}"
        ) from None
    finally:
        for draft in filter(os.path.exists, drafts):
            draft.unlink()


def replace(paths: Sequence[Path], drafts: Sequence[Path]) -> None:
    """Once all the drafts are on the disk."""
    for draft in drafts:
        with open(draft, "ab") as file:
            os.fsync(file.fileno())
    for path, draft in zip(paths, drafts, strict=True):
        draft.replace(path)


def write_atomically(paths: Sequence[Path], parts: Iterable[Sequence[bytes]]) -> list[bool]:
    """Each of the `parts` has the next bytes of every file. None is replaced until all have been
    written in full beside it. Returns, for each, whether it is the same as before."""
    with drafts_of(paths) as drafts:
        with ExitStack() as stack:
            files = [stack.enter_context(open(draft, "wb")) for draft in drafts]
            for part in parts:
                for file, content in zip(files, part, strict=True):
                    file.write(content)
        pairs = zip(paths, drafts, strict=True)
        same = [path.is_file() and filecmp.cmp(draft, path, False) for path, draft in pairs]
        replace(paths, drafts)
    return same
