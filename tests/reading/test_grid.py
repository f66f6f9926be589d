"""Columns give what plain Python gives, whether or not their cells come in long runs."""

import numpy as np
import pytest

import coale_trussell as ct
from coale_trussell.reading.sources.grid import Column, first_of_each, numbered


@pytest.fixture(params=[(0, 1), (20, 1), (500, 1), (500, 3), (60, 40), (1, 400)], ids=str)
def cells(request):
    runs, longest = request.param
    random = np.random.default_rng(runs)
    names = random.choice(["Kenya", "Peru", "", "Viet Nam", "007"], runs)
    return names.repeat(random.integers(longest // 2 + 1, longest + 1, runs)).tolist()


def test_values_are_numbered_in_the_order_that_they_come(cells):
    distinct = list(dict.fromkeys(cells))
    numbers = numbered(np.array(cells, object))
    assert numbers.tolist() == list(map(distinct.index, cells))
    assert first_of_each(numbers).tolist() == list(map(cells.index, distinct))
    assert Column.of_cells(cells).take(slice(None, None, -1)).cells() == cells[::-1]


def test_a_function_is_applied_to_every_cell(cells):
    assert Column.of_cells(cells).map(len).tolist() == list(map(len, cells))


@pytest.mark.parametrize("name", ["Place {}", '"Place {}, north"'])
def test_a_large_file_may_have_spaces_after_its_commas(tmp_path, name):
    rates = np.random.default_rng(0).uniform(0.9, 1.1, (3000, 8)) * [1, 9, 20, 22, 17, 11, 4, 1]
    rates = (rates / 100).round(5)
    rates[-1, 0] = np.nan
    rows = [
        f"{i:04}, {name.format(i)}, {age}-{age + 4}, {rate}".replace("nan", "")
        for i, own in enumerate(rates)
        for age, rate in zip(range(10, 50, 5), own, strict=True)
    ]
    (tmp_path / "large.csv").write_text("\n".join(["code, place, age, asfr", *rows]))
    table = ct.read(tmp_path / "large.csv")
    assert table["rate"].tolist() == rates[~np.isnan(rates)].tolist()
    assert table.iloc[-1][["code", "place"]].tolist() == ["2999", name.format(2999).strip('"')]
