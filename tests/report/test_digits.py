"""Numbers in CSV have the 14 digits that Python's own formatting gives them."""

import numpy as np

from coale_trussell.report.digits import csv_rows


def test_the_digits_are_pythons():
    random = np.random.default_rng(0)
    powers = 10.0 ** np.arange(-130, 130)
    rims = [powers * (1 + step * 1e-15) for step in range(-60, 60)]
    halves = (random.integers(10**13, 10**14, 2000) + 0.5) / 2.0 ** random.integers(0, 3, 2000)
    anywhere = random.normal(size=50_000) * 10 ** random.uniform(-30, 30, 50_000)
    odd = [0, -0.0, 5e-324, -5e-324, 1e308, -1e308, 13.5, 100, 1e-4, 1e14]
    values = np.concatenate([*rims, halves, anywhere, anywhere.round(3), odd])
    cells = ",".join(csv_rows(values.reshape(-1, 10))).split(",")
    assert list(csv_rows(values[:, None])) == cells
    assert list(map(float, cells)) == [float(f"{x:.14g}") for x in values]


def test_whole_numbers_have_no_point_and_undefined_ones_are_empty():
    rows = np.array([[0, 100, 13.5, 912], [np.nan, 0.1 + 0.2, np.inf, -np.inf]])
    assert list(csv_rows(rows)) == ["0,100,13.5,912", ",0.3,,"]


def test_rows_that_are_longer_than_a_block_stay_whole():
    rows = np.arange(3 * 40_000).reshape(3, -1) / 4
    assert list(csv_rows(rows)) == [",".join(f"{x:.14g}" for x in row) for row in rows]
