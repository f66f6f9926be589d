"""How kernels are compiled, cached and spread over threads."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numba
from numba.core import event

from ..messages.notes import log
from .cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

BLOCK = 8192  # schedules handed to a kernel at a time; a single block starts no thread
_ONE_AT_A_TIME = threading.Lock()  # Numba's settings are shared by all threads


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile a function by `numba.njit`, without the GIL, and cache it where possible."""
    options |= {"nogil": True, "error_model": "numpy"}

    def decorate(function: Function) -> Function:
        folder = cache_folder()
        with _ONE_AT_A_TIME:
            before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
            try:
                return numba.njit(cache=folder is not None, **options)(function)
            finally:  # the user's own kernels keep their folder
                numba.config.CACHE_DIR = before

    return decorate


def in_blocks(count: int, work: Callable[[slice], None], size: int = BLOCK) -> None:
    """Call `work` on every block of `range(count)`, on up to NUMBA_NUM_THREADS threads.

    The threads are Python's and end with the call. Numba's own pools will not do: its
    workqueue aborts when two threads call at once, and GNU OpenMP aborts after a fork.
    """
    blocks = [slice(start, start + size) for start in range(0, count, size)]
    threads = min(numba.config.NUMBA_NUM_THREADS, len(blocks))
    if threads <= 1 or threading.current_thread().name.startswith(__name__):
        for block in blocks:
            work(block)
    else:
        with ThreadPoolExecutor(threads, thread_name_prefix=__name__) as pool:
            list(pool.map(work, blocks))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Log one line when the first of our kernels has to be compiled."""

    has_announced = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__
        if self.has_announced or not str(module).startswith(log.name):
            return
        self.has_announced = True
        if cache_folder():
            log.info("compiling with Numba; later runs use its cache")
        else:
            log.info(
                "compiling with Numba, as every run will until NUMBA_CACHE_DIR names a folder "
                "that can be written"
            )

    def on_end(self, compilation: Any) -> None:
        """Do nothing when a compilation ends. Numba requires this method."""


event.register("numba:compile", _Announcer())
