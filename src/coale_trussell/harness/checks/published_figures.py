"""The model against figures that its authors and Booth (1979) printed."""

from collections.abc import Iterator

import numpy as np

from ...appendix_b.stored import Columns
from ...array_types import Floats, Ints
from ...model import standards
from ...model.measures import GROUP_COLUMNS, GROUPS
from ...model.schedules import described
from ...paths import data_file
from .. import numpy_reference
from ..check import Check, Part, check_close, check_no_failures

# Coale and Trussell (1974), in the example of England and Wales: mean, SD and a tabulated R1.
QUOTED_R1 = ((27, 6.0, 0.2424), (28, 6.0, 0.2494), (27, 5.5, 0.2478))
# Half the least distance to the R1 of a neighbouring k is 0.001; a match must be twice as good.
R1_TOLERANCE = 5e-4
PRINTED_COUNT = 795
_CONSTANTS = ("HEIGHT", "DECAY", "RISE", "LAG", "POWER_CURVE_FROM", "NATURAL_AT_20")


def _booth(name: str) -> tuple[list[str], dict[str, Floats], Floats]:
    rows = np.loadtxt(data_file(name), delimiter=",")
    cases = [f"a0 {a0:g}, k {k:g}, m {m:g}" for a0, k, m in rows[:, :3]]
    return cases, described(rows[:, 0], rows[:, 1], rows[:, 2], "extended")[1], rows[:, 3:]


def check_quoted_in_1974(table: Columns) -> Iterator[Check]:
    """Check a table against what the paper's text says of Appendix B."""
    # The limit on m was chosen to give this count, so it can fail but never counts as passing.
    if (count := len(table["mean"])) != PRINTED_COUNT:
        counts = {"table": count, "printed": PRINTED_COUNT}
        yield check_close(
            Part.PUBLISHED, "the number of rows against the paper's", 0, counts, ["all"], ["count"]
        )
    beyond = int(((table["mean"] == 25) & (table["sd"] >= 7)).sum())
    yield check_no_failures(
        Part.PUBLISHED,
        "mean 25 has no SD of 7 or 7.5, as the paper says",
        1,
        beyond,
        "the table has one",
    )
    nearest = [
        min(
            table["r1"][(table["mean"] == mean) & (table["sd"] == sd)],
            key=lambda r1: abs(r1 - quoted),
            default=np.nan,
        )
        for mean, sd, quoted in QUOTED_R1
    ]
    sides = {"table": nearest, "printed": [r1 for _, _, r1 in QUOTED_R1]}
    cells = [f"mean {mean}, SD {sd}" for mean, sd, _ in QUOTED_R1]
    yield check_close(
        Part.PUBLISHED,
        "the table against three R1 that the paper quotes",
        R1_TOLERANCE,
        sides,
        cells,
        ["r1"],
    )


def check_booth() -> Iterator[Check]:
    """Check the model against the means, SDs and shares that Booth printed."""
    cases, measures, printed = _booth("booth-schedules.csv")
    ours = np.column_stack([measures["mean"], measures["sd"]])
    name = "the model against Booth's means and SDs"
    yield check_close(
        Part.PUBLISHED, name, 0.0051, {"model": ours, "printed": printed}, cases, ["mean", "sd"]
    )
    cases, measures, printed = _booth("booth-shares.csv")
    ours = 5 * np.column_stack([measures[column] for column in GROUP_COLUMNS])
    name = "the model against Booth's five-year shares"
    yield check_close(
        Part.PUBLISHED, name, 1e-4, {"model": ours, "printed": printed}, cases, GROUPS
    )


def check_standards() -> Check:
    """Check the model's constants against those that were typed a second time, separately."""

    def numbers(source: object, ages: Ints, n: Floats, v: Floats) -> dict[str, float]:
        return {
            **{f"n({age})": x for age, x in zip(ages, n, strict=False)},
            **{f"v({age})": x for age, x in zip(ages, v, strict=False)},
            **{name: getattr(source, name) for name in _CONSTANTS},
        }

    ours = numbers(standards, standards.AGES, standards.NATURAL_FERTILITY, standards.CONTROL)
    printed = numbers(numpy_reference, numpy_reference.AGES, numpy_reference.N, numpy_reference.V)
    names = list(printed | ours)
    sides = {
        "model": [ours.get(name, np.nan) for name in names],
        "printed": [printed.get(name, np.nan) for name in names],
    }
    return check_close(
        Part.PUBLISHED,
        "n(a), v(a) and the constants against a second typing",
        0,
        sides,
        names,
        ["value"],
    )
