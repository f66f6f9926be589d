"""The model and its measures as their formulas read, independent of the kernels."""

import numpy as np

from coale_trussell.harness.numpy_reference import N, V, ever_married, rates

__all__ = ["N", "V", "ever_married", "mean_sd_r1", "rates"]


def mean_sd_r1(f):
    """Of single-year rates that end at age 49."""
    f = np.asarray(f) / np.sum(f)
    age = np.arange(50 - len(f), 50) + 0.5
    mean = age @ f
    return mean, np.sqrt(age**2 @ f - mean**2 - 1 / 12), f[-35:-30].sum() / f[-30:-25].sum()


def children_with_an_open_class(women):
    """The children of women of parity 0, 1, ..., K+. The open class is followed birth by birth."""
    *closed, still_bearing = women
    least = len(closed)
    children = sum(n * x for n, x in enumerate(women))
    ratio = still_bearing / (still_bearing + closed[-1]) if still_bearing else 0
    for further in range(1, 100):
        still_bearing *= ratio * least / (least + further)
        children += still_bearing
    return children
