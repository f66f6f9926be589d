"""Small tables, and what is said of them, for the tests of stated limits."""

import warnings

import numpy as np
import pandas as pd
import pytest

import coale_trussell as ct

STARTS = np.arange(15, 50, 5)
RATES = np.array([0.10, 0.25, 0.26, 0.22, 0.16, 0.08, 0.02])
SINGLE = np.array([0.88, 0.52, 0.24, 0.12, 0.08, 0.06, 0.05])


def table(starts=STARTS, **columns):
    return pd.DataFrame({"age": [f"{age}-{age + 4}" for age in starts], **columns})


def said(function, *arguments, **options):
    """Return the warnings, or else the refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            function(*arguments, **options)
        except ct.InputError as error:
            return f"refused: {error}"
    return " ".join(str(x.message) for x in caught)


def followed(function, data, **options):
    """Return the result of each way forward that the refusal of some data offers, in order."""

    def call(**more):
        if hasattr(data, "seek"):
            data.seek(0)
        return function(data, **options, **more)

    with pytest.raises(ct.InputError) as refusal:
        call()
    assert refusal.value.ways_forward, refusal.value
    with warnings.catch_warnings(action="ignore"):
        return [call(**way.options) for way in refusal.value.ways_forward]


def as_text(heading, *columns):
    """Write columns as CSV beside the first age groups. Their headings may repeat."""
    ages = table()["age"][: len(columns[0])]
    rows = (",".join(map(str, row)) for row in zip(ages, *columns, strict=True))
    return "\n".join([f"age,{heading}", *rows])
