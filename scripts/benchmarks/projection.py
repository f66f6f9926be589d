"""How close a projection from an observed schedule comes to the schedules of later years."""

import argparse
from pathlib import Path

import numpy as np
from learn_empirical import schedules_in

from coale_trussell.look_up.adjust import meet_targets
from coale_trussell.look_up.empirical import LEAST_SHARE, stored_regression
from coale_trussell.look_up.projection import project
from coale_trussell.model.measures import mean_and_sd
from coale_trussell.observed.fit_error import relative_error

HORIZONS = (1, 5, 10, 20, 30)  # years from the base


def errors_by_horizon(hfd: Path) -> dict[str, list[float]]:
    """Return each method's mean error on the years since 1990, from their true mean and SD."""
    ids, shares = schedules_in(hfd)
    row_of = {(code, int(year)): i for i, (code, year) in enumerate(ids.to_numpy().tolist())}
    regression, errors = stored_regression(2), dict[str, list[float]]()
    for years in HORIZONS:
        known = [(c, y) for c, y in row_of if y >= 1990 and (c, y - years) in row_of]
        true = shares[[row_of[code, year] for code, year in known]]
        bases = shares[[row_of[code, year - years] for code, year in known]]
        targets = np.column_stack(mean_and_sd(true))
        for name, (found, _) in {
            "empirical alone": regression.schedules(targets),
            "the base, adjusted": meet_targets(bases + LEAST_SHARE, targets),
            "the projection": project(regression, targets, bases, np.full(len(true), years)),
        }.items():
            errors.setdefault(name, []).append(relative_error(true, found).mean())
    return errors


def run(args: argparse.Namespace) -> None:
    if args.hfd:
        print(f"{'mean error, %, by years from the base':<40}", *(f"{x:5}" for x in HORIZONS))
        for name, errors in errors_by_horizon(args.hfd).items():
            print(f"{name:<40}", *(f"{x:5.2f}" for x in errors))
