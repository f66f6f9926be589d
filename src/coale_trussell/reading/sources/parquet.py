"""A Parquet file as a DataFrame."""

import io

import pandas as pd
from pyarrow.parquet import read_metadata

from ...messages.errors import InputError
from .files import check_size
from .frames import as_typed


def parquet_frame(content: io.BytesIO, name: str) -> pd.DataFrame:
    """Read a Parquet file, unless it is damaged or would be too large in memory."""
    try:
        about = read_metadata(content)
        unpacked = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_size(max(unpacked, 8 * about.num_rows * about.num_columns), name)
        try:  # As a dictionary, a text that is repeated on every row is held only once.
            frame = pd.read_parquet(content, engine="pyarrow", read_dictionary=about.schema.names)
        except OSError:  # which pyarrow cannot do for every encoding
            frame = pd.read_parquet(content, engine="pyarrow")
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged file can raise anything
        raise InputError(f"{name}: not a readable Parquet file; save the table as CSV") from None
    return as_typed(frame)
