"""`lookup`, held to the paper's weights, and to its targets by the rates that it returns."""

import random
import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ...appendix_b.stored import Columns
from ...array_types import Floats
from .. import numpy_reference
from ..check import Check, Part, check_close
from ..public_api import Command, PublicApi
from .schedules import columns_of, figures_of, printed_for, printed_for_file

# Coale and Trussell (1974): England and Wales in 1965, with the weight of each mean and SD.
ENGLAND_AND_WALES = (27.269, 5.672, 0.248)
PAPERS_WEIGHTS = {(27, 6.0): 0.031, (28, 6.0): 0.269, (27, 5.5): 0.700}
JAPAN = (27.698, 4.088, 0.0371)  # in 1964; it lies outside the table
MEASURES = ("mean", "sd", "r1", "tfr")
MANY_TARGETS = 530
ONE_BY_ONE = 4
TOLERANCE = 1e-5
OF_PRINTED_WEIGHTS = 1e-6  # on a share of fertility, since the weights have six decimals
_NAMED_ROW = re.compile(r"(\S+) x \((\S+) (\S+) (\S+) (\S+)\)")  # weight x (mean SD a0 k)


def _rates_of(columns: Mapping[str, Floats]) -> Floats:
    return np.column_stack([columns[f"f{age}"] for age in range(12, 50)])


def _targets(table: Columns) -> Floats:
    """Make the targets to be looked up, as rows of MEASURES.

    Each is an average of two nearby rows, so the table can reach it.
    """
    draw = random.Random(1974).random
    rates = _rates_of(table)
    mixtures = []
    for _ in range(MANY_TARGETS):
        row = int(draw() * len(rates))
        mean_apart, sd_apart = (np.abs(table[name] - table[name][row]) for name in ("mean", "sd"))
        near = np.flatnonzero((mean_apart <= 1) & (sd_apart <= 0.5) & (mean_apart + sd_apart > 0))
        weight = 0.2 + 0.6 * draw()
        mixtures.append(weight * rates[row] + (1 - weight) * rates[near[int(draw() * near.size)]])
    measures = numpy_reference.measures(np.array(mixtures))
    levels = [0.5 + 8.5 * draw() for _ in mixtures]
    return np.column_stack([measures["mean"], measures["sd"], measures["r1"], levels]).round(6)


def _meets(subject: str, targets: Floats, given: Mapping[str, Floats]) -> Check:
    """Check that some schedules have the measures of their targets.

    This holds both for the measures that are worked out from the rates and for those that are
    reported.
    """
    rates = _rates_of(given)
    if len(rates) != len(targets):
        raise ValueError(f"{subject} gives {len(rates)} schedules for {len(targets)} targets")
    tfr = rates.sum(axis=1)
    of_rates = numpy_reference.measures(rates / tfr[:, None]) | {"tfr": tfr}
    of_rates |= numpy_reference.five_year_rates(rates) | numpy_reference.parities(rates)
    ours = [*(of_rates[name] for name in MEASURES), *(given[name] for name in of_rates)]
    sides = {
        "ours": np.column_stack(ours),
        "expected": np.column_stack([*targets.T, *of_rates.values()]),
    }
    fields = [*(f"{name} of the rates" for name in MEASURES), *of_rates]
    cases = ["mean {:g}, SD {:g}, R1 {:g}".format(*target) for target in targets]
    return check_close(
        Part.PUBLIC_API,
        f"{subject}: the rates have the target's measures",
        TOLERANCE,
        sides,
        cases,
        fields,
    )


def _check_weights(api: PublicApi) -> Check:
    rows = api.lookup(*ENGLAND_AND_WALES).rows
    ours = [sum(x.weight for x in rows if (x.mean, x.sd) == cell) for cell in PAPERS_WEIGHTS]
    sides = {"ours": ours, "printed": list(PAPERS_WEIGHTS.values())}
    cells = [f"mean {mean}, SD {sd}" for mean, sd in PAPERS_WEIGHTS]
    return check_close(
        Part.PUBLIC_API, "lookup: the paper's three weights", 5e-4, sides, cells, ["weight"]
    )


def _check_sources(api: PublicApi, targets: Floats, table: Columns) -> Check:
    """Check where each result says that it came from.

    A result must be the average of the rows that it names, or the schedule of its parameters.

    For method nearest, that is the row at the least distance.
    """
    ours, expected, cases = [], [], []
    grid = np.column_stack([table["mean"], table["sd"], table["r1"]])
    for target in targets[:, :3].tolist():
        average, nearest = (api.lookup(*target, x) for x in ("interpolate", "nearest"))
        parts = [row.weight * numpy_reference.rates(row.a0, row.k, row.m) for row in average.rows]
        row = np.linalg.norm((grid - target) / (1, 0.5, 0.05), axis=1).argmin()
        ours += [average.rates, nearest.rates]
        expected += [np.sum(parts, axis=0), _rates_of(table)[row]]
        cases += [f"{method} for {target}" for method in ("interpolate", "nearest")]
    exact = api.lookup(*ENGLAND_AND_WALES, "exact")
    ours.append(exact.rates)
    expected.append(numpy_reference.rates(*np.array([exact.a0, exact.k, exact.m])))
    name = "lookup: the rates are those of the rows that it names"
    ages = [f"age {age}" for age in range(12, 50)]
    return check_close(
        Part.PUBLIC_API, name, 1e-8, {"ours": ours, "expected": expected}, [*cases, "exact"], ages
    )


def _check_named_rows(subject: str, results: pd.DataFrame, table: Columns) -> Check:
    """Compare each interpolated schedule with the average of the rows that `rows` names."""
    results = results[results["method"] == "interpolate"]
    names = np.column_stack([table["mean"], table["sd"], table["a0"].round(4), table["k"]])
    rates_of_row = dict(zip(map(tuple, names.tolist()), _rates_of(table), strict=True))
    expected = np.zeros((len(results), 38))
    for average, text in zip(expected, results["rows"], strict=True):
        for weight, *name in _NAMED_ROW.findall(text):
            average += float(weight) * rates_of_row.get(tuple(map(float, name)), np.nan)
    given = columns_of(results)
    sides = {"ours": _rates_of(given) / given["tfr"][:, None], "expected": expected}
    name = f"{subject}: an average is that of the rows that it names"
    ages = [f"age {age}" for age in range(12, 50)]
    return check_close(
        Part.PUBLIC_API, name, OF_PRINTED_WEIGHTS, sides, results["rows"].tolist(), ages
    )


def check_lookups(api: PublicApi, table: Columns) -> Iterator[Check]:
    """Check `lookup`, `lookup_many` and, where it is given, the command."""
    yield _check_weights(api)
    targets = _targets(table)
    asked = [(x, method) for x in targets[:ONE_BY_ONE].tolist() for method in (None, "adjust")]
    asked += [([*JAPAN, 2.05], None), ([*ENGLAND_AND_WALES, 2.8], "exact")]
    found = [api.lookup(*x[:3], method, tfr=x[3]) for x, method in asked]
    yield _meets("lookup", np.array([x for x, _ in asked]), figures_of(found))
    yield _check_sources(api, targets[:ONE_BY_ONE], table)
    listed = api.lookup_many(dict(zip(MEASURES, targets.T, strict=True)))
    yield _meets("lookup_many", targets, columns_of(listed))
    yield _check_named_rows("lookup_many", listed, table)
    if api.command:
        few = targets[: 5 * ONE_BY_ONE]
        printed = _printed_by_the_command(api.command, few)
        yield _meets("the command lookup", few, columns_of(printed))
        yield _check_named_rows("the command lookup", printed, table)


def _printed_by_the_command(command: Command, targets: Floats) -> pd.DataFrame:
    """Look up the first target as it is typed, and the others from a file."""
    typed = [f"--{name}={x!r}" for name, x in zip(MEASURES, targets[0].tolist(), strict=True)]
    in_a_file = dict(zip(MEASURES, targets[1:].T, strict=True))
    return pd.concat(
        [printed_for(command, "lookup", *typed), printed_for_file(command, "lookup", in_a_file)]
    )
