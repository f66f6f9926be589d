"""How well the models fit, and how well look-ups match."""

import argparse
import itertools
import warnings

import numpy as np

import coale_trussell as ct
from coale_trussell.array_types import Floats
from coale_trussell.look_up.adjust import Form, adjust
from coale_trussell.look_up.weights import find_weights
from coale_trussell.observed.fit_error import relative_error
from coale_trussell.reading.subjects.fertility import read_fertility

from .timing import report


def _lookup(args: argparse.Namespace) -> None:
    """The HFD schedules that the table cannot reach, against their true single years."""
    measured = ct.summarize(args.hfd)
    targets = measured[["mean", "sd", "r1"]].to_numpy()
    true = read_fertility(args.hfd, {}, tfr=1).parts[0].values
    bent = np.array([weights is None for weights in find_weights(targets)])
    targets, true, country = targets[bent], true[bent], measured["Code"].to_numpy()[bent]

    def errors(form: Form) -> Floats:
        return relative_error(true, np.pad(adjust(targets, form).rates, ((0, 0), (0, 6))))

    name = f"adjust, the {bent.sum()} of {len(bent):,} outside the table"
    report(name, "{:.2f} %", errors(Form()).mean(), most=5.5)
    forms = itertools.product((3, 10, 30), (18, 19, 20, 21), (1, 1.5, 2, 2.5))
    tried = np.array([errors(Form(*form)) for form in forms])
    held_out = [
        tried[tried[:, country != code].mean(1).argmin(), i] for i, code in enumerate(country)
    ]
    report("  the form chosen without each country", "{:.2f} %", np.mean(held_out), most=5.5)


def _wpp(args: argparse.Namespace) -> None:
    table = ct.compare(args.wpp, select="2000-2005").table
    for model, most in (("coale-trussell", 4.5), ("quadratic-spline", 3.0)):
        errors = table["relative_error"][table["model"] == model]
        report(f"{model}, {len(errors)} countries, 2000-2005", "{:.2f} %", errors.mean(), most=most)


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    if args.hfd:
        _lookup(args)
        errors = ct.fit(args.hfd, "peristera-kostaki-2").table["relative_error"]
        report("peristera-kostaki-2, the HFD file", "{:.2f} %", errors.mean(), most=3.0)
    if args.wpp:
        _wpp(args)
    for path in filter(None, (args.hfd, args.wpp)):
        print(ct.compare(path).details["summary"].round(2).to_string(index=False))
