"""Writing files so that a failure leaves what was there before."""

import filecmp
import os
import shutil
import stat
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..messages.errors import InputError
from ..paths import PathName


def format_of(path: PathName, formats: Sequence[str], verb: str) -> str:
    """Tell the format by the suffix, and refuse a path that cannot be written before any work."""
    form = Path(path).suffix.lower().lstrip(".")
    if form not in formats:
        endings = ", ".join(f".{x}" for x in formats[:-1]) + f" or .{formats[-1]}"
        raise InputError(f"cannot {verb} to {path}: the name must end in {endings}")
    if not os.path.isdir(Path(path).parent):
        raise InputError(f"cannot {verb} to {path}: there is no folder {Path(path).parent}")
    _refuse_if_read_only(path)
    return form


def _refuse_if_read_only(path: PathName) -> None:
    """Refuse to replace a protected file, which renaming a draft over it would otherwise do."""
    if not os.path.isfile(path):
        return
    has_a_writer = os.stat(path).st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
    if not (has_a_writer and os.access(path, os.W_OK)):  # the second is always true for root
        raise InputError(f"cannot write {path}: it is read-only")


def _target(path: Path) -> Path:
    """Return the path that is really written.

    A symbolic link stays, and the file that it points to is written.
    """
    return Path(os.path.realpath(path))


def _is_special(target: Path) -> bool:
    """Tell whether a path is something other than a file.

    A device or a pipe must be written to, and not replaced.
    """
    return target.exists() and not target.is_file()


def _begin(draft: Path, target: Path) -> None:
    """Make an empty draft with the permissions of the file that it will replace."""
    if not target.is_file():
        draft.touch(exist_ok=False)
        return
    status = target.stat()
    draft.touch(stat.S_IMODE(status.st_mode) | stat.S_IRUSR | stat.S_IWUSR, exist_ok=False)
    if hasattr(os, "chown"):
        with suppress(PermissionError):  # only an administrator may give a file away
            os.chown(draft, status.st_uid, status.st_gid)


@contextmanager
def drafts_of(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Make a new file next to each path, which `replace` can put in its place.

    Any draft that is left at the end is removed.
    """
    for path in paths:
        if os.path.isdir(path):
            raise InputError(f"cannot write {path}: it is a folder")
        _refuse_if_read_only(path)
    targets = list(map(_target, paths))
    folders = [Path(tempfile.gettempdir()) if _is_special(x) else x.parent for x in targets]
    drafts = [folder / f".{uuid.uuid4().hex}.tmp" for folder in folders]
    try:
        for draft, target in zip(drafts, targets, strict=True):
            _begin(draft, target)
        yield drafts
    except OSError as error:
        names = " and ".join(map(str, paths))
        raise InputError(f"cannot write {names}: {error.strerror or error}") from None
    finally:
        for draft in filter(os.path.exists, drafts):
            draft.unlink()


def replace(paths: Sequence[Path], drafts: Sequence[Path]) -> None:
    """Put the drafts in place, once all of them are on the disk."""
    for draft in drafts:
        with open(draft, "ab") as file:
            os.fsync(file.fileno())
    for target, draft in zip(map(_target, paths), drafts, strict=True):
        if _is_special(target):
            with open(draft, "rb") as source, open(target, "wb") as device:
                shutil.copyfileobj(source, device)
            continue
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def write_atomically(paths: Sequence[Path], parts: Iterable[Sequence[bytes]]) -> list[bool]:
    """Write several files, and replace none until all have been written in full.

    Each of the `parts` has the next bytes of every file. The result says of each file whether it is
    the same as before.
    """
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
