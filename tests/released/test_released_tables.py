"""Every table that a release read rightly is still read, at once or by a way forward.

None is misread. Each line of tables.jsonl.gz is a made-up table, with its `command`, its true
values, and whether it was `read_before`.
"""

import gzip
import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import coale_trussell as ct

pytestmark = pytest.mark.slow

MOST_WARNED_OF = 30  # of the tables that `read` gets right
MOST_ASKED_ABOUT = 60  # of those that a release read at once


def figures_taken(command, file, options):
    """List the figures by age that a command took from the file, for each population."""
    if command == "read":
        table = ct.read(file, **options).eval("figure = rate")
    elif command == "pf":
        table = ct.pf(file, **options).details["ratios"].eval("figure = P + reported")
    else:
        table = getattr(ct, command)(file, **options).details["fitted"].eval("figure = observed")
    identifiers = list(table.columns[: table.columns.get_loc("age")])
    groups = table.groupby(identifiers, dropna=False) if identifiers else [(None, table)]
    return [group["figure"].to_numpy(float) for _, group in groups]


def has_every_population(case, found):
    def is_among_them(truth):
        alike = (x for x in found if len(x) == len(truth))
        return any(np.allclose(x, truth, rtol=1e-3, atol=case["tolerance"]) for x in alike)

    return all(map(is_among_them, case["truth"]))


def outcome_of(case, file, **options):
    """Read a table. Return what came of it, and whether it was warned of."""
    file.write_text(case["text"], encoding="utf-8", newline="")
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            found = figures_taken(case["command"], file, options)
        except ct.InputError as error:
            ways = (x.options for x in error.ways_forward if x.options.keys() - options.keys())
            again = (outcome_of(case, file, **options | more)[0] for more in ways)
            return "asked" if any(x in ("right", "asked") for x in again) else "refused", False
    if any(x.category is ct.SkippedWarning for x in caught):
        return "refused", False
    if not has_every_population(case, found):
        return "wrong", bool(caught)
    return "right" if len(found) == len(case["truth"]) else "extra", bool(caught)


@pytest.mark.parametrize("of_read", [True, False], ids=["read", "the other commands"])
def test_the_tables(tmp_path, of_read):
    with gzip.open(Path(__file__).with_name("tables.jsonl.gz"), "rt", encoding="utf-8") as lines:
        cases = dict(enumerate(map(json.loads, lines), 1))
    outcomes = {
        line: outcome_of(case, tmp_path / "table.csv")
        for line, case in cases.items()
        if (case["command"] == "read") == of_read
    }
    assert len(outcomes) > 100
    results = {line: result for line, (result, _) in outcomes.items()}
    before = {line: result for line, result in results.items() if cases[line]["read_before"]}
    assert [line for line, result in before.items() if result not in ("right", "asked")] == []
    assert list(before.values()).count("asked") <= MOST_ASKED_ABOUT
    assert [line for line, result in results.items() if result == "wrong"] == []
    if of_read:
        assert list(outcomes.values()).count(("right", True)) <= MOST_WARNED_OF
