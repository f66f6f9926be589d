import io
import json
import shlex
import shutil
from contextvars import ContextVar
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis import settings

from coale_trussell.cli.main import main
from coale_trussell.harness.fortran.compiler import find_gfortran
from coale_trussell.reading.subjects.fertility import read_fertility

pytest_plugins = ["browser"]
settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")

TOP = Path(__file__).parents[1]
EXAMPLES = TOP / "docs/examples"
INPUTS = TOP / "tests/reading/inputs"
PUBLISHED = TOP / "tests/published"
GFORTRAN = find_gfortran()
needs_gfortran = pytest.mark.skipif(not GFORTRAN, reason="no gfortran")
needs_pyarrow = pytest.mark.skipif(not find_spec("pyarrow"), reason="pyarrow is not installed")
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_collection_modifyitems(config, items):
    """Leave out the slow tests, unless all are asked for, or particular ones are."""
    are_named = config.args_source is pytest.Config.ArgsSource.ARGS or config.option.keyword
    if not (config.getoption("--all") or are_named or config.option.markexpr):
        slow = [item for item in items if item.get_closest_marker("slow")]
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
        config.hook.pytest_deselected(items=slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"no test may skip: {report.longrepr[-1]}"
    return report


def outside(name):
    """A reference file that may not be copied into the project; the test is skipped without it."""
    path = TOP.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"{name} is not beside the checkout")
    return path


def located(name):
    """A download, which the test is skipped without, or one of the small inputs."""
    return outside(name) if name.startswith("downloads/") else INPUTS / name


def published(name):
    """Printed figures; the file's first line gives their source."""
    return pd.read_csv(PUBLISHED / name, comment="#")


def populations(data, **options):
    """What the reader makes of a source: a record for each population, in the source's order."""
    found = {}
    for part in read_fertility(data, options).parts:
        for row, (place, ids) in enumerate(part.ids.iterrows()):
            found[place] = SimpleNamespace(
                ids=ids.to_dict(),
                labels=part.labels,
                values=part.values[row],
                total=part.total[row],
                exposure=None if part.exposure is None else part.exposure[row],
            )
    return [found[place] for place in sorted(found)]


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def csv(self):
        return pd.read_csv(io.StringIO(self.out))

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def ways_forward(self):
        """The options of each way forward, as the shell would split them."""
        lines = (line for line in self.err.splitlines() if line.startswith("  --"))
        return [shlex.split(line, comments=True) for line in lines]

    def refused(self, *phrases):
        """Exactly one error, which says all of this with its ways forward, and no result."""
        errors = [line for line in self.err.splitlines() if line.startswith("error:")]
        return (self.status, self.out, len(errors)) == (2, "", 1) and all(
            phrase in self.err[self.err.index(errors[0]) :] for phrase in phrases
        )


@pytest.fixture
def with_layout(monkeypatch):
    """Have every command print its layout, as it would after a warning."""
    wanted = ContextVar("wanted", default=True)
    monkeypatch.setattr("coale_trussell.reading.tidy.source.layout_is_wanted", wanted)


_CHECKED = {}


@pytest.fixture
def package_is_checked_once(monkeypatch):
    """For tests that change the compiler, the FORTRAN or the table, which these checks ignore."""
    from coale_trussell.harness.checks.run_all import checks_of_the_package

    def once(product, recording, seed):
        key = bool(product.command), recording.has_our_library, seed
        if key not in _CHECKED:
            _CHECKED[key] = checks_of_the_package(product, recording, seed)
        return _CHECKED[key]

    monkeypatch.setattr("coale_trussell.harness.checks.run_all.checks_of_the_package", once)


@pytest.fixture
def cli(capsys, monkeypatch):
    def run(*arguments, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run
