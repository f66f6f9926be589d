"""The folder in which Numba keeps the compiled kernels.

Numba freezes a kernel's constants into its machine code, but watches only the kernel's own file,
so a changed standard would go unnoticed. The folder is therefore named by a digest of the sources
that a constant can come from, and any edit to them starts an empty one.
"""

import hashlib
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
import platformdirs

PACKAGE = Path(__file__).parents[1]
NUMERICAL_LAYERS = ("model", "curves", "observed", "solve", "estimate")
LONGEST_NAME = 120  # of Numba's files, with their own folder; Windows limits the length of a path


def _digest_of_sources() -> str:
    files = sorted(file for name in NUMERICAL_LAYERS for file in (PACKAGE / name).rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


@cache
def cache_folder() -> str | None:
    """Return the first folder for the cache that can be written, if there is one.

    It is under NUMBA_CACHE_DIR, beside the package, or among the user's own caches.
    """
    own = platformdirs.user_cache_dir("coale-trussell", appauthor=False)
    digest = _digest_of_sources()
    for parent in filter(None, (numba.config.CACHE_DIR, PACKAGE / "__pycache__", own)):
        folder = Path(parent, digest)
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(prefix="_" * LONGEST_NAME, dir=folder).close()
            for file in folder.glob("*/*.nb[ci]"):
                if not file.read_bytes().endswith(b"."):  # a pickle that was cut short
                    file.unlink(missing_ok=True)
            return str(folder)
    return None
