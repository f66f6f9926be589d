"""The sampling error of each model's fit to a schedule."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack, get_args

import numpy as np

from ..arguments import check_choice, check_integer
from ..choices import FitMethod, ModelName
from ..curves import MODELS, model_named
from ..estimate.fertility.curve_fit import groups_needed
from ..estimate.fertility.sampling import SamplingDesign, true_rates
from ..messages.errors import InputError
from ..messages.notes import note
from ..messages.progress import progress_bar
from ..reading.options import ReadOptions, as_list
from ..reading.subjects.fertility import read_fertility
from ..report.charts.sampling import sampling_chart
from ..report.frames import in_turn
from ..report.results import Estimates, results
from .batches import Data
from .kept_notes import keeps_notes

MOST_WOMEN, MOST_DRAWS, MOST_FITS = 10**9, 100_000, 1_000_000


@keeps_notes
def sampling(
    data: Data,
    women: float,
    *,
    model: ModelName | Sequence[ModelName] | None = None,
    method: FitMethod | None = None,
    draws: int = 200,
    seed: int = 1,
    tfr: float | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Measure how well each model recovers a schedule from a small sample of women.

    Births are drawn from the schedule again and again, and every model is fitted to each sample.

    Parameters
    ----------
    data : path, file, DataFrame, Series, array or result
        The rates that are taken as true at ages 15-49. See `read`.
    women : int
        The number of women in a sample, at each single year of age.
    model : str or list of str, optional
        The models to fit, named as for `fit`. The default is all of them.
    method : {"least-squares", "poisson"}, optional
        How to fit them. The default is both ways.
    draws : int, default 200
        The number of samples.
    seed : int, default 1
        The seed of the random numbers. Every model and method gets the same samples.
    tfr : float, optional
        Scale the rates to this total fertility first.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        `table` has one row per `model` and `method`, the best first, with `women`, `draws` and
        `seed`. The `bias`, `sd` and `rmse` of the rates, and `tfr_bias` and `tfr_sd`, are in births
        per woman. Model "none" is the samples' own rates. ``details["bands"]`` has the `true` rate
        at each `age`, the `mean` of the fits, and their percentiles `p10` and `p90`.

    Raises
    ------
    InputError
        If the data or an argument cannot be used. The message names the cause and the place.

    Warns
    -----
    ModelWarning
        If the figures look odd, or a result needs care.
    SkippedWarning
        If some populations cannot be used. They are left out, and the others go on.

    See Also
    --------
    compare : Fit every model, and rank them.
    simulate : Simulate birth histories.

    References
    ----------
    Schmertmann (2003), Demographic Research 9(5), 81-110, section 6.

    Examples
    --------
    With ten women at each age, a model does better than the sample's own rates.

    >>> import coale_trussell as ct
    >>> true = ct.schedule(14, 0.7, 1.2, tfr=3)
    >>> ct.sampling(true, 10, model="hadwiger", method="poisson").table["model"].tolist()
    ['hadwiger', 'none']
    """
    if method is not None:
        check_choice("method", method, FitMethod)
    design = SamplingDesign(
        models=[model_named(name) for name in dict.fromkeys(as_list(model) or MODELS)],
        methods=[method] if method else list(get_args(FitMethod)),
        women=check_integer("women", women, 1, MOST_WOMEN),
        draws=check_integer("draws", draws, 10, MOST_DRAWS),
        seed=check_integer("seed", seed, 0),
    )
    batch = read_fertility(data, options, tfr=tfr)
    batch.apply(true_rates)
    batch.apply(lambda x: x.require(min(map(groups_needed, design.models)), "any of these models"))
    if (fits := len(batch) * design.draws * len(design.models) * len(design.methods)) > MOST_FITS:
        raise InputError(
            f"that is {fits:,} fits, and the limit is {MOST_FITS:,}; narrow it with --select, "
            "--model, --method or --draws"
        )
    fewest = min(part.start.size for part in batch.parts)
    for curve in design.models:
        if (needed := groups_needed(curve)) > fewest:
            note(f"left out model {curve.name} where there are fewer than {needed} age groups")

    each = {int(n): p.part(np.array([i])) for p in batch.parts for i, n in enumerate(p.ids.index)}
    with progress_bar("fits", fits) as bar:
        experiments = {n: design.experiment(each[n], bar.update) for n in sorted(each)}
    tables = in_turn(
        batch, {n: {"errors": x.errors, "bands": x.bands} for n, x in experiments.items()}
    )
    return results(tables.pop("errors"), tables, sampling_chart(batch, experiments, design.women))
