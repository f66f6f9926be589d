"""Tables of children ever born that have only the women who have ever married."""

from collections.abc import Sequence

from ...common import warn
from ..layout.roles import quoted
from ..meaning.source import Source
from ..words.description import classify_heading
from .status_sums import Status

_HAVE_MARRIED = (Status.EVER_MARRIED, Status.MARRIED)


def warn_if_only_of_the_ever_married(source: Source, headings: Sequence[str]) -> None:
    """Warn if the headings of the women, or else the titles, say that they have all married."""
    statuses = {classify_heading(text).status for text in headings}
    if Status.ANY in statuses:
        return
    texts = (*headings, *source.context.titles)
    if text := next((x for x in texts if classify_heading(x).status in _HAVE_MARRIED), None):
        warn(
            f"{source.name}: the women seem to be only those who have married, as {quoted(text)} "
            "says. If so, the results are per ever-married woman, and are not the parities or the "
            "fertility of all women. Add a column headed 'All women', and the children and the "
            "births will be divided by that"
        )
