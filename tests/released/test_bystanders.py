"""A column, a title or a note that has nothing to do with a table leaves its result as it was.

Failing that, a refusal quotes it. Each row of bystanders.csv has such a `text`. It is
a title or a note, or it heads figures that are a `share` of those which it is `like`.
"""

import csv
import io
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from limits import table

import coale_trussell as ct

pytestmark = pytest.mark.slow

BYSTANDERS = pd.read_csv(Path(__file__).with_name("bystanders.csv"))
WOMEN = np.array([60000, 52000, 45000, 38000, 32000, 27000, 22000])
BIRTHS = np.array([5030, 11900, 10350, 7220, 4480, 1620, 330])
CHILDREN = np.array([12800, 70800, 131000, 165000, 173000, 161000, 135000])
RATES = (1000 * BIRTHS / WOMEN).round(1)
FIGURES = {"women": WOMEN, "births": BIRTHS, "children": CHILDREN, "rates": RATES}
PER_CENT_BY_CHILDREN = {
    "0": [82, 33, 12, 7, 5, 5, 5],
    "1": [15, 31, 17, 9, 7, 6, 6],
    "2": [2.5, 22, 25, 18, 14, 12, 11],
    "3": [0.5, 10, 23, 23, 20, 18, 17],
    "4": [0, 3, 14, 21, 22, 21, 20],
    "5": [0, 1, 9, 22, 32, 38, 41],
}
CLASSES = {n: (WOMEN * x / 100).round().astype(int) for n, x in PER_CENT_BY_CHILDREN.items()}
RECENT = {"Births in last 12 months": BIRTHS}
CENSUS = {"Women": WOMEN, "Children ever born": CHILDREN, **RECENT}
LIVED = [480000, 478000, 475000, 472000, 468000, 463000, 456000]
SINGLE = [46200, 17700, 5900, 2700, 1600, 1100, 800]
LEAST_UNCHANGED = 400 / 452  # of the tables


def rates(file):
    return ct.read(file)["rate"].to_numpy().reshape(-1, 7)


def mean_parities(file):
    found = ct.mean_parities(file).table
    figures = found.filter(["parity", "rate"])
    return figures.to_numpy().reshape(len(found) // 7, -1)


# Each plain table, with a function that returns a row of results for each population.
PLAIN = {
    "rates": ({"ASFR": RATES}, rates),
    "counts": ({"Women": WOMEN, "Births": BIRTHS}, rates),
    "pf": (CENSUS, lambda file: ct.pf(file).table[["reported_tfr", "tfr"]]),
    "parities": (CENSUS, lambda file: ct.parities_many(file, m=[0.2])[["tfr"]]),
    "classes and births": ({"Women": WOMEN, **CLASSES, **RECENT}, mean_parities),
    "classes": ({"Women": WOMEN, **CLASSES}, mean_parities),
    "stable": (
        {"Women": WOMEN, "Births": BIRTHS, "L": LIVED},
        lambda file: ct.stable(file, births="all").table[["nrr"]],
    ),
    "nuptiality": (
        {"Women": WOMEN, "Never married": SINGLE},
        lambda file: ct.nuptiality(file).table[["a0", "k", "C"]],
    ),
}


def as_text(columns):
    return table(**columns).to_csv(index=False, lineterminator="\n")


def with_the_bystander(columns, bystander):
    """Yield the table with the bystander in each place where it could stand."""
    if bystander.like in ("title", "note"):
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow([bystander.text])
        parts = [line.getvalue(), as_text(columns)]
        yield "".join(parts if bystander.like == "title" else reversed(parts))
    elif (bystander.like == "rates") == ("ASFR" in columns):
        figures = FIGURES[bystander.like] * bystander.share * np.linspace(1.05, 0.95, 7)
        rounded = figures.round(1) if bystander.like == "rates" else figures.round().astype(int)
        yield as_text(columns | {bystander.text: rounded})
        yield as_text({bystander.text: rounded} | columns)


def results_or_refusal(function, text):
    with warnings.catch_warnings(action="ignore"):
        try:
            return np.asarray(function(io.StringIO(text)), float), ""
        except ct.InputError as error:
            return np.zeros(0), str(error)


def test_bystanders():
    unchanged = []
    for columns, function in PLAIN.values():
        (plain,), _ = results_or_refusal(function, as_text(columns))
        for bystander in BYSTANDERS.itertuples():
            for text in with_the_bystander(columns, bystander):
                results, refusal = results_or_refusal(function, text)
                is_alone = results.shape == (1, *plain.shape)
                unchanged.append(is_alone and np.allclose(results, plain, rtol=1e-4))
                assert unchanged[-1] or bystander.text[:20].lower() in refusal.lower(), text
    assert np.mean(unchanged) >= LEAST_UNCHANGED
