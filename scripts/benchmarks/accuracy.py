"""How well the models fit, and how well five-year rates are graduated."""

import argparse
import itertools
import warnings

import numpy as np
from learn_graduation import collapsed

import coale_trussell as ct
from coale_trussell.appendix_b.adjust import Form, adjust
from coale_trussell.common import Floats
from coale_trussell.curves import MODELS, model_named
from coale_trussell.estimate.fertility.correction import GROUPS, Correction
from coale_trussell.estimate.fertility.graduation import BLEND, bent, mean_curve
from coale_trussell.estimate.found import relative_error
from coale_trussell.reading.fertility import read_fertility

from .timing import report


def _graduated(groups: Floats) -> Floats:
    return ct.graduate(groups, ages=GROUPS).table["rate"].to_numpy().reshape(len(groups), -1)


def _graduation(args: argparse.Namespace) -> None:
    populations, true = collapsed(args.hfd)
    groups, country = populations.values, populations.ids["Code"].to_numpy()

    def score(name: str, rates: Floats, most: float | None = None) -> None:
        report(name, "{:.2f} %", relative_error(true, rates).mean(), most=most)

    print("Graduation of the HFD schedules, mean relative error")
    for name in MODELS[: len(BLEND)]:
        curve = mean_curve([model_named(name)], populations)[0]
        score(f"  {name}, bare", curve)
        score(f"  {name}, bent", bent(curve, populations))
    blend = mean_curve(BLEND, populations)[0]
    plain = bent(blend, populations)
    score("  mean of the three, bent", plain)
    held_out = np.empty_like(true)
    for code in np.unique(country):
        out = country == code
        learnt = Correction.learn(plain[~out], true[~out])
        held_out[out] = bent(blend[out], populations.part(np.flatnonzero(out)), learnt)
    score("  the default, each country left out", held_out, most=3.0)
    errors, before = relative_error(true, held_out), relative_error(true, plain)
    by_country = {code: errors[country == code].mean() for code in np.unique(country)}
    worst = max(by_country, key=by_country.__getitem__)
    report(f"    the worst country, {worst}", "{:.2f} %", by_country[worst])
    helped = sum(mean < before[country == code].mean() for code, mean in by_country.items())
    report("    countries that the correction helps", f"{{}} of {len(by_country)}", helped)
    score("  the default as shipped, in sample", _graduated(groups))


def _lookup(args: argparse.Namespace) -> None:
    """The HFD schedules that the table cannot reach, against their true single years."""
    measured = ct.summarize(args.hfd)
    targets = measured[["mean", "sd", "r1"]].to_numpy()
    true = read_fertility(args.hfd, {}, tfr=1).parts[0].values
    answers = [ct.lookup(*target) for target in targets]
    bent = np.array([answer.method == "adjust" for answer in answers])
    targets, true, country = targets[bent], true[bent], measured["Code"].to_numpy()[bent]

    def errors(form: Form) -> Floats:
        return relative_error(true, np.pad(adjust(targets, form).rates, ((0, 0), (0, 6))))

    name = f"lookup, the {bent.sum()} of {len(bent):,} that are adjusted"
    report(name, "{:.2f} %", errors(Form()).mean(), most=5.5)
    forms = itertools.product((3, 10, 30), (18, 19, 20, 21), (1, 1.5, 2, 2.5))
    tried = np.array([errors(Form(*form)) for form in forms])
    held_out = [
        tried[tried[:, country != code].mean(1).argmin(), i] for i, code in enumerate(country)
    ]
    report("  the form chosen without each country", "{:.2f} %", np.mean(held_out), most=5.5)


def _high_fertility() -> None:
    x = np.random.default_rng(0).uniform((10, 0.3, 0), (15, 1, 0.8), (200, 3))
    true = ct.rates(*x.T, "extended")[:, 5:]
    errors = relative_error(true, _graduated(true.reshape(-1, 7, 5).mean(axis=2)))
    report("graduation of 200 early model schedules", "{:.2f} %", errors.mean())


def _wpp(args: argparse.Namespace) -> None:
    table = ct.compare(args.wpp, select="2000-2005").table
    for model, most in (("coale-trussell", 4.5), ("quadratic-spline", 3.0)):
        errors = table["relative_error"][table["model"] == model]
        report(f"{model}, {len(errors)} countries, 2000-2005", "{:.2f} %", errors.mean(), most=most)
    groups = read_fertility(args.wpp, {}).parts[0].values
    rates = _graduated(groups)
    gap = np.abs(rates.reshape(-1, 7, 5).mean(axis=2) - groups).max()
    report("graduation of WPP: largest gap in a group", "{:.0e}", gap, most=1e-9)
    report("  lowest rate", "{:.0e}", rates.min(), least=0)
    report(
        "  largest bend, of the schedule's peak",
        "{:.2f}",
        (np.abs(np.diff(rates, 2)).max(1) / rates.max(1)).max(),
    )


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    _high_fertility()
    if args.hfd:
        _lookup(args)
    for name, path, measure in (("hfd", args.hfd, _graduation), ("wpp", args.wpp, _wpp)):
        if path:
            measure(args)
            print(ct.compare(path).details["summary"].round(2).to_string(index=False))
        else:
            print(f"Not measured without --{name}.")
