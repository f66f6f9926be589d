"""How close `lookup --method empirical` comes to schedules that it was not estimated from."""

import argparse
import warnings

import numpy as np
from learn_empirical import learnt, schedules_in

import coale_trussell as ct
from coale_trussell.common import Floats
from coale_trussell.observed.error import relative_error
from coale_trussell.reading.subjects.fertility import read_fertility

from .timing import report

# The United Nations' number for each population of the HFD.
UN_CODES = {
    "AUT": 40, "BLR": 112, "CHE": 756, "CZE": 203, "DEUTNP": 276, "DNK": 208, "EST": 233,
    "FRATNP": 250, "GBR_NIR": 826, "GBR_SCO": 826, "ISL": 352, "JPN": 392, "NLD": 528, "POL": 616,
    "RUS": 643, "SVN": 705, "TWN": 158, "USA": 840,
}  # fmt: skip


def held_out_errors(args: argparse.Namespace) -> dict[int, Floats]:
    """Return each HFD schedule's error on two measures and on three.

    Its country is left out of both sources.
    """
    (hfd_ids, hfd), (wpp_ids, wpp) = schedules_in(args.hfd), schedules_in(args.wpp_2024)
    targets = ct.summarize(args.hfd)[["mean", "sd", "r1"]].to_numpy()
    true = read_fertility(args.hfd, {}, tfr=1).parts[0].values
    hfd_country = hfd_ids["Code"].map(UN_CODES).to_numpy()
    wpp_country = wpp_ids["country_code"].astype(int).to_numpy()
    errors = {measures: np.zeros(len(true)) for measures in (2, 3)}
    for country in set(hfd_country):
        own = hfd_country == country
        for measures, error in errors.items():
            regression = learnt([hfd[~own], wpp[wpp_country != country]], measures)
            shares, _ = regression.schedules(targets[own, :measures])
            error[own] = relative_error(true[own], np.pad(shares, ((0, 0), (0, 6))))
    return errors


def _on_a_third_source(args: argparse.Namespace) -> None:
    at_15_to_49 = read_fertility(args.costa_rica, {}).parts[0].values
    true = np.pad(at_15_to_49, ((0, 0), (3, 0)))
    targets = ct.summarize(args.costa_rica)
    for name, method, columns in (
        ("default", None, ["mean", "sd", "r1", "tfr"]),
        ("empirical", "empirical", ["mean", "sd", "r1", "tfr"]),
        ("empirical without R1", "empirical", ["mean", "sd", "tfr"]),
    ):
        found = ct.lookup_many(targets[columns], method).loc[:, "f12":"f49"].to_numpy()
        report(f"Costa Rica, {name}", "{:.2f} %", relative_error(true, found).mean())


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    if args.hfd and args.wpp_2024:
        errors, default = held_out_errors(args), ct.lookup_many(args.hfd)
        by_default = default["relative_error"].to_numpy()
        report("HFD, the default look-up", "{:.2f} %", by_default.mean())
        report("HFD, empirical, each country left out", "{:.2f} %", errors[3].mean(), most=3.6)
        report("  without R1", "{:.2f} %", errors[2].mean(), most=7.0)
        by_adjust = ct.lookup_many(args.hfd, "adjust")["relative_error"].to_numpy()
        for name, which in (
            ("outside the table", default["method"] == "adjust"),
            ("with distant rows", default["distant_rows"]),
        ):
            each = (f"{x[which].mean():.2f}" for x in (by_default, by_adjust, errors[3]))
            print(f"  the {which.sum()} {name}: default, adjust, empirical: {', '.join(each)} %")
            closer = (errors[3] < by_default)[which].mean()
            report("    empirical beats the default in", "{:.0f} %", 100 * closer, least=50)
    if args.costa_rica:
        _on_a_third_source(args)
