"""Writing files so that a failure leaves what was there before."""

import os
import uuid
from collections.abc import Mapping
from pathlib import Path

from ..common import InputError


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """No file is replaced until every one has been written in full beside it."""
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}.tmp") for path in contents}
    try:
        for path, draft in drafts.items():
            if path.is_dir():
                raise InputError(f"cannot write {path}: it is a folder")
            with open(draft, "xb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            if os.path.exists(draft):
                draft.unlink()
