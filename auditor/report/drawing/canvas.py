"""A sheet to draw on. It is measured in inches, upwards and to the right, and has no edges."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from auditor.report.text import printable

Point = tuple[float, float]

INK, MUTED, FAINT, GREY = "#1f2933", "#5d6875", "#dde2e8", "#aab3be"
CHOSEN, STRESSED, ITEM, WHITE = "#2b6a9e", "#c2470a", "#eef2f6", "#ffffff"


class Font(NamedTuple):
    points: float = 10
    colour: str = INK
    bold: bool = False


class Stroke(NamedTuple):
    colour: str
    points: float
    opacity: float = 1
    dashed: bool = False


class Canvas(ABC):
    """What is drawn later lies on top."""

    def legible(self, text: str) -> str:
        """The text as this canvas can show it."""
        return printable(text)

    @abstractmethod
    def width(self, text: str, font: Font) -> float: ...

    @abstractmethod
    def write(self, at: Point, text: str, font: Font, centred: bool = True) -> None:
        """One line, whose middle or left end is `at`."""

    @abstractmethod
    def line(self, start: Point, end: Point, stroke: Stroke) -> None: ...

    @abstractmethod
    def box(self, at: Point, size: Point, rounding: float, fill: str, stroke: Stroke) -> None:
        """A rectangle around `at`."""

    @abstractmethod
    def content(self) -> bytes:
        """The file, cut to what was drawn."""
