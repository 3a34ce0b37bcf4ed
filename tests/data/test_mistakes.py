import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auditor import UsageError
from auditor.data.hints import LAYOUTS
from auditor.data.reading import read_instance
from auditor.model.problems import PROBLEMS

FILL = "(--complete fills it in file order)"


def test_all_mistakes_in_rankings_are_named_with_row_and_agent(refusal):
    rows = "name,1st,2nd,3rd\nAnn,Bob,Cyd,Dee\n\nBob,Bob,Ann,Cyd,Dee\n"
    rows += "Cyd,Anne,Dee,Dee,Bob\nDee\nann,Bob"
    assert refusal(rows).split("\n  ") == [
        "read as rankings (see --as), it has 6 mistakes:",
        "row 4: Bob ranks themselves",
        "row 5: Cyd ranks 'Anne', an unknown agent (did you mean 'Ann'?)",
        "row 5: Cyd ranks Dee twice",
        f"row 5: the list of Cyd is incomplete: it leaves out Ann {FILL}",
        f"row 6: the list of Dee is empty {FILL}",
        "row 7: the name ann is repeated, after row 2",
        "note: to keep the better place of such an option, give --drop-repeats",
        "note: if the mechanism takes such reports as they are, give --reports short",
    ]


def test_all_mistakes_in_a_matrix_are_named(refusal):
    rows = ",a,b,c,d\na,0,15,-2,40\nb,16,0,,50\nc,2,30,0,far\nd,40,50,60,0,7"
    assert refusal(rows).split("\n  ")[1:] == [
        "row 2: the weight of a for c is negative: '-2'",
        "row 2: the weights are not symmetric: a has 15 for b, and b has 16 for a in row 3",
        "row 3: the weight of b for c is missing",
        "row 4: the weight of c for d is not a number: 'far'",
        "row 5: d has '7' under no heading",
    ]


@pytest.mark.parametrize(
    ("content", "problem", "layout", "message"),
    [
        ("a,b,1\na,c,2", "matching", None, "the weight of b for c is missing"),
        ("a,b,\na,c,2\nb,c,3", "matching", None, "row 1: the weight of a for b is missing"),
        ("a,b,1\nb,a,2", "matching", None, "row 1: the weights are not symmetric"),
        ("a,b,1\na,b,2", "matching", None, "row 2: a-b is given twice, as '1' and as '2'"),
        ("a,b,1\nb,b,2", "matching", None, "row 2: b has a weight for themselves"),
        ("a,b,-1", "matching", None, "row 1: the weight of a for b is negative"),
        ("a,b,1e999999", "matching", None, "is not a number"),
        (",a,b,c\na,,1,1\nb,1,,2\nc,1,2,", "matching", "ranks", "a has a tie (b, c)"),
        (",a,b,c\na,1,2,3\nb,1,,2\nc,1,2,", "matching", "ranks", "row 2: a ranks themselves"),
        (",a,b,c\na,0,1,0\nb,1,0,2\nc,1,2,0", "matching", "ranks", "a is incomplete"),
        (",a,b,x\na,0,1,2\nb,1,0,3\nc,2,3,0", "matching", None, "c has a row but no column"),
        ("u,Zoo,Park\nv,Park,Zoo\nw,Prak,Zoo", "voting", None, "w ranks 'Prak', an unknown item"),
        ("a,b,c,d\nb,a,c,d\nc,a,b,d", "matching", None, "row 3: c ranks 'd', an unknown agent"),
        ("u,5,3\nv,3,7\nw,5,5", "voting", None, "a matrix needs a header"),
        ("a,p,q\nb,p,a\np,a,b\nq,a,b", "two-sided", None, "b ranks a, who is on the same side"),
        ("a,b\nb,a", "tour", None, "it has 2 agents (a, b), and tour needs at least 3 agents"),
        ('{"a": ["b"], "a": ["b"]}', "matching", None, "the key 'a' appears twice"),
        ('{"a": [["b", "c"]], "b": [], "c": []}', "matching", None, "rankings must be strict"),
        ('{"a": "b", "b": "a"}', "matching", None, "the ranking of a must be a list"),
        ('{"a": ["\\ud800"]}', "matching", None, "not valid Unicode"),
        ("a,b\nb,a", "matching", "counterexample", "not valid JSON"),
        ("", "matching", None, "it is empty"),
        (b"PK\x03\x04...", "matching", None, "a workbook that cannot be read"),
        ("Zoë,Renée\nRenée,".encode() + b"Zo\xeb", "matching", None, "row 2 is not valid UTF-8"),
    ],
)
def test_a_mistake_is_named(refusal, content, problem, layout, message):
    assert message in refusal(content, problem, layout=layout)


def test_complete_fills_lists_in_file_order_and_says_whose(read):
    instance = read("Di\nBo,Al\nAl,Cy,Bo,Di\nCy,Bo", complete=True)
    assert instance.names.agents == ("Di", "Bo", "Al", "Cy")
    assert instance.profile == ((1, 2, 3), (2, 0, 3), (3, 1, 0), (1, 0, 2))
    assert instance.completed == ("Di", "Bo", "Cy")


def test_complete_does_not_make_an_agent_of_a_title(read):
    assert read("Preferences\na,b\nb,a\nc,a", complete=True).names.agents == ("a", "b", "c")


def test_complete_does_not_excuse_other_mistakes(refusal):
    assert refusal("a,b\nb,e\nc,a", complete=True).endswith("row 2: b ranks 'e', an unknown agent")


def test_a_flood_of_mistakes_is_cut_short(refusal):
    lines = refusal("\n".join(f"p{n},p{(n + 1) % 300}" for n in range(300))).splitlines()
    assert (len(lines), lines[-2].strip()) == (103, "and 200 more")


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(f"p{n},p0" for n in range(5001)),
        "\n".join(f"hub,p{n},1" for n in range(5000)),
        "DIMENSION: 999999\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n",
        "# DATA TYPE: soc\n999999999999: 1,2\n",
        [[0]] * 5001,
    ],
    ids=["rankings", "edges", "tsplib", "preflib", "lists"],
)
def test_too_many_agents(refusal, content):
    problem = "voting" if "soc" in content else "matching"
    limit = "2,000,000" if "soc" in content else "5,000"
    assert f"more than the limit of {limit} agents" in refusal(content, problem)


def test_too_deep_and_too_large(refusal, tmp_path):
    assert "nested deeper than the limit of 32" in refusal("[" * 100_000)
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(200 * 10**6 + 1)
    assert "larger than the limit of 200 MB" in refusal(tmp_path / "large.csv")


CELLS = st.sampled_from(
    ["", "a", "b", "c", "A", "0", "1", "2", "3", "-1", "1.5", "name", "a:", '"']
)
VALUES = st.recursive(
    CELLS | st.integers(0, 2) | st.none(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(CELLS, inner, max_size=3),
    max_leaves=10,
)


@settings(max_examples=600)
@given(
    data=st.lists(st.lists(CELLS, max_size=4), max_size=5) | VALUES,
    delimiter=st.sampled_from([",", ";", " ", None]),
    problem=st.sampled_from(["matching", "two-sided", "voting"]),
    layout=st.none() | st.sampled_from(list(LAYOUTS)),
    complete=st.booleans(),
)
def test_anything_is_read_whole_or_refused(tmp_path, data, delimiter, problem, layout, complete):
    if delimiter and isinstance(data, list) and all(isinstance(row, list) for row in data):
        text, data = "\n".join(delimiter.join(map(str, row)) for row in data), tmp_path / "data"
        data.write_text(text)
    try:
        instance = read_instance(data, PROBLEMS[problem], layout=layout, complete=complete)
    except UsageError:
        return
    names = instance.names
    assert len(set(names.agents)) == len(names.agents) == len(instance.profile) >= 2
    length = {"matching": len(names.agents) - 1}
    first = instance.params.get("k", len(names.agents) // 2)
    for agent, ranking in enumerate(instance.profile):
        length["two-sided"] = len(names.agents) - first if agent < first else first
        assert len(set(ranking)) == len(ranking) == length.get(problem, len(names.items))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (",a,b,c\nx,1.0,2.0,3.0\ny,2.0,1.0,3.0\nz,3.0,1.0,2.0", "could be ranks or weights"),
        ("3: a > b > c\n2: b > c > a\n1: c > b > a", "could be counts"),
        ('Ann,tea,soda\nBo,tea,"soda\nCy,soda,tea\n', "row 2 has a quote that never ends"),
        ("Ann,tea,five\nBo,tea,2\nBo,soda,3\nCy,tea,2\nCy,soda,3", "is not a number: 'five'"),
    ],
)
def test_tables_that_would_pass_for_other_ballots_are_refused(refusal, rows, cause):
    assert cause in refusal(rows, "voting", complete=True)


def test_a_first_agent_is_not_taken_for_a_title(read):
    half = read("a\nb,5\nc,6,7")
    assert half.names.agents == ("a", "b", "c")
    assert dict(half.weights) == {(0, 1): 5, (0, 2): 6, (1, 2): 7}
    assert dict(read("Distances\na,0\nb,5,0\nc,6,7,0").weights) == dict(half.weights)
    ballots = read("Ann,tea,soda\nId,soda,tea\nCy,soda,tea", "voting")
    assert ballots.names.agents == ("Ann", "Id", "Cy")


@pytest.mark.parametrize("slip", ["Sode", "Sda", "Sodda", "Sdoa"])
def test_complete_does_not_make_an_item_of_a_slip(refusal, slip):
    message = refusal(f"u,Soda,Milk\nv,Soda\nw,{slip}", "voting", complete=True)
    assert f"w ranks {slip!r}, an unknown item (did you mean 'Soda'?)" in message


@pytest.mark.parametrize(
    ("usual", "rare"), [("Room A", "Room B"), ("lab12", "lab13"), ("East Hall", "West Hall")]
)
def test_complete_keeps_an_item_that_one_list_has(read, usual, rare):
    instance = read(f"u,{usual}\nv,{usual}\nw,{rare}", "voting", complete=True)
    assert instance.names.items == (usual, rare)


@pytest.mark.parametrize("header", ["", "Name,Ranking\n"])
@pytest.mark.parametrize("last", ["Tea;Soda;Milk", "Soda;Tea;Milk;"])
def test_a_list_in_one_cell_keeps_its_first_choice(read, header, last):
    rows = f"{header}Ann,Tea;Soda;Milk\nBo,Tea;Milk;Soda\nCy,{last}"
    instance, clean = read(rows, "voting"), read(rows.replace(";", ","), "voting")
    assert instance.names.items == ("Milk", "Soda", "Tea")
    assert (instance.names, instance.profile) == (clean.names, clean.profile)


def test_a_comma_inside_names_is_not_a_separator(read):
    for comma in (",", ", "):
        title = "Lunch vote, March\n" * (comma == ", ")
        instance = read(f"{title}Li{comma}Ann;Tea;Soda\nOh{comma}Bo;Soda;Tea", "voting")
        assert instance.names.agents == (f"Li{comma}Ann", f"Oh{comma}Bo")


@pytest.mark.parametrize(
    "heading",
    [
        "Name,Favourite,1st alternate,2nd alternate",
        "Name,Favourite,Alternative 1,Alternative 2",
        "Student (3rd grade),1st choice,2nd choice,3rd choice",
        "Name,1st choice,2nd choice,1st reserve",
        "Name,First choice,Second to last,Last",
        "Lunch vote 3rd floor,2nd round\nname,1st,2nd,3rd",
    ],
)
def test_headings_that_only_look_out_of_order_are_read(read, heading):
    rows = "u,A,B,C\nv,B,A,C\nw,C,A,B"
    assert read(f"{heading}\n{rows}", "voting").profile == read(rows, "voting").profile
