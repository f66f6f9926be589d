"""Files and standard input as a stream of lines, whatever their encoding and line endings."""

import codecs
import io
import itertools
import os
import re
import sys
from collections.abc import Iterator
from contextlib import nullcontext

from ..common import InputError, caution

PathName = str | os.PathLike[str]

SIZE_LIMIT = 64 * 2**20  # of input that is held in memory
CHUNK = 2**18

_MARKS = (  # UTF-32's marks begin with UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_UTF_8 = re.compile("[\udc80-\udcff]{1,20}")  # as the decoder escapes such bytes
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def name_of(path: PathName) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def too_large(name: str) -> InputError:
    return InputError(f"{name}: larger than the limit of {SIZE_LIMIT // 2**20} MB; split it")


def read_chunks(path: PathName, *, limited: bool, eager: bool = False) -> Iterator[bytes]:
    """The bytes of a file, or of standard input for "-"; at most SIZE_LIMIT if `limited`.
    If `eager`, a chunk is whatever has arrived."""
    try:
        if limited and path != "-" and os.path.getsize(path) > SIZE_LIMIT:
            raise too_large(name_of(path))
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            size = 0
            while chunk := getattr(file, "read1" if eager else "read")(CHUNK):
                size += len(chunk)
                if limited and size > SIZE_LIMIT:
                    raise too_large(name_of(path))
                yield chunk
    except OSError as error:
        raise InputError(f"cannot read {name_of(path)}: {error.strerror}") from None


def _guess_encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return "utf-8"


def _decode(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[str]:
    head = next(chunks, b"")
    codec = encoding or _guess_encoding(head)
    try:
        b"-".decode(codec, "ignore")
    except LookupError:
        raise InputError(f"unknown encoding {codec!r}; try cp1252, cp1251 or utf-8") from None
    guessed = codec.startswith("utf-8") and not encoding
    decoder = codecs.getincrementaldecoder(codec)("surrogateescape" if guessed else "strict")
    line, warned = 1, False
    for chunk in itertools.chain([head], chunks, [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            line += chunk[: getattr(error, "start", 0)].count(b"\n")
            raise InputError(
                f"{name}, line {line}: not {codec} text; name its encoding with --encoding"
            ) from None
        if "\0" in text:
            raise InputError(f"{name}: not a text file; save it as CSV or .xlsx")
        if stray := _NOT_UTF_8.search(text):
            text = text.translate(_WESTERN)
            if not warned:
                at = line + text.count("\n", 0, stray.start())
                caution(
                    f"{name}, line {at}: not UTF-8, so read as Windows-1252 "
                    f"({text[stray.start() : stray.end()]!r}); if that is wrong, give --encoding"
                )
            warned = True
        line += text.count("\n")
        yield text.replace("\ufeff", "").replace("\x1a", "")  # stray marks; DOS's end of file


def read_lines(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[str]:
    return itertools.chain.from_iterable(line_batches(chunks, name, encoding))


def line_batches(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[list[str]]:
    """The lines that each chunk completes, without their endings."""
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    rest = ""
    for text in _decode(chunks, name, encoding):
        *lines, rest = (rest + newlines.decode(text)).split("\n")
        if len(rest) > SIZE_LIMIT // 8:
            raise InputError(f"{name}: a line is longer than the limit of {SIZE_LIMIT // 2**23} MB")
        yield lines
    if rest:
        yield [rest]
