"""From a file's bytes to its text."""

import codecs
import re
import unicodedata

from auditor.model.errors import UsageError

# UTF-32 goes first, because one of its marks starts like one of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Of those that read equally well, the first is taken.
_CODE_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1251", "cp932", "cp949", "gbk")
# What these pages make of another's text, and names seldom use.
_ODD_SCRIPT = {"cp932": "HALFWIDTH", "cp949": "CJK"}
_KANA = {"HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"}  # which Japanese mixes with CJK
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f](?:[^\x00-\x7f]|[A-Za-z])*")
_PUNCTUATION = re.compile("[\xa0\u2013\u2014\u2018\u2019\u201c\u201d]")
_SAMPLE = 2**16


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, with one kind of line end, and the code page if that had to be guessed."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    known, guessed = marked or encoding or _wide(content[:_SAMPLE]), None
    try:
        text = content.decode(known or "utf-8")
    except LookupError:
        raise UsageError(f"there is no encoding {known!r:.40}") from None
    except UnicodeError as error:
        if known or _is_mostly_utf8(content) or not (guessed := _code_page(content)):
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            fault = f"row {line} is not valid {(known or 'utf-8').upper()}"
            raise UsageError(f"{fault}; save the whole file as UTF-8") from None
        text = content.decode(guessed)
    if "\0" in text:
        raise UsageError("it is not a text file")
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if not text or text.isspace():
        raise UsageError("it is empty")
    return text, guessed


def _wide(start: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero half of its digits and separators."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < max(len(start) / 20, 4 * min(even, odd), 1):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_mostly_utf8(content: bytes) -> bool:
    """Then it is damaged, and any code page would garble the part that is sound."""
    text = content.decode(errors="replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - damaged > damaged


def _code_page(content: bytes) -> str | None:
    """The one under which the fewest words look garbled.

    Statistical detectors need running prose, and go wrong on a list with two accented names.
    """
    beyond = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, beyond.start() if beyond else 0) + 1
    garbled = {}
    for page in _CODE_PAGES:
        try:
            content.decode(page)
        except UnicodeDecodeError:
            continue
        sample = content[start : start + _SAMPLE].decode(page, "ignore")
        words = _WORD.findall(_PUNCTUATION.sub(" ", re.sub(r"[A-Za-z]{40}", " ", sample)))
        garbled[page] = sum(_is_garbled(word, _ODD_SCRIPT.get(page)) for word in words)
    return min(garbled, key=garbled.__getitem__, default=None)


def _is_garbled(word: str, odd_script: str | None) -> bool:
    if not word.isalpha() or (not word.isupper() and word[1:] != word[1:].lower()):
        return True
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
    if scripts == {"LATIN"}:
        return 3 * sum(not letter.isascii() for letter in word) > 2 * len(word) + 1
    return odd_script in scripts or len(scripts - _KANA) > 1
