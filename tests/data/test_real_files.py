"""Invented files, each of a kind that users of other tools have. The meanings are model-labelled."""

import shlex
from pathlib import Path

import pytest

import auditor

FILES = Path(__file__).parent / "files"
CANAL = (
    "Delia: Orchard > Ridge > Canal; Enzo: Orchard > Canal > Ridge; Freya: Ridge > Orchard > Canal"
)


def counted(*tallies):
    ballots = [ballot for count, ballot in tallies for _ in range(count)]
    return "; ".join(f"voter {n}: {ballot}" for n, ballot in enumerate(ballots, 1))


#: The file, its problem, what must be answered, and what it then means.
READ = [
    ("oval-columns.csv", "voting", "", "HW-301: Lise Marn > Odo Brack; HW-302: Lise Marn > Teo Wick; HW-303: Teo Wick > Lise Marn; HW-304: Odo Brack; HW-305: Lise Marn > Odo Brack"),
    ("dollar-undervote.csv", "voting", "", "k1: Wren; k2: Wren; k3: Pike; k4: Wren > Pike; k5: Pike"),
    ("space-list.csv", "voting", "--items fern,moss,reed", "Ilse: fern > moss > reed; Boaz: moss > reed > fern; Cleo: moss > fern > reed"),
    ("bare-ranks.csv", "voting", "--as ranks", "1: 3 > 1 > 2; 2: 3 > 1 > 2; 3: 3 > 2 > 1; 4: 1 > 3 > 2"),
    ("bare-ranks.csv", "voting", "--as rankings", "1: 2 > 3 > 1; 2: 2 > 3 > 1; 3: 3 > 2 > 1; 4: 1 > 3 > 2"),
    ("not-accepted.json", "school-choice", "", "Arno: Quarry; Bree: Quarry > Lagoon; Cyrus: Lagoon"),
    ("word-grades.csv", "voting", "--grades Superb,Decent,Meh", CANAL),
    ("repeated-counts.csv", "voting", "--counts 1", counted((5, "Flint > Jasper > Onyx"), (9, "Onyx > Jasper > Flint"))),
    ("first-row-remark.csv", "assignment", "--columns 2-4", "Jorun: Maple > Cedar > Larch; Kees: Cedar > Maple > Larch; Lotte: Larch > Cedar > Maple"),
    ("short-boston.csv", "assignment", "", "Milo: Attic > Barn; Nina: Attic; Orrin: Barn > Cellar"),
    ("blt-as-csv.csv", "voting", "", counted((6, "Morag Tulloch"), (4, "Ewart Gunn > Isla Rennie"), (3, "Isla Rennie > Ewart Gunn > Morag Tulloch"))),
    ("fete.abif", "voting", "", counted((5, "Seaside > Skyline > Zoo"), (3, "Zoo > Skyline"), (3, "Skyline > Seaside = Zoo"))),
    ("park.pb", "committee", "--header 13 --columns vote --as approvals", "501: 11 = 12; 502: 11; 507: 13; 509: 11 = 12"),
    ("listed-twice.csv", "assignment", "--drop-repeats", "Yann: Maps > Kilns; Zara: Kilns > Radio > Maps; Abel: Radio > Kilns"),
    ("unknown-header.csv", "assignment", "--header 1", "Alba: Kiln > Loom; Benno: Kiln > Forge; Cosima: Loom > Kiln; Dario: Forge > Loom"),
    ("winner-and-runner-up.csv", "voting", "--skip 5-6", "Ada: Lark > Heron > Swift; Ben: Lark > Swift > Heron; Cal: Swift > Heron > Lark"),
    ("size-line.txt", "matching", "", "1: 3 > 4 > 2; 2: 4 > 3 > 1; 3: 1 > 2 > 4; 4: 2 > 1 > 3"),
    ("two-names-a-line.blt", "voting", "", counted((2, "A > B > C > D"), (1, "C > B > A > D"))),
    ("no-closing-zero.blt", "voting", "", counted((2, "A > B > C"), (1, "C > B"))),
]  # fmt: skip
REFUSED = [
    ("park.pb", "committee", "Pabulib"),
    ("sessions-export.json", "voting", "Dominion cast vote records"),
    ("numbered-hospitals.txt", "school-choice", "numbered instance"),
    ("projects", "school-choice", "lecturers.txt is about supervisors"),
    ("tally-sheet.txt", "voting", "tally sheet"),
    ("half-weights.csv", "voting", "'2.5' is not a whole number.*weights by 2"),
    ("error-cell.xlsx", "voting", r"row \d+: .*'#REF!', which is a spreadsheet's error value"),
]


def test_each_file_is_tried():
    assert {row[0] for row in [*READ, *REFUSED]} == {file.name for file in FILES.iterdir()}


@pytest.mark.parametrize(("file", "problem", "answer", "meant"), READ)
def test_it_is_read_or_asked_about(answered, file, problem, answer, meant):
    assert answered(FILES / file, problem, answer) == meant


@pytest.mark.parametrize(("file", "problem", "message"), REFUSED)
def test_it_is_refused_in_a_line_or_two(file, problem, message):
    with pytest.raises(auditor.UsageError, match=message) as caught:
        auditor.read(FILES / file, problem)
    assert str(caught.value).count("\n") < 2


@pytest.mark.parametrize(
    ("command", "outcome"),
    [
        ("instant_runoff oval-columns.csv", "Lise Marn"),
        ("instant_runoff dollar-undervote.csv", "Wren"),
        ("borda bare-ranks.csv --as ranks", "3"),
        ("borda word-grades.csv --grades Superb,Decent,Meh", "Orchard"),
        ("boston short-boston.csv --reports short", {"Milo": "Attic", "Nina": None, "Orrin": "Barn"}),
        ("boston listed-twice.csv --reports short --drop-repeats", {"Yann": "Maps", "Zara": "Kilns", "Abel": "Radio"}),
        ("student_proposing not-accepted.json --unlisted rejected", {"Arno": "Quarry", "Bree": "Lagoon", "Cyrus": "Lagoon"}),
    ],
)  # fmt: skip
def test_its_outcome(project, command, outcome):
    rule, file, *options = shlex.split(command)
    code, document = project.json("run", rule, FILES / file, *options)
    assert (code, document["outcome"]) == (0, outcome)


@pytest.mark.parametrize("verb", ["run", "inspect"])
def test_the_result_says_what_was_assumed_of_a_student_whom_a_school_leaves_out(project, verb):
    done = project.run(verb, "student_proposing", FILES / "not-accepted.json")
    assert (
        "(Bree at Quarry), who tie for last there; --unlisted rejected" in done.stdout + done.stderr
    )
