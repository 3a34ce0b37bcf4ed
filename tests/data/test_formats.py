"""TSPLIB, PrefLib, and the CSV that is written."""

import csv
import io

import pytest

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
    ("content", "told"),
    [
        (explicit("UPPER_ROW", "1 2 3"), "it has 3 weights, and UPPER_ROW of 4 needs 6"),
        (explicit("UPPER_ROW", "1 2 3\n-4 5 6"), "row 7: the weight of 2 for 3 is negative"),
        (explicit("FULL_MATRIX", "0 9 2 3 1 0 4 5 2 4 0 6 3 5 6 0"), "not symmetric: 1 has 9"),
        (measured("XRAY1", ""), "unknown EDGE_WEIGHT_TYPE 'XRAY1'"),
        (measured("GEO", "1 0 0"), "it has 1 nodes, and its DIMENSION is 3"),
        (measured("ATT", "1 0 0\n2 nan 1\n3 1 1"), "row 5: node 2 needs two coordinates"),
    ],
)
def test_bad_tsplib(refusal, content, told):
    assert told in refusal(content, "tour")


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
    ("orders", "told"),
    [
        ("3: 2,{1,3}", "row 6: the order has the tie {1,3}, and rankings must be strict"),
        ("3: 2,1", "row 6: the list of voter 1 is incomplete: it leaves out Bay"),
        ("2: 2,1,3", "its NUMBER VOTERS is 3, but it has 2"),
        ("3: 2,1,3,4", "row 6: voter 1 ranks 'alternative 4', an unknown item"),
    ],
)
def test_bad_preflib(refusal, orders, told):
    assert refusal(preflib(orders), "voting").startswith(told)


def test_preflib_is_not_for_agents_who_rank_one_another(refusal):
    assert "use a mechanism for voting or assignment" in refusal(preflib("3: 1,2,3"))


def test_names_stay_text_in_a_spreadsheet():
    changed = ["=1+1", "+Al", "-x", "@me", "007", "1-2", "1e5", "3/4", "TRUE", "Mar 5", "9" * 16]
    kept = ["Ann", "Zoë", "O'Neil", 'A "B", C', "12", "p01", "Mark", "3 Oaks", ""]
    content = as_csv([changed, kept])
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert rows == [[f"'{name}" for name in changed], kept]
