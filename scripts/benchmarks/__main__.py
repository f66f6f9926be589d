"""Measure speed, memory and accuracy side by side, and say which targets are met.

example: scripts/benchmark --hfd asfrRR.txt --wpp percentASFR.txt
"""

import argparse
import os
import platform
from pathlib import Path

import numba
import numpy as np

from coale_trussell.harness.fortran.compiler import find_gfortran

from . import (
    accuracy,
    alarms,
    censuses,
    cohorts,
    commands,
    coverage,
    districts,
    empirical,
    estimators,
    forms,
    graduation,
    histories,
    indirect,
    kernels,
    projection,
    reading,
)

SECTIONS = {
    "kernels": kernels.run,
    "commands": commands.run,
    "fortran": commands.against_fortran,
    "forms": forms.run,
    "reading": reading.run,
    "districts": districts.run,
    "estimators": estimators.run,
    "accuracy": accuracy.run,
    "empirical": empirical.run,
    "projection": projection.run,
    "graduation": graduation.run,
    "cohorts": cohorts.run,
    "indirect": indirect.run,
    "censuses": censuses.run,
    "histories": histories.run,
    "warnings": alarms.run,
    "coverage": coverage.run,
}
DATA = {
    "hfd": "hfd-asfrRR.txt",
    "wpp": "wpp2019-percentASFR.txt",
    "wpp-2024": "wpp2024-percentASFR.csv",
    "costa-rica": "costa-rica-1950-2011.csv",
    "japan": "japan-asfr-asmfr.csv",
    "censuses": "wpp2024-censuses.csv",
    "censuses-truth": "wpp2024-censuses-truth.csv",
    "wpp-rates": "../downloads/wpp2017-F07.csv",
}
DATA_FOLDER = Path(__file__).parents[3] / "shared/data"


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--only", choices=SECTIONS, action="append")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="a tenth of each size")
    for name, file in DATA.items():
        default = DATA_FOLDER / file if (DATA_FOLDER / file).exists() else None
        parser.add_argument(f"--{name}", type=Path, default=default, help=f"a file like {file}")
    args = parser.parse_args()
    args.shrink = 10 if args.quick else 1
    for name in DATA:
        path = getattr(args, name.replace("-", "_"))
        if path is None:
            print(f"Without --{name}, what needs that file is not measured.")
        elif not path.is_file():
            parser.error(f"no such file: {path}")
    if not (compiler := find_gfortran()):
        parser.error("the baseline needs gfortran")
    print(f"{processor()}, {os.cpu_count()} cores; {compiler.version}")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, Numba {numba.__version__}")
    print(f"Medians of {args.repeats} alternating repeats, except where a line says once.")
    for setting in ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED"):
        os.environ.pop(setting, None)  # containers often set these, and they slow every command
    for name in args.only or SECTIONS:
        print(f"\n{name.upper()}")
        SECTIONS[name](args)


main()
