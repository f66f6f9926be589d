"""How well five-year rates are graduated."""

import argparse
import itertools
import warnings

import numpy as np
from learn_graduation import blended, collapsed, learnt

import coale_trussell as ct
from coale_trussell.array_types import Floats
from coale_trussell.curves import MODELS
from coale_trussell.estimate.fertility.bending import bend
from coale_trussell.estimate.fertility.correction import GROUPS, WIDTH, Settings
from coale_trussell.observed.fit_error import relative_error
from coale_trussell.reading.subjects.fertility import read_fertility

from .timing import report

CHOICES = [Settings(*x) for x in itertools.product((0.35, 0.6), (0.07, 0.1), (3, 10))]


def graduated(groups: Floats, ages: object = GROUPS, **options: object) -> Floats:
    return (
        ct.graduate(groups, ages=ages, **options).table["rate"].to_numpy().reshape(len(groups), -1)
    )


def _score(name: str, true: Floats, rates: Floats, most: float | None = None) -> float:
    error = relative_error(true, rates).mean()
    report(name, "{:.2f} %", error, most=most)
    return error


def _left_out(args: argparse.Namespace) -> None:
    """The settings too are chosen without the country: by three folds of the others."""
    observed, true = collapsed(args.hfd)
    curves, groups = blended(observed), observed.values
    codes, country = np.unique(observed.ids["Code"], return_inverse=True)

    def tried(train: Floats, test: Floats, settings: Settings) -> Floats:
        correction = learnt(curves[train], true[train], settings)
        return bend(correction.applied(curves[test], groups[test]), groups[test], WIDTH)

    held_out, chosen = np.empty_like(true), []
    for code in range(len(codes)):
        rest = country != code
        folds = [(rest & (country % 3 != i), rest & (country % 3 == i)) for i in range(3)]
        errors = [
            sum(relative_error(true[test], tried(train, test, x)).sum() for train, test in folds)
            for x in CHOICES
        ]
        chosen.append(CHOICES[np.argmin(errors)])
        held_out[~rest] = tried(rest, ~rest, chosen[-1])
    for model in MODELS[:3]:
        _score(f"HFD: {model}, bare", true, graduated(groups, model=model, bare=True))
        _score("  bent", true, graduated(groups, model=model))
    _score("the mean of four models, bent", true, bend(curves, groups, WIDTH))
    _score("the default, each country left out", true, held_out, most=2.40)
    print("  most often chosen:", max(chosen, key=chosen.count))
    errors = np.bincount(country, relative_error(true, held_out)) / np.bincount(country)
    report(f"  the worst country, {codes[errors.argmax()]}", "{:.2f} %", errors.max())

    seven = _score("the default as shipped, in sample", true, graduated(groups))
    single = np.pad(read_fertility(args.hfd, {}).parts[0].values, ((0, 0), (2, 0)))
    for name, edges in (
        ("with 10-14", range(10, 55, 5)),
        ("with 10-14 and 50-54", range(10, 60, 5)),
        ("with 12-14, 15-17 and 18-19", (12, 15, 18, *range(20, 55, 5))),
    ):
        spans = list(itertools.pairwise(edges))
        means = np.column_stack([single[:, a - 10 : b - 10].mean(axis=1) for a, b in spans])
        rates = graduated(means, [f"{a}-{b - 1}" for a, b in spans])
        _score(f"  {name}", true, rates[:, 15 - edges[0] : 50 - edges[0]], round(seven + 0.1, 2))


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    booth = ct.relational_gompertz(np.arange(10, 50), 0, 1)[None]
    _score(
        "Booth's standard", booth, graduated(booth.reshape(1, 8, 5).mean(2), range(10, 50, 5)), 1.2
    )
    if args.hfd:
        _left_out(args)
    if args.costa_rica:
        observed, true = collapsed(args.costa_rica)
        rates, high = graduated(observed.values), true.sum(axis=1) >= 4
        _score("Costa Rica, total fertility of 4 or more", true[high], rates[high], 5.62)
        _score("  below 4", true[~high], rates[~high], 3.04)
    if args.wpp:
        groups = read_fertility(args.wpp, {}).parts[0].values
        rates = graduated(groups)
        gap = np.abs(rates.reshape(-1, 7, 5).mean(axis=2) - groups).max()
        report("WPP: largest gap in a group", "{:.0e}", gap, most=1e-9)
        bends = np.abs(np.diff(rates, 2)).max(axis=1) / rates.max(axis=1)
        report("  largest bend, of the schedule's peak", "{:.2f}", bends.max())
