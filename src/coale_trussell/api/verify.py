"""Checking the port and the table."""

from __future__ import annotations

import datetime
import filecmp
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import coale_trussell as ct

from ..appendix_b.rule import Rule
from ..appendix_b.stored import SHIPPED, Columns, stored_table
from ..arguments import check_integer
from ..harness.check import Check
from ..harness.checks.run_all import Program, all_checks
from ..harness.fortran import decks, runner
from ..harness.fortran.compiler import Compiler, UnusableCompiler, find_gfortran
from ..harness.fortran.maths import probe
from ..harness.fortran.recording import Recording
from ..harness.journal.pairing import Finding, check_findings, findings_of, pair_rows
from ..harness.journal.summary import beyond_close, summary
from ..harness.public_api import Command, PublicApi
from ..harness.verdict import (
    CheckedTable,
    Compiled,
    Facts,
    labelled,
    limits_of,
    outcome_of,
    verdict,
    what_was_compared,
)
from ..messages.errors import InputError
from ..messages.notes import warn
from ..messages.progress import progress_bar
from ..paths import PathName, data_file
from ..reading.options import ReadOptions
from ..reading.records import has_columns
from ..reading.sources.files import read_chunks
from ..reading.sources.opening import open_sheet
from ..reading.sources.text import text_blocks
from ..report.web_page import as_web_page
from .table_files import packages_table, read_printed, users_table

if TYPE_CHECKING:
    import pandas as pd

    Table = PathName | pd.DataFrame

MOST_CARDS = 100_000_000


@dataclass(frozen=True, repr=False)
class Verification:
    """The result of `verify`. It counts as true only if every check passed.

    Attributes
    ----------
    checks : tuple
        One named tuple per check: its `part`, its name `check`, the number of `cases`, the `worst`
        difference, the `tolerance`, whether it `passed`, and the `worst_case`.
    fortran, recorded : str
        The program and the recorded figures that the Python version was compared with.
    remarks : tuple of str
        How a transcription differs from the Python version other than in its numbers.
    findings : tuple
        For `printed`, named tuples of the file's `row`; its `result`, which is "agrees", "differs"
        or "lacking"; our row's `mean`, `sd`, `a0`, `k` and `m`; and a `column` that differs, with
        the values `printed` and `ours`.
    maths : str
        Whether Python and gfortran compute exp and powers alike, and what follows from that.
    verdict : str
        The report that the command prints: the outcome, any failed checks, and the `facts`. For
        `printed`, it says how many rows are exact, close and really different, and what follows.
    facts : named tuple
        The `outcome`, the package's `version`, the `date`, the `compiler`, the `table` with its
        `table_sha256`, what was `compared` with what, and the `limits` of what was shown.

    See Also
    --------
    verify : It makes the checks, and says what each part compares.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> result = ct.verify(printed={"mean": [27], "sd": [5.5], "k": [0.123]})
    >>> bool(result), result.findings[0].result
    (False, 'lacking')
    """

    checks: tuple[Check, ...]
    facts: Facts
    fortran: str = ""
    recorded: str = ""
    remarks: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    maths: str = ""
    verdict: str = ""
    _really_different: tuple[Finding, ...] = field(default=(), compare=False)

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check.passed for check in self.checks)

    def __bool__(self) -> bool:
        return self.passed

    def to_pandas(self) -> pd.DataFrame:
        """Return the checks as a DataFrame, with one row per check."""
        import pandas as pd

        return pd.DataFrame(self.checks)

    def _repr_html_(self) -> str:
        from ..report.notebook import as_html

        return as_html(
            "Checks: " + ("all passed" if self else "FAILED"),
            self.to_pandas(),
            {},
            [line for line in self.verdict.splitlines() if line],
        )

    def __repr__(self) -> str:
        failed = [check.check for check in self.checks if not check.passed]
        return f"Verification(passed={self.passed}, checks={len(self.checks)}, failed={failed})"


@contextmanager
def _compiled(
    compiler: Compiler, source: PathName | None, encoding: str | None, cards: int, api: PublicApi
) -> Iterator[Program]:
    """Build the source in both arithmetics, while the probe compares the maths libraries."""
    path = Path(source or data_file(runner.OWN_SOURCE))
    text = "".join(text_blocks(read_chunks(path), str(path), encoding))
    advice = runner.REPAIRS if source else ""
    builds = [
        runner.built(path, text=text, portable=portable, compiler=compiler, advice=advice)
        for portable in (False, True)
    ]
    with ExitStack() as stack:
        with ThreadPoolExecutor(2) as pool:
            paths = pool.map(stack.enter_context, builds)
            maths = probe(compiler)
        own, portable = paths
        bar = stack.enter_context(progress_bar("cards", cards))
        yield Program(own, portable, source is None, maths, api.pages_for, bar.update)


def _files_of_the_table() -> list[Path]:
    """List the files of the table that are to be checked.

    An installed copy has only the CSV, unless `tables` has written all three here.
    """
    own = data_file(SHIPPED)
    nearby = Path(SHIPPED).absolute()
    is_installed = own.is_relative_to(Path(__file__).parents[1])
    if not is_installed:
        return [own.with_suffix(suffix) for suffix in (".csv", ".txt", ".html")]
    if nearby.is_file() and filecmp.cmp(nearby, own, shallow=False):
        files = (nearby.with_suffix(suffix) for suffix in (".csv", ".txt", ".html"))
        return [file for file in files if file.is_file()]
    return [own]


def _public_api(with_files: bool, command: Command | None) -> PublicApi:
    """Fetch each function by its public name, as a user does."""
    return PublicApi(
        ct.cards,
        ct.rates,
        ct.schedule,
        ct.schedules,
        ct.lookup,
        ct.lookup_many,
        _files_of_the_table() if with_files else [],
        lambda csv: as_web_page(csv, len(stored_table()["mean"]), Rule()),
        command,
    )


def _facts(outcome: str, compiler: str, table: CheckedTable, compared: str, limits: str) -> Facts:
    version = f"coale-trussell {ct.__version__}"
    today = datetime.date.today().isoformat()
    return Facts(outcome, version, today, compiler, table.name, table.sha256, compared, limits)


def _against_the_journal(
    printed: Table, reading: ReadOptions, table: Columns, about: CheckedTable
) -> Verification:
    """Compare the table with rows that were typed from the printed Appendix B."""
    sheet = open_sheet(printed, reading, has_columns("k"))
    typed, skipped_columns = read_printed(sheet)
    pairs = list(pair_rows(typed, table))
    findings: list[Finding] = []
    different: list[Finding] = []
    for pair in pairs:
        own = list(findings_of(pair, table))
        columns = beyond_close(pair, table)
        findings += own
        different += [x for x in own if pair.ours is None or x.column in columns]
    outcome, *paragraphs = summary(pairs, table, skipped_columns)
    compared = f"the table with the rows of the journal that were typed in {sheet.name}"
    facts = _facts(outcome, "", about, compared, "The table is a reconstruction.")
    return Verification(
        tuple(check_findings(findings)),
        facts,
        findings=tuple(findings),
        verdict="\n\n".join(["\n".join([outcome, *labelled(facts)]), *paragraphs]),
        _really_different=tuple(different),
    )


def verify(
    source: PathName | None = None,
    *,
    table: Table | None = None,
    printed: Table | None = None,
    cards: int | None = None,
    seed: int | None = None,
    require_compiler: bool = False,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
) -> Verification:
    """Check the Python version and the table against the FORTRAN and the published figures.

    Parameters
    ----------
    source : path, optional
        Your own transcription of the 1974 listing, to use instead of the package's program.
    table : path or DataFrame, optional
        A copy of the table, or a grid of your own, to check instead of the package's. Its rule is
        read from the .txt file that `tables` wrote beside it, or else inferred from its rows.
    printed : path or DataFrame, optional
        Rows typed from the journal's Appendix B. If they are given, nothing else is checked.
    cards : int, default 10000
        The number of random cards to try.
    seed : int, default 1974
        The seed of those cards.
    require_compiler : bool, default False
        Fail if gfortran is missing or does not work, instead of using recorded figures.
    sheet, range, encoding : str, optional
        How to read the files. See `read`.

    Returns
    -------
    Verification
        It counts as true only if every check passed.

    Raises
    ------
    InputError
        If an argument or a file cannot be used, or a compiler is required and none works. A check
        that fails is reported in the result.

    Warns
    -----
    ModelWarning
        If the compiler cannot be used, or another table stands in this folder.

    See Also
    --------
    cards : The printed output of the 1974 program.
    build_table : Solve the grid again, or a grid of your own.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258, Appendix A.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> ct.verify().passed
    True
    """
    reading: ReadOptions = {"sheet": sheet, "range": range, "encoding": encoding}
    return verification(source, table, printed, cards, seed, require_compiler, reading)


def verification(
    source: PathName | None,
    table: Table | None,
    printed: Table | None,
    cards: int | None,
    seed: int | None,
    require_compiler: bool,
    reading: ReadOptions,
    command: Command | None = None,
) -> Verification:
    """Do the work of `verify`. With a way to run the commands, check those too."""
    stored, about = packages_table() if table is None else users_table(table, reading)
    of_fortran = {
        "--source": source is not None,
        "--cards": cards is not None,
        "--seed": seed is not None,
        "--require-compiler": require_compiler,
    }
    asked = [option for option, given in of_fortran.items() if given]
    if printed is not None:
        if asked:
            raise InputError(f"--printed runs no FORTRAN, so give {asked[0]} in another run")
        return _against_the_journal(printed, reading, stored, about)

    cards = check_integer("cards", decks.RANDOM_CARDS if cards is None else cards, 1, MOST_CARDS)
    seed = check_integer("seed", decks.SEED if seed is None else seed, 0)
    compiler, recording = find_gfortran(), Recording.load()
    api = _public_api(table is None, command)
    if compiler is None and asked:
        raise InputError(f"{asked[0]} needs gfortran, which is not installed")

    def report(
        checks: list[Check], compiled_by: str, compiled: Compiled | None, is_exact: bool
    ) -> Verification:
        compared = what_was_compared(compiled, about, api)
        limits = limits_of(compiled, about, is_exact)
        facts = _facts(outcome_of(checks), compiled_by, about, compared, limits)
        text = verdict(facts, checks)
        return Verification(tuple(checks), facts, compiled_by, recording.origin, verdict=text)

    if compiler:
        try:
            with _compiled(compiler, source, reading.get("encoding"), cards, api) as program:
                checks = all_checks(stored, about.rule, api, program, recording, cards, seed)
        except UnusableCompiler as fault:
            if asked:
                raise InputError(f"{asked[0]} needs a working compiler, but {fault}") from None
            warn(f"the recorded figures are used instead of {compiler.path}, because {fault}")
        else:
            remarks = tuple(f"{what}: {case}" for what, case in program.remarks.items())
            for remark in remarks:
                warn(f"{source}: {remark}")
            name = None if source is None else str(source)
            flags = " ".join(runner.FLAGS)
            is_exact = program.maths.agree and recording.has_our_library
            return replace(
                report(checks, compiler.version, Compiled(name, program.cards_compared), is_exact),
                fortran=", ".join([name or runner.OWN_SOURCE, compiler.version, flags]),
                remarks=remarks,
                maths=str(program.maths),
            )
    reason = "gfortran does not work" if compiler else "gfortran is not installed"
    checks = all_checks(stored, about.rule, api, None, recording, cards, seed)
    compiled_by = f"{reason}, so the recorded figures stand in for it"
    return report(checks, compiled_by, None, recording.has_our_library)
