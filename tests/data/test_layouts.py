from fractions import Fraction

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auditor import UsageError
from auditor.data.numerals import whole_numbers

NAMES = ("Zoë", "Bo", "José", "Di")
PROFILE = ((2, 1, 3), (2, 0, 3), (1, 3, 0), (2, 0, 1))
WEIGHTS = {(0, 1): "1.5", (0, 2): "2.1", (0, 3): "1.5", (1, 2): "3", (1, 3): "0.1", (2, 3): "2.25"}
FILES = {
    "rankings": "name,first,second,third\nZoë,José,Bo,Di\nBo,José,Zoë,Di\nJosé,Bo,Di,Zoë\n"
    "Di,José,Zoë,Bo\n",
    "weights": ",Zoë,Bo,José,Di\nZoë,0,1.5,2.1,1.5\nBo,1.5,0,3,0.1\nJosé,2.1,3,0,2.25\n"
    "Di,1.5,0.1,2.25,0\n",
    "ranks": ",Zoë,Bo,José,Di\nZoë,,2,1,7\nBo,2,,1,3\nJosé,3,1,,2\nDi,2,3,1,\n",
    "edges": "from,to,weight\nZoë,Bo,1.5\nZoë,José,2.1\nZoë,Di,1.5\nBo,José,3\nBo,Di,0.1\n"
    "José,Di,2.25\n",
}


def assert_standard(instance, layout):
    assert (instance.layout, instance.names.agents, instance.profile) == (layout, NAMES, PROFILE)
    weights = {edge: Fraction(text) for edge, text in WEIGHTS.items()}
    assert instance.weights == (weights if layout in ("weights", "edges") else None)


def each_line(change):
    return lambda text: "".join(f"{change(line)}\n" for line in text.splitlines())


SAVED = {
    "clean": lambda text: text,
    **{
        name: lambda text, name=name: text.encode(name)
        for name in "utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1252 mac_roman cp850".split()  # noqa: SIM905
    },
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": lambda text: text.replace(",", "\t").replace(".", ","),
    "sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "title": lambda text: "Class of 2024\n" + text,
    "title with a comma": lambda text: "Class 4b, spring\n\n" + text,
    "padded titles": lambda text: "Results,,,,\nSaved: 2024-01-05 10:00,,,,\n,,,,\n" + text,
    "title over semicolons": lambda text: "Class, spring\n" + text.replace(",", ";"),
    "empty rows": lambda text: "\n,,\n" + text.replace("\n", "\n\n , ,\n"),
    "spaces": lambda text: text.replace(",", " ,\xa0 ").replace("\n", "  \n"),
    "quotes": each_line(lambda line: ",".join(f'"{cell}"' for cell in line.split(","))),
    "margins": each_line(lambda line: f",{line},,"),
    "decomposed accents": lambda text: text.replace("é", "e\u0301", 2),
    "timestamps": lambda text: "Timestamp," + text.strip().replace("\n", "\n1/5/2024 9:15:02,"),
}


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("layout", FILES)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, layout, how):
    options = {"layout": layout} if layout == "ranks" else {}
    assert_standard(read(SAVED[how](FILES[layout]), **options), layout)


@pytest.mark.parametrize(
    ("layout", "content"),
    [
        ("rankings", "Zoë,jose,BO,di\nBo,JOSÉ,zoe,Di\nJosé,Bo,Di,Zoë\nDi,José,,Zoë,Bo"),
        ("rankings", "Zoë: José, Bo, Di\nBo: José, Zoë, Di\nJosé: Bo, Di, Zoë\nDi: José, Zoë, Bo"),
        (
            "rankings",
            "Zoë: José > Bo > Di\nBo: José > Zoë > Di\nJosé: Bo > Di > Zoë\nDi: José > Zoë > Bo",
        ),
        ("rankings", "Zoë  José Bo Di\nBo José Zoë Di\nJosé Bo Di Zoë\n  Di José Zoë Bo"),
        ("rankings", 'Zoë,"José;Bo;Di;"\nBo,"José;Zoë;Di;"\nJosé,"Bo;Di;Zoë;"\nDi,"José;Zoë;Bo;"'),
        (
            "rankings",
            '{"Zoë": ["José", "Bo", "Di"], "Bo": ["josé", "Zoë", "Di"],\n'
            '"José": ["Bo", "Di", "Zoë"], "Di": ["José", "Zoë", "Bo"]}',
        ),
        (
            "rankings",
            {name: [NAMES[o] for o in row] for name, row in zip(NAMES, PROFILE, strict=True)},
        ),
        (
            "weights",
            "km,di,Bo,JOSÉ,Zoë\nZoë,1.5,1.5,2.1,-\n"
            "Bo,.1,-,3,1.5\nJosé,9/4,3,-,2.1\nDi,-,1e-1,2.25,1.5",
        ),
        ("weights", ",Zoë,Bo,José,Di\nZoë,,1.5,2.1,1.5\nBo,,,3,0.1\nJosé,,,,2.25\nDi"),
        ("weights", ",Zoë,Bo,José,Di\nZoë\nBo,1.5\nJosé,2.1,3\nDi,1.5,0.1,2.25"),
        (
            "weights",
            "Zoë Bo José Di\nZoë 0 1.5 2.1 1.5\nBo 1.5 0 3 0.1\n"
            "José 2.1 3 0 2.25\nDi 1.5 0.1 2.25 0",
        ),
        ("weights", "Zoë,Bo,José,Di\n0,1.5,2.1,1.5\n1.5,0,3,0.1\n2.1,3,0,2.25\n1.5,0.1,2.25,0"),
        ("weights", "Zoë,0,1.5,2.1,1.5\nBo,1.5,0,3,0.1\nJosé,2.1,3,0,2.25\nDi,1.5,0.1,2.25,0"),
        (
            "weights",
            {
                "Zoë": {"Bo": 1.5, "José": 2.1, "Di": 1.5},
                "Bo": {"José": 3, "Di": 0.1},
                "José": {"Di": Fraction(9, 4)},
            },
        ),
        (
            "edges",
            "Zoë Bo 1.5\nJosé zoë 2.1\nZoë Di 1.5\nBo José 3\n"
            "Bo Di 0.1\nJosé Di 2.25\nBo Zoë 1.50\nDi Di 0",
        ),
    ],
)
def test_other_ways_to_write_each_layout(read, layout, content):
    assert_standard(read(content), layout)


@pytest.mark.parametrize(
    ("content", "layout", "agents", "profile"),
    [
        ("1,3,2\n2,1,3\n3,2,1", "rankings", "123", ((2, 1), (0, 2), (1, 0))),
        ("id,1,2\n1,3,2\n2,1,3\n3,2,1", "rankings", "123", ((2, 1), (0, 2), (1, 0))),
        ("1,2,5\n1,3,7\n2,3,6", "edges", "123", ((2, 1), (2, 0), (0, 1))),
        ("0,5,7\n5,0,6\n7,6,0", "weights", "123", ((2, 1), (2, 0), (0, 1))),
        (",0,1,2\n0,0,5,7\n1,5,0,6\n2,7,6,0", "weights", "012", ((2, 1), (2, 0), (0, 1))),
        ("0,1,2\n0,5,7\n5,0,6\n7,6,0", "weights", "012", ((2, 1), (2, 0), (0, 1))),
        ([[2, 1], [0, 2], [1, 0]], "rankings", "012", ((2, 1), (0, 2), (1, 0))),
        ([[0, 5, 7], [5, 0, 6], [7, 6, 0]], "weights", "012", ((2, 1), (2, 0), (0, 1))),
        (numpy.ones((3, 3)) / 3, "weights", "012", ((1, 2), (0, 2), (0, 1))),
        ([("a", "b", 1), ("a", "c", 2), ("b", "c", 3)], "edges", "abc", ((2, 1), (2, 0), (1, 0))),
        ("a,b\nb,a", "rankings", "ab", ((1,), (0,))),
        ("name,choice\na,b\nb,a", "rankings", "ab", ((1,), (0,))),
        ("a,b,3", "edges", "ab", ((1,), (0,))),
        (",a,b\na,0,1\nb,1,0", "weights", "ab", ((1,), (0,))),
        ("x,y,z\ny,x,z\nz,x,y", "rankings", "xyz", ((1, 2), (0, 2), (0, 1))),
        ("x,y,1\nx,z,2\ny,z,3", "edges", "xyz", ((2, 1), (2, 0), (1, 0))),
        (",x,y,z\nx,0,1,2\ny,1,0,3\nz,2,3,0", "weights", "xyz", ((2, 1), (2, 0), (1, 0))),
    ],
)
def test_numbers_for_names_and_tiny_files(read, content, layout, agents, profile):
    instance = read(content)
    assert (instance.layout, instance.names.agents) == (layout, tuple(agents))
    assert instance.profile == profile


@pytest.mark.parametrize(
    "content",
    [
        "a,B,A\nb,A,B\nA,a,b\nB,b,a",
        "who,1st,2nd\na,B,A\nA,a,b\nB,b,a\nb,A,B",
        {"left": {"a": ["B", "A"], "b": ["A", "B"]}, "right": {"A": ["a", "b"], "B": ["b", "a"]}},
    ],
)
def test_two_sides_from_rankings_in_any_order(read, content):
    instance = read(content, "two-sided")
    assert instance.names.agents == ("a", "b", "A", "B")
    assert instance.profile == ((3, 2), (2, 3), (0, 1), (1, 0))


@pytest.mark.parametrize(
    "content",
    [
        ",p,q\na,1,4\nb,3,2.5",
        "a,p,1\na,q,4\nb,p,3\nb,q,2.5",
        "a,p,1\nb,p,3\nq,a,4\nq,b,2.5",
        ",a,p,b,q\na,,1,,4\np,1,,3,\nb,,3,,2.5\nq,4,,2.5,",
        {"a": {"p": 1, "q": 4}, "b": {"p": 3, "q": 2.5}},
    ],
)
def test_two_sides_from_weights(read, content):
    instance = read(content, "two-sided")
    assert instance.names.agents == ("a", "b", "p", "q")
    assert instance.weights == {(0, 2): 1, (0, 3): 4, (1, 2): 3, (1, 3): Fraction(5, 2)}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("voter,1st,2nd,3rd\nu,room 10,room 2,attic\nv,Attic,room 10,room 2", {}),
        ("u,room 10,room 2,attic\nv,attic,room 10,room 2", {}),
        ("room 10,room 2,attic\nattic,room 10,room 2", {}),
        ("u,room 10,room 2\nv,attic,room 10", {"complete": True}),
        (",attic,room 2,room 10\nu,0,5,7\nv,9,1,2", {}),
        ("attic,room 2,room 10\n0,5,7\n9,1,2", {}),
        ("name,attic,room 2,room 10\nu,3,2,1\nv,1,3,2", {"layout": "ranks"}),
        ("u,attic,0\nu,room 2,5\nu,room 10,7\nv,attic,9\nv,room 2,1\nv,room 10,2", {}),
    ],
)
def test_agents_who_rank_items(read, content, options):
    instance = read(content, "voting", **options)
    assert instance.names.items == ("attic", "room 2", "room 10")
    assert (instance.profile, instance.params) == (((2, 1, 0), (0, 2, 1)), {"k": 3})


@pytest.mark.parametrize(
    ("header", "rows", "agents"),
    [
        (
            "Timestamp,Email,Name",
            ["2024-01-05 9:15,u@x.org,Una", "5 Jan,v@x.org,Vi"],
            ("Una", "Vi"),
        ),
        ("Timestamp,Email", ["45296.5,u@x.org", "45296.6,v@x.org"], ("u@x.org", "v@x.org")),
        ("Timestamp", ["1/5/2024 9:15:02", "1/5/2024 9:16:40"], ("1", "2")),
    ],
)
def test_a_survey_about_time_slots(read, header, rows, agents):
    lines = [
        f"{header},First,Second",
        f"{rows[0]},Tue 9:30,Mon 9:30",
        f"{rows[1]},Mon 9:30,Tue 9:30",
    ]
    instance = read("\n".join(lines), "voting")
    assert (instance.names.agents, instance.names.items) == (agents, ("Mon 9:30", "Tue 9:30"))
    assert instance.profile == ((1, 0), (0, 1))
    assert "set aside column 1 ('Timestamp'), which holds timestamps" in instance.notes


def test_a_heading_for_choices_settles_what_numbers_are(read):
    instance = read("name,first,second,third\nu,2,3,1\nv,1,2,3", "voting")
    assert (instance.layout, instance.profile) == ("rankings", ((1, 2, 0), (0, 1, 2)))


def test_items_that_are_named_after_the_agents_are_in_their_order(read):
    instance = read("zed,amy,zed\namy,zed,amy", "assignment")
    assert (instance.names.items, instance.profile) == (("zed", "amy"), ((1, 0), (0, 1)))


def test_lists_in_memory_rank_items_by_number(read):
    lists = [list(range(11, -1, -1)), list(range(12))]
    assert read(lists, "voting").profile == tuple(map(tuple, lists))
    assert read([[0.5, 2, 1], [7, 7, 1]], "voting").profile == ((1, 2, 0), (0, 1, 2))


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (FILES["ranks"].replace("7", "3"), "matching"),
        (",a,b,c,d\na,0,1,2,3\nb,1,0,3,2\nc,2,3,0,1\nd,3,2,1,0", "matching"),
        (",A,B,C\nu,1,2,3\nv,3,1,2", "voting"),
        ("name,A,B,C\nu,1,2,3\nv,3,1,2\nw,2,1,3", "voting"),
    ],
)
def test_where_it_could_be_two_layouts_it_asks(read, content, problem):
    with pytest.raises(UsageError, match=r"say which .*--as .* or --as "):
        read(content, problem)


@pytest.mark.parametrize(
    ("cells", "delimiter", "values"),
    [
        (["0.1", "0.10000000000000000001", "1e2"], ",", ["0.1", "0.10000000000000000001", 100]),
        (["1.234", "2", "3"], ",", ["1.234", 2, 3]),
        (["1,234", "2", "3"], ";", ["1.234", 2, 3]),
        (["1.234", "2,5", "1.234.567,5"], ";", [1234, "2.5", "1234567.5"]),
        (['"1,234"', "2.5", '"1,000.25"'], ",", [1234, "2.5", "1000.25"]),
        (["1\xa0234,5", "1'000", "3"], ";", ["1234.5", 1000, 3]),
        (["1.234", "2.345", "3.456"], ";", ["1.234", "2.345", "3.456"]),
    ],
)
def test_numbers_are_exact(read, cells, delimiter, values):
    pairs = zip(["ab", "ac", "bc"], cells, strict=True)
    instance = read("\n".join(delimiter.join([*pair, cell]) for pair, cell in pairs))
    assert list(instance.weights.values()) == [Fraction(value) for value in values]


@given(st.lists(st.from_regex(r"[0-9]{1,21}(\.[0-9]{0,21})?", fullmatch=True), min_size=1))
def test_any_decimal_is_read_as_written(cells):
    [whole], scale = whole_numbers([cells], ",")
    assert [Fraction(int(value), scale) for value in whole] == list(map(Fraction, cells))


@pytest.mark.parametrize("content", ['a,b,"1,234"\na,c,987\nb,c,5', "a;b;1.234\na;c;987\nb;c;5"])
def test_a_mark_that_may_be_for_thousands_is_not_guessed(read, content):
    with pytest.raises(UsageError, match=r"1.234 could be a decimal or a number of thousands"):
        read(content)


@pytest.mark.parametrize(
    ("names", "page"),
    [
        (("Łukasz", "Żaneta"), "cp1250"),
        (("Иван", "Ольга"), "cp1251"),
        (("太郎", "さくら"), "cp932"),
    ],
)
def test_other_code_pages_are_guessed_and_named(read, names, page):
    instance = read("{0},{1}\n{1},{0}".format(*names).encode(page))
    assert instance.names.agents == names
    assert page in instance.notes[0]


def test_a_code_page_can_be_named(read):
    content = "Dvořák,Bo\nBo,Dvořák".encode("cp1250")
    assert read(content, encoding="cp1250").names.agents == ("Dvořák", "Bo")
