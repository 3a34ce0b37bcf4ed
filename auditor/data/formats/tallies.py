"""What the formats for elections share: each row is a ballot and how often it was cast."""

from collections.abc import Sequence
from typing import NamedTuple

from auditor.data.dataset import Answers, Rows
from auditor.data.intake import Intake
from auditor.data.lists import from_lists
from auditor.data.numerals import whole_number, why_not_counts
from auditor.data.spelling import folded
from auditor.model.errors import UsageError


class Ballot(NamedTuple):
    line: int
    count_text: str
    #: The names in each place, best first. A place may be empty.
    tiers: list[list[str]]


def needs_items(what: str, intake: Intake) -> None:
    if not intake.has_items:
        raise UsageError(
            f"in a {what} file voters rank alternatives, and in {intake.problem.name} agents rank "
            "one another; use a mechanism for voting or assignment"
        )


def from_ballots(
    layout: str, ballots: Sequence[Ballot], items: Sequence[str], intake: Intake
) -> Answers:
    lines, texts = [each.line for each in ballots], [each.count_text for each in ballots]
    if None in (counts := list(map(whole_number, texts))) and (why := why_not_counts(texts, lines)):
        raise UsageError(why)
    for line, text, count in zip(lines, texts, counts, strict=True):
        if count is None:
            intake.mistake(line, f"the count {text[:40]!r} is not a whole number")
    if not ballots:
        intake.raise_if_mistakes()
    lists = [tuple(t[0] if len(t) == 1 else tuple(t) for t in each.tiers if t) for each in ballots]
    # PrefLib's orders have been cleaned, so a repeat in one is a mistake.
    as_cast = layout != "preflib"
    voters = Rows(["voter"] * len(lines), lines, [n or 0 for n in counts], as_cast=as_cast)
    return from_lists(layout, voters, lists, intake, items)


def note_seats(seats: str, intake: Intake) -> None:
    if seats != "1":
        intake.note(f"the election fills {seats} seats; a committee takes --param size={seats}")


def with_unique_names(named: dict[str, str]) -> dict[str, str]:
    """The name for each number. Where two share a name, each gets its number too."""
    clash = len(set(map(folded, named.values()))) < len(named)
    return {n: f"{named[n]} ({n})" if clash else named[n] for n in sorted(named, key=int)}
