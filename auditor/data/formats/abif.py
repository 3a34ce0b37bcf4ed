"""ABIF, the Aggregated Ballot Information Format.

`=Z:[Zoo]` names a candidate, and `5:Z>Y=X` is five ballots.
A name may be in brackets or quotes, and may have a rating, as in `5:Z/3, Y/1`.
"""

import re
from dataclasses import replace

import numpy

from auditor.data.dataset import Answers
from auditor.data.formats.tallies import Ballot, from_ballots, needs_items
from auditor.data.intake import Intake, some, within_places
from auditor.data.numerals import BLANK
from auditor.data.spelling import NameIndex, tidy

_NAME = r'\[[^\]]*+\]|"[^"]*+"|[^][",>=/:#{]++'
_DECLARED = re.compile(rf"= ?({_NAME}) ?: ?({_NAME}) ?(?:#.*)?")
_BALLOT = re.compile(rf"([\d.,/]+) ?[:*]((?:{_NAME}|[,>=/])*+)(?:#.*|:? ?\{{.*)?")
_ENTRY = re.compile(rf" ?({_NAME}) ?(?:/ ?(\d{{1,9}}) ?)?([,>=]|$)")
_SIGN = re.compile(r"^(?:=[^:\n]+: ?\[.*\]|\{.*\}$|\d+ ?: ?[^/\n]+/\d+ ?[,>=])", re.M)


def is_abif(text: str) -> bool:
    start = text[: 2**14]
    return bool(_SIGN.search(start) and re.search(r"^\d+ ?:", start, re.M))


def read_abif(text: str, intake: Intake) -> Answers:
    needs_items("ABIF", intake)
    lines = [(at, tidy(line)) for at, line in enumerate(text.split("\n"), 1)]
    declarations = filter(None, (_DECLARED.fullmatch(line) for _, line in lines))
    declared = {_bare(found[1]): _bare(found[2]) for found in declarations}
    if len(set(declared.values())) < len(declared):
        declared = {token: f"{name} ({token})" for token, name in declared.items()}
    ballots, ratings = list[Ballot](), list[dict[str, int]]()
    for at, line in lines:
        if (found := _BALLOT.fullmatch(line)) and (read := _ballot(found[2].strip(), declared)):
            ballots.append(Ballot(at, found[1], read[0]))
            ratings.append(read[1])
        elif line and line[0] not in "#{" and not _DECLARED.fullmatch(line):
            intake.mistake(at, f"{line[:60]!r} is no ballot such as 3:A>B=C or 3:A/5,B/2")
    listed = (name for ballot in ballots for tier in ballot.tiers for name in tier)
    index = NameIndex(items := list(declared.values()))
    if items and (more := [name for name in dict.fromkeys(listed) if not index.knows(name)]):
        intake.note(f"the ballots also name {some(more)}, which it does not declare")
        items = [*items, *more]
    answers = from_ballots("abif", ballots, items, intake)
    are_rated = all(rated or not each.tiers for each, rated in zip(ballots, ratings, strict=True))
    if intake.mistakes or not (are_rated and any(ratings)):
        return answers
    within_places(len(ballots), len(answers.names.items))
    worths = numpy.full((len(ballots), len(answers.names.items)), BLANK)
    index = NameIndex(answers.names.items)
    for row, rated in zip(worths, ratings, strict=True):
        row[[index[name] for name in rated]] = list(rated.values())
    return replace(answers, values=worths)


def _bare(name: str) -> str:
    return name.strip().strip('[]"').strip()


def _ballot(text: str, declared: dict[str, str]) -> tuple[list[list[str]], dict[str, int]] | None:
    """Its places and, if all its names have one, their ratings. `None` if it is no ballot."""
    if _ENTRY.sub("", text):
        return None
    tiers, rated, entries = [list[str]()], dict[str, int](), _ENTRY.findall(text)
    for token, rating, mark in entries:
        tiers[-1].append(name := declared.get(_bare(token), _bare(token)))
        tiers += [[]] * (mark == ">")
        rated |= {name: int(rating)} if rating else {}
    rated = rated if len(rated) == len(entries) else {}
    levels = sorted(set(rated.values()), reverse=True)
    if any(mark == "," for _, _, mark in entries):  # commas put the names in no order
        by_rating = [[name for name in rated if rated[name] == level] for level in levels]
        return (by_rating, rated) if rated else None
    in_order = list(rated.values()) == sorted(rated.values(), reverse=True)
    return (list(filter(None, tiers)), rated) if in_order else None
