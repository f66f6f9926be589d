"""Matplotlib's figure, and its bytes in each format. None of Matplotlib's settings is changed,
since they are shared by all of the user's threads."""

import hashlib
import io
from collections.abc import Iterable

from matplotlib.figure import Figure

from ..messages.notes import note

DOTS_PER_INCH, POINTS_PER_INCH = 130, 72


class Canvas(Figure):
    """A figure that can save itself.

    A notebook shows it without pyplot.
    """

    def _repr_png_(self) -> bytes:
        return image_of(self, "png")


def _svg_with_text(figure: Figure) -> bytes:
    """Write SVG whose text can be edited, with the same bytes from run to run.

    Matplotlib's public way is its settings svg.fonttype and svg.hashsalt, which would affect the
    user's other threads. So this is the one place that uses its private methods.
    """
    from matplotlib.backends.backend_svg import RendererSVG

    class SteadySvg(RendererSVG):
        _draw_text_as_path = RendererSVG._draw_text_as_text

        def _make_id(self, kind: str, content: object) -> str:
            return kind + hashlib.sha256(str(content).encode()).hexdigest()[:10]

    text = io.StringIO()
    figure.set_dpi(POINTS_PER_INCH)
    width, height = figure.get_size_inches() * POINTS_PER_INCH
    renderer = SteadySvg(width, height, text, metadata={"Date": None})  # type: ignore[no-untyped-call]
    figure.draw(renderer)
    renderer.finalize()  # type: ignore[no-untyped-call]
    return text.getvalue().encode()


def image_of(figure: Figure, form: str) -> bytes:
    if form == "svg":
        try:
            return _svg_with_text(figure)
        except Exception:
            note("with this version of Matplotlib, the text of an SVG is drawn as outlines")
    image = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(form, {})
    figure.savefig(image, format=form, dpi=DOTS_PER_INCH, metadata=undated)
    return image.getvalue()


def pdf_of(pages: Iterable[Figure]) -> bytes:
    from matplotlib.backends.backend_pdf import PdfPages

    image = io.BytesIO()
    with PdfPages(image, metadata={"CreationDate": None}) as pdf:
        for page in pages:
            pdf.savefig(page)
    return image.getvalue()
