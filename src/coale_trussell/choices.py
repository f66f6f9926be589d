"""The choices that the public functions take. The command line offers the same ones."""

from typing import Literal

Variant = Literal["continuous", "extended", "1974"]
SmoothVariant = Literal["continuous", "extended"]
ModelName = Literal[
    "coale-trussell",
    "quadratic-spline",
    "relational-gompertz",
    "gompertz",
    "hadwiger",
    "brass-polynomial",
    "peristera-kostaki",
    "peristera-kostaki-2",
]
LookupMethod = Literal["interpolate", "adjust", "nearest", "exact", "empirical"]
LookupTable = Literal["schedules", "wide"]
FitMethod = Literal["least-squares", "poisson"]
PfMethod = Literal["brass", "gompertz"]
MotherAge = Literal["survey", "birth"]
NotStated = Literal["omit", "childless", "el-badry"]
Implausible = Literal["keep", "not-stated"]
Suppressed = Literal["refuse", "zero"]
CohortMethod = Literal["gompertz", "freeze", "trend"]
CohortKind = Literal["cumulative", "parities", "rates"]
MaritalMethod = Literal["poisson", "ols", "least-squares", "ratio", "joint"]
NuptialityMethod = Literal["binomial", "least-squares"]
MarriageKind = Literal["ever-married", "never-married", "first-marriages"]
Sample = Literal["cross-section", "cohort"]
BirthsCounted = Literal["all", "daughters"]
Unit = Literal["per-woman", "per-hundred", "per-thousand", "percent", "share"]
Shown = Literal["rates", "cells"]
