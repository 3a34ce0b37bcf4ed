"""School-choice data in its four forms, and the lottery that breaks ties in priority."""

import json
from collections import Counter

import pytest
from openpyxl import Workbook

from auditor import UsageError
from auditor.data.reading import read_instance
from auditor.data.schools.joining import lottery
from auditor.data.understood import understood
from auditor.model.problems import PROBLEMS

STUDENTS = "Student,1st,2nd\nAnn,Oak,Elm\nBo,Elm,\nCy,Oak,Elm\nDi,Elm,Oak"
PRIORITIES = "School,1st,2nd,3rd\nOak,Cy,Ann=Di\nElm,Bo,Di,Ann"
CAPACITIES = "School,Seats\nOak,1\nElm,2\nYew,0"
MEANT = {
    "reports": {"Ann": ["Oak", "Elm"], "Bo": ["Elm"], "Cy": ["Oak", "Elm"], "Di": ["Elm", "Oak"]},
    "priorities": {"Oak": ["Cy", ["Ann", "Di"]], "Elm": ["Bo", "Di", "Ann"], "Yew": []},
    "capacities": {"Oak": 1, "Elm": 2, "Yew": 0},
}


def read(data, **options):
    return read_instance(data, PROBLEMS["school-choice"], **{"reports": "short", **options})


def assert_meant(dataset):
    document = understood(dataset).to_json()
    assert {key: document[key] for key in MEANT} == MEANT


@pytest.fixture
def files(project):
    def files(students=STUDENTS, priorities=PRIORITIES, capacities=CAPACITIES, **options):
        apart = {"priorities": priorities, "capacities": capacities}
        apart = {part: project.write(f"{part}.csv", text) for part, text in apart.items()}
        return read(project.write("students.csv", students), **apart, **options)

    return files


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"students": "Ann,Oak,Elm\nBo,Elm\nCy,oak,Elm\nDi,Elm,Oak"},
        {"students": "Name,Rank [Elm],Rank [Oak]\nAnn,2,1\nBo,1,\nCy,2,1\nDi,1,2"},
        {"students": "Name,ID,1st,2nd\nA Li,Ann,Oak,Elm\nB Wu,Bo,Elm\nC Oh,Cy,Oak,Elm\nD Ng,Di,Elm,Oak"},
        {"students": "School,Student,Rank\nOak,Ann,1\nElm,Ann,2\nElm,Bo,1\nOak,Cy,1\nElm,Cy,2\nElm,Di,1\nOak,Di,2"},
        {"priorities": "Elm: Bo > Di > Ann\nOak: Cy > Ann = Di\nYew:"},
        {"priorities": "Oak,Cy,Di;Ann\nElm,Bo,Di,Ann"},
        {"priorities": "School,Student,Priority\nOak,Cy,1\nOak,Ann,2\nOak,Di,2\nElm,Bo,1\nElm,Di,2\nElm,Ann,5"},
        {"priorities": "student,school,priority class\nCy,Oak,0\nAnn,Oak,1\nDi,Oak,1\nBo,Elm,0\nDi,Elm,1\nAnn,Elm,2"},
        {"priorities": "Student,School,Priority points\nCy,Oak,9\nAnn,Oak,2.5\nDi,Oak,2.5\nBo,Elm,80\nDi,Elm,7\nAnn,Elm,0"},
        {"priorities": "School,Ann,Bo,Cy,Di\nOak,2,,1,2\nElm,3,1,,2"},
        {"priorities": "Student,Elm,Oak\nAnn,3,2\nBo,1,\nCy,,1\nDi,2,2"},
        {"priorities": "Test scores\nStudent,Elm,Oak\nAnn,30,55\nBo,91,\nCy,,70\nDi,62,55"},
        {"priorities": "Oak,Elm\nCy,Bo\nAnn=Di,Di\n,Ann"},
        {"priorities": "School,Capacity,Priority 1,Priority 2,Priority 3\nOak,1,Cy,Ann=Di\nElm,2,Bo,Di,Ann"},
        {"priorities": 'School,Sibling,Walk zone,Other\nOak,Cy,"Ann, Di",\nElm,Bo,Di,Ann'},
        {"priorities": "School,Student,Priority,Lottery\nOak,Cy,1,8\nOak,Ann,2,5\nOak,Di,2,3\nElm,Bo,1,1\nElm,Di,2,3\nElm,Ann,3,5"},
        {"students": "Student,Schools\nAnn,Oak;Elm\nBo,Elm\nCy,Oak;Elm\nDi,Elm;Oak"},
        {"capacities": "num_seats,school\n1,Oak\n2,Elm\n0,Yew"},
        {"capacities": "Oak,1\nElm,2\nYew,0"},
        {"capacities": "Oak,Elm,Yew\n1,2,0"},
        {"capacities": "Code,School name,Founded,Capacity\n7,Oak,1950,1\n8,Elm,1961,2\n9,Yew,2001,0\nTotal,,,3"},
    ],
)  # fmt: skip
def test_three_files(files, parts):
    assert_meant(files(**parts))


@pytest.mark.parametrize(
    "names",
    [
        "students.csv priorities.csv capacities.csv",
        "student_preferences.csv school_preferences.csv school_seats.csv",
        "applications.csv priorities.csv schools.csv",
        "pupils.txt schools.csv sizes.csv",
    ],
)
def test_a_folder(project, names):
    for name, text in zip(names.split(), (STUDENTS, PRIORITIES, CAPACITIES), strict=True):
        project.write(name, text)
    project.write("README.txt", "The spring round.")
    dataset = read(project.folder)
    assert_meant(dataset)
    assert "set aside README.txt" in dataset.notes


def test_a_folder_whose_schools_come_with_their_seats(project):
    project.write("students.csv", STUDENTS)
    project.write(
        "schools.csv", "School,Seats,1st,2nd,3rd\nOak,1,Cy,Ann=Di\nElm,2,Bo,Di,Ann\nYew,0"
    )
    assert_meant(read(project.folder))


@pytest.mark.parametrize("titles", ["Students Schools Capacities", "Sheet1 Sheet2 Sheet3"])
def test_a_workbook(project, titles):
    book = Workbook()
    for title, text in zip(titles.split(), (STUDENTS, PRIORITIES, CAPACITIES), strict=True):
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save("round.xlsx")
    assert_meant(read("round.xlsx"))


@pytest.mark.parametrize(
    "document",
    [
        {"students": MEANT["reports"], "priorities": MEANT["priorities"], "capacities": MEANT["capacities"]},
        {
            "students": [{"name": who, "prefs": listed} for who, listed in MEANT["reports"].items()],
            "schools": [{"name": s, "capacity": n, "priorities": MEANT["priorities"][s]} for s, n in MEANT["capacities"].items()],
        },
        {"students": ["Ann"], "prefs": MEANT["reports"], "schools": MEANT["priorities"], "seats": MEANT["capacities"]},
        {
            "students": MEANT["reports"],
            "schools": {s: {"capacity": n, "priorities": MEANT["priorities"][s]} for s, n in MEANT["capacities"].items()},
        },
    ],
)  # fmt: skip
def test_one_json_file(project, document):
    assert_meant(read(project.write("round.json", json.dumps(document))))


def test_what_read_prints_can_be_read_again(files):
    assert_meant(read(understood(files()).to_json()))


def test_lists_in_memory_go_by_number():
    dataset = read([[1, 0], [1], []], priorities=[[2, 0, 1], [0, 1, 2]], capacities=[1, 2])
    assert dataset.profile == ((1, 0), (1,), (), (2, 0, 1), (0, 1, 2), (1,), (2,))
    assert dataset.lottery is None


def test_numbers_may_name_students_and_schools(files):
    dataset = files("7,20,10\n3,10\n5,10,20", "10,5,3,7\n20,7,5,3", "10,1\n20,2")
    assert dataset.profile == ((1, 0), (0,), (0, 1), (2, 1, 0), (0, 2, 1), (1,), (2,))


def test_students_in_the_cell_of_one_place_tie(files):
    dataset = files(priorities="School,Priority 1\nOak,Cy;Bo\nElm,Ann;Bo")
    assert dataset.priorities == (((1, 2),), ((0, 1),), ())


def test_the_lottery_keeps_the_classes_and_puts_those_left_out_last(files):
    seen = set()
    for seed in range(8):
        dataset = files(seed=seed)
        oak, elm, yew = dataset.profile[4:7]
        assert (oak[0], oak[3], elm, dataset.lottery) == (2, 1, (1, 3, 0, 2), seed)
        # Yew has no priorities, so its order is the lottery itself, which Oak must follow.
        assert (oak.index(0) < oak.index(3)) == (yew.index(0) < yew.index(3))
        assert dataset.profile == files(seed=seed).profile
        seen.add(oak)
    assert len(seen) == 2


def test_the_lottery_is_even():
    orders = Counter(lottery([()], 3, seed)[0][0] for seed in range(1200))
    assert len(orders) == 6 and min(orders.values()) > 160


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"students": STUDENTS.replace("Bo,Elm", "Bo,Elms")}, "students.csv: row 3: Bo ranks 'Elms', an unknown school (did you mean 'Elm'?)"),
        ({"priorities": PRIORITIES + ",Eve"}, "priorities.csv: row 3: Elm ranks 'Eve', an unknown"),
        ({"priorities": PRIORITIES + "\nAsh,Bo"}, "priorities.csv: row 4: it has 'Ash', an unknown school"),
        ({"priorities": "Student,Oak,Elm\nAnn,55,1\nBo,70,2"}, "head them 'rank' or 'score'"),
        ({"priorities": "Student,Oak,Elm\nAnn,0,1\nBo,1,0"}, "head them 'rank' or 'score'"),
        ({"priorities": "School,Student,Priority\nOak,Cy,100\nOak,Ann,20"}, "head them 'rank' or 'score'"),
        ({"params": {"capacities": (1, 1, 1)}}, "with --capacities, and not with --param"),
        ({"capacities": CAPACITIES + "\nAsh,many"}, "capacities.csv: row 5: the capacity of Ash is not a whole"),
        ({"capacities": CAPACITIES + "\nOak,3"}, "row 5: the name Oak is repeated"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_with_its_file(files, parts, message):
    with pytest.raises(UsageError) as caught:
        files(**parts)
    assert message in str(caught.value)


def test_the_students_alone_can_be_read_but_not_placed(project):
    path = project.write("students.csv", STUDENTS)
    assert understood(read(path, reports=None)).reports == MEANT["reports"]
    with pytest.raises(UsageError, match="also needs --priorities FILE and --capacities FILE"):
        read(path)
    with pytest.raises(UsageError, match="--capacities is for school-choice, and not for voting"):
        read_instance(path, PROBLEMS["voting"], capacities=[1])
