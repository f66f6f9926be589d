"""Regenerating the table."""

from __future__ import annotations

import pandas as pd

from ..appendix_b.build import solve_table
from ..appendix_b.rule import Numbers, rule_from


def build_table(
    *,
    mean: Numbers = None,
    sd: Numbers = None,
    k: Numbers = None,
    a0: Numbers = None,
    m: Numbers = None,
    variant: str = "continuous",
) -> pd.DataFrame:
    """Solve the grid of Appendix B, or one of your own. The columns are those of `table`.

    Parameters
    ----------
    mean, sd, k
        Each (first, last, step): by default (24, 34, 1), (4, 7.5, 0.5) and (0.2, 1.7, 0.05).
    a0, m
        Each (low, high): by default 12.5 <= a0 <= 18 and 0 <= m < 4.
    variant
        ``"continuous"`` or ``"extended"``.
    """
    return pd.DataFrame(solve_table(rule_from(mean, sd, k, a0, m, variant)))
