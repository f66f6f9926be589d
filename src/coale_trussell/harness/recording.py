"""Figures recorded from the compiled 1974 listing, for machines without it or without gfortran."""

import hashlib
import io
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..common import Floats, data_file
from .page import DECIMALS

RECORDED = "recorded.npz"
_NO_NUMBER = np.iinfo(np.int32).min


def digest(pages: bytes) -> str:
    return hashlib.sha256(pages).hexdigest()


@dataclass(frozen=True)
class Recording:
    """Every printed figure for some cards, and a digest of the pages for all that are checked."""

    origin: str
    digest: str
    figures: dict[str, Floats]

    @classmethod
    def load(cls) -> Self:
        with np.load(data_file(RECORDED)) as stored:
            digits = stored["digits"].T
            values = np.where(digits == _NO_NUMBER, np.nan, digits / 10.0**DECIMALS)
            figures = dict(zip(stored["cards"].astype(str).tolist(), values, strict=True))
            return cls(str(stored["origin"]), str(stored["digest"]), figures)

    def to_bytes(self) -> bytes:
        digits = np.rint(np.array(list(self.figures.values())) * 10.0**DECIMALS)
        file = io.BytesIO()
        np.savez_compressed(
            file,
            origin=self.origin,
            digest=self.digest,
            cards=np.array(list(self.figures), "S"),
            digits=np.nan_to_num(digits, nan=_NO_NUMBER).astype(np.int32).T.copy(),
        )
        return file.getvalue()
