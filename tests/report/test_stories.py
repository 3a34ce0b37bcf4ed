import json
import re
from fractions import Fraction

import pytest
from support.examples import NAMES, Page, renamed, words

import auditor
from auditor.claims.properties.base import Property
from auditor.claims.registry import CLAIMS
from auditor.claims.wording import values_text
from auditor.evidence.kinds import Finding
from auditor.model.names import Names
from auditor.report.text import printable

pytestmark = pytest.mark.xdist_group("examples")


def told(file):
    """Its lines, with single spaces."""
    return [" ".join(line.split()) for line in auditor.show(file).content.splitlines()]


def test_a_blocking_pair_is_told_with_all_that_it_takes_to_check_it(examples):
    assert told(examples["stable"])[:-2] == [
        "refuted immediate_acceptance is not stable (3 students, 2 schools)",
        "",
        "c lists B and gets nothing, but B admits b, whom it ranks below c.",
        "So c and B are a blocking pair.",
        "",
        "student lists gets",
        "a A A",
        "b B B",
        "c A > B nothing",
        "",
        "school priorities capacities",
        "A a > b > c 1 seat",
        "B a > c > b 1 seat",
    ]


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("school lie", ["a lists A > B, but says B.", "student lists the truth gives the lie gives"]),
        ("coalition", ["a and b act together.", "This is in expectation, over all the draws."]),
        ("one of several", ["b nothing A", "The rule gives several outcomes here, and this one fails."]),
        ("overbooked", ["The function sees numbers: a is 0, b is 1; A is 0, B is 1."]),
        ("schools differ", ["student lists the old gives the new gives", "a B > A B A"]),
        ("committees differ", ["most_approved gives {A, B}.", "proportional_approval gives {A, C}."]),
        ("unequal sides", ["One side is a, b and c, and the other is d and e."]),
        ("chances", ["a A > B > C 1/2 A + 1/6 B + 1/3 C 1/4 A + 1/2 B + 1/4 C"]),
        ("committee", ["voter approves", "The lie gives {A, B}."]),
        ("scores", ["a scores A 0, B 0, C 1, but says A 0, B 0, C 2."]),
        ("set", ["An optimist values a set by its best outcome."]),
        ("tied", ["a A = B = C A"]),
        ("floats", ["The truth gives, with these chances:", "0.998343 A"]),
        ("single-peaked", ["The reports are single-peaked rankings, on the line A, B and C."]),
        ("own problem", ["The truth gives [B, A].", "entry seniority floors", "0 a > b 1"]),
    ],
)  # fmt: skip
def test_each_market_is_told_in_its_own_words(examples, name, lines):
    assert [line for line in lines if line not in told(examples[name])] == []


def test_envy_is_told_with_values_that_show_it(examples):
    _, _, shares, worths, *_ = told(examples["envy"])
    values = {item: int(value) for item, value in re.findall(r"([ABC]) (\d+)", worths)}
    own, envied = (
        sum(Fraction(chance) * values[item] for chance, item in re.findall(r"(\S+) ([ABC])", share))
        for share in shares.split("envies")
    )
    assert own < envied and worths.endswith(f"is worth {envied}, and its own only {own}.")


@pytest.mark.parametrize("form", ["text", "latex", "html", "svg"])
def test_a_lie_for_fixed_draws_says_how_to_ask_about_expectation(examples, form):
    asks = {
        name
        for name in ("fixed draws", "approval draws", "matching", "coalition", "condorcet")
        if "about these draws alone" in auditor.show(examples[name], form).content
    }
    assert asks == {"fixed draws", "approval draws"}
    assert "notion expectation" in auditor.show(examples["fixed draws"], form).content


def test_a_proof_says_that_ties_are_equal_values(project):
    done = project.run("check", "serial_dictatorship", "-n", 2)
    assert "ties included, which means equal values" in done.stdout


def test_of_a_large_market_those_at_the_flaw_are_told(district):
    lines = told(district)
    assert "s289 H19 nothing" in lines and len(lines) < 25
    assert any(re.fullmatch(r"H19 .*s289 > s299 5 seats", line) for line in lines)
    assert any("only 6 of the 300 students and 1 of the 20 schools" in line for line in lines)


def test_whoever_a_sentence_names_is_in_the_table_however_full_the_school(district, project):
    document = json.loads(district.read_text())
    for student in document["agents"][:100]:
        document["reports"][student], document["result"]["outcome"][student] = ["H19"], "H19"
    document["capacities"]["H19"] += 100
    lines = told(project.write("full.json", json.dumps(document)))
    assert any(line.endswith("s289 > s299 105 seats") for line in lines)


def test_a_large_election_is_told_by_how_many_cast_each_ballot():
    ballots = [["A", "B", "C"]] * 9 + [["B", "A", "C"]] * 8 + [["C", "B", "A"]] * 7
    voters = {f"v{at}": ballot for at, ballot in enumerate(ballots)}
    report = auditor.inspect("plurality", voters, property="condorcet", jobs=1)
    assert told(report)[-4:] == ["voters ballot", "9 A > B > C", "8 B > A > C", "7 C > B > A"]


def test_values_can_be_read_whatever_the_names():
    names = Names(("a",), tuple(f"School {at}" for at in range(7)))
    assert values_text({0: 2, 1: 3}, names) == "School 0: 2, School 1: 3"
    values = dict.fromkeys(range(7), -1) | {4: 1}
    assert values_text(values, names) == "School 4: 1, and -1 for the rest"


def test_names_stay_text_in_sentences_too(examples, project):
    names = dict(zip("abcAB", [NAMES[at] for at in (1, 2, 3, 6, 10)], strict=True))
    document = renamed(json.loads(examples["stable"].read_text()), names)
    file = project.write("odd.json", json.dumps(document))
    page = Page(auditor.show(file, "html").content)
    assert not page.tags & {"script", "b"} and r"\input" not in auditor.show(file, "latex").content
    for shown in (page.text, auditor.show(file).content, " ".join(words(file))):
        assert all(printable(name).strip() in shown for name in names.values())


def test_a_new_property_is_shown_in_every_form_as_it_stands(monkeypatch):
    class Humble(Property):
        name, meaning = "humble", "Nobody gets its favourite"

        def failures(self, case):
            if (favourite := case.entries[0][0]) == case.partner(0):
                yield Finding(("It is too good.",), {}, edges=((0, favourite),), caption="the top")

    monkeypatch.setitem(CLAIMS, "humble", Humble)
    report = auditor.check("boston", 2, property="humble", jobs=1)
    for form in ("text", "latex", "html", "svg"):
        shown = auditor.show(report, form).content
        assert "boston is not humble" in shown and "It is too good." in shown
    assert "the top" in words(report) and "meets_humble" in auditor.show(report, "pytest").content
