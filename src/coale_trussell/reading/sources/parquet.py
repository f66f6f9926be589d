"""A Parquet file as a DataFrame."""

import io

import pandas as pd
from pyarrow.parquet import read_metadata

from ...common import InputError
from .files import check_size
from .frames import as_typed


def parquet_frame(content: io.BytesIO, name: str) -> pd.DataFrame:
    try:
        about = read_metadata(content)
        unpacked = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_size(max(unpacked, 8 * about.num_rows * about.num_columns), name)
        # As a dictionary, a text that is repeated on every row is held only once.
        frame = pd.read_parquet(content, engine="pyarrow", read_dictionary=about.schema.names)
    except InputError:
        raise
    except Exception as error:  # a damaged file can raise anything
        cause = str(error).partition("\n")[0]
        raise InputError(f"{name}: not a readable Parquet file ({cause})") from None
    return as_typed(frame)
