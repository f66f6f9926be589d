"""Draw the peak and half-way ages that the model can reach, after Schmertmann (2003), Appendix A.

example: .venv/bin/python scripts/shapes.py docs/shapes.png --hfd asfrRR.txt
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import coale_trussell as ct
from coale_trussell.array_types import Floats, Ints

AGES = np.arange(12, 50)
HIS_GRID = np.arange(8, 21), np.arange(0.1, 4.05, 0.3), np.arange(0, 4.1, 0.2)  # a0, k and m
FITS_BOUNDS = np.linspace(0, 35, 71), np.geomspace(0.05, 10, 40), np.linspace(-3, 20, 93)
SINCE = 2000


def model_rates(grid: tuple[Floats, ...]) -> tuple[Floats, Floats]:
    """A row for each point of the grid, with G at mid-year; and each one's m."""
    a0, k, m = (x.reshape(-1, 1) for x in np.meshgrid(*grid))
    married = ct.CoaleMcNeil(a0, k).ever_married(AGES + 0.5) * (a0 < AGES + 0.5)
    return married * ct.marital_fertility(AGES, m=m), m.ravel()


def peak_and_half_way(rates: Floats) -> tuple[Ints, Ints]:
    """The age of the highest rate, and the first later age with under half of it."""
    peak, beyond = rates.argmax(axis=1), np.pad(rates, ((0, 0), (0, 1)))
    low = (beyond < rates.max(axis=1, keepdims=True) / 2) & (
        np.arange(AGES.size + 1) > peak[:, None]
    )
    return AGES[0] + peak, AGES[0] + low.argmax(axis=1)


def cells(rates: Floats) -> Counter[tuple[int, int]]:
    return Counter(zip(*(x.tolist() for x in peak_and_half_way(rates)), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path)
    parser.add_argument("--hfd", type=Path, help=f"the HFD's asfrRR, to add its years from {SINCE}")
    args = parser.parse_args()
    his, widest = cells(model_rates(HIS_GRID)[0]), cells(model_rates(FITS_BOUNDS)[0])
    figure = Figure(figsize=(7.5, 6), layout="constrained")
    axes = figure.add_subplot(xlim=(16.5, 40.5), ylim=(22.5, 46.5))
    for found, colour, label in (
        (widest, "#dbe9f4", "within the bounds of fit"),
        (his, "#7fb8d8", "Schmertmann's grid: a0 8 to 20, k to 4, m 0 to 4"),
    ):
        peak, half = np.array(list(found)).T
        axes.bar(peak, 0.92, 0.92, half - 0.46, color=colour, label=label)
    print(f"His grid fills {len(his)} cells.")
    if args.hfd:
        rates = ct.read(args.hfd, select=f"Year={SINCE}..9999")
        rates = rates[rates["age"].astype(int).isin(AGES)]["rate"].to_numpy()
        real = cells(rates.reshape(-1, AGES.size))
        sizes, label = 6 * np.array(list(real.values())), f"HFD schedules since {SINCE}, by number"
        axes.scatter(*np.array(list(real)).T, sizes, color="#b2182b", label=label, zorder=2)
        for name, reached in (("his grid", his), ("the bounds of fit", widest)):
            outside = sum(count for cell, count in real.items() if cell not in reached)
            print(f"{outside} of {real.total()} HFD schedules lie outside {name}.")
    axes.set(xlabel="Peak age, P", ylabel="Age at which the rate has halved, H")
    axes.set_title("The shapes that the Coale-Trussell model can take", fontweight="bold")
    axes.legend(loc="lower right", frameon=False, fontsize="small")
    figure.savefig(args.image, dpi=110)


if __name__ == "__main__":
    main()
