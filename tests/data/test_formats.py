"""TSPLIB, PrefLib, BLT, workbooks, and the CSV that is written."""

import csv
import io
from datetime import datetime

import pytest
from openpyxl import Workbook

from auditor.data.writing import as_csv

EXPLICIT = {
    "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4\n0 6 3 5 6 0",
    "UPPER_ROW": "1 2 3\n4 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_COL": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
}


def explicit(shape, numbers):
    return (
        f"NAME : four\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT: {shape}\n"
        f"EDGE_WEIGHT_SECTION\n{numbers}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF\n"
    )


def measured(kind, nodes):
    return f"DIMENSION: 3\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{nodes}\n"


@pytest.mark.parametrize("shape", EXPLICIT)
def test_explicit_formats(read, shape):
    instance = read(explicit(shape, EXPLICIT[shape]), "tour")
    assert instance.names.agents == ("1", "2", "3", "4")
    assert instance.weights == {(0, 1): 1, (0, 2): 2, (0, 3): 3, (1, 2): 4, (1, 3): 5, (2, 3): 6}


@pytest.mark.parametrize(
    ("kind", "nodes", "distances"),
    [
        ("EUC_2D", "1 0 0\n2 2.5 0\n3 1 1e0", [3, 1, 2]),
        ("CEIL_2D", "1 0 0\n2 3 4\n3 1 1", [5, 2, 4]),
        ("ATT", "1 0 0\n2 30 10\n3 10 0", [10, 4, 8]),
        # A degree of the equator is 111.3 km, and 0.30 is half a degree.
        ("GEO", "1 0 0\n2 0 1.00\n3 0 -0.30", [112, 56, 167]),
    ],
)
def test_coordinates(read, kind, nodes, distances):
    assert list(read(measured(kind, nodes), "tour").weights.values()) == distances


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (explicit("UPPER_ROW", "1 2 3"), "it has 3 weights, and UPPER_ROW of 4 needs 6"),
        (explicit("UPPER_ROW", "1 2 3\n-4 5 6"), "row 7: the weight of 2 for 3 is negative"),
        (explicit("FULL_MATRIX", "0 9 2 3 1 0 4 5 2 4 0 6 3 5 6 0"), "not symmetric: 1 has 9"),
        (measured("XRAY1", ""), "unknown EDGE_WEIGHT_TYPE 'XRAY1'"),
        (measured("GEO", "1 0 0"), "it has 1 nodes, and its DIMENSION is 3"),
        (measured("ATT", "1 0 0\n2 nan 1\n3 1 1"), "row 5: node 2 needs two coordinates"),
    ],
)
def test_bad_tsplib(refusal, content, message):
    assert message in refusal(content, "tour")


def preflib(orders, voters=3):
    names = "".join(
        f"# ALTERNATIVE NAME {n}: {name}\n" for n, name in ((1, "Zoo: 2"), (2, "Park"), (3, "Bay"))
    )
    return f"# DATA TYPE: soc\n# NUMBER VOTERS: {voters}\n{names}{orders}\n"


def test_preflib_gives_a_voter_for_each_count(read):
    instance = read(preflib("2: 2,1,3\n1: 3, 2, 1"), "voting")
    assert instance.names.items == ("Zoo: 2", "Park", "Bay")
    assert instance.profile == ((1, 0, 2), (1, 0, 2), (2, 1, 0))


def test_preflib_lists_can_be_completed(read):
    instance = read(preflib("2: 3\n1: 3,2,1"), "assignment", complete=True)
    assert instance.profile == ((2, 0, 1), (2, 0, 1), (2, 1, 0))
    assert instance.completed == ("voter 1", "voter 2")


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        ("3: 2,{1,3}", "row 6: voter 1 has a tie (Zoo: 2, Bay), and rankings must be strict"),
        ("3: 2,1", "row 6: the list of voter 1 is incomplete: it leaves out Bay"),
        ("2: 2,1,3", "its NUMBER VOTERS is 3, but it has 2"),
        ("3: 2,1,3,4", "row 6: voter ranks 'alternative 4', an unknown item"),
    ],
)
def test_bad_preflib(refusal, orders, message):
    assert refusal(preflib(orders), "voting").startswith(message)


def test_preflib_is_not_for_agents_who_rank_one_another(refusal):
    assert "use a mechanism for voting or assignment" in refusal(preflib("3: 1,2,3"))


def test_names_stay_text_in_a_spreadsheet():
    changed = ["=1+1", "+Al", "-x", "@me", "007", "1-2", "1e5", "3/4", "TRUE", "Mar 5", "9" * 16]
    kept = ["Ann", "Zoë", "O'Neil", 'A "B", C', "12", "p01", "Mark", "3 Oaks", ""]
    content = as_csv([changed, kept])
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert rows == [[f"'{name}" for name in changed], kept]


def test_preflib_keeps_short_lists_and_ties(said):
    assert said(preflib("2: {3, 1},2\n1: 2")) == (
        "voter 1: Zoo: 2 = Bay > Park; voter 2: Zoo: 2 = Bay > Park; voter 3: Park"
    )


BLT = '3 1\n2 2 1 0\n1 3 0\n0\n"Al Li"\n"Bo"\n"Cy"\n"Chair"\n'


@pytest.mark.parametrize(
    "content",
    [
        BLT,
        BLT.replace("\n", " # a remark\r\n"),
        BLT.replace('"', ""),
        BLT.replace('"\n"', '" "'),
        BLT.replace('"Bo"', '"Bo" "Green"'),
        BLT.replace("2 2 1 0", "(a) 1 2 - 1 0\n(b) 1 2 2 1 0"),
        BLT.replace("3 1\n", "4 1\n-4\n").replace("2 2", "2 4 2").replace('"Chair', '"Di"\n"Chair'),
        BLT.replace(" 0\n", "\n"),
        BLT.replace(" 0\n", "\n").replace("\n0\n", "\n"),
        BLT.replace("2 2 1 0", "2 0 2 1 0"),
        BLT.replace("2 2 1 0", "2 2 0 1").replace("1 3 0", "1 3 0 0"),
        BLT.replace('"Al Li"\n"Bo"\n"Cy"\n', '"Al Li" "Bo"\n"Cy" '),
        BLT.replace('Li"', 'Li" "P"').replace('Bo"', 'Bo" "Q"').replace('Cy"', 'Cy" "R"'),
        BLT.replace('"Chair"\n', ""),
        BLT.replace('\n"', "\n\u201c").replace('"', "\u201d"),
        "3,1,,\n2,2,1,0\n1,3,0,\n0,,,\nAl Li,,,\nBo,,,\nCy,,,\nChair,,,",
        '"3","1"\n"2","2","1"\n"1","3",""\n"""Al Li""","P"\n"Bo","Q"\n"Cy","R"\n"Ward"\n',
        "3;1\n2;2;1\n1;3\nCandidate 1;Al Li;P\nCandidate 2;Bo;\nCandidate 3;Cy;R\nWard",
    ],
)
def test_blt(said, content):
    assert said(content) == "voter 1: Bo > Al Li; voter 2: Bo > Al Li; voter 3: Cy"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 3 0", "1 3", "row 3: '1 3' is not a whole count, candidates and a 0"),
        ("1 3 0", "0.5 3 0", "row 3: the count '0.5' is not a whole number"),
        ("0\n1 3 0", "0 1 3 0", "give each ballot a row of its own"),
        ('"Cy"\n"Chair"', '"Chair election"', "it names 2 candidates"),
        ('"Al Li"\n"Bo"\n"Cy"', '"Al Li" "P"\n"Bo" "Q"', "it names 2 candidates"),
        ('"Al Li"', '"Al Li" "Red"', "'Red' could be a candidate or a party"),
        ("1 3 0", "1 7 0", "row 3: voter ranks 'candidate 7', an unknown item"),
        ('"Cy"\n"Chair"', "", "it names 2 candidates, and its first row says 3"),
    ],
)
def test_bad_blt(refusal, old, new, message):
    assert message in refusal(BLT.replace(old, new), "voting", reports="short")


@pytest.mark.parametrize(
    "content",
    [
        '{"title": "x"}\n=A:[Al Li]\n=B:[Bo]\n=C:[Cy]\n2:B>A=C # two\n1:C\n',
        '=A:[Al Li]\n2: Bo > A = "Cy"\n1:[Cy]',
        "2:[Al Li]/1, Bo/5, Cy/1\n1:Cy/3",
        "2:Bo/5>[Al Li]/1=Cy/1\n1:Cy/3",
        "#/Candidates: Al Li ; Bo ; Cy\nBo > Al Li = Cy * 2 # two\nlate, post || Cy ^9",
        "# poll\n#/weight allowed: TRUE\nBo>Al Li=Cy^2\nCy\n/EMPTY_RANKING/ * 0",
    ],
)
def test_abif_and_condorcet_votes(said, content):
    assert said(content) == "voter 1: Bo > Al Li = Cy; voter 2: Bo > Al Li = Cy; voter 3: Cy"


def test_the_ratings_of_abif_are_scores(read):
    assert read("1:A/0,B/2\n1:A/1", "voting", reports="scores").profile == ((0, 2), (1, 0))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("=A:[Al]\n2:A,B\n2:A>B", "row 2: '2:A,B' is no ballot"),
        ("=A:[Al]\n2:A/1>B/4\n2:A>B", "row 2: '2:A/1>B/4' is no ballot"),
        ("#/Candidates: A;B\nA > C * 2", "row 2: voter ranks 'C', an unknown item"),
        ("#/Candidates: A;B\nA > B * many\nA * 2", "row 2: 'A > B * many' is no vote"),
        ('{"@type": "CVR.CastVoteRecordReport", "CVR": [{}]}', "NIST cast vote records"),
        ("Votes\n\nV: 12-3 \tal Al Li\nV: -1-2 \tbo Bo", "tally sheet"),
        ("2 2 1\n1: 1 2\n2: (1 2)\n1: 1: 1\n2: 1: 1\n1: 2: 1 2", "supervisor's places"),
    ],
)
def test_other_formats_are_refused_in_a_line(refusal, content, message):
    said = refusal(content, "voting", reports=None)
    assert message in said and "\n" not in said


def test_an_error_in_a_workbook_matters_only_among_the_choices(said, refusal):
    rows = [["Name", "1st", "2nd", "Notes"], ["u", "A", "B", "#DIV/0!"], ["v", "B", "A", "hi"]]
    assert said(workbook(Votes=rows)) == "u: A > B; v: B > A"
    rows[2][1] = "#N/A"
    assert "row 3: v ranks '#N/A', which is" in refusal(workbook(Votes=rows), "voting")


def workbook(**sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


VOTES = [[], [None, "When", "ID", "1st", "2nd"], [None, datetime(2030, 1, 5, 9), 7, "A", "B"]]
VOTES.append([None, datetime(2030, 1, 5, 10), 12.0, "B"])


def test_a_workbook_keeps_its_row_and_column_numbers(read, said):
    content = workbook(Help=[["Fill in the next sheet."]], Votes=VOTES)
    assert said(content) == "7: A > B; 12: B"
    assert read(content, "voting", reports="short").notes[:3] == (
        "read the sheet Votes, and set aside Help",
        "set aside row 2, a header: When, ID, 1st, 2nd",
        "set aside column 2 ('When'), which is not among the choices",
    )


def test_a_workbook_with_two_tables_needs_one_named(said, refusal):
    content = workbook(May=VOTES, June=[["u", "A", "B"], ["v", "B", "A"]])
    assert "several sheets (May, June); say which to read with --sheet" in refusal(
        content, "voting"
    )
    assert said(content, sheet="June") == "u: A > B; v: B > A"


def test_the_noise_of_a_spreadsheets_arithmetic_breaks_no_tie(said):
    rows = [[None, "A", "B"], ["u", 0.3, 0.1 + 0.2], ["v", 0.5, 0.25]]
    assert said(workbook(Weights=rows)) == "u: A = B; v: A > B"
