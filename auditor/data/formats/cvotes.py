"""The Condorcet Election Format: settings after `#/`, and votes such as `tag || A > B = C ^2 * 7`.

That vote has a weight of 2, and was cast 7 times.
"""

import re
from decimal import Decimal

from auditor.data.dataset import Answers
from auditor.data.formats.tallies import Ballot, from_ballots, needs_items, note_seats
from auditor.data.intake import Intake
from auditor.data.spelling import tidy

_SIGN = re.compile(
    r"^#/ ?(?:candidates|number of seats|implicit ranking|weight allowed) ?:", re.M | re.I
)
_FACTOR = re.compile(r"([*^]) ?([0-9]{1,9}(?:\.[0-9]{1,9})?)(?![\d.]) ?")


def is_cvotes(text: str) -> bool:
    return bool(_SIGN.search(text, 0, 2**14))


def read_cvotes(text: str, intake: Intake) -> Answers:
    needs_items("Condorcet", intake)
    lines = [(at, tidy(line)) for at, line in enumerate(text.split("\n"), 1)]
    settings = (line[2:].partition(":") for _, line in lines if line.startswith("#/"))
    stated = {key.strip().lower(): value.partition("#")[0].strip() for key, _, value in settings}
    is_weighted = stated.get("weight allowed", "").lower() == "true"
    ballots, unweighed = [], 0
    for at, line in lines:
        if not (vote := line.partition("#")[0].rpartition("||")[2].strip()):
            continue
        factors, ranking = dict(_FACTOR.findall(vote)), _FACTOR.sub("", vote).strip()
        unweighed += "^" in factors and not is_weighted
        if re.search("[*^;]", ranking):
            intake.mistake(at, f"{line[:60]!r} is no vote such as A > B = C * 3")
            continue
        weight = Decimal(factors.get("^", "1") if is_weighted else "1")
        count = (Decimal(factors.get("*", "1")) * weight).normalize()
        places = [] if ranking == "/EMPTY_RANKING/" else ranking.split(">")
        ballots.append(Ballot(at, f"{count:f}", [_names(place, "=") for place in places]))
    if unweighed:
        intake.note(
            f"the weights in {unweighed:,} of the rows count only after '#/Weight Allowed: true'"
        )
    if stated.get("number of seats", "").isdecimal():
        note_seats(stated["number of seats"], intake)
    return from_ballots("cvotes", ballots, _names(stated.get("candidates", ""), ";"), intake)


def _names(text: str, mark: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(mark)))))
