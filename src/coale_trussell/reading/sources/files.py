"""The bytes of a file, standard input or an open file, unpacked if it is packed."""

import importlib
import io
import itertools
import os
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import IO

from ...messages.advice import as_written
from ...messages.errors import InputError
from ...paths import PathName

File = PathName | IO[bytes] | IO[str]

SIZE_LIMIT = 2**30  # unpacked, of input that is held in memory
CHUNK = 2**18
ZIP, GZIP = b"PK\3\4", b"\x1f\x8b"
_BZIP2 = re.compile(rb"BZh[1-9]1AY&SY")
_XZ = b"\xfd7zXZ\0"
_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml"}


def name_of(file: File) -> str:
    """Return what messages call a file."""
    if isinstance(file, str | os.PathLike):
        return "standard input" if file == "-" else as_written(os.fspath(file))
    name = getattr(file, "name", None)
    return as_written(name) if isinstance(name, str) else "data"


def check_size(size: int, name: str) -> None:
    """Refuse a source that has more bytes than the limit."""
    if size > SIZE_LIMIT:
        raise InputError(f"{name}: larger, unpacked, than the limit of 1 GB; split it")


def _opened(file: File) -> AbstractContextManager[IO[bytes] | IO[str]]:
    if not isinstance(file, str | os.PathLike):
        return nullcontext(file)
    if file == "-" and sys.stdin is None:
        raise InputError("cannot read standard input: it is closed")
    return nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb")


def _chunks(
    stream: IO[bytes] | IO[str] | io.BufferedIOBase, eager: bool = False
) -> Iterator[bytes]:
    while chunk := getattr(stream, "read1" if eager else "read")(CHUNK):
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


def joined(chunks: Iterator[bytes], name: str) -> io.BytesIO:
    """Gather the chunks of a file in memory, up to the limit on size."""
    whole = io.BytesIO()
    for chunk in chunks:
        whole.write(chunk)
        check_size(whole.tell(), name)
    whole.seek(0)
    return whole


def _unzipped(packed: io.BytesIO, name: str) -> Iterator[bytes]:
    archive = zipfile.ZipFile(packed)
    check_size(sum(member.file_size for member in archive.infolist()), name)
    if _OF_A_WORKBOOK & set(archive.namelist()):
        packed.seek(0)
        return _chunks(packed)
    files = [x for x in archive.namelist() if not x.endswith("/") and not x.startswith("__MACOSX")]
    if len(files) != 1:
        raise InputError(f"{name} holds {len(files)} files, not one; unpack the one that you want")
    if archive.open(files[0]).read(2) == GZIP:
        raise InputError(f"{name} holds a file that is packed again; unpack it first")
    return _chunks(archive.open(files[0]))


def _unpacked(chunks: Iterator[bytes], name: str, limited: bool) -> Iterator[bytes]:
    head = next(chunks, b"")
    chunks = itertools.chain([head], chunks)
    if head.startswith(GZIP):
        library = "gzip"
    elif _BZIP2.match(head) or head.startswith(_XZ):
        library = "lzma" if head.startswith(_XZ) else "bz2"  # which some builds of Python lack
    else:
        return _unzipped(joined(chunks, name), name) if head.startswith(ZIP) else chunks
    stream = importlib.import_module(library).open(joined(chunks, name))
    if limited:  # Measure it first, since cells take far more memory than their text.
        check_size(stream.seek(SIZE_LIMIT + 1), name)
        stream.seek(0)
    return _chunks(stream)


def read_chunks(file: File, *, limited: bool = True, eager: bool = False) -> Iterator[bytes]:
    """Yield the bytes of a file in chunks.

    There are at most SIZE_LIMIT bytes if `limited`. If `eager`, a chunk is whatever has arrived.
    """
    name, size = name_of(file), 0
    try:
        if limited and isinstance(file, str | os.PathLike) and file != "-":
            check_size(os.path.getsize(file), name)
        with _opened(file) as stream:
            for chunk in _unpacked(_chunks(stream, eager), name, limited):
                size += len(chunk)
                if limited:
                    check_size(size, name)
                yield chunk
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive can raise almost anything
        is_unreadable = getattr(error, "errno", None) or isinstance(error, io.UnsupportedOperation)
        if isinstance(error, OSError) and is_unreadable:
            raise InputError(f"cannot read {name}: {error.strerror or error}") from None
        raise InputError(
            f"{name}: not a readable .xlsx, .ods or compressed file; it may be cut short"
        ) from None
