"""Printing and plotting schedules, for the commands whose results they are."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..appendix_b.stored import rate_columns
from ..common import Floats
from ..model.measures import GROUP_COLUMNS, GROUPS, PARITIES, SUMMARY
from ..model.result import Schedule
from ..model.variants import PARAMETERS
from ..report.output import Line, beside, write_json, write_lines, write_pairs


def curve(schedule: Schedule) -> tuple[Floats, Floats]:
    return schedule.ages.astype(float) + 0.5, schedule.rates


def summary(schedule: Schedule) -> dict[str, Any]:
    line = {name: getattr(schedule, name) for name in (*SUMMARY, *PARAMETERS, "tfr")}
    if schedule.a0 is None:
        line = {name: value for name, value in line.items() if name not in PARAMETERS}
    return line | dict(zip(PARITIES, schedule.parities.tolist(), strict=True))


def as_line(schedule: Schedule, form: str, before: Line, nested: Line | None = None) -> Line:
    """A schedule on one line: rates are lists in JSON, and columns in CSV. A table for reading
    has the five-year rates only. `nested` is for JSON alone."""
    line, groups = summary(schedule), schedule.five_year_rates.tolist()
    if form == "json":
        line |= {
            "variant": schedule.variant,
            "ages": schedule.ages,
            "rates": schedule.rates,
            "five_year_rates": dict(zip(GROUPS, groups, strict=True)),
            **(nested or {}),
        }
    else:
        if form == "csv":
            line |= zip(rate_columns(schedule.ages), schedule.rates.tolist(), strict=True)
        line |= zip(GROUP_COLUMNS, groups, strict=True)
    return beside(before, line)


def write_rates(schedules: Mapping[str, Schedule]) -> None:
    """Single years and then five-year groups, a schedule to a column."""
    ages = next(iter(schedules.values())).ages.tolist()
    blocks: Iterable[tuple[str, Any, str]] = (
        ("age", ages, "rates"),
        ("group", GROUPS, "five_year_rates"),
    )
    for heading, labels, field in blocks:
        print()
        write_lines(
            (
                {heading: label} | {name: getattr(s, field)[i] for name, s in schedules.items()}
                for i, label in enumerate(labels)
            ),
            "table",
        )


def write_one(
    schedule: Schedule, form: str, before: Line, tables: Mapping[str, list[Line]] | None = None
) -> None:
    """A command's only schedule, with any tables that explain it."""
    if form == "json":
        write_json(as_line(schedule, form, before, tables))
    elif form == "csv":
        write_lines([as_line(schedule, form, before)], form)
    else:
        write_pairs(beside(before, {"variant": schedule.variant} | summary(schedule)))
        for lines in (tables or {}).values():
            print()
            write_lines(lines, form)
        write_rates({"rate": schedule})
