"""The data frames, matrices and named vectors of an R file: .rds, .rda or .RData."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray
from numpy.typing import NDArray
from rdata.conversion import DEFAULT_CLASS_MAP, convert
from rdata.parser import (
    DEFAULT_ALTREP_MAP,
    CharFlags,
    RObject,
    RObjectInfo,
    RObjectType,
    parse_data,
)

from ...array_types import Floats
from ...messages.errors import InputError
from ..words.description import describe
from .choosing import Titled
from .files import check_size
from .frames import frame_sheet
from .sheet import Sheet

Attributes = Mapping[str, NDArray[np.generic]]
_ASCII = "ANSI_X3.4-1968"  # what R states if it has no locale, whatever the text is
_UNDECODED = CharFlags.LATIN1 | CharFlags.BYTES
_NUMBERS = (RObjectType.INT, RObjectType.REAL)
_SAVE_IT_ALONE = "In R, save the one table by itself, with write.csv() or saveRDS(as.data.frame(x))"


class _NoTable(Exception):
    """The refusal of an R object that holds no table, with the cause in our own words."""


def _data_frame(columns: Mapping[str, object], attributes: Attributes) -> pd.DataFrame:
    """Convert one of R's data frames.

    rdata would keep only the last of two columns with one name.
    """
    names = attributes["names"].tolist()
    for name in names:
        if names.count(name) > 1:
            raise _NoTable(f"two columns are named {name!r}; rename one in R")
        if getattr(columns[name], "ndim", 1) > 1:
            raise _NoTable(f"the column {name!r} is itself a table; flatten it in R")
    return DEFAULT_CLASS_MAP["data.frame"](columns, attributes)


def _factor(codes: Floats, attributes: Attributes) -> NDArray[np.object_]:
    """Convert one of R's factors to its labels.

    R may keep NA as one of the levels, which pandas does not allow.
    """
    levels = np.array([None, *attributes["levels"].tolist()], object)
    return levels[np.ma.filled(codes, 0).astype(int)]


def _dates(days: Floats, attributes: Attributes) -> "pd.Index[str]":
    return pd.to_datetime(np.ma.filled(days.astype(float), np.nan), unit="D").strftime("%Y-%m-%d")


def _times(seconds: Floats, attributes: Attributes) -> pd.DatetimeIndex:
    """Convert R's times.

    Without a zone, that of the computer which saved them is unknown, and the nearest day is taken.
    """
    times = pd.to_datetime(np.ma.filled(seconds.astype(float), np.nan), unit="s", utc=True)
    zone = str(attributes.get("tzone", [""])[0])
    return (times.tz_convert(zone) if zone else times.round("D")).tz_localize(None)


def _long_integers(bits: Floats, attributes: Attributes) -> Floats:
    """Convert integers of 64 bits to floats.

    The package bit64 keeps each integer in the bits of a double.
    """
    integers = np.asarray(bits).view(np.int64)
    return np.where(integers == np.iinfo(np.int64).min, np.nan, integers)


def _labelled(codes: Floats, attributes: Mapping[str, xarray.DataArray]) -> list[object]:
    """Replace codes by their value labels.

    The package haven keeps the value labels of a Stata or SPSS file beside the codes.
    """
    known = attributes.get("labels")
    labels = known.to_series().items() if isinstance(known, xarray.DataArray) else ()
    by_code = {code: label for label, code in labels}
    cells = pd.Series(codes.tolist(), dtype=object)
    is_missing = cells.isin(np.asarray(attributes.get("na_values", ())))
    if "na_range" in attributes:
        is_missing |= cells.astype(float).between(*np.asarray(attributes["na_range"]))
    if any(code not in by_code for code in cells[~is_missing].dropna()):
        cells[is_missing] = None  # among categories, it stays one, under its label
        by_code.pop(0, None)  # among figures, a label such as "none" only describes the figure
    return [by_code.get(code, code) for code in cells]


_CLASSES: dict[str | bytes, Callable[..., object]] = {
    **DEFAULT_CLASS_MAP,
    "data.frame": _data_frame,
    "factor": _factor,
    "ordered": _factor,
    "Date": _dates,
    "POSIXct": _times,
    "integer64": _long_integers,
    "haven_labelled": _labelled,
    "haven_labelled_spss": _labelled,
}


def _by_class(value: object, attributes: Attributes) -> object:
    known = (name for name in attributes["class"] if name in _CLASSES)
    return _CLASSES[name](value, attributes) if (name := next(known, None)) else value


def _converted(thing: RObject, encoding: str) -> Any:
    """Give rdata nothing to warn of: neither a class that it lacks nor text that it cannot decode.

    Catching its warnings instead would switch off those of other threads too.
    """
    classes, pending = set(), [thing]
    while pending:
        one = pending.pop()
        if one.info.type is RObjectType.CHAR and one.value and not one.info.gp & _UNDECODED:
            one.value.decode("utf-8" if one.info.gp & CharFlags.UTF8 else encoding)
        if one.info.object and (names := dict(_members(one.attributes, encoding)).get("class")):
            classes |= set(convert(names, default_encoding=encoding))
        inner = one.value if isinstance(one.value, list | tuple) else ()
        pending += [x for x in (*inner, one.attributes) if isinstance(x, RObject)]
    return convert(thing, dict.fromkeys(classes, _by_class), default_encoding=encoding)


def _sequence(state: RObject, kind: RObjectType, name: str) -> tuple[RObjectInfo, Floats]:
    """Expand one of R's compact sequences.

    R keeps a sequence such as 15:49 as three numbers, however long it is.
    """
    length, first, step = state.value
    check_size(8 * length, name)
    numbers = first + step * np.arange(length)
    return replace(state.info, type=kind), numbers.astype(int if kind is RObjectType.INT else float)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn what rdata raises into one message."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except UnicodeDecodeError:
        raise InputError(
            f"{name}: its text is not UTF-8; name its encoding with --encoding"
        ) from None
    except _NoTable as cause:
        raise InputError(f"{name}: {cause}") from None
    except Exception:  # a damaged file can raise anything
        raise InputError(
            f"{name}: not a readable R file. It is damaged, or holds something that only R can "
            f"open, such as a fitted model. {_SAVE_IT_ALONE}"
        ) from None


def _as_a_frame(table: RObject, title: str, encoding: str) -> pd.DataFrame:
    """Convert a vector, a matrix or a data frame of R to a DataFrame.

    A vector becomes one column, under its own name if that says what it holds.
    """
    found = _converted(table, encoding)
    if isinstance(found, np.ndarray):  # a matrix of text, which rdata does not lay out
        own = dict(_members(table.attributes, encoding))
        rows, columns = (_converted(x, encoding) for x in own["dimnames"].value)
        return pd.DataFrame(found.reshape(convert(own["dim"]), order="F"), rows, columns)
    frame = found if isinstance(found, pd.DataFrame) else found.to_pandas()
    if isinstance(frame, pd.Series):
        return frame.to_frame("value" if describe(title).is_neutral else title)
    return frame


def _sheet(table: RObject, title: str, name: str, encoding: str) -> Sheet:
    """Make a sheet from one of R's tables.

    R numbers its rows from 1, often as text. Other row names may be ages, years or places.
    """
    with _reading(name):
        frame = _as_a_frame(table, title, encoding)
    row_names = frame.index.astype(str)
    if row_names.tolist() == [str(n + 1) for n in range(len(frame))]:
        frame = frame.reset_index(drop=True)
    elif row_names.str.fullmatch(r"[1-9]\d{0,9}").all():
        frame.index = row_names.astype(int)
    elif frame.index[:1].tolist() == ["0"]:  # a name, and so not the number of a row
        frame = frame.rename_axis("age")
    return frame_sheet(name, frame)


def _members(pairs: RObject | None, encoding: str) -> Iterator[tuple[str, RObject]]:
    """Go through a workspace, or the attributes of an object. Both are chains of named pairs."""
    while pairs and pairs.tag and pairs.info.type is RObjectType.LIST:
        yield str(_converted(pairs.tag, encoding)), pairs.value[0]
        pairs = pairs.value[1]


class _Found(NamedTuple):
    """A table that was found in an R file.

    One that `is_plain` is a data frame or a matrix, in nothing but plain lists.
    """

    title: str
    table: RObject | None  # None for an array of three dimensions or more
    is_plain: bool


def _tables(thing: RObject, title: str, encoding: str, is_plain: bool = True) -> Iterator[_Found]:
    """Find the tables in a workspace or a list. Nothing else in the file is converted."""
    own = dict(_members(thing.attributes, encoding))
    classes, names, shape = (
        list(_converted(own[x], encoding)) if x in own else [] for x in ("class", "names", "dim")
    )
    members = list(_members(thing, encoding))
    has_names = bool(names) or (len(shape) == 1 and "dimnames" in own)
    if "data.frame" in classes or (len(shape) == 2 and "dimnames" in own):
        yield _Found(title, thing, is_plain)
    elif len(shape) > 2 and "dimnames" in own:
        yield _Found(title, None, False)
    elif thing.info.type in _NUMBERS and has_names and set(classes) <= {"table", "xtabs"}:
        yield _Found(title, thing, False)
    elif thing.info.type is RObjectType.VEC and not (classes and "call" in names):  # not a model
        places = map(str, range(len(thing.value)))
        members = list(zip(names or places, thing.value, strict=True))
    for key, member in members:
        inner = f"{title}${key}".removeprefix("$")
        yield from _tables(member, inner, encoding, is_plain and not classes)


def tables_of(content: bytes, name: str, encoding: str | None) -> list[Titled]:
    """List the tables of an R file by their names, and refuse a file that has none."""
    sequences = {
        b"compact_intseq": partial(_sequence, kind=RObjectType.INT, name=name),
        b"compact_realseq": partial(_sequence, kind=RObjectType.REAL, name=name),
    }
    with _reading(name):
        kind = None if content.startswith(b"RD") else ".rds"
        parsed = parse_data(
            content, altrep_constructor_dict={**DEFAULT_ALTREP_MAP, **sequences}, extension=kind
        )
        stated = parsed.extra.encoding if parsed.extra.encoding != _ASCII else None
        encoding = encoding or stated or "utf-8"
        found = sorted(_tables(parsed.object, "", encoding), key=lambda x: not x.is_plain)
    tables = [
        Titled(x.title, partial(_sheet, x.table, x.title, name, encoding)) for x in found if x.table
    ]
    if found and not tables:
        raise InputError(
            f"{name} holds an array of three or more dimensions. In R, save as.data.frame.table(x)"
        )
    if not tables:
        raise InputError(
            f"{name} holds no data frame, and no matrix or vector with names. In R, give the "
            "figures their ages with names(), or save data.frame(age, rate)"
        )
    return tables
