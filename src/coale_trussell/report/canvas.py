"""Matplotlib's figure, and its bytes in each format."""

import io
from collections.abc import Iterable

from matplotlib import rc_context
from matplotlib.figure import Figure

DOTS_PER_INCH = 130


class Canvas(Figure):
    """A figure that can save itself.

    A notebook shows it without pyplot.
    """

    def _repr_png_(self) -> bytes:
        return image_of(self, "png")


def image_of(figure: Figure, form: str) -> bytes:
    """Return a figure as PNG, SVG or PDF, with the same bytes from run to run.

    The text of an SVG stays text, so that it can be edited.
    """
    image = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(form, {})
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "coale-trussell"}):
        figure.savefig(image, format=form, dpi=DOTS_PER_INCH, metadata=undated)
    return image.getvalue()


def pdf_of(pages: Iterable[Figure]) -> bytes:
    """Return a PDF with a page for each figure."""
    from matplotlib.backends.backend_pdf import PdfPages

    image = io.BytesIO()
    with PdfPages(image, metadata={"CreationDate": None}) as pdf:
        for page in pages:
            pdf.savefig(page)
    return image.getvalue()
