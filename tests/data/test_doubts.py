"""A reading with a sign that no ordinary one has is a question, and its answer gets the file read."""

import random

import pytest

NAMED = "Ann: Tea > Soda > Milk; Bo: Soda > Milk > Tea; Cy: Tea > Milk > Soda"
ROWS = "Ann,Tea,Soda,Milk\nBo,Soda,Milk,Tea\nCy,Tea,Milk,Soda\n"
HEADED = f"Name,1st,2nd,3rd\n{ROWS}"
COUNTED = "voter 1: A > B; voter 2: A > B; voter 3: B > A; voter 4: A > B"


def joined(mark):
    return "Name,Order\n" + "".join(
        f"{who},{mark.join(order)}\n" for who, *order in (row.split(",") for row in ROWS.split())
    )


@pytest.mark.parametrize(
    ("content", "answer", "meant"),
    [
        *((joined(mark), "--items Milk,Soda,Tea", NAMED) for mark in [" ", "-", " - ", "/", "+", " → ", " then "]),
        ("Name,Order\nu,BCA\nv,ABC\nw,BA", "--items A,B,C", "u: B > C > A; v: A > B > C; w: B > A"),
        ("Name,Vote\nu,Li Wu\nv,Wu Li", "--items 'Li Wu,Wu Li'", "u: Li Wu; v: Wu Li"),
        ("Name,Tea,Soda,Milk\nAnn,Yum,So-so,Yuck\nBo,Yuck,Yum,So-so\nCy,Yum,Yuck,So-so", "--grades Yum,So-so,Yuck", NAMED),
        ("Name,Tea,Soda\nu,High,High\nv,Low,High\nw,,low", "--grades High,Low", "u: Tea = Soda; v: Soda > Tea; w: Soda"),
        ("Ballot,Tea,Soda\nu,B+,A\nv,A,F", "--grades A,B+,F", "u: Soda > Tea; v: Tea > Soda"),
        ("Name,Mon,Tue\nu,Yes,Maybe\nv,No,Yes", "--grades Yes,Maybe,No", "u: Mon > Tue; v: Tue > Mon"),
        ("Name,Rate [Tea],Rate [Soda]\nu,Meh,Love\nv,Love,Meh", "--grades Love,Meh", "u: Soda > Tea; v: Tea > Soda"),
        ("Taster,Tea,Soda\nu,Meh,Love\nv,Love,Meh", "--grades Love,Meh", "u: Soda > Tea; v: Tea > Soda"),
        ("Tea,Soda\nMeh,Love\nLove,Meh", "--grades Love,Meh", "1: Soda > Tea; 2: Tea > Soda"),
        (f"Helper,Morning,Noon,Night\n{ROWS}", "--as rankings", NAMED),
        ("Name,p,q,r\nu,A,B,x1\nv,B,A,x2", "--columns 2-3 --as rankings", "u: A > B; v: B > A"),
        ("Name,Top Gun,Alien\nu,Great,Bad\nv,Bad,Great", "--grades Great,Bad", "u: Top Gun > Alien; v: Alien > Top Gun"),
        ("Name,Order\nu,1. ab 2. cd\nv,1. cd 2. ab", "--items ab,cd", "u: ab > cd; v: cd > ab"),
        ("u: A > B # by post\nv: B > A", "--items 'A,B,B # by post'", "u: A > B # by post; v: B > A"),
        ("Name,Worst,Best\nu,A,B\nv,B,A", "--columns 3-2", "u: B > A; v: A > B"),
        ("Ash,Elm,Oak\n1,2,3\n2,1,-\n1,1,2", "--as ranks", "1: Ash > Elm > Oak; 2: Elm > Ash; 3: Ash = Elm > Oak"),
        ("2,,1\n1,2,3\n,1,2\n1,1,2", "--as ranks", "1: 3 > 1; 2: 1 > 2 > 3; 3: 2 > 3; 4: 1 = 2 > 3"),
        ("Name,Mon 1,Mon 2,Tue 1,Tue 2\nu,x,x,,\nv,,x,x,\nw,x,,,", "--as approvals", "u: Mon 1 = Mon 2; v: Mon 2 = Tue 1; w: Mon 1"),
        (HEADED + "Final ranking,Tea,Soda,Milk", "--skip 5", NAMED),
        (HEADED + "\nTea,2,0,1\nSoda,1,1,1\nMilk,0,2,1", "--skip 6-8", NAMED),
        ("Points\nName,Tea,Soda,Milk\nAnn,9,5,1\nBo,2,8,4\nCy,7,0,3\nTotal,18,13,8\nPos,1,2,3", "--skip 6-7", NAMED),
        ("Points\nName,Tea,Soda,Milk\nAnn,9,5,1\nBo,2,8,4\nCy,7,0,3\nMittel,6,4.33,2.67", "--skip 6", NAMED),
        ("u,2,3,1\nv,1,3,2", "--as ranks", "u: 3 > 1 > 2; v: 1 > 3 > 2"),
        ("2,,1\n1,2,3\n,1,2\n3,1,2", "--as ranks", "1: 3 > 1; 2: 1 > 2 > 3; 3: 2 > 3; 4: 2 > 3 > 1"),
        ("1,1,2\n2,1,2\n3,2,1\n1,2,2", "--as ranks", "1: 1 = 2 > 3; 2: 2 > 1 = 3; 3: 3 > 2 > 1; 4: 1 > 2 = 3"),
        ("u,0,1,1\nv,1,0,0", "--as approvals", "u: 2 = 3; v: 1"),
        ("u,0.5,0.25,0.1\nv,0.1,0.5,0.75", "--as weights", "u: 1 > 2 > 3; v: 3 > 2 > 1"),
        ("Name,Top,Next\nu,101,205\nv,310,101", "--as rankings", "u: 101 > 205; v: 310 > 101"),
        ("2,A,B\n1,B,A\n1,A,B", "--counts 1", COUNTED),
        ("7,A,B\n3,B,A\n12,A,B", "--names 1", "7: A > B; 3: B > A; 12: A > B"),
        ("A,B,2\nB,A,1\nA,B,1", "--counts 3", COUNTED),
        ("r1,r2,w\nA,B,2\nB,A,1\nA,C,1", "--counts 3", COUNTED.replace("4: A > B", "4: A > C")),
        ("Ballot,1st,2nd\nu,A,A\nv,B,B\nw,A,B", "--drop-repeats", "u: A; v: B; w: A > B"),
        ('{"u": ["A", "B", "A"], "v": ["B"]}', "--drop-repeats", "u: A > B; v: B"),
        ("Name,1st,2nd\nu,A,<<leer>>\nv,B,A", "--items '<<leer>>,A,B'", "u: A > <<leer>>; v: B > A"),
        (ROWS.replace("Milk\n", "Milk,Vegan\n"), "--columns 2-4", NAMED),
        (ROWS.strip() + ",sent by post", "--columns 2-4", NAMED),
        (HEADED + "Champion,Milk,,", "--skip 5", NAMED),
        (HEADED + "Best,Tea", "--skip 5", NAMED),
        (HEADED + "Gold,Soda\nSilver,Tea\nBronze,Milk", "--skip 5-7", NAMED),
        (HEADED + "Result,Tea,Soda,Milk", "--skip 5", NAMED),
        (HEADED + "Di,Tea", "--skip none", NAMED + "; Di: Tea"),
        (HEADED.replace("Ann", "Winner,Tea\nAnn"), "--skip 2", NAMED),
        ("Points\nName,Tea,Soda,Milk\nAnn,9,5,1\nBo,2,8,4\nCy,7,0,3\nSumme,18,13,8", "--skip 6", NAMED),
        ("3\n2,1,3\n1,2,3\n3,2,1", "--skip 1", "1: 2 > 1 > 3; 2: 1 > 2 > 3; 3: 3 > 2 > 1"),
    ],
)  # fmt: skip
def test_the_answer_gets_it_read(answered, content, answer, meant):
    assert answered(content, "voting", answer) == meant


@pytest.mark.parametrize(
    ("content", "meant"),
    [
        ("Name,1st,2nd\nu,0,1\nv,1,0\nw,1,", "u: 0 > 1; v: 1 > 0; w: 1"),
        ("u,0,1\nv,1,0\nw,1,0", "u: 0 > 1; v: 1 > 0; w: 1 > 0"),
        ("0,2,1\n1,2,0\n2,0,1", "1: 0 > 2 > 1; 2: 1 > 2 > 0; 3: 2 > 0 > 1"),
        ("7592,A,B\n6069,A,B\n5268,B,A", "7592: A > B; 6069: A > B; 5268: B > A"),
        ("1st,2nd,Votes\nA,B,2\nB,A,1\nA,B,1", COUNTED),
        (joined(" -> "), NAMED),
        ("Name,Ranking\nu,\"['A', 'B']\"\nv,\"['B', 'A']\"\nw,['B']", "u: A > B; v: B > A; w: B"),
        ("Name,1st,2nd\nu,A,-1\nv,B,A", "u: A; v: B > A"),
        ("Name,1st,2nd\nu,Art,Art and Design\nv,Gym,Art", "u: Art > Art and Design; v: Gym > Art"),
        ("Name,May 1,May 2,June 1,June 2\nu,No,Yes,Yes,No\nv,Yes,No,No,No", "u: May 2 = June 1; v: May 1"),
        ("ID,A(1),Write-in(1),Write-in(1),A(2),Write-in(2),Write-in(2)\n7,1,0,0,0,0,1\n8,0,1,0,0,0,0", "7: A > Write-in; 8: Write-in"),
        ("General,5.10\n,,Mayor,Mayor,Mayor,Mayor\n,,A(1),B(1),A(2),B(2)\nCvrNumber,BallotType,DEM,REP,DEM,REP\n1,T1,1,0,0,1\n2,T1,0,1,0,0", "1: A > B; 2: B"),
        ("Rank,Oak,Elm\nu,1,2\nv,2,1\nAverage,#DIV/0!,#DIV/0!", "u: Oak > Elm; v: Elm > Oak"),
        ("Name,Mon 9:00,Mon 9:30,Tue 9:00,Tue 9:30\nu,x,,,x\nv,x,,,", "u: Mon 9:00 = Tue 9:30; v: Mon 9:00"),
        ("Name,May 1st,May 2nd,June 1st,June 2nd\nu,x,x,,\nv,,x,,x", "u: May 1st = May 2nd; v: May 2nd = June 2nd"),
        ("2 > 3 > 1\n3 > 1 > 2", "1: 2 > 3 > 1; 2: 3 > 1 > 2"),
        ("Name,1st,2nd\nu,6.006,18.06\nv,18.06,8.01", "u: 6.006 > 18.06; v: 18.06 > 8.01"),
        (HEADED + "Di,Cola,,", NAMED + "; Di: Cola"),
        (HEADED + "Di,Tea,Soda,Cola", NAMED + "; Di: Tea > Soda > Cola"),
        (HEADED + "Di,Milk,,", NAMED + "; Di: Milk"),
        (ROWS + "Di,Tea,Soda,Milk,Cola", NAMED + "; Di: Tea > Soda > Milk > Cola"),
        ("Name,Vote\nu,North Hall\nv,South Hall\nw,North Wing\nz,South Wing", "u: North Hall; v: South Hall; w: North Wing; z: South Wing"),
        ("Name,Vote\nu,CDU\nv,CSU\nw,SPD", "u: CDU; v: CSU; w: SPD"),
        ("Name,1st,2nd\nu,A,[Write-in]\nv,B,A", "u: A > [Write-in]; v: B > A"),
        ("Voter,Candidate,Score\nAl,Bo,7\nAl,Cy,9\nBo,Al,8\nBo,Cy,6", "Al: Cy > Bo; Bo: Al > Cy"),
        ("Name,Mon 1,Mon 2,Tue 1,Tue 2\nu,x,x,,\nv,,x,,x", "u: Mon 1 = Mon 2; v: Mon 2 = Tue 2"),
    ],
)  # fmt: skip
def test_what_is_ordinary_raises_no_question(said, content, meant):
    assert said(content) == meant


@pytest.mark.parametrize("seed", range(60))
def test_nor_do_random_ballots_under_rank_headings(said, seed):
    rng = random.Random(seed)
    options = rng.choice(["0 1", "1 2 3 4", "Ash Elm Oak", "A B C D E"]).split()
    orders = [rng.sample(options, rng.randint(1, len(options))) for _ in range(rng.randint(2, 12))]
    orders[-1] = options[::-1]
    header = ",".join(["Name", *(f"Rank {n}" for n in range(1, len(options) + 1))])
    rows = [",".join([f"v{n}", *order]) for n, order in enumerate(orders)]
    meant = "; ".join(f"v{n}: {' > '.join(order)}" for n, order in enumerate(orders))
    assert said("\n".join([header, *rows])) == meant


@pytest.mark.parametrize(
    "heading",
    [
        "{name}({rank})",
        "{name} {rank}",
        "{name}_{rank}",
        "{name}{rank}",
        "Rank {rank} - {name}",
        "{name} [Rank {rank}]",
        "{ordinal} choice: {name}",
        "{name} {ordinal} choice",
        "Mayor 2031 | {rank} | {name}",
        "Choice_{column}_1:Ward 4:{rank}:Vote For 1:{name}:Independent",
        "Choice_{number}_1:Ward 4:{rank}:Number of Winners 3:{name}:P{number}",
    ],
)
@pytest.mark.parametrize("marks", [("1", "0"), ("X", "")])
def test_ovals_with_the_rank_anywhere(said, heading, marks):
    names, orders = ["Tea", "Soda", "Milk"], [row.split(",") for row in ROWS.split()]
    ovals = [(rank, name) for rank in (1, 2, 3) for name in names]
    fields = (
        {
            "rank": r,
            "name": n,
            "ordinal": f"{r}{['st', 'nd', 'rd'][r - 1]}",
            "number": names.index(n),
        }
        for r, n in ovals
    )
    header = [heading.format(column=at, **each) for at, each in enumerate(fields, 1)]
    rows = [[row[0], *(marks[row[rank] != name] for rank, name in ovals)] for row in orders]
    assert said("\n".join(map(",".join, [["BallotID", *header], *rows]))) == NAMED


def test_ovals_of_two_contests(answered):
    ovals = [f"{race}:{rank}:{name}" for race, names in (("Chair", "AB"), ("Clerk", "CD")) for rank in "12" for name in names]  # fmt: skip
    content = f"ID,{','.join(ovals)}\n7,1,0,0,1,0,1,1,0\n8,0,1,0,0,1,0,0,0"
    assert answered(content, "voting", "--columns 2-5") == "7: A > B; 8: B"


@pytest.mark.parametrize(
    "filler", ["$UNDERVOTE", "**skipped**", "<<blank>>", "_no_choice_", "{NONE}", "#UNDER_VOTE"]
)
def test_a_filler_may_have_marks_around_it(said, filler):
    content = f"Ballot,1st,2nd\nu,{filler},A\nv,B,{filler}\nw,[OVER_VOTE],A"
    assert said(content) == "u: A; v: B; w:"


@pytest.mark.parametrize(
    "content",
    [
        "Weight,1st,2nd\n2.5,A,B\n0.25,B,A\n1,A,B",
        "2.5,A,B\n0.25,B,A\n1,A,B",
        "A,B,2.5\nB,A,0.25\nA,B,1",
        "A,B,C,2.5\nB,A,C,0.25\nA,C,B,1",
        "Name,1st,2nd,Gewicht\nu,A,B,2.5\nv,B,A,0.25\nw,A,B,1",
        "1st,2nd,Votes\nA,B,2.5\nB,A,0.25",
        "2.5: A > B\n0.25: B > A",
        '2 1\n2.5 1 2 0\n0.25 2 0\n0\n"A"\n"B"\n"T"',
        "=A:[Ash]\n2.5:A>B\n0.25:B",
        "#/Weight Allowed: true\nA > B ^0.25",
    ],
)
def test_weights_that_are_not_whole_are_one_refusal(refusal, content):
    message = refusal(content, "voting", reports=None)
    assert "not a whole number" in message and "weights by 4" in message
    assert message.count("\n") < 2


@pytest.mark.parametrize(
    "content",
    [
        HEADED.replace("Bo,Soda", "Bo,#VALUE!"),
        HEADED.replace("Bo,Soda", "Bo,#NULL!"),
        "Name,Tea,#REF!\nu,1st,2nd\nv,2nd,1st",
    ],
)
def test_an_error_value_is_no_option(refusal, content):
    assert "a spreadsheet's error value" in refusal(content, "voting", reports=None)


def test_grades_are_scores_for_a_rule_that_takes_those(read):
    graded = read(
        "Name,A,B\nu,Meh,Yum\nv,Bad,Meh", "voting", reports="scores", grades="Yum,Meh,Bad"
    )
    assert graded.profile == read("Name,A,B\nu,1,2\nv,0,1", "voting", reports="scores").profile


def test_grades_that_fit_nothing_are_refused(refusal):
    assert "no column holds the --grades" in refusal(HEADED, "voting", grades="Hot,Cold")
    assert "--grades is for tables" in refusal('{"u": ["A"]}', "voting", grades="Hot,Cold")


@pytest.mark.parametrize("size", ["3", "3 3"])
def test_a_matrix_may_stand_under_its_size(said, size):
    assert said(f"{size}\n0 3 2\n3 0 7\n2 7 0", "matching") == "1: 2 > 3; 2: 3 > 1; 3: 2 > 1"


def test_a_short_first_row_is_no_size(said):
    assert said("2,1\n1,2,3\n3,1,2", "matching") == "2: 1; 1: 2 > 3; 3: 1 > 2"
