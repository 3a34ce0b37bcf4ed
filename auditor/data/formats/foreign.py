"""Formats that are known by their first lines and are not read. Each has a way forward."""

import re

from auditor.model.errors import UsageError

_AS_A_TABLE = "save one contest as CSV, with a row for each ballot and a column for each rank"
_APART = (
    "save the residents' lists, the hospitals' lists and their capacities in a folder, as "
    "students, priorities and capacities; for two-sided, give the sides different names"
)
_RECORDS = {
    "Dominion": re.compile(r'\A\s*\{.*"Sessions"\s*:\s*\[\s*\{.*"(?:Contests|Cards)"', re.S),
    "NIST": re.compile(r'\A\s*[{<].*(?:CastVoteRecordReport|"CVRSnapshot"|"CVR"\s*:\s*\[)', re.S),
}
_PABULIB = re.compile(r"\A\s*META;*\s+key;value", re.I)
_TALLY_ROW = re.compile(r"^V: [-\d][-\dA-Z]+(?:[ \t]+[^\s,>=]| *$)", re.M)
_SIZES = re.compile(r"\s*([0-9]{1,6})[ \t]+([0-9]{1,6})(?:[ \t]+([0-9]{1,6}))?[ \t]*\n")
_NUMBERED_ROW = re.compile(r"^[ \t]*([0-9]+)(?![0-9])[\d:() \t]*$", re.M)

SUPERVISORS = (
    "save the students' lists, and each project's priorities and capacity, as students, priorities "
    "and capacities, and pass a supervisor's places to your rule with --param"
)


def refuse_foreign(text: str) -> None:
    start = text[: 2**14]
    for maker, sign in _RECORDS.items():
        if sign.match(start):
            raise UsageError(
                f"it holds {maker} cast vote records, which are not read; {_AS_A_TABLE}"
            )
    if _PABULIB.match(start):
        raise UsageError(f"it is a Pabulib file, whose costs are not read; {_votes(text)}")
    if len(_TALLY_ROW.findall(start)) > 1:
        raise UsageError(
            "it is a tally sheet like Debian's, which is not read; save it as CSV, with a column "
            "for each option that holds its digit from each V: row, and give --as ranks"
        )
    if kinds := _numbered_kinds(text):
        what = "a numbered instance, as of algmatch or matchingproblems"
        raise UsageError(f"it is {what}, which is not read; {SUPERVISORS if kinds > 2 else _APART}")


def _votes(text: str) -> str:
    if not (found := re.search(r"^VOTES;*\n", text, re.M | re.I)):
        return "it has no VOTES"
    if re.search(r"^vote_type;(?:cumulative|scoring)", text, re.M):
        return "save its points as CSV, with a row for each voter and a column for each project"
    ranked = re.search(r"^vote_type;ordinal", text, re.M)
    header, layout = text.count("\n", 0, found.end()) + 1, "rankings" if ranked else "approvals"
    return f"to read its votes alone, give --header {header} --columns vote --as {layout}"


def _numbered_kinds(text: str) -> int:
    """How many kinds of agent its first row counts, if the rows of each are numbered from 1."""
    if not (first := _SIZES.match(text, 0, 2**10)):
        return 0
    sizes = [int(size) for size in first.groups() if size]
    starts = _NUMBERED_ROW.findall(text, first.end())
    if len(starts) != sum(sizes) or min(sizes) == 0:
        return 0
    numbers = [str(number) for size in sizes for number in range(1, size + 1)]
    return len(sizes) if starts == numbers else 0
