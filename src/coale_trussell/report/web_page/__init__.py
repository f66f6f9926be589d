"""appendix_b.html: the table inside one page, with the style and scripts from this folder."""

import json
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from ...appendix_b.build import rule_in_words
from ...appendix_b.rule import Rule
from ...array_types import Floats
from ...look_up import match
from ...look_up.empirical import STORED, stored_regression
from ...look_up.methods import MOST_APART
from ...look_up.target import HIGHEST_R1, REAL, UNREAL, UNREAL_R1
from ...look_up.weights import MEAN_STEP, R1_STEP, SD_STEP
from ...observed.fit_error import POOR
from .paste_rules import paste_rules

GOOD = 5  # per cent of relative error
MOST_SCHEDULES = 10_000  # about 7 MB
MOST_CELLS = 20_000  # of the map, the empty ones included
# Each script uses only those before it.
SCRIPTS = (
    "lookup.js",
    "pasted.js",
    "rates.js",
    "drawing.js",
    "paste_form.js",
    "visits.js",
    "page.js",
)
SIGNATURE = b'<meta name="generator" content="coale-trussell">'
_OF_1974 = (
    "It was computed afresh by a rule drawn from the 1974 paper's text, and no row has been "
    "compared with the printed Appendix B. The manual gives the evidence, in docs/table.md."
)
_OWN = (
    "It was computed with the 1974 model on a grid of its own, and is not the paper's Appendix B."
)


def fits_a_web_page(rows: Floats) -> bool:
    """Tell whether rows of (mean, sd, ...) are few enough for a web page."""
    cells = np.unique(rows[:, 0]).size * np.unique(rows[:, 1]).size
    return len(rows) <= MOST_SCHEDULES and cells <= MOST_CELLS


def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def as_web_page(csv: str, count: int, rule: Rule) -> str:
    """Make the web page of a table.

    `csv` is the whole of appendix_b.csv, which has `count` schedules.
    """
    is_standard = rule == Rule()
    settings = {
        "standard": is_standard,
        "steps": {"mean": MEAN_STEP, "sd": SD_STEP, "r1": R1_STEP},
        "limits": {"most_apart": MOST_APART, "good": GOOD, "poor": POOR},
        "regressions": {
            count: {name: x.tolist() for name, x in stored_regression(count)._asdict().items()}
            for count in STORED
        },
        "warnings": {
            "two_peaks": str(match.TWO_PEAKS),
            "unreal": str(UNREAL),
            "poor_match": str(match.POOR_MATCH),
        },
        "unreal_r1": {"above": HIGHEST_R1, "warning": UNREAL_R1},
        "real": REAL,
        "paste": paste_rules(),
    }
    return Template(_source("page.html")).substitute(
        style=_source("page.css"),
        script="\n".join(map(_source, SCRIPTS)),
        table=csv,
        settings=json.dumps(settings),
        steps=f"{MEAN_STEP:g} year of mean, {SD_STEP:g} of SD and {R1_STEP:g} of R1",
        notice=_OF_1974 if is_standard else _OWN,
        rule=escape(rule_in_words(count, rule)),
    )
