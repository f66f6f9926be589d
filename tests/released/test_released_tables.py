"""Every table that a release read rightly is still read, and none is misread in silence.

Each line of tables.jsonl.gz is a made-up table, with its `command`, its true values, and whether
it was `read_before`.
"""

import gzip
import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import coale_trussell as ct

pytestmark = pytest.mark.slow

MOST_WARNED_OF = 100  # of the tables that `read` gets right


def figures_taken(command, file):
    """List the figures by age that a command took from the file, for each population."""
    if command == "read":
        table = ct.read(file).eval("figure = rate")
    elif command == "pf":
        table = ct.pf(file).details["ratios"].eval("figure = P + reported")
    else:
        table = getattr(ct, command)(file).details["fitted"].eval("figure = observed")
    identifiers = list(table.columns[: table.columns.get_loc("age")])
    groups = table.groupby(identifiers, dropna=False) if identifiers else [(None, table)]
    return [group["figure"].to_numpy(float) for _, group in groups]


def has_every_population(case, found):
    def is_among_them(truth):
        alike = (x for x in found if len(x) == len(truth))
        return any(np.allclose(x, truth, rtol=1e-3, atol=case["tolerance"]) for x in alike)

    return all(map(is_among_them, case["truth"]))


def outcome_of(case, file):
    """Read a table. Return "right", "extra", "wrong" or "refused", and whether it was warned of."""
    file.write_text(case["text"], encoding="utf-8", newline="")
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            found = figures_taken(case["command"], file)
        except ct.InputError:
            return "refused", True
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
    broken = [
        n for n, (result, _) in outcomes.items() if cases[n]["read_before"] and result != "right"
    ]
    assert broken == []
    assert [line for line, outcome in outcomes.items() if outcome == ("wrong", False)] == []
    if of_read:
        assert list(outcomes.values()).count(("right", True)) <= MOST_WARNED_OF
