"""Any text as LaTeX that prints just that text, with no package and no special font."""

import unicodedata

from auditor.report.phrases import clipped
from auditor.report.text import printable

_WIDEST_WORD = 260  # points

_SPELLINGS = {
    **{special: "\\" + special for special in "#$%&_{}"},
    # Braces stop ligatures, and stop a row that starts with one from being read as an option.
    **{plain: "{" + plain + "}" for plain in "[]*`'"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    **{
        c: f"\\{name}{{}}"
        for c, name in zip(
            "ßæÆœŒøØłŁ", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"), strict=True
        )
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
FALLBACK = [
    "% XeLaTeX and LuaLaTeX print these characters. pdfLaTeX would stop, so it prints their codes.",
    r"\providecommand{\auditorchar}[2]{\ifdefined\Umathchar#2\else\texttt{[U+#1]}\fi}",
]


def escaped(text: str) -> str:
    plain = unicodedata.normalize("NFC", printable(clipped(text)))
    spelled = " ".join(map(_word, plain.split(" ")))
    for double in ("--", ",,", "::"):
        while double in spelled:
            spelled = spelled.replace(double, "{}".join(double))
    return spelled


def width(text: str) -> float:
    """About how many points wide the text is in 10-point type, and seldom fewer than it is."""
    plain = unicodedata.normalize("NFC", printable(clipped(text)))
    return sum(map(_points, plain))


def _points(character: str) -> float:
    if _spelled(character).startswith(r"\auditorchar"):
        return 48
    if character in "MWmw@%#&":
        return 10.5
    if character.isupper() or character in "<>=+":
        return 7.8
    return 3.4 if character in " .,:;ijlft" else 5.4


def _word(word: str) -> str:
    """A word that is too long for a line may break anywhere."""
    between = r"\allowbreak{}" if width(word) > _WIDEST_WORD else ""
    return between.join(map(_spelled, word))


def _spelled(character: str) -> str:
    if character.isascii() or character in _SPELLINGS:
        return _SPELLINGS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"\\auditorchar{{{ord(character):04X}}}{{{character}}}"
