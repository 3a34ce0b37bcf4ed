"""A canvas that writes SVG. It needs no library, and names stay text that can be selected."""

from auditor.report.drawing.canvas import Canvas, Font, Point, Stroke
from auditor.report.markup import escaped
from auditor.report.text import cell_width

_PIXELS, _POINTS = 96, 72  # to the inch
_FONTS = "DejaVu Sans,Verdana,sans-serif"
# The viewer picks the font. These are the widths, in ems, in DejaVu Sans, which is a wide one.
_EMS = {
    **dict.fromkeys("ijlIJ.,:;'|/\\ ", 0.32),
    **dict.fromkeys("frt()[]!-", 0.41),
    **dict.fromkeys("ABCDEGHKNOQRUVXZ&", 0.76),
    **dict.fromkeys("wM<>=+#~^", 0.85),
    **dict.fromkeys("mW@%", 1.0),
}
_USUAL_EMS, _OTHER_SCRIPTS_EMS, _BOLD = 0.63, 0.72, 1.14


class SvgCanvas(Canvas):
    def __init__(self) -> None:
        self._elements: list[str] = []
        self._corners: list[Point] = []

    def width(self, text: str, font: Font) -> float:
        ems = sum(
            _EMS.get(c, _USUAL_EMS) if c.isascii() else min(_OTHER_SCRIPTS_EMS * cell_width(c), 1)
            for c in self.legible(text)
        )
        return ems * (_BOLD if font.bold else 1) * font.points / _POINTS

    def _add(self, tag: str, text: str | None = None, **attributes: object) -> None:
        written = (
            f' {name.replace("_", "-")}="{round(v, 1) + 0.0 if isinstance(v, float) else v}"'
            for name, v in attributes.items()
            if v is not None
        )
        ending = "/>" if text is None else f">{escaped(self.legible(text))}</{tag}>"
        self._elements.append(f"<{tag}{''.join(written)}{ending}")

    def _cover(self, at: Point, size: Point) -> Point:
        """Take a rectangle around `at` into the picture, and give its top left in pixels."""
        (x, y), (width, height) = _placed(at), (side * _PIXELS / 2 for side in size)
        self._corners += [(x - width, y - height), (x + width, y + height)]
        return x - width, y - height

    def write(self, at: Point, text: str, font: Font, centred: bool = True) -> None:
        width, (x, y), pixels = self.width(text, font), _placed(at), font.points * _PIXELS / _POINTS
        self._cover((at[0] + width / 2 * (not centred), at[1]), (width, 1.3 * pixels / _PIXELS))
        self._add(
            "text",
            text,
            x=x,
            y=y + 0.35 * pixels,
            font_size=pixels,
            fill=font.colour,
            font_weight="bold" if font.bold else None,
            text_anchor="middle" if centred else None,
        )

    def line(self, start: Point, end: Point, stroke: Stroke) -> None:
        (x1, y1), (x2, y2) = self._cover(start, (0, 0)), self._cover(end, (0, 0))
        self._add("line", None, x1=x1, y1=y1, x2=x2, y2=y2, **_stroked(stroke))

    def box(self, at: Point, size: Point, rounding: float, fill: str, stroke: Stroke) -> None:
        (x, y), (width, height) = self._cover(at, size), (side * _PIXELS for side in size)
        shape = {"x": x, "y": y, "width": width, "height": height, "rx": rounding * _PIXELS}
        self._add("rect", None, **shape, fill=fill, **_stroked(stroke))

    def element(self, title: str, margin: float, namespace: str = "") -> str:
        """The `svg` element alone, as HTML holds it. `title` is for readers who cannot see it."""
        xs, ys = zip(*self._corners, strict=True)
        left, top = (round(min(each) - margin * _PIXELS) for each in (xs, ys))
        width, height = (round(max(each) - min(each) + 2 * margin * _PIXELS) for each in (xs, ys))
        size = f'width="{width}" height="{height}"'
        return "\n".join(
            [
                f'<svg{namespace} {size} role="img" '
                f'viewBox="{left} {top} {width} {height}" font-family="{_FONTS}">',
                *([f"<title>{escaped(self.legible(title))}</title>"] if title else []),
                f'<rect x="{left}" y="{top}" {size} fill="#ffffff"/>',
                *self._elements,
                "</svg>",
            ]
        )

    def content(self) -> bytes:
        element = self.element("", 0.25, ' xmlns="http://www.w3.org/2000/svg"')
        return f'<?xml version="1.0" encoding="utf-8"?>\n{element}\n'.encode()


def _placed(at: Point) -> Point:
    return float(at[0] * _PIXELS), float(-at[1] * _PIXELS)


def _stroked(stroke: Stroke) -> dict[str, object]:
    return {
        "stroke": stroke.colour,
        "stroke_width": stroke.points * _PIXELS / _POINTS,
        "stroke_opacity": None if stroke.opacity == 1 else stroke.opacity,
        "stroke_dasharray": "9 5" if stroke.dashed else None,
    }
