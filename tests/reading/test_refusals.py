"""Faults that any user may make, each of which gets one message that names its cause."""

import zipfile

import numpy as np
import pytest
from limits import as_text, table

import coale_trussell as ct

AGES = table()["age"].tolist()
RATES = [0.052, 0.192, 0.188, 0.120, 0.064, 0.022, 0.006]
SHARES = [8, 30, 29, 19, 10, 3, 1]
PARITIES = [0.2, 1.1, 2.2, 3.0, 3.5, 3.7, 3.8]
MARRIED = [0.15, 0.55, 0.8, 0.9, 0.93, 0.95, 0.96]


PLAIN = as_text("rate", RATES)


@pytest.mark.parametrize(
    ("command", "text", "cause"),
    [
        ("read --header-row x", PLAIN, "--header-row must be like"),
        ("read --age-column mothers", PLAIN, "matches no column"),
        ("read --age-column age,rate", PLAIN, "takes one column"),
        ("read --value-column RATE", as_text("rate,Rate", RATES, RATES), "write it exactly"),
        ("read --encoding latin-99", PLAIN, "unknown encoding"),
        ("cohort --kind rates", as_text("percent", SHARES), "these are shares"),
        ("cohort --years 2", as_text("parity", PARITIES), "goes with --kind rates"),
        ("cohort --method trend", PLAIN, "single years"),
        ("pf", as_text("percent,parity", SHARES, PARITIES), "these are shares"),
        ("pf", as_text("rate,parity,recall_years", RATES, PARITIES, ["x"] * 7), "recall_years"),
        ("stable --births all", as_text("rate,lx", RATES, np.arange(97, 90, -1)), "exact age 50"),
        ("nuptiality --years 2", as_text("ever married", MARRIED), "is for first marriages"),
        ("nuptiality --unit share", as_text("ever married", MARRIED), "is for first marriages"),
        ("schedule", "a0,k,m,m\n14,0.6,0.9,0.4", "column m twice"),
        ("schedule", "14,0.6,0.9\na0,k,m\n14,0.6,0.4", "above the heading"),
        ("schedule", "a0,k,,m\n14,0.6,0.9,0.4", "has figures but no heading"),
        ("simulate", "name,size\nA,3", "no column is any of"),
        ("simulate", "a0,k,dfs,r,e1,e2\n10,0.6,2.5,0.2,0.7,0.9", "whole number of children"),
    ],
)
def test_a_fault_of_a_file_or_an_option(cli, command, text, cause):
    name, *options = command.split()
    assert cli(name, "-", *options, stdin=text).refused(cause)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ([RATES, RATES[1:]], {"ages": AGES}, "all have the same"),
        (RATES, {"ages": AGES[1:]}, "must end in"),
        (SHARES, {"ages": AGES, "exposure": [100] * 6}, "must match"),
        (RATES, {"ages": AGES, "age_column": "age"}, "goes with a file"),
        (RATES, {"ages": AGES, "show": "cells"}, "an array has no headings"),
        ({"age": AGES, "rate": RATES}, {"ages": AGES}, "go with arrays"),
        ({"age": AGES, "rate": RATES}, {"range": "A1:B8"}, "goes with a file"),
        ({"age": AGES, "rate": RATES}, {"width": 2}, "must be 1 or 5"),
    ],
)
def test_a_fault_of_a_call(data, options, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.read(data, **options)


def test_a_zip_of_two_files(cli, tmp_path):
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        for name in ("one.csv", "other.csv"):
            archive.writestr(name, PLAIN)
    assert cli("read", tmp_path / "two.zip").refused("holds 2 files")


@pytest.mark.parametrize(
    ("standard", "cause"),
    [
        ("n,v\n0.46,0\n0.43,-0.3\n0.4,-0.7", "needs columns age"),
        ("age,n,v\n20-24,0.46,0\n30-34,0.43,-0.3\n35-39,0.4,-0.7", "row 3, column age"),
        ("age,n,v\n20-24,0.46,0\n25-29,0.43,0.3\n30-34,0.4,0.7", "column v"),
    ],
)
def test_a_faulty_standard_of_marital_fertility(cli, tmp_path, standard, cause):
    (tmp_path / "standard.csv").write_text(standard)
    run = cli("marital", "-", "--standard", tmp_path / "standard.csv", stdin=PLAIN)
    assert run.refused(cause)
