"""The kernels against the plain formula, and their domains."""

import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import reference
from hypothesis import example, given, settings
from hypothesis import strategies as st

import coale_trussell as ct

K = st.floats(-6, 6).map(lambda power: 10**power) | st.floats(0.1, 3)
M = st.floats(-30, 30)


def a0s(low, high, **options):
    tenths = st.integers(low * 10, high * 10 - 1).map(lambda tenth: tenth / 10)
    return st.floats(low, high, **options) | tenths


@settings(max_examples=400)
@given(a0s(8, 20, exclude_max=True), K, M)
@example(15.0, 1e-250, 30)
@example(np.nextafter(15, 0), 1e250, -30)
@example(np.nextafter(20, 0), 0.01, 0)
def test_continuous_is_the_plain_formula(a0, k, m):
    assert np.abs(ct.rates(a0, k, m) - reference.rates(a0, k, m)).max() < 1e-12


@settings(max_examples=400)
@given(a0s(0, 35), K, M)
@example(0, 1e-250, -30)
@example(35, 1e250, 30)
def test_extended_is_the_plain_formula(a0, k, m):
    gap = ct.rates(a0, k, m, "extended") - reference.rates(a0, k, m, "extended")
    assert np.abs(gap).max() < 1e-12


def test_on_a_tenth_continuous_is_within_2e_7_of_1974():
    a0 = np.arange(125, 181)[:, None, None] / 10
    k, m = np.linspace(0.2, 1.7, 16)[:, None], np.linspace(0, 4, 9)
    assert np.abs(ct.rates(a0, k, m) - ct.rates(a0, k, m, "1974")).max() < 2e-7


def test_only_1974_cuts_a0_to_a_tenth():
    assert np.array_equal(ct.rates(13.69, 1, 1, "1974"), ct.rates(13.6, 1, 1, "1974"))
    assert np.abs(ct.rates(13.69, 1, 1) - ct.rates(13.6, 1, 1)).max() > 1e-4


@pytest.mark.parametrize(("variant", "ages"), [("continuous", 38), ("extended", 40), ("1974", 38)])
def test_arrays_broadcast_across_blocks_and_threads(variant, ages):
    a0, k = np.linspace(12, 18, 150)[:, None], np.linspace(0.2, 2, 130)
    rates = ct.rates(a0, k, 0.5, variant)
    assert rates.shape == (150, 130, ages)
    for i, j in ((0, 0), (77, 3), (149, 129)):
        assert np.array_equal(rates[i, j], ct.rates(a0[i, 0], k[j], 0.5, variant))
    assert ct.rates([], 1, 1, variant).shape == (0, ages)


def sweep(m):
    return ct.rates(np.linspace(12, 18, 20_000), 0.8, m)


def test_threads_get_the_same_rates():
    expected = [sweep(m) for m in range(4)]
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(sweep, range(4))), expected)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the system cannot fork a process")
def test_forked_workers_get_the_same_rates():
    expected = [sweep(m) for m in range(4)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert np.array_equal(pool.map_async(sweep, range(4)).get(120), expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((7.9, 1, 1), r"a0 = 7.9.*8 <= a0 < 20.*'extended' takes it"),
        ((20, 1, 1, "1974"), r"a0 = 20.*8 <= a0 < 20.*'extended' takes it"),
        ((19.9999999, 1, 1, "1974"), r"a0 = .*'continuous' takes it"),
        ((35.1, 1, 1, "extended"), r"0 <= a0 <= 35; no variant"),
        ((13, 0, 1), r"k = 0.*k > 0"),
        ((13, [1, np.inf], 1), r"k\[1\] = inf"),
        ((13, 1, [[0, np.nan]]), r"m\[0, 1\] = nan"),
        ((13, 1, 31), r"-30 <= m <= 30"),
        ((19.95, 0.1, 1, "1974"), r"a0 = 19.95.*NaN.*'continuous' takes it"),
        ((13, 1, -60, "1974"), r"m = -60.*NaN"),
        (("x", 1, 1), r"a0 must be a number"),
        (([13, 14], [1, 1, 1], 1), r"do not broadcast"),
        ((13, 1, 1, "new"), r"variant must be one of"),
    ],
)
def test_parameters_outside_the_domain_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        ct.rates(*arguments)


@given(st.floats(8, 19.69), st.floats(0.01, 100), M)
def test_1974_is_safe_where_its_message_says(a0, k, m):
    assert ct.rates(a0, k, m, "1974").sum() == pytest.approx(1, abs=1e-5)
