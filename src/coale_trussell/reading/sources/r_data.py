"""The data frames and matrices of an R file: .rds, .rda or .RData."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray
from numpy.typing import NDArray
from rdata.conversion import DEFAULT_CLASS_MAP, convert
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectInfo, RObjectType, parse_data

from ...common import Floats, InputError
from .choosing import Titled
from .files import check_size
from .frames import FrameSheet

Attributes = Mapping[str, NDArray[np.generic]]
_ASCII = "ANSI_X3.4-1968"  # what R states if it has no locale, whatever the text is


def _data_frame(columns: Mapping[str, object], attributes: Attributes) -> pd.DataFrame:
    """rdata would keep only the last of two columns with one name."""
    names = attributes["names"].tolist()
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"two columns are named {name!r}; rename one in R")
        if getattr(columns[name], "ndim", 1) > 1:
            raise ValueError(f"the column {name!r} is itself a table; flatten it in R")
    return DEFAULT_CLASS_MAP["data.frame"](columns, attributes)


def _dates(days: Floats, attributes: Attributes) -> "pd.Index[str]":
    return pd.to_datetime(np.ma.filled(days.astype(float), np.nan), unit="D").strftime("%Y-%m-%d")


def _times(seconds: Floats, attributes: Attributes) -> pd.DatetimeIndex:
    return pd.to_datetime(seconds, unit="s", utc=True)


def _long_integers(bits: Floats, attributes: Attributes) -> Floats:
    """The package bit64 keeps each integer in the bits of a double."""
    integers = np.asarray(bits).view(np.int64)
    return np.where(integers == np.iinfo(np.int64).min, np.nan, integers)


def _labelled(codes: Floats, attributes: Mapping[str, xarray.DataArray]) -> list[object]:
    """The package haven keeps the value labels of a Stata or SPSS file beside the codes."""
    known = attributes.get("labels")
    labels = known.to_series().to_dict() if isinstance(known, xarray.DataArray) else {}
    by_code = {code: label for label, code in labels.items()}
    if any(code not in by_code for code in codes.tolist() if pd.notna(code)):
        by_code.pop(0, None)  # among figures, a label such as "none" only describes the figure
    return [by_code.get(code, code) for code in codes.tolist()]


_CLASSES: dict[str | bytes, Callable[..., object]] = {
    **DEFAULT_CLASS_MAP,
    "data.frame": _data_frame,
    "Date": _dates,
    "POSIXct": _times,
    "integer64": _long_integers,
    "haven_labelled": _labelled,
}


def _sequence(state: RObject, kind: RObjectType, name: str) -> tuple[RObjectInfo, Floats]:
    """R keeps a sequence such as 15:49 as three numbers, however long it is."""
    length, first, step = state.value
    check_size(8 * length, name)
    numbers = first + step * np.arange(length)
    return replace(state.info, type=kind), numbers.astype(int if kind is RObjectType.INT else float)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn what rdata raises into one message. Of its warnings, only that of an encoding counts."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.filterwarnings("error", "Exception while decoding")
            yield
    except InputError:
        raise
    except UserWarning:
        raise InputError(
            f"{name}: its text is not UTF-8; name its encoding with --encoding"
        ) from None
    except Exception as error:  # a damaged file can raise anything
        cause = str(error).partition("\n")[0][:100] or "its kind of object is not known"
        raise InputError(f"{name}: not a readable R file ({cause})") from None


def _sheet(table: RObject, name: str, encoding: str) -> FrameSheet:
    """R numbers its rows from 1, often as text. Other row names may be ages, years or places."""
    with _reading(name):
        found = convert(table, _CLASSES, default_encoding=encoding)
        frame = found if isinstance(found, pd.DataFrame) else found.to_pandas()
    row_names = frame.index.astype(str)
    if row_names.tolist() == [str(n + 1) for n in range(len(frame))]:
        frame = frame.reset_index(drop=True)
    elif row_names.str.fullmatch(r"[1-9]\d{0,9}").all():
        frame.index = row_names.astype(int)
    return FrameSheet(name, frame)


def _members(pairs: RObject | None, encoding: str) -> Iterator[tuple[str, RObject]]:
    """Go through a workspace, or the attributes of an object. Both are chains of named pairs."""
    while pairs and pairs.tag and pairs.info.type is RObjectType.LIST:
        yield str(convert(pairs.tag, default_encoding=encoding)), pairs.value[0]
        pairs = pairs.value[1]


def _tables(thing: RObject, title: str, encoding: str) -> Iterator[tuple[str, RObject]]:
    """Find the tables in a workspace or a plain list. Nothing else in the file is converted."""
    own = dict(_members(thing.attributes, encoding))
    classes, names, shape = (
        list(convert(own[x], default_encoding=encoding)) if x in own else []
        for x in ("class", "names", "dim")
    )
    members = list(_members(thing, encoding))
    if "data.frame" in classes or (len(shape) == 2 and "dimnames" in own):
        yield title, thing
    elif thing.info.type is RObjectType.VEC and not classes:
        places = map(str, range(len(thing.value)))
        members = list(zip(names or places, thing.value, strict=True))
    for key, member in members:
        yield from _tables(member, f"{title}${key}".removeprefix("$"), encoding)


def tables_of(content: bytes, name: str, encoding: str | None) -> list[Titled]:
    sequences = {
        b"compact_intseq": partial(_sequence, kind=RObjectType.INT, name=name),
        b"compact_realseq": partial(_sequence, kind=RObjectType.REAL, name=name),
    }
    with _reading(name):
        parsed = parse_data(content, altrep_constructor_dict={**DEFAULT_ALTREP_MAP, **sequences})
        stated = parsed.extra.encoding if parsed.extra.encoding != _ASCII else None
        encoding = encoding or stated or "utf-8"
        tables = list(_tables(parsed.object, "", encoding))
    if not tables:
        raise InputError(
            f"{name} holds no data frame, and no matrix with named rows or columns; in R, save "
            "as.data.frame() of the figures"
        )
    return [Titled(title, partial(_sheet, table, name, encoding)) for title, table in tables]
