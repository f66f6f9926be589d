"""Results as HTML tables, for a notebook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape

import pandas as pd

from .captions import caption_of
from .output import printable
from .rounding import for_reading

MOST_ROWS = 50
_NOT_MATHS = "tex2jax_ignore mathjax_ignore"


def _table(table: pd.DataFrame) -> str:
    head = table.head(MOST_ROWS)
    shown = pd.DataFrame({x: for_reading(str(x), cells.tolist()) for x, cells in head.items()})
    cut_short = len(table) > MOST_ROWS
    more = f"<p>The first {MOST_ROWS} of {len(table):,} rows.</p>" if cut_short else ""
    return shown.to_html(index=False, border=0, classes=_NOT_MATHS) + more


def as_html(
    title: str, table: pd.DataFrame, details: Mapping[str, pd.DataFrame], notes: Sequence[str] = ()
) -> str:
    """Format a result as HTML for a notebook.

    The details are folded away. Users' text is neither HTML nor mathematics.
    """
    parts = [f"<p><b>{escape(title)}</b></p>", _table(table)]
    parts += [f'<p class="{_NOT_MATHS}">Note: {escape(printable(note))}</p>' for note in notes]
    for name, detail in details.items():
        caption = escape(caption_of(name))
        parts.append(f"<details><summary>{caption}</summary>{_table(detail)}</details>")
    return "\n".join(parts)
