"""Cutting a sheet, long or wide, into one run of cells for each population."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..common import InputError, log
from .ages import is_date, parse_age
from .columns import classify, filled_down, role_of, tag_of
from .header import Header, find_header
from .numbers import to_number
from .sheet import Row, Sheet, is_footnote, words

_SUMMARY = re.compile(
    r"(grand )?(totals?|all|sum|tfr|mean|average|unknown|unk|not stated|insgesamt)\b.*|ns|nk"
)


class Cell(NamedTuple):
    text: str
    row: int
    column: str

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column}"


@dataclass
class Run:
    """One population, still as text. With `exposure`, `values` are counts."""

    ids: dict[str, str]
    heading: str
    role: str
    ages: list[Cell]
    values: list[Cell]
    exposure: list[Cell] | None = None
    problem: str | None = None


def find_runs(sheet: Sheet, events: re.Pattern[str]) -> list[Run]:
    """`events` matches the headings of what is counted, such as births."""
    header = find_header(sheet)
    rows = [row for row in sheet.rows_under(header.first_row - 1) if row.cells != header.names]
    if header.age_column is None:
        runs = _a_row_each(header, rows)
    else:
        runs = _down_columns(sheet.name, header, header.age_column, rows, events)
    if not runs:
        raise InputError(f"{sheet.name}, row {header.number}: no numbers stand beside the ages")
    runs = _paired(_roles_from_ids(runs, events), events, sheet.name)
    return _named_by_heading(runs)


def _column_names(header: Header) -> list[str]:
    """As messages and output call them: unique and never empty."""
    names: dict[str, None] = {}
    for i, name in enumerate(header.names, 1):
        name = " ".join(name.split())
        names[f"{name} ({i})" if name in names else name or str(i)] = None
    return list(names)


def _overflow(row: Row, header: Header) -> str | None:
    extra = row.cells[len(header.names) :]
    if all(to_number(cell) is None for cell in extra):
        return None  # a remark in the margin
    return (
        f"row {row.number}, column {len(header.names) + 1}: {len(row.cells)} cells under "
        f"{len(header.names)} headings; is a decimal comma unquoted, or a heading missing?"
    )


def _a_row_each(header: Header, rows: list[Row]) -> list[Run]:
    names, across = _column_names(header), header.age_headings
    # The package's own tables give single years and then the groups that they add up to.
    single = [i for i in across if (age := parse_age(names[i])) and age.start == age.end]
    own = len(single) > 30 and all(re.fullmatch(r"f[\d_]+", names[i]) for i in across)
    ages = {
        i: Cell(header.names[i], header.number, str(i + 1)) for i in (single if own else across)
    }
    others = [i for i in range(len(names)) if i not in across and any(r.cell(i) for r in rows)]
    labels, runs = list(ages.values()), []
    seen: dict[tuple[str, ...], int] = {}
    for row in rows:
        values = [Cell(row.cell(i), row.number, names[i]) for i in ages]
        figures = sum(to_number(cell.text) is not None for cell in values)
        if figures < 3 and (is_footnote(row) or len(row.cells) <= across[0] + 1):
            continue
        ids = {names[i] if header.names[i] else "id": row.cell(i) for i in others}
        run = Run(ids or {"row": str(row.number)}, "", "rate", labels, values)
        run.problem = _overflow(row, header)
        first = seen.setdefault(tuple(run.ids.values()), row.number)
        if first != row.number:
            run.problem = f"row {row.number}, column {names[others[0]]}: duplicate of row {first}"
        runs.append(run)
    return [replace(runs[0], ids={})] if len(runs) == 1 and not others else runs


def _is_data(row: Row, age: str, after_the_last_age: bool) -> bool:
    """Rows with a bad age count as data, so that they are reported, unless they are remarks."""
    if parse_age(age) or is_date(age):
        return True
    if is_footnote(row) or _SUMMARY.fullmatch(words(age)):
        return False
    figures = [cell for cell in row.cells if to_number(cell) is not None]
    prose = re.match(r"[^\W\d]\S* +\S", row.cells[0]) and len(figures) < 2
    return bool(figures) and not (after_the_last_age and prose)


def _down_columns(
    source: str, header: Header, age_column: int, rows: list[Row], events: re.Pattern[str]
) -> list[Run]:
    names = _column_names(header)
    last = max((row.number for row in rows if parse_age(row.cell(age_column))), default=0)
    kept: list[Row] = []
    passed: list[Row] = []
    for row in rows:
        (kept if _is_data(row, row.cell(age_column), row.number > last) else passed).append(row)
    if totals := [row for row in passed if any(to_number(cell) for cell in row.cells[1:])]:
        log.info(
            f"{source}: left out {len(totals)} row(s) of totals or remarks, "
            f"the first at row {totals[0].number}"
        )
    if not kept:
        return []
    ages = [row.cell(age_column) for row in kept]
    columns = {i: [row.cell(i) for row in kept] for i in range(len(names)) if i != age_column}
    for i, cells in columns.items():
        if i < age_column:
            columns[i] = filled_down(cells, ages)
    keys, values, ignored = classify(header.names, columns, ages, events)
    if ignored and values:
        log.info(f"{source}: ignored column {', '.join(names[i] for i in ignored[:10])}")

    blocks: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for n, row in enumerate(kept):
        blocks[tuple(columns[i][n] for i in keys)].append(row)
    runs = []
    for key, block in blocks.items():
        ids = {names[i] if header.names[i] else "id": x for i, x in zip(keys, key, strict=True)}
        labels = [Cell(row.cell(age_column), row.number, names[age_column]) for row in block]
        problem = next(filter(None, (_overflow(row, header) for row in block)), None)
        for i, role in values.items():
            column = [Cell(row.cell(i), row.number, names[i]) for row in block]
            runs.append(Run(ids, names[i], role, labels, column, None, problem))
    return runs


def _roles_from_ids(runs: list[Run], events: re.Pattern[str]) -> list[Run]:
    """Births and exposure may be rows, told apart by an identifying column."""
    for field in runs[0].ids:
        roles = {name: role_of(name, events) for name in {run.ids[field] for run in runs}}
        if set(roles.values()) == {"events", "exposure"}:
            for run in runs:
                run.heading, run.role = run.ids[field], str(roles[run.ids[field]])
                run.ids = {name: x for name, x in run.ids.items() if name != field}
            break
    return runs


def _paired(runs: list[Run], events: re.Pattern[str], source: str) -> list[Run]:
    """Counts with their exposure if there are both; or else the rates; or else the counts."""
    by_role = {r: [run for run in runs if run.role == r] for r in ("rate", "events", "exposure")}
    if not (by_role["events"] and by_role["exposure"]):
        return by_role["rate"] or by_role["events"]
    if by_role["rate"]:
        log.info(f"{source}: used the counts, not column {by_role['rate'][0].heading}")
    tagged = len({run.heading for run in by_role["exposure"]}) > 1

    def key(run: Run) -> tuple[str, ...]:
        return (*run.ids.values(), tag_of(run.heading, events) if tagged else "")

    exposures = {key(run): run for run in by_role["exposure"]}
    for run in by_role["events"]:
        other = exposures.get(key(run))
        if other is None or [a.text for a in other.ages] != [a.text for a in run.ages]:
            run.problem = f"{run.values[0].place}: no exposure goes with these counts at these ages"
        else:
            run.exposure, run.problem = other.values, run.problem or other.problem
    return by_role["events"]


def _named_by_heading(runs: list[Run]) -> list[Run]:
    """Where columns are populations, their heading is one more identifier."""
    headings = {run.heading for run in runs}
    patterns = {"year": r"\d{4}", "period": r"\d{4}([-–/]\d{2,4})?"}
    field = next(
        (f for f, p in patterns.items() if all(re.fullmatch(p, h) for h in headings)), "column"
    )
    if len(headings) > 1 or field != "column":
        while field in runs[0].ids:
            field += "_heading"
        for run in runs:
            run.ids = run.ids | {field: run.heading}
    return runs
