"""A store of compiled kernels that cannot outlive what they were compiled from.

Numba freezes a kernel's globals into its machine code, but watches only the date of the kernel's
own file, so a changed standard would go unnoticed. Here each file of machine code is named by a
digest of all that went into it, and carries a checksum. Whatever is wrong with the store, the
worst that follows is compiling again.

Numba has no public interface for this, so this is the one module that uses its private parts. If
they change, kernels go without a cache: each run compiles them, and the results are the same.
"""

import hashlib
import pickle
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher

_PACKAGE = __name__.partition(".")[0]
_CHECKSUM = hashlib.sha256().digest_size


def _names_in(code: CodeType) -> list[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [*code.co_names, *(name for nested in inner for name in _names_in(nested))]


def _ingredients(value: object, names: list[str], seen: set[int]) -> Iterator[object]:
    """Yield every part of a value that can reach machine code.

    `names` are the attributes that the value's user mentions.
    """
    if isinstance(value, Dispatcher):
        yield {name: sorted(x) if isinstance(x, set) else x for name, x in _options(value)}
        yield from _ingredients(value.py_func, names, seen)
    elif isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if id(value) not in seen:
            seen.add(id(value))
            used = _names_in(value.__code__)
            outer = [value.__globals__[name] for name in used if name in value.__globals__]
            enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
            parts = (value.__code__, value.__defaults__, *outer, *enclosed)
            yield from _ingredients(parts, used, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _ingredients(value.co_consts, names, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        if value.__name__.startswith(_PACKAGE):
            members = tuple(getattr(value, name) for name in names if hasattr(value, name))
            yield from _ingredients(members, [], seen)
    elif isinstance(value, tuple):
        yield type(value).__name__, len(value)
        for member in value:
            yield from _ingredients(member, names, seen)
    elif isinstance(value, np.ndarray | np.generic):
        yield value.dtype.str, value.shape, value.tobytes()
    elif isinstance(value, int | float | str | slice | None):
        yield value
    else:  # a type or a function of a library, which the library's version stands for
        yield getattr(value, "__name__", None) or repr(value)


def _options(kernel: Dispatcher) -> list[tuple[str, object]]:
    return sorted(kernel.targetoptions.items())


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:20]


class _Files:
    """The machine code of one kernel: a file for each signature, processor and Python."""

    def __init__(self, folder: str, kernel: Dispatcher) -> None:
        self.folder, self.kernel = Path(folder), kernel
        self.name = f"{kernel.py_func.__module__}.{kernel.py_func.__name__}"

    def _path(self, key: object) -> Path:
        setting = _digest((key, sys.version, numba.__version__, np.__version__))
        source = _digest(list(_ingredients(self.kernel, [], set())))
        return self.folder / f"{self.name}-{setting}-{source}.nbc"

    def load(self, key: object) -> object:
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, code = stored[:_CHECKSUM], stored[_CHECKSUM:]
        return pickle.loads(code) if hashlib.sha256(code).digest() == checksum else None

    def save(self, key: object, compiled: object) -> None:
        path, code = self._path(key), serialize.dumps(compiled)
        draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
        try:
            for outdated in self.folder.glob(path.name.rpartition("-")[0] + "-*.nbc"):
                outdated.unlink()
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self.folder.glob(f"{self.name}-*.nbc"):
            path.unlink()


class Cache(FunctionCache):  # type: ignore[misc]
    """Numba's choice of folder and its way of rebuilding code, over `_Files`."""

    def __init__(self, kernel: Dispatcher) -> None:
        super().__init__(kernel.py_func)
        self._cache_file = _Files(self.cache_path, kernel)

    def _index_key(self, signature: object, codegen: "numba.core.codegen.Codegen") -> object:
        return str(signature), codegen.magic_tuple()

    def load_overload(self, *arguments: object, **keywords: object) -> object:
        try:
            return super().load_overload(*arguments, **keywords)
        except Exception:
            return None  # which has Numba compile the kernel

    def save_overload(self, *arguments: object, **keywords: object) -> None:
        with suppress(Exception):  # as also for a full disk, or a folder that has gone
            super().save_overload(*arguments, **keywords)


def attach(kernel: Dispatcher) -> None:
    kernel._cache = Cache(kernel)  # type: ignore[attr-defined]
