"""Writing files so that a failure leaves what was there before."""

import filecmp
import os
import uuid
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

from ..common import InputError


def write_atomically(paths: Sequence[Path], parts: Iterable[Sequence[bytes]]) -> list[bool]:
    """Each of the `parts` has the next bytes of every file. None is replaced until all have been
    written in full beside it. Returns, for each, whether it is the same as before."""
    drafts = [path.with_name(f".{uuid.uuid4().hex}.tmp") for path in paths]
    for path in filter(Path.is_dir, paths):
        raise InputError(f"cannot write {path}: it is a folder")
    try:
        with ExitStack() as stack:
            files = [stack.enter_context(open(draft, "xb")) for draft in drafts]
            for part in parts:
                for file, content in zip(files, part, strict=True):
                    file.write(content)
            for file in files:
                file.flush()
                os.fsync(file.fileno())
        pairs = list(zip(drafts, paths, strict=True))
        same = [path.is_file() and filecmp.cmp(draft, path, False) for draft, path in pairs]
        for draft, path in pairs:
            draft.replace(path)
    except OSError as error:
        raise InputError(
            f"cannot write {' and '.join(map(str, paths))}: {error.strerror}"
        ) from None
    finally:
        for draft in filter(os.path.exists, drafts):
            draft.unlink()
    return same
