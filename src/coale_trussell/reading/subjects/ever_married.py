"""Tables of children ever born that have only the women who have ever married."""

from collections.abc import Sequence
from dataclasses import replace

from ...common import warn
from ..layout.roles import quoted
from ..meaning.source import Source
from ..words.description import classify_heading
from .status_sums import Status

_HAVE_MARRIED = (Status.EVER_MARRIED, Status.MARRIED)


def checked_for_ever_married(source: Source, headings: Sequence[str]) -> Source:
    """Mark the source, and warn, if its headings or titles say that all its women have married."""
    statuses = {classify_heading(text).status for text in headings}
    if Status.ANY in statuses:
        return source
    texts = (*headings, *source.context.titles)
    if text := next((x for x in texts if classify_heading(x).status in _HAVE_MARRIED), None):
        warn(
            f"{source.name}: the women seem to be only those who have married, as {quoted(text)} "
            "says. If so, the results are per ever-married woman, and are not the parities or the "
            "fertility of all women. Add a column headed 'All women', and the children and the "
            "births will be divided by that"
        )
        return replace(source, only_ever_married=True)
    return source
