"""Python shows what the command shows."""

import linecache
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import EXAMPLES
from limits import RATES, table

import coale_trussell as ct

FILES = {
    "read summarize fit compare graduate lookup_many": "booth-standard.csv",
    "pf parities_many": "bangladesh-1974.csv",
    "history": "bangladesh-history.csv",
    "cohort": "bangladesh-parities.csv",
    "marital": "sweden-marital.csv",
    "nuptiality": "made-up-census.csv",
    "standard": "model-schedules.csv",
}
COMMANDS = {"summarize": "read", "lookup_many": "lookup", "parities_many": "parities"}


def notes_of(result):
    return result.notes if isinstance(result, ct.Estimates) else result.attrs["notes"]


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.parametrize(
    ("name", "file"), [(name, file) for names, file in FILES.items() for name in names.split()]
)
def test_a_result_has_every_note_that_the_command_prints(cli, name, file):
    printed = cli(COMMANDS.get(name, name), EXAMPLES / file).err.splitlines()
    printed = [x for x in printed if not x.startswith(("warning:", "compiling"))]
    notes = notes_of(getattr(ct, name)(EXAMPLES / file))
    assert len(notes) == len(printed) - (name == "summarize") >= 1  # `read` adds its layout
    assert any("unit: " in note for note in notes)
    assert any(note.startswith("layout: header_row=") for note in notes) == (name == "read")


def test_the_notes_of_the_functions_that_need_more_than_a_file():
    assert "unit: " in " ".join(ct.stable(EXAMPLES / "egypt-1997.csv", births="daughters").notes)
    parameters = {"case": ["A", "B", "Total"], "a0": [9, 9, 18], "k": [1, 1, 2], "m": [1, 1, 2]}
    assert "left out row 3 ('Total')" in ct.schedules(parameters).attrs["notes"][0]
    assert "unit: " in ct.sampling(table(rate=RATES), 50, model="hadwiger", draws=20).notes[0]


def test_they_are_printed_under_the_table_as_text():
    result = ct.graduate(table(rate=RATES, **{"<b>$x$</b>\x1b": 5000}))
    assert repr(result).startswith(repr(result.table) + "\nNote: ")
    assert "ignored column <b>$x$</b> " in repr(result)
    html = result._repr_html_()
    assert 'mathjax_ignore">Note: data: ignored column &lt;b&gt;$x$' in html
    assert pickle.loads(pickle.dumps(result)).notes == result.notes


def test_each_thread_keeps_its_own():
    def notes(number):
        return ct.read(table(rate=RATES, **{f"other {number}": 5000})).attrs["notes"]

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(notes, range(20)))
    assert [(len(x), x[0].split()[-1]) for x in found] == [(3, str(n)) for n in range(20)]


def test_a_warning_points_at_the_callers_line():
    slip = table(rate=RATES * [1, 1, 0.1, 1, 1, 1, 1])
    with warnings.catch_warnings(record=True, action="always") as caught:
        ct.fit(slip)
        ct.lookup_many(slip)
        ct.lookup(40, 6, 0.1, "nearest")
        ct.schedules({"a0": [13, 13], "k": [0.5, -1], "m": [1, 1]})
    assert {x.filename for x in caught} == {__file__}
    called = {linecache.getline(__file__, x.lineno).split("(")[0].strip() for x in caught}
    assert called == {"ct.fit", "ct.lookup_many", "ct.lookup", "ct.schedules"}
