"""The names of files, and the places of those that come with the package."""

import os
from pathlib import Path

PathName = str | os.PathLike[str]


def data_file(name: str) -> Path:
    """Return the path of a file that comes with the package.

    It is inside the package or, for legacy/, tables/ and the examples, at the top of a checkout.
    """
    package = Path(__file__).parent
    inside = package / "data" / name
    return inside if inside.exists() else package.parents[1] / name
