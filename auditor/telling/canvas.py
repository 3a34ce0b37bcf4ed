"""A sheet to draw on, measured in inches from its top centre. Only this file knows matplotlib."""

import contextlib
import io
import logging
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

from auditor.model.errors import UsageError
from auditor.telling.layout import Point
from auditor.telling.text import printable

_FONT = "DejaVu Sans"  # it comes with matplotlib, so most pictures are the same everywhere
_SETTINGS = {
    "text.parse_math": False,
    "text.hinting": "none",
    "svg.fonttype": "none",
    "svg.hashsalt": "auditor",
    "pdf.fonttype": 42,
}
_NO_STAMPS: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}
_DOTS_PER_INCH = 160


@cache
def _font_with(character: str) -> str | None:
    from matplotlib import font_manager

    entries = sorted(font_manager.fontManager.ttflist, key=lambda f: (f.name != _FONT, f.fname))
    for font in entries:
        if font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name:
            with contextlib.suppress(OSError, RuntimeError, ValueError):
                if font_manager.get_font(font.fname).get_char_index(ord(character)):
                    return font.name
    return None


class Canvas:
    def __init__(self, form: str) -> None:
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        self._form = form
        self._figure = Figure(figsize=(1, 1), dpi=_DOTS_PER_INCH)
        self._inches = self._figure.transFigure  # it is one inch square, and grows when saved
        FigureCanvasAgg(self._figure)

    def legible(self, text: str) -> str:
        """What no font here can draw is spelled as a code. An SVG leaves fonts to its viewer."""
        return "".join(
            c if self._form == "svg" or _font_with(c) else c.encode("unicode_escape").decode()
            for c in printable(text)
        )

    def _text(self, at: Point, text: str, size: float, **style: Any) -> Any:
        text = self.legible(text)
        fonts = [_FONT, *sorted({_font_with(c) or _FONT for c in text} - {_FONT}), "sans-serif"]
        style = {"ha": "center", "va": "center_baseline"} | style
        return self._figure.text(
            *at, text, size=size, family=fonts, transform=self._inches, **style
        )

    def width(self, text: str, size: float, **style: Any) -> float:
        trial = self._text((0, 0), text, size, **style)
        dots = float(trial.get_window_extent().width)
        trial.remove()
        return dots / _DOTS_PER_INCH

    def write(self, at: Point, text: str, size: float, **style: Any) -> None:
        self._text(at, text, size, zorder=5, **style)

    def tag(self, at: Point, text: str, size: float, **style: Any) -> None:
        """Text that hides the line under it."""
        box = {"boxstyle": "round,pad=0.18", "facecolor": "white", "edgecolor": "none"}
        self._text(at, text, size, zorder=3, bbox=box, **style)

    def line(self, start: Point, end: Point, **style: Any) -> None:
        from matplotlib.lines import Line2D

        xs, ys = zip(start, end, strict=True)
        self._figure.add_artist(Line2D(xs, ys, transform=self._inches, **style))

    def box(self, at: Point, width: float, height: float, rounding: float, **style: Any) -> None:
        from matplotlib.patches import FancyBboxPatch

        corner = at[0] - width / 2, at[1] - height / 2
        shape = f"round,pad=0,rounding_size={rounding}"
        patch = FancyBboxPatch(corner, width, height, shape, transform=self._inches, **style)
        self._figure.add_artist(patch)

    def content(self) -> bytes:
        file = io.BytesIO()
        stamps = _NO_STAMPS[self._form]
        self._figure.savefig(
            file, format=self._form, metadata=stamps, bbox_inches="tight", pad_inches=0.25
        )
        return file.getvalue()


@contextlib.contextmanager
def canvas(form: str) -> Iterator[Canvas]:
    """The user's own matplotlib settings neither apply nor change."""
    try:
        from matplotlib import style
    except ImportError:
        raise UsageError("pictures need matplotlib: install auditor's `plot` extra") from None
    log = logging.getLogger("matplotlib")
    level = log.level
    log.setLevel(logging.ERROR)  # it remarks on each font that has no bold face
    try:
        with style.context(["default", _SETTINGS]), warnings.catch_warnings(action="ignore"):
            yield Canvas(form)
    finally:
        log.setLevel(level)
