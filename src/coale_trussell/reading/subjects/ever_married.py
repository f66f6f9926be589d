"""Tables of children ever born that have only the women who have ever married."""

from collections.abc import Sequence

from ...common import InputError
from ..layout.roles import quoted
from ..tidy.source import Source
from ..words.description import describe
from .status_sums import Status

_HAVE_MARRIED = (Status.EVER_MARRIED, Status.MARRIED)


def refuse_only_ever_married(source: Source, headings: Sequence[str]) -> None:
    """Refuse a source whose headings, titles or notes say that all its women have married."""
    if Status.ANY in {describe(text).status for text in headings}:
        return
    notes = (x for x in source.context.remarks if describe(x).status is Status.EVER_MARRIED)
    for text in (*headings, *source.context.titles, *notes):
        if describe(text).status in _HAVE_MARRIED:
            raise InputError(
                f"{source.name}: the women seem to be only those who have married, as "
                f"{quoted(text)} says, and results per ever-married woman are not those of all "
                "women. Give all the women, in a column headed 'All women'"
            )
