"""Telling who is meant by a name, however it was typed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property, lru_cache

from auditor.data import words
from auditor.data.intake import Intake

UNKNOWN = -1
_MOST_HINTS = 20
_WORD = re.compile(r"[^\W\d_]{3,}")
_STRAY = re.compile(r"<[^>]{1,9}>|&nbsp;|\x1b\[\d*m|[.,;:!?*_\"]")
_UNSEEN = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\xad"))
_ALIKE = str.maketrans("\u2018\u2019\u2010\u2011\u2013", "''---")


def tidy(cell: str) -> str:
    """Without stray spaces and invisible marks, and with each accent in one form."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_UNSEEN))
    return " ".join(cell.split())


@lru_cache(maxsize=2**14)
def folded(name: str) -> str:
    if name.isascii():
        return name.lower()
    return unicodedata.normalize("NFKC", name).translate(_ALIKE).casefold()


def _bare(name: str) -> str:
    """Also without accents, and a number without the zeros that a spreadsheet adds or drops."""
    if number := re.fullmatch(r"0*(\d+)(?:[.,]0+)?", name):
        return number[1]
    letters = unicodedata.normalize("NFD", folded(name))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def distinct(names: Iterable[str]) -> list[str]:
    """The commonest spelling of each name, in the order in which the names first appear."""
    times, usual = Counter(names), dict[str, str]()
    for name in times:
        if times[name] > times[usual.setdefault(folded(name), name)]:
            usual[folded(name)] = name
    return [name for name in usual.values() if name]


def typos(times: Mapping[str, int]) -> set[str]:
    """The names used once that are a letter or a stray mark from a commoner one, as Tee from Tea.

    Numbers and short words are labels: Room B is no typo for Room A.
    """

    def edited(name: str, edit: Callable[[str], str]) -> set[str]:
        text = folded(name)[:100]
        letters = (at for word in _WORD.finditer(text) for at in range(*word.span()))
        return {text[:at] + edit(text[at:]) for at in letters}

    def masked(rest: str) -> str:
        return "\0" + rest[1:]

    def dropped(rest: str) -> str:
        return rest[1:]

    def swapped(rest: str) -> str:
        return rest[1::-1] + rest[2:]

    usual = {folded(name) for name, count in times.items() if count > 1}
    near = {n for name in usual for edit in (masked, dropped, swapped) for n in edited(name, edit)}

    def is_near(name: str) -> bool:
        unmarked = _STRAY.sub("", folded(name))
        close = near & {folded(name), *edited(name, masked)}
        return bool(close or usual & {unmarked, *edited(name, dropped)})

    return {name for name, count in times.items() if count == 1 and is_near(name)}


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Alphabetical, with "room 2" before "room 10"."""

    def key(name: str) -> list[tuple[int, str]]:
        return [(len(p) if p.isdigit() else 0, p) for p in re.split(r"0*(\d+)", _bare(name))]

    return sorted(names, key=key)


class NameIndex(dict[str, int]):
    """The number of each name, or `UNKNOWN`. Another spelling counts if it fits just one name."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__((name, number) for number, name in enumerate(names))
        self.names = names
        self._hints = 0

    @cached_property
    def _loosely(self) -> dict[Callable[[str], str], dict[str, int]]:
        found: dict[Callable[[str], str], dict[str, int]] = {folded: {}, _bare: {}}
        for loosen, numbers in found.items():
            for number, key in enumerate(map(loosen, self.names)):
                numbers[key] = UNKNOWN if key in numbers else number
        return found

    def __missing__(self, name: str) -> int:
        found = (numbers.get(loosen(name)) for loosen, numbers in self._loosely.items())
        self[name] = number = next((n for n in found if n is not None), UNKNOWN)
        return number

    def knows(self, name: str) -> bool:
        return self[name] != UNKNOWN

    def unknown(self, name: str, what: str) -> str:
        if words.ERROR.fullmatch(name):
            shown = name.replace("N/A!", "N/A")
            return f"{shown!r}, which is a spreadsheet's error value; mend that cell"
        self._hints += 1  # each hint goes through all the names
        close = get_close_matches(name[:60], self.names, 1) if self._hints <= _MOST_HINTS else []
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        return f"{name[:60]!r}, an unknown {what}{hint}"


def are_distinct(labels: Sequence[str]) -> bool:
    return all(labels) and len(set(map(folded, labels))) == len(labels)


def first_rows(
    labels: Sequence[str], rows: Sequence[int], used: Collection[str], intake: Intake
) -> list[int]:
    """The places of the labels, without those that are blank or repeated, which are mistakes.

    Names that differ only in case are two agents if both spellings are `used` elsewhere.
    """
    if are_distinct(labels):
        return list(range(len(labels)))
    places, exact, loose = [], dict[str, int](), dict[str, int]()
    for place, name in enumerate(labels):
        earlier = exact.get(name, loose.get(folded(name)))
        if (
            earlier is not None
            and labels[earlier] != name
            and name in used
            and labels[earlier] in used
        ):
            earlier = None
        if not name:
            intake.mistake(rows[place], "the name is missing")
        elif earlier is not None:
            where = f", after row {rows[earlier]}" if rows[earlier] else ""
            if intake.has_sides:
                where += " (the two sides need different names too)"
            intake.mistake(rows[place], f"the name {name} is repeated{where}")
        else:
            places.append(place)
            exact[name] = place
            loose.setdefault(folded(name), place)
    return places
