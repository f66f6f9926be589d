"""How close `lookup --method empirical` comes to schedules that it was not estimated from."""

import argparse
import warnings

import numpy as np
import pandas as pd
from learn_empirical import learnt, schedules_in

import coale_trussell as ct
from coale_trussell.array_types import Floats
from coale_trussell.observed.fit_error import relative_error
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
    targets = ct.summarize(args.costa_rica).rename(columns=str.lower)
    for name, method, columns in (
        ("default", None, ["year", "mean", "sd", "r1", "tfr"]),
        ("empirical", "empirical", ["mean", "sd", "r1", "tfr"]),
        ("empirical without R1", "empirical", ["mean", "sd", "tfr"]),
    ):
        found = ct.lookup_many(targets[columns], method).loc[:, "f12":"f49"].to_numpy()
        report(f"Costa Rica, {name}", "{:.2f} %", relative_error(true, found).mean())


def _on_the_hfd(args: argparse.Namespace) -> None:
    """Report each method's error. That of an empirical schedule is with its country left out."""
    errors, default = held_out_errors(args), ct.lookup_many(args.hfd)
    singly = ct.lookup_many(ct.summarize(args.hfd)[["mean", "sd", "r1"]])
    averages = ct.lookup_many(args.hfd, "interpolate").set_index(["Code", "Year"])
    averages = averages.reindex(pd.MultiIndex.from_frame(default[["Code", "Year"]]))
    of_averages = averages["relative_error"].to_numpy()
    methods = {
        "default": np.where(default["method"] == "empirical", errors[3], of_averages),
        "default, year by year": np.where(singly["method"] == "empirical", errors[3], of_averages),
        "interpolate": of_averages,
        "adjust": ct.lookup_many(args.hfd, "adjust")["relative_error"].to_numpy(),
        "empirical": errors[3],
        "without R1": errors[2],
    }
    since_1990 = (default["Year"] >= 1990).to_numpy()
    parts = {
        "all": np.ones(len(default), bool),
        "since 1990": since_1990,
        "outside the table": np.isnan(of_averages),
        "with distant rows": averages["distant_rows"].eq(True).to_numpy(),
    }
    means = {
        f"{name} ({x.sum()})": {m: e[x].mean() for m, e in methods.items()}
        for name, x in parts.items()
    }
    print(pd.DataFrame(means).T.round(2).to_string(na_rep=""))
    report(
        "HFD since 1990, the default", "{:.2f} %", methods["default"][since_1990].mean(), most=3.6
    )
    as_released = default["relative_error"][since_1990].mean()
    report("  with no country left out", "{:.2f} %", as_released, most=3.6)
    report("HFD, empirical", "{:.2f} %", errors[3].mean(), most=3.6)
    report("  without R1", "{:.2f} %", errors[2].mean(), most=7.0)


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", UserWarning)
    if args.hfd and args.wpp_2024:
        _on_the_hfd(args)
    if args.costa_rica:
        _on_a_third_source(args)
