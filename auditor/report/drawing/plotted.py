"""A canvas that writes PNG or PDF. Only this file knows matplotlib."""

import contextlib
import io
import logging
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

from auditor.model.errors import UsageError
from auditor.report.drawing.canvas import Canvas, Font, Point, Stroke
from auditor.report.text import printable

_FONT = "DejaVu Sans"  # it comes with matplotlib, so most pictures are the same everywhere
_SETTINGS = {
    "text.parse_math": False,
    "text.hinting": "none",
    "pdf.fonttype": 42,
}
_NO_STAMPS: dict[str, dict[str, None]] = {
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


class PlottedCanvas(Canvas):
    def __init__(self, form: str) -> None:
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        self._form = form
        self._figure = Figure(figsize=(1, 1), dpi=_DOTS_PER_INCH)
        # The figure is one inch square, and grows when saved. One layer keeps the order of drawing.
        self._placing: dict[str, Any] = {"transform": self._figure.transFigure, "zorder": 1}
        FigureCanvasAgg(self._figure)

    def legible(self, text: str) -> str:
        """What no font here can draw is spelled as a code."""
        return "".join(
            c if _font_with(c) else c.encode("unicode_escape").decode() for c in printable(text)
        )

    def _text(self, at: Point, text: str, font: Font, centred: bool) -> Any:
        from matplotlib.text import Text

        text = self.legible(text)
        drawn = Text(
            *at,
            text,
            size=font.points,
            color=font.colour,
            weight="bold" if font.bold else "normal",
            family=[_FONT, *sorted({_font_with(c) or _FONT for c in text} - {_FONT}), "sans-serif"],
            ha="center" if centred else "left",
            va="center_baseline",
            **self._placing,
        )
        return self._figure.add_artist(drawn)

    def width(self, text: str, font: Font) -> float:
        trial = self._text((0, 0), text, font, True)
        dots = float(trial.get_window_extent().width)
        trial.remove()
        return dots / _DOTS_PER_INCH

    def write(self, at: Point, text: str, font: Font, centred: bool = True) -> None:
        self._text(at, text, font, centred)

    def line(self, start: Point, end: Point, stroke: Stroke) -> None:
        from matplotlib.lines import Line2D

        xs, ys = zip(start, end, strict=True)
        style: dict[str, Any] = {"lw": stroke.points, "ls": (0, (2, 1.2)) if stroke.dashed else "-"}
        line = Line2D(xs, ys, color=stroke.colour, alpha=stroke.opacity, **style, **self._placing)
        self._figure.add_artist(line)

    def box(self, at: Point, size: Point, rounding: float, fill: str, stroke: Stroke) -> None:
        from matplotlib.patches import FancyBboxPatch

        corner = at[0] - size[0] / 2, at[1] - size[1] / 2
        shape = f"round,pad=0,rounding_size={rounding}"
        style: dict[str, Any] = {"facecolor": fill, "edgecolor": stroke.colour, "lw": stroke.points}
        self._figure.add_artist(
            FancyBboxPatch(corner, size[0], size[1], shape, **style, **self._placing)
        )

    def content(self) -> bytes:
        file = io.BytesIO()
        stamps = _NO_STAMPS[self._form]
        self._figure.savefig(
            file, format=self._form, metadata=stamps, bbox_inches="tight", pad_inches=0.25
        )
        return file.getvalue()


@contextlib.contextmanager
def plotted(form: str) -> Iterator[Canvas]:
    """The user's own matplotlib settings neither apply nor change."""
    try:
        from matplotlib import style
    except ImportError:
        raise UsageError(
            f"{form} needs matplotlib: install auditor's `plot` extra, or use svg"
        ) from None
    except OSError:
        why = f"{form} needs a folder that matplotlib can write to"
        raise UsageError(f"{why}; name one in MPLCONFIGDIR, or use svg") from None
    log = logging.getLogger("matplotlib")
    level = log.level
    log.setLevel(logging.ERROR)  # it remarks on each font that has no bold face
    try:
        with style.context(["default", _SETTINGS]), warnings.catch_warnings(action="ignore"):
            yield PlottedCanvas(form)
    finally:
        log.setLevel(level)
