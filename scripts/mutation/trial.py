"""A copy of the checkout with a warm cache, in which one change at a time is tried."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .changes import TOP, Change

PATIENCE = 150  # seconds; a change can make a loop endless
CAUGHT, STOPPED, SURVIVED = "failed a check", "stopped verify", "survived"


class Outcome(NamedTuple):
    change: Change
    verdict: str
    moved: float = 0  # the most that a double-precision rate moves; inf if any 1974 bit does


class Copy:
    def __init__(self, folder: Path, with_probe: bool) -> None:
        self.folder = folder
        for part in ("src", "legacy", "tables"):
            shutil.copytree(TOP / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
        if self._verify() != SURVIVED or (with_probe and not self._probe("before.npz")):
            sys.exit("error: verify fails before any change is made")
        shutil.copytree(folder / "cache", folder / "warm")

    def _run(
        self, *arguments: str | Path, **settings: str
    ) -> subprocess.CompletedProcess[str] | None:
        environment = os.environ | {
            "PYTHONPATH": str(self.folder / "src"),
            "PYTHONDONTWRITEBYTECODE": "1",  # Python dates its own cache only to the second
            "NUMBA_CACHE_DIR": str(self.folder / "cache"),
        }
        try:
            return subprocess.run(
                [sys.executable, *arguments],
                env=environment | settings,
                cwd=self.folder,
                capture_output=True,
                text=True,
                timeout=PATIENCE,
            )
        except subprocess.TimeoutExpired:
            return None

    def _verify(self, with_gfortran: bool = True) -> str:
        if with_gfortran:
            done = self._run("-m", "coale_trussell", "verify", "--require-compiler")
        else:
            done = self._run("-m", "coale_trussell", "verify", PATH="", FC="")
        if done and done.returncode == 0:
            return SURVIVED
        return CAUGHT if done and "checks FAILED" in done.stdout else STOPPED

    def _probe(self, file: str) -> bool:
        done = self._run(Path(__file__).with_name("probe.py"), file)
        return done is not None and done.returncode == 0

    def _moved(self) -> float:
        if not self._probe("after.npz"):
            return np.inf
        with np.load(self.folder / "before.npz") as old, np.load(self.folder / "after.npz") as new:
            if any(
                not np.array_equal(old[name], new[name]) for name in ("single", "cut", "fortran")
            ):
                return np.inf
            gaps = [np.abs(old[name] - new[name]).max() for name in ("continuous", "extended")]
        return float(np.nan_to_num(gaps, nan=np.inf, posinf=np.inf).max())

    @contextmanager
    def _changed(self, change: Change) -> Iterator[None]:
        shutil.rmtree(self.folder / "cache")
        shutil.copytree(self.folder / "warm", self.folder / "cache")
        (self.folder / change.file).write_text(change.applied())
        try:
            yield
        finally:
            shutil.copy(TOP / change.file, self.folder / change.file)
            shutil.copytree(TOP / "tables", self.folder / "tables", dirs_exist_ok=True)

    def tried(self, change: Change) -> Outcome:
        with self._changed(change):
            verdict = self._verify()
            return Outcome(change, verdict, self._moved() if verdict == SURVIVED else 0)

    def tried_every_way(self, change: Change) -> Outcome:
        """A check must fail both with gfortran and without it.

        If the fault is in what makes the table, regenerate that first, as scripts/run does.
        """
        with self._changed(change):
            if Path(change.file).parent.name in ("model", "appendix_b"):
                self._run("-m", "coale_trussell", "tables")
            if self._verify() == self._verify(with_gfortran=False) == CAUGHT:
                return Outcome(change, CAUGHT)
            return Outcome(change, SURVIVED, np.inf)
