"""From what a file says to the kind of report that a mechanism takes."""

import pytest

SHORT = "Name,1st,2nd,3rd\nu,B,A,C\nv,C"
TIED = "u: B > A = C\nv: C > B > A"
TICKED = "Name,A,B,C\nu,x,,x\nv,,,"
SCORED = "Name,Score [A],Score [B],Score [C]\nu,2,0,2\nv,0,1,"
SORTED = "# DATA TYPE: cat\n# NUMBER CATEGORIES: 2\n1: {1,3},2\n1: {},{1,2,3}\n1: {1,2,3},{}"


@pytest.mark.parametrize(
    ("content", "reports", "profile"),
    [
        (SHORT, "short", ((1, 0, 2), (2,))),
        (TIED, "tied", ((1, 0, 1), (2, 1, 0))),
        (TICKED, "approval", ((0, 2), ())),
        (TICKED, "tied", ((0, 1, 0), (0, 0, 0))),
        (TICKED, "scores", ((1, 0, 1), (0, 0, 0))),
        ("Name,A,B,C\nu,1,0,1\nv,0,0,0", "approval", ((0, 2), ())),
        ("Name,A,B,C\nu,1,,1\nv,,1,", "approval", ((0, 2), (1,))),
        ("u,C,A\nv,B,A", "approval", ((0, 2), (0, 1))),
        ({"u": {"C", "A"}, "v": {"B"}}, "approval", ((0, 2), (1,))),
        ([[0, 2], [], [1]], "approval", ((0, 2), (), (1,))),
        ([[2], [2, 0]], "short", ((2,), (2, 0))),
        ([[[1], [0, 2]], [[0, 1, 2]]], "tied", ((1, 0, 1), (0, 0, 0))),
        ([[2, 0, 1], [0, 1, 2]], "scores", ((2, 0, 1), (0, 1, 2))),
        (SCORED, "scores", ((2, 0, 2), (0, 1, 0))),
        ("Name,A,B,C\nu,2,0,1\nv,0,1,2", "scores", ((2, 0, 1), (0, 1, 2))),
        (",A,B,C\nu,7,9,7\nv,5,4,8", "tied", ((1, 0, 1), (1, 2, 0))),
        (SORTED, "approval", ((0, 2), (), (0, 1, 2))),
        (SORTED, "tied", ((0, 1, 0), (0, 0, 0), (0, 0, 0))),
        ("u,B,A,C\nv,C,B,A", "single-peaked", ((1, 0, 2), (2, 1, 0))),
    ],
)
def test_a_report_reaches_the_mechanism_as_it_is(read, content, reports, profile):
    dataset = read(content, "voting", reports=reports)
    assert (dataset.profile, dataset.completed) == (profile, ())


@pytest.mark.parametrize(
    ("content", "reports", "message", "profile", "who"),
    [
        (SHORT, "strict", "it leaves out A, B", ((1, 0, 2), (2, 0, 1)), "v"),
        (SHORT, "tied", "it leaves out A, B", ((1, 0, 2), (1, 1, 0)), "v"),
        (TIED, "strict", "u has a tie (A, C)", ((1, 0, 2), (2, 1, 0)), "u"),
        (TIED, "short", "u has a tie (A, C)", ((1, 0, 2), (2, 1, 0)), "u"),
    ],
)
def test_another_kind_needs_complete(read, refusal, content, reports, message, profile, who):
    assert message in refusal(content, "voting", reports=reports)
    dataset = read(content, "voting", reports=reports, complete=True)
    assert (dataset.profile, dataset.completed) == (profile, (who,))


def test_the_dataset_keeps_what_was_really_ranked(read):
    dataset = read("u: B > A = C\nv: C\nw: C > A > B", "voting", complete=True)
    assert dataset.stated == ((1, (0, 2)), (2,), (2, 0, 1))
    assert [dataset.place(agent, 0) for agent in range(3)] == [2, None, 2]


@pytest.mark.parametrize(
    ("content", "reports", "message"),
    [
        (SHORT, "scores", "it holds rankings, and the mechanism takes scores"),
        (SCORED, "approval", "row 2: u grades the options, and an approval is 1 or 0"),
        (SCORED.replace("u,2", "u,5"), "scores", "u gives a score of 5, and the highest is 2; give --param top=5"),
        (SCORED.replace("u,2", "u,1.5"), "scores", "the scores of u are not all whole numbers"),
        ("# DATA TYPE: soc\n2: 1,2,3", "approval", "ranks the options, which does not say which"),
        ("u,A,B,C\nv,C,B,A", "approval", "ranks the options, which does not say which"),
        ("u,A,C,B\nv,C,B,A", "single-peaked", "row 1: the report of u is not valid"),
    ],
)  # fmt: skip
def test_a_report_that_cannot_be_made_is_refused(refusal, content, reports, message):
    assert message in refusal(content, "voting", reports=reports)


@pytest.mark.parametrize(
    "content",
    [
        "a,p,q\nb,q\nc,p\np,c,a\nq,b",
        "a,p,q\np,c,a\nb,q\nq,b\nc,p",
        "Name,Role,1st,2nd\na,intern,p,q\np,host,c,a\nq,host,b\nb,intern,q\nc,intern,p",
        "Interns,1st,2nd\na,p,q\nb,q\nc,p\n\nHosts,1st,2nd\np,c,a\nq,b",
        {"interns": {"a": ["p", "q"], "b": ["q"], "c": ["p"]}, "hosts": {"p": ["c", "a"], "q": ["b"]}},
    ],
)  # fmt: skip
def test_unequal_sides_with_short_lists(read, content):
    dataset = read(content, "two-sided", reports="short")
    assert (dataset.names.agents, dataset.params) == (tuple("abcpq"), {"k": 3})
    assert dataset.profile == ((3, 4), (4,), (3,), (2, 0), (1,))


def test_unequal_sides_from_weights(read):
    dataset = read(",p,q\na,1,4\nb,3,2\nc,5,6", "two-sided")
    assert (dataset.params, dataset.profile[3:]) == ({"k": 3}, ((2, 1, 0), (2, 0, 1)))


@pytest.mark.parametrize(
    "content", ["u,Hall\nv,Hall\nw,Mall", "Name,Mall,Hall\nu,,1st\nv,,1st\nw,1st,"]
)
def test_the_items_can_be_declared_with_their_order(read, content):
    dataset = read(content, "assignment", reports="short", items='Mall,"Loft, top",Hall')
    assert dataset.names.items == ("Mall", "Loft, top", "Hall")
    assert dataset.profile == ((2,), (2,), (0,))


@pytest.mark.parametrize("slip", ["Mall", "Hall.", "**Hall**"])
def test_a_likely_slip_says_how_to_keep_it(refusal, slip):
    message = refusal(f"u,Hall\nv,Hall\nw,{slip}", "assignment", reports="short")
    assert "did you mean 'Hall'?" in message and "name all the items with --items" in message
