"""Schmertmann's (2003, section 6) experiment: how well is a schedule recovered from few women?"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...array_types import Floats
from ...curves.model import Model
from ...messages.errors import InputError
from ...observed.populations import Observed, Quantity
from .curve_fit import fit_curve, groups_needed
from .poisson_fit import poisson_rates

UNFITTED = "none"  # the model and method of the samples' own rates
AT_ONCE = 500  # samples that are fitted before the progress is reported


def true_rates(observed: Observed) -> Observed:
    """Keep the rates at ages 15-49, and refuse those that cannot be probabilities of a birth."""
    if observed.quantity is Quantity.SHARES:
        raise InputError("births are drawn from rates, and these are shares; give --tfr")
    true = observed.between(15, 50).require(4, "sampling at ages 15-49")
    true.refuse(
        true.values >= 1,
        "{} is one birth per year or more, so it cannot be the probability of a birth",
    )
    true.refuse(~true.values.any(axis=1), "there are no births at ages 15-49")
    return true


def samples(true: Observed, women: int, draws: int, seed: int) -> Observed:
    """Draw samples of one population. Births are binomial, with `women` at each year of age."""
    exposure = np.tile(women * true.width, (draws, 1))
    births = np.random.default_rng(seed).binomial(exposure, true.values)
    ids = pd.DataFrame(index=range(draws))
    drawn = Observed.made(ids, true.edges, births / exposure, Quantity.RATES)
    return replace(drawn, exposure=exposure.astype(float))


def fitted_rates(model: Model, method: str, drawn: Observed) -> Floats:
    """Fit a model to each sample, and return its rates.

    A sample without a birth is fitted by rates of zero.
    """
    rates = np.zeros(drawn.values.shape)
    born = np.flatnonzero(drawn.values.any(axis=1))
    if born.size and method == "poisson":
        rates[born] = poisson_rates(model, drawn.part(born))
    elif born.size:
        rates[born] = fit_curve(model, drawn.part(born)).fitted
    return rates


def errors(true: Observed, fitted: Floats) -> dict[str, float]:
    """Return the bias, SD and RMSE of the fitted rates, and those of their total.

    They are roots of means over ages, so that rmse^2 = bias^2 + sd^2. Part of a schedule has no
    total.
    """
    bias_squared = np.average((fitted.mean(axis=0) - true.values[0]) ** 2, weights=true.width)
    variance = np.average(fitted.var(axis=0), weights=true.width)
    totals = fitted @ true.width if true.covers_childbearing else np.full(len(fitted), np.nan)
    return {
        "bias": np.sqrt(bias_squared),
        "sd": np.sqrt(variance),
        "rmse": np.sqrt(bias_squared + variance),
        "tfr_bias": totals.mean() - true.total[0],
        "tfr_sd": totals.std(),
    }


class Experiment(NamedTuple):
    """The results of sampling one population.

    `errors` has one row per model and method, the best first, and `bands` one per age of each.
    """

    true: Observed
    errors: pd.DataFrame
    bands: pd.DataFrame


class SamplingDesign(NamedTuple):
    """The models and methods to try, on so many `draws` of so many `women` at each age."""

    models: list[Model]
    methods: list[str]
    women: int
    draws: int
    seed: int

    def _fits(
        self, drawn: Observed, advance: Callable[[int], object]
    ) -> Iterator[tuple[str, str, Floats]]:
        yield UNFITTED, UNFITTED, drawn.values
        for model in (x for x in self.models if drawn.start.size >= groups_needed(x)):
            for method in self.methods:
                blocks = []
                for first in range(0, self.draws, AT_ONCE):
                    blocks.append(
                        fitted_rates(model, method, drawn.part(slice(first, first + AT_ONCE)))
                    )
                    advance(len(blocks[-1]))
                yield model.name, method, np.vstack(blocks)

    def experiment(self, true: Observed, advance: Callable[[int], object]) -> Experiment:
        """Sample one population. `advance` is told of each block of fits."""
        rows, bands = [], []
        sizes = {"women": self.women, "draws": self.draws, "seed": self.seed}
        for model, method, fitted in self._fits(samples(true, **sizes), advance):
            trial = {"model": model, "method": method}
            rows.append(trial | sizes | errors(true, fitted))
            low, high = np.percentile(fitted, (10, 90), axis=0)
            by_age = {"age": true.labels, "true": true.values[0], "mean": fitted.mean(axis=0)}
            bands.append(pd.DataFrame(trial | by_age | {"p10": low, "p90": high}))
        ranked = pd.DataFrame(rows).sort_values("rmse", kind="stable")
        return Experiment(true, ranked, pd.concat(bands))
