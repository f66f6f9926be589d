"""How kernels are compiled, cached and spread over threads."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import numba

from ..messages.notes import log

Function = TypeVar("Function", bound=Callable[..., Any])

BLOCK = 8192  # schedules handed to a kernel at a time; a single block starts no thread


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile a function by `numba.njit`, without the GIL, and cache it where possible."""
    options |= {"nogil": True, "error_model": "numpy"}

    def decorate(function: Function) -> Function:
        compiled = numba.njit(**options)(function)
        # There may be nowhere to write, or Numba's private parts may have changed.
        with suppress(Exception):
            from .cache import attach

            attach(compiled)
        return compiled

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


def _announce_compiling() -> None:
    """Log one line when the cache turns out to be cold. Nothing else depends on this."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        has_announced = False

        def on_start(self, compilation: Any) -> None:
            with suppress(Exception):
                module = compilation.data["dispatcher"].py_func.__module__
                if not self.has_announced and str(module).startswith(log.name):
                    self.has_announced = True
                    log.info("compiling with Numba; later runs use its cache")

        def on_end(self, compilation: Any) -> None:
            """Do nothing when a compilation ends. Numba requires this method."""

    event.register("numba:compile", Announcer())


with suppress(Exception):
    _announce_compiling()
