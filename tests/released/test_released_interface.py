"""The recorded results of the releases still hold, and the files that they wrote still open."""

import gzip

import pytest
from released_record import (
    FOLDER,
    INPUTS,
    RECORD,
    result_of_call,
    result_of_command,
)

WORDING = {"warning", "rows"}  # columns whose text may change
SMALL = 0.01  # below this, the tolerance is of this size and not of the figure's own


def departures(old, new, tolerance, place=""):
    """Yield each way in which a result has changed. It may have gained columns or keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - WORDING:
            yield from departures(old[key], new.get(key, "nothing"), tolerance, f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, (before, now) in enumerate(zip(old, new, strict=True)):
            yield from departures(before, now, tolerance, f"{place}/{number}")
    elif isinstance(old, float) and isinstance(new, int | float):
        if not abs(new - old) <= tolerance * max(abs(old), SMALL):
            yield f"{place} was {old}, and is {new}"
    elif old != new:
        yield f"{place} was {old!r:.60}, and is {new!r:.60}"


@pytest.fixture
def output_of(cli):
    def run(words, text):
        done = cli(*words, stdin=text)
        assert done.status == 0, done.err
        return done.out

    return run


@pytest.mark.parametrize(
    "new", [{"tfr": [2.01, 3.0]}, {"tfr": [2.0]}, {"TFR": [2.0, 3.0]}, {"tfr": [None, 3.0]}]
)
def test_a_departure_is_noticed(new):
    assert list(departures({"tfr": [2.0, 3.0]}, new, 1e-3))


@pytest.mark.parametrize("case", RECORD["commands"], ids=lambda case: case["line"])
def test_a_command_keeps_its_result(output_of, case):
    result = result_of_command(case, output_of)
    assert list(departures(case["result"], result, case["tolerance"])) == []


@pytest.mark.parametrize("case", RECORD["calls"], ids=lambda case: case["code"][:40])
def test_a_call_keeps_its_result(case):
    assert list(departures(case["result"], result_of_call(case), case["tolerance"])) == []


@pytest.mark.slow
def test_the_table_of_the_first_release_still_verifies(cli, tmp_path):
    stored = tmp_path / "appendix_b.csv"
    stored.write_bytes(gzip.decompress((FOLDER / "appendix_b.csv.gz").read_bytes()))
    assert cli("verify", "--table", stored).status == 0


def test_a_standard_that_a_release_wrote_still_opens(cli):
    options = "--model", "relational-gompertz", "--standard", FOLDER / "standard.csv"
    assert cli("fit", "-", "--per", 1000, *options, stdin=INPUTS["WIDE"]).status == 0
