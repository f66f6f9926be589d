"""Matplotlib's figure, and its bytes in each format. None of Matplotlib's settings is changed,
since they are shared by all of the user's threads."""

import hashlib
import io

from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure

DOTS_AN_INCH, POINTS_AN_INCH = 130, 72


class Canvas(Figure):
    """A notebook shows it without pyplot."""

    def _repr_png_(self) -> bytes:
        return image_of(self, "png")


class _SteadySvg(RendererSVG):
    """What the settings svg.fonttype and svg.hashsalt would do: text that can be edited, and the
    same bytes from run to run."""

    _draw_text_as_path = RendererSVG._draw_text_as_text

    def _make_id(self, kind: str, content: object) -> str:
        return kind + hashlib.sha256(str(content).encode()).hexdigest()[:10]


def image_of(figure: Figure, form: str) -> bytes:
    if form == "svg":
        text = io.StringIO()
        figure.set_dpi(POINTS_AN_INCH)
        width, height = figure.get_size_inches() * POINTS_AN_INCH
        renderer = _SteadySvg(width, height, text, metadata={"Date": None})  # type: ignore[no-untyped-call]
        figure.draw(renderer)
        renderer.finalize()  # type: ignore[no-untyped-call]
        return text.getvalue().encode()
    image = io.BytesIO()
    undated = {"CreationDate": None} if form == "pdf" else {}
    figure.savefig(image, format=form, dpi=DOTS_AN_INCH, metadata=undated)
    return image.getvalue()
