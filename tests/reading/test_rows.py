"""One ordinary slip in a tidy file leaves the result as it was, or draws a warning or an error."""

import io
import os
import random
import re
import warnings

import numpy as np
import pytest
from conftest import EXAMPLES

from coale_trussell.messages.errors import InputError
from coale_trussell.messages.notes import notes_so_far
from coale_trussell.reading.records import RecordReader
from coale_trussell.reading.sources.opening import open_sheet
from coale_trussell.reading.subjects.cohorts import read_cohorts
from coale_trussell.reading.subjects.fertility import read_fertility
from coale_trussell.reading.subjects.histories import read_histories
from coale_trussell.reading.subjects.indirect import read_with_life_table, read_with_parities
from coale_trussell.reading.subjects.marital import read_marital
from coale_trussell.reading.subjects.marital_standard import read_standard
from coale_trussell.reading.subjects.marriage import read_marriages
from coale_trussell.reading.subjects.runs import read_runs

TRIALS = int(os.environ.get("DAMAGE_TRIALS", 40))
GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
PLACES = {"Ardia": 1.0, "Belmar": 1.1, "Corvo": 1.2}
RATES = np.array([0.0414, 0.1512, 0.1633, 0.1021, 0.0517, 0.0152, 0.0013])
WOMEN = np.array([4100, 4350, 4620, 4480, 4210, 3990, 3870])
PARITIES = np.array([0.213, 0.847, 1.685, 2.317, 2.661, 2.794, 2.831])
MARRIED = np.array([0.171, 0.526, 0.674, 0.712, 0.727, 0.731, 0.733])
LIVED = np.array([4.81, 4.78, 4.75, 4.71, 4.66, 4.61, 4.52])


def lines(*rows):
    return "".join(
        ",".join(f"{x:.5g}" if isinstance(x, float) else str(x) for x in row) + "\n" for row in rows
    )


def long(heading, *columns, ages=GROUPS, before=(), after=(), places=PLACES):
    """The first column of figures differs between the places."""
    rows = [
        [place, *before, age, type(first.item())(first * level), *rest, *after]
        for place, level in places.items()
        for age, first, *rest in zip(ages, *columns, strict=True)
    ]
    return lines(heading.split(","), *rows)


def wide(heading, values, before=(), after=()):
    rows = [[place, *before, *values * level, *after] for place, level in PLACES.items()]
    return lines(heading.split(","), *rows)


def figures_of(batch):
    """Each population's ages and figures. A damaged name is plain to see, so it is left aside."""
    found = {}
    for part in batch.parts:
        second = part.second_measure
        for row, i in enumerate(part.ids.index):
            others = [] if second is None else second.values[row].tolist()
            found[i] = part.labels, part.values[row].tolist(), others
    return [found[i] for i in sorted(found)]


def records(*names, optional=()):
    def read(file):
        found = list(RecordReader(open_sheet(file, {}), names, optional))
        if any(record.problem for record in found):
            raise InputError("a record is reported")
        return [record.values for record in found]

    return read


def divided(file):
    warnings.filterwarnings("ignore", ".*all births are within marriage")
    return figures_of(read_marital(file, None, (20, 50), {}))


READERS = {
    "rates": lambda file: figures_of(read_fertility(file, {}, as_it_is=True)),
    "marital": lambda file: figures_of(read_marital(file, None, (20, 50), {})),
    "divided": divided,
    "cohorts": lambda file: figures_of(read_cohorts(file, None, {})),
    "parities": lambda file: figures_of(read_with_parities(file, None, {})[1].batch),
    "life table": lambda file: figures_of(read_with_life_table(file, None, {})[0]),
    "marriages": lambda file: figures_of(read_marriages(file, None, {})),
    "history": lambda file: [repr(x.parities) for x in read_histories(file, {})[1].values()],
    "parameters": records("a0", "k", "m", optional=["tfr"]),
    "targets": records("mean", "sd", optional=["r1"]),
    "runs": lambda file: list(read_runs(file, {}, {})[1].values()),
    "standard": lambda file: [x.tolist() for x in read_standard(file)],
}
ACROSS = ",".join(GROUPS)
SINGLE = np.repeat(RATES, 5) * np.linspace(0.9, 1.1, 35)
BIRTHS = (RATES * WOMEN).round().astype(int)
WIVES = (MARRIED * WOMEN).round().astype(int)
FILES = {
    "long": ("rates", long("place,age,asfr", RATES)),
    "long, one place": ("rates", long("place,age,asfr", RATES, places={"Ardia": 1})),
    "two columns": ("rates", lines(["age", "rate"], *zip(GROUPS, RATES * 1000, strict=True))),
    "long by year": ("rates", long("place,year,age,asfr", RATES * 1000, before=[2010])),
    "long with errors": ("rates", long("place,age,asfr,se", RATES, RATES / 9)),
    "long with notes": ("rates", long("place,age,asfr,note", RATES, after=[""])),
    "single years": ("rates", long("place,age,asfr", SINGLE, ages=range(15, 50))),
    "counts": ("rates", long("place,age,births,women", BIRTHS, WOMEN)),
    "columns of places": (
        "rates",
        lines(["age", *PLACES], *zip(GROUPS, RATES, RATES * 2, RATES / 2, strict=True)),
    ),
    "wide": ("rates", wide(f"place,{ACROSS}", RATES * 1000)),
    "wide with a mean": ("rates", wide(f"place,year,{ACROSS},mean age", RATES, [2010], [27.4])),
    "marital": ("marital", long("place,age,asmfr", RATES[1:] * 2, ages=GROUPS[1:])),
    "cohorts, long": ("cohorts", long("cohort,age,parity", PARITIES)),
    "cohorts, wide": ("cohorts", wide("cohort,20,25,30,35,40,45,50", PARITIES)),
    "census": ("parities", long("place,age,asfr,parity", RATES, PARITIES)),
    "life table": ("life table", long("place,age,asfr,L", RATES, LIVED)),
    "marriages, long": ("marriages", long("place,age,ever married", MARRIED)),
    "marriages, wide": ("marriages", wide(f"place,{ACROSS}", MARRIED)),
    "statuses": (
        "marriages",
        long("place,age,married,single,widowed", WIVES, WOMEN - WIVES, BIRTHS),
    ),
    "all women": ("divided", long("place,age,asfr,married", RATES, MARRIED)),
    "history": ("history", (EXAMPLES / "bangladesh-history.csv").read_text()),
    "parameters": ("parameters", (EXAMPLES / "parameters.csv").read_text()),
    "bare parameters": ("parameters", "a0,k,m\n13.5,0.5,1.2\n14.25,0.75,0.4\n16,1.1,2.5\n"),
    "weighted parameters": (
        "parameters",
        wide("case,a0,k,m,weight", np.array([13.5, 0.5, 1.2, 0.3])),
    ),
    "targets": ("targets", (EXAMPLES / "targets.csv").read_text()),
    "runs": ("runs", (EXAMPLES / "fertility-decline.csv").read_text()),
    "standard": (
        "standard",
        lines(["age", "n", "v"], *zip(GROUPS[1:], RATES[1:] * 3, -PARITIES[1:], strict=True)),
    ),
}


def stray_delimiter(cells, at, rng):
    cut = rng.randint(0, len(cells[at]))
    return [*cells[:at], cells[at][:cut], cells[at][cut:], *cells[at + 1 :]]


def lost_delimiter(cells, at, rng):
    at = max(at, 1)
    return [
        *cells[: at - 1],
        cells[at - 1] + rng.choice(["", ";", " "]) + cells[at],
        *cells[at + 1 :],
    ]


def lost_cell(cells, at, rng):
    return cells[:at] + cells[at + 1 :]


def emptied_cell(cells, at, rng):
    return [*cells[:at], "", *cells[at + 1 :]]


def shifted_row(cells, at, rng):
    return [*cells[:at], "", *cells[at:]]


def row_cut_short(cells, at, rng):
    """A name and a year alone are a title or a footer, so one more cell is kept."""
    return cells[: max(at, 3 - (len(cells) < 4))]


def other_delimiter(cells, at, rng):
    return [rng.choice(";\t ").join(cells)]


SLIPS = [
    stray_delimiter,
    lost_delimiter,
    lost_cell,
    emptied_cell,
    shifted_row,
    row_cut_short,
    other_delimiter,
]


def damaged(text, rng):
    """The first and last rows of a population are chosen most, since a gap cannot show there."""
    rows = [line.split(",") for line in text.splitlines()]
    ends = [
        i
        for i in range(1, len(rows))
        if i + 1 == len(rows) or rows[i][0] != rows[i + 1][0] or rows[i][0] != rows[i - 1][0]
    ]
    row = rng.choice(rng.choice([ends, range(len(rows))]))
    rows[row] = rng.choice(SLIPS)(rows[row], rng.randrange(len(rows[row])), rng)
    return "".join(",".join(cells) + "\n" for cells in rows), rows[row]


def outcome(reader, text):
    """Return what was read, or None if a fault was reported. Beyond ages 15-44, a note will do."""
    notes_so_far.set(notes := [])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            result = READERS[reader](io.StringIO(text))
        except InputError:
            return None
        finally:
            notes_so_far.set(None)
    is_noted = re.search(
        "values are missing at|no figure for ages 10-14|rare status", " ".join(notes)
    )
    return None if caught or is_noted else result


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_a_slip_changes_nothing_or_is_reported(name):
    reader, text = FILES[name]
    clean, rng = outcome(reader, text), random.Random(name)
    assert clean is not None
    trials = dict(damaged(text, rng) for _ in range(TRIALS))
    silent = [",".join(row) for x, row in trials.items() if outcome(reader, x) not in (None, clean)]
    if reader == "cohorts":  # nothing can tell a lost last figure from an unfinished last cohort
        last = text.splitlines()[-1].rpartition(",")[0]
        silent = [row for row in silent if row.removesuffix(",") != last]
    if name == "targets":  # R1 may be blank
        silent = [row for row in silent if row.split(",")[3:] != [""]]
    assert not silent, " | ".join(silent)


@pytest.mark.parametrize("name", ["long", "long with notes", "single years", "wide", "parameters"])
def test_a_comma_in_a_name_is_reported(name):
    reader, text = FILES[name]
    for place in ("Ardia", "Belmar", "Corvo", "Peru"):
        if place in text:
            assert outcome(reader, text.replace(place, f"{place}, Rep.")) is None
