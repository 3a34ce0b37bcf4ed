"""Tables as forms, election offices and people make them. Each is read rightly, or asked about."""

import pytest

NAMED = "Ann: Tea > Soda > Milk; Bo: Soda > Milk > Tea; Cy: Milk > Tea > Soda"
NUMBERED = "1: Tea > Soda > Milk; 2: Soda > Milk > Tea; 3: Milk > Tea > Soda"
SHORT = "Ann: Tea > Soda; Bo: Soda; Cy: Milk > Tea"
COUNTED = "voter 1: Tea > Soda; voter 2: Tea > Soda; voter 3: Tea > Soda; voter 4: Soda > Tea"
TIED = "Ann: Tea > Soda = Milk; Bo: Soda > Milk > Tea; Cy: Tea = Milk > Soda"
APPROVED = "Ann: Tea = Soda; Bo: Soda; Cy: Tea = Milk"
CLASS = "Ann: Bo > Cy; Bo: Cy > Ann; Cy: Ann > Bo"


def table(header, row="{who},{list}", mark=","):
    """The three standard rows. A row may use its name, number, list, or ranks of the three drinks."""
    lists = {"Ann": "Tea Soda Milk", "Bo": "Soda Milk Tea", "Cy": "Milk Tea Soda"}
    lines = [header] * bool(header)
    for n, (who, order) in enumerate(lists.items(), 1):
        ranks = [order.split().index(drink) + 1 for drink in lists["Ann"].split()]
        words = [["First", "Second", "Third"][rank - 1] + " choice" for rank in ranks]
        fields = {
            "list": mark.join(order.split()),
            "back": mark.join(order.split()[::-1]),
            "ranks": ",".join(map(str, ranks)),
            "points": ",".join(str(4 - rank) for rank in ranks),
            "words": ",".join(words),
            "ordinals": ",".join(["1st", "2nd", "3rd"][rank - 1] for rank in ranks),
            "labelled": ",".join(["1 (best)", "2", "3 (worst)"][rank - 1] for rank in ranks),
            "when": f"2030/01/0{n} 9:1{n}:00 AM GMT+1",
            "mail": f"{who.lower()}@example.org",
        }
        lines.append(row.format(who=who, n=n, **fields))
    return "\n".join(lines)


def grid(question):
    return ",".join(f'"{question.format(drink)}"' for drink in ("Tea", "Soda", "Milk"))


QUALTRICS = (
    "StartDate,Status,IPAddress,Progress,Duration (in seconds),Finished,ResponseId,"
    "RecipientLastName,RecipientFirstName,LocationLatitude,UserLanguage,Q1,Q2_1,Q2_2,Q2_3,Q3\n"
    "Start Date,Response Type,IP Address,Progress,Duration (in seconds),Finished,Response ID,"
    "Recipient Last Name,Recipient First Name,Location Latitude,User Language,What is your name?,"
    f"{grid('Drag these into order - {}')},How old are you?\n" + '"{{""ImportId"":""x""}}",' * 16
).format()
IN_QUALTRICS = "{when},0,10.0.0.{n},100,4{n},1,R_{n}x,,,51.{n},EN,{who},{ranks},3{n}"
MICROSOFT = "ID,Start time,Completion time,Email,Name,Last modified time,Drinks"

FULL = [
    table("Timestamp,Email Address,Name,1st,2nd,3rd,Comments", "{when},{mail},{who},{list},no {n}"),
    table(
        "Timestamp,Name,Your first choice?,Second choice (optional),Third pick",
        "{when},{who},{list}",
    ),
    table("Name,Class,Choice 1,Choice 2,Choice 3,Why your first choice?", "{who},7b,{list},as {n}"),
    table("Name,Drinks [1st choice],Drinks [2nd choice],Drinks [3rd choice]"),
    table("Name,I agree,Q [1st],Q [2nd],Q [3rd],seen", "{who},Yes,{list},y"),
    table("id,name,first,second,third", "{n}0,{who},{list}"),
    table("first,second,third,name", "{list},{who}"),
    table("name,third,second,first", "{who},{back}"),
    table("name,Option 3,Option 2,Option 1", "{who},{back}"),
    table("name,class,1,2,3", "{who},7{n}b,{list}"),
    table("Name,Klasse,Wunsch 1,Wunsch 2,Wunsch 3", "{who},7b,{list}"),
    table("Schüler,Erstwunsch,Zweitwunsch,Drittwunsch"),
    table("Élève,1er choix,2e choix,3e choix"),
    table("Guest,Favourite,Backup,Last resort"),
    table("Taster,Drink A,Drink B,Drink C"),
    table("Name,Now drinks,1st,2nd,3rd", "{who},Tea,{list}"),
    table("Name,Preferred pronouns,1st,2nd,3rd,Preferred name", "{who},they,{list},x{n}"),
    table("Name,Choices"),
    table("Chef,Best dish,Next dish,Last dish"),
    table("Drinks"),
    table("Name,1st,2nd,3rd,Would not drink", "{who},{list},Cola"),
    table("| Name | 1st | 2nd | 3rd |\n|---|---|---|---|", "| {who} | {list} |", " | "),
    'Name,Top 3\nAnn,"1. Tea, 2. Soda, 3. Milk"\nBo,"1. Soda, 2. Milk, 3. Tea"\nCy,"1. Milk, 2. Tea, 3. Soda"',
    table(f"Name,{grid('Rank: {}')}", "{who},{ranks}"),
    table(f"Name,{grid('{} rank')}", "{who},{ranks}"),
    table(f"Name,{grid('Rank them (1st choice = 1) - {}')}", "{who},{ranks}"),
    table(f"Name,{grid('Score them (1 = my favourite) [{}]')}", "{who},{ranks}"),
    table(f"Name,{grid('Rank them, giving 3 to the one you like most [{}]')}", "{who},{points}"),
    f"Name,{grid('What shall we order? [{}]')}\nAnn,9,5,4\nBo,0,8,7\nCy,6,5,7",
    table("Name,Tea,Soda,Milk", "{who},{words}").replace("First", "Top").replace("Third", "Last"),
    "```csv\n# Source: the club\n" + table("Name,1st,2nd,3rd") + "\n```",
    table(QUALTRICS.replace("order - Tea", "order \u2013 Tea"), IN_QUALTRICS),
    table("1st,2nd,3rd"),
    table("Drinks poll\nTaken in May\n\nName,1st,2nd,3rd") + "\n\nExported on 3 May 2030",
    table("Name,1st,2nd,3rd") + "\nTotal,3,3,3",
    table("Name,1st,2nd,3rd").replace("Bo,", "Name,1st,2nd,3rd\nBo,"),
    table("", "{who}: {list}", " > "),
    table("# drinks", "{who}: {list}", ", "),
    table("", "{who} {list}", " > "),
    table(MICROSOFT, "{n},1/5/30 9:0{n}:00,1/5/30 9:1{n}:00,{mail},{who},,{list};", ";"),
    table(
        f"{MICROSOFT},Your name,Anything else?",
        "{n},{when},{when},anonymous,,,{list};,{who},hi {n}",
        ";",
    ),
    table("Timestamp,Name,Ranking", '{when},{who},"{list}"', ", "),
    table(f"Timestamp,Name,{grid('Rank the drinks [{}]')}", "{when},{who},{ranks}"),
    table(
        f"Timestamp,Name,Age,{grid('Rank your top 3 [{}]')},Rate us", "{when},{who},2{n},{ranks},5"
    ),
    table(f"Name,{grid('Drinks (1 = favourite, 3 = least) [{}]')}", "{who},{ranks}"),
    table(f"Name,{grid('Rank the drinks (3 = best) [{}]')}", "{who},{points}"),
    table(f"Name,{grid('Rate each drink [{}]')}", "{who},{points}"),
    table(f"Name,{grid('Score (1 = worst) [{}]')}", "{who},{points}"),
    table(f"Name,{grid('Drinks [{}]')}", "{who},{words}"),
    table(f"Name,{grid('Drinks [{}]')}", "{who},{labelled}"),
    table("Name,Tea,Soda,Milk,Notes", "{who},{ordinals},none"),
    table("Rank each drink\nName,Tea,Soda,Milk", "{who},{ranks}"),
    table("Points given\nName,ID,Tea,Soda,Milk,Total", "{who},10{n},{points},6")
    + "\nSum,,6,6,6,18",
    table(QUALTRICS, IN_QUALTRICS),
    table(
        "Respondent ID,Start Date,Your name,Rank the drinks,,\n,,Open-Ended Response,Tea,Soda,Milk",
        "1140{n},{when},{who},{ranks}",
    ),
    "Rank,Ann,Bo,Cy\n1,Tea,Soda,Milk\n2,Soda,Milk,Tea\n3,Milk,Tea,Soda",
    ",Ann,Bo,Cy\n1st,Tea,Soda,Milk\n2nd,Soda,Milk,Tea\n3rd,Milk,Tea,Soda",
    "Candidate,Ann,Bo,Cy\nTea,1st,3rd,2nd\nSoda,2nd,1st,3rd\nMilk,3rd,2nd,1st",
]


@pytest.mark.parametrize("content", FULL)
def test_the_same_rankings_in_many_forms(said, content):
    assert said(content) == NAMED


@pytest.mark.parametrize(
    ("content", "meant"),
    [
        *((table(header, row, mark), NUMBERED) for header, row, mark in [
            ("", "{list}", ","),
            ("", "{list}", " > "),
            ("Ranking", "{list}", ">"),
            ("Rank 1,Rank 2,Rank 3", "{list}", ","),
            ("Timestamp,1st,2nd,3rd", "{when},{list}", ","),
            ("Precinct,Mayor 1st Choice,Mayor 2nd Choice,Mayor 3rd Choice", "P-1,{list}", ","),
            ("Cast Vote Record,Precinct,Ballot Style,Mayor Choice 1 of 3,Mayor Choice 2 of 3,Mayor Choice 3 of 3", "{n},Elm,4,{list}", ","),
            ("ballot_id,rank1,rank2,rank3", "{n},{list}", ","),
            (MICROSOFT, "{n},{when},{when},anonymous,,,{list};", ";"),
            (f"Timestamp,{grid('Rank them [{}]')}", "{when},{ranks}", ","),
            ("Tea,Soda,Milk", "{words}", ","),
        ]),
        ("Name,1st,2nd\nAnn,Tea,Soda\nBo,Soda,N/A\nCy,Milk,Tea", SHORT),
        ("Name,1st,2nd,3rd\nAnn,Tea,Soda,none\nBo,-,Soda,No preference\nCy,Milk,(blank),Tea", SHORT),
        ("Ann,Tea,Soda\nBo,Soda\nCy,Milk,Tea", SHORT),
        ("Name,Ranking\nAnn,Tea;Soda\nBo,Soda\nCy,Milk;Tea", SHORT),
        (f"Name,{grid('Rank two [{}]')}\nAnn,1,2,\nBo,N/A,1,\nCy,2,,1", SHORT),
        ("Name,Rank,Drink\nAnn,2,Soda\nAnn,1,Tea\nBo,1,Soda\nCy,1,Milk\nCy,2,Tea", SHORT),
        ("Drink,Name,Preference\nTea,Ann,1\nSoda,Ann,2\nSoda,Bo,1\nTea,Cy,2\nMilk,Cy,1", SHORT),
        ("Ann,Tea,1st\nAnn,Soda,2nd\nBo,Soda,1st\nCy,Milk,1st\nCy,Tea,2nd", SHORT),
        (
            "Ballot ID,Precinct,Contest,Rank,Candidate\nAnn,4,Drink,1,Tea\nAnn,4,Drink,2,Soda\n"
            "Bo,4,Drink,1,undervote\nBo,4,Drink,2,Soda\nCy,5,Drink,1,Milk\nCy,5,Drink,2,Tea",
            SHORT,
        ),
        ("ballot_id,rank,choice\n7,1,Tea\n7,2,Soda\n9,1,Soda\n9,2,Soda", "7: Tea > Soda; 9: Soda"),
        (
            "Ballot,1st,2nd,3rd\nAnn,Tea,Tea,Soda\nBo,Soda,overvote,Tea\nCy,skipped,Milk,Tea",
            SHORT,
        ),
        ("Ballot,1st,2nd\na,Tea,Soda\nb,undervote,undervote\nc,Soda,", "a: Tea > Soda; b:; c: Soda"),
        ("Name,Vote\nAnn,Tea\nBo,Soda\nCy,Tea", "Ann: Tea; Bo: Soda; Cy: Tea"),
        ("Name,Vote\nAnn,Yes\nBo,No\nCy,Yes", "Ann: Yes; Bo: No; Cy: Yes"),
        ("Ann,None,Tea\nBo,Tea,None", "Ann: None > Tea; Bo: Tea > None"),
        ("3x Tea > Soda\n1x Soda > Tea", COUNTED),
        ("3 voters: Tea > Soda\n1 voter: Soda > Tea", COUNTED),
        ("Tea > Soda * 3\nSoda > Tea", COUNTED),
        ("Ranking,Votes\nTea>Soda,3\nSoda>Tea,1", COUNTED),
        ("count\tballot\n3\tTea>Soda\n1\tSoda>Tea", COUNTED),
        ("2\n1,Tea\n2,Soda\n4,4,2\n3,1,2\n1,2,1", COUNTED),
        ('{"candidates": ["B", "A"], "ballots": [["A", "B"], ["B"]]}', "0: A > B; 1: B"),
        ('[{"name": "u", "age": 9, "ranking": ["A", "B"]}, {"name": "v", "ranking": ["B"]}]', "u: A > B; v: B"),
        ("CvrNumber,A(1),A(2),B(1),B(2)\n1,0,1,1.0,0\n2,1,0,1,0\n3,0,0,0,1", "1: B > A; 2:; 3: B"),
        ("voter_id,pref_no,cand_id\n1,1,12\n1,2,15\n2,1,15", "1: 12 > 15; 2: 15"),
        ("Name,1st,2nd,3rd\nAnn,Tea,Soda,tbd\nBo,Soda,Exhausted,0\nCy,Milk,Tea,0", SHORT),
        ("id,p1,p2\n1,Y,X\n2,X,Y\n3,X,Y", "1: Y > X; 2: X > Y; 3: X > Y"),
        ("Name,1st,2nd\nu,Yes,No\nv,No,Yes", "u: Yes > No; v: No > Yes"),
        ("a,C,B,A\nb,B,C,A\nd,C,A,B", "a: C > B > A; b: B > C > A; d: C > A > B"),
        ("agent,ranking\n101,1,2,3\n102,2,1,3", "101: 1 > 2 > 3; 102: 2 > 1 > 3"),
        ("Name,Tea,Soda,Milk,Remarks\nAnn,Y,Y,N,ok\nBo,N,Y,N,\nCy,Y,N,Y,ok", APPROVED),
        ("count,1st,2nd\n3,Tea,Soda\n1,Soda,Tea", COUNTED),
        ("1st,2nd,Number of voters\nTea,Soda,3\nSoda,Tea,1\nSoda,,0", COUNTED),
        ("Votes,Ranking\n3,Tea>Soda\n1,Soda>Tea", COUNTED),
        ("Count,Tea,Soda\n3,1st,2nd\n1,2nd,1st", COUNTED),
        ("Number of voters,3,1\n1st choice,Tea,Soda\n2nd choice,Soda,Tea", COUNTED),
        ("1: A > B\n1: B > A\n2: B", "voter 1: A > B; voter 2: B > A; voter 3: B; voter 4: B"),
        ("101,A,B\n102,B,A\n107,B", "101: A > B; 102: B > A; 107: B"),
        ("7,A\n3,B\n12,A\n9,A\n30,B\n2,A\n5,B\n8,A", "7: A; 3: B; 12: A; 9: A; 30: B; 2: A; 5: B; 8: A"),
        ("First name,Last name,1st,2nd\nAl,Li,A,B\nAl,Wu,B,A", "Al Li: A > B; Al Wu: B > A"),
        ("Al Li: Jo Oh > Ed Ng\nBo Wu: Ed Ng > Jo Oh", "Al Li: Jo Oh > Ed Ng; Bo Wu: Ed Ng > Jo Oh"),
        ("Jo Oh > Ed Ng\nEd Ng > Jo Oh", "1: Jo Oh > Ed Ng; 2: Ed Ng > Jo Oh"),
        ("Up: Two,Cars\nCars,Up: Two\nUp: Two,Cars", "1: Up: Two > Cars; 2: Cars > Up: Two; 3: Up: Two > Cars"),
        ('Name,1st,2nd\nu,"Li, Al","Wu, Bo"\nv,"Wu, Bo","Li, Al"', "u: Li, Al > Wu, Bo; v: Wu, Bo > Li, Al"),
        ("Name,1st,2nd\nu,101,205\nv,205,310", "u: 101 > 205; v: 205 > 310"),
        ("u,1st Ave,2nd St\nv,2nd St,1st Ave", "u: 1st Ave > 2nd St; v: 2nd St > 1st Ave"),
        (table("Uczeń,Pierwszy wybór,Drugi wybór,Trzeci wybór"), NAMED),
        (table("氏名,第1希望,第2希望,第3希望"), NAMED),
        (table("Nimi,3. valinta,2. valinta,1. valinta", "{who},{back}"), NAMED),
        (f"Name,{grid('Kurse [{}]')}\nAnn,1. Wahl,2. Wahl,\nBo,,1. Wahl,\nCy,2. Wahl,,1. Wahl", SHORT),
        (f"Name,{grid('Rank [{}]')}\nAnn,1,2,99\nBo,99,1,99\nCy,2,99,1", SHORT),
        ("Nom,Choix 1,Choix 2\nAnn,Tea,Soda\nBo,Soda,aucun\nCy,Milk,Tea", SHORT),
        ("Zettel;Rang;Kandidat\n1;1;A\n1;2;B\n2;1;B\n2;2;A", "1: A > B; 2: B > A"),
        (table("Name,1st,2nd,3rd") + "\nWinner,Tea", NAMED),
        (table("Name,1st,2nd,3rd") + "\nDi,Tea", NAMED + "; Di: Tea"),
        (table(QUALTRICS, IN_QUALTRICS) + "\n2030/01/05 9:15:00,1,,100,4,1,R_9x,,,51,EN,Me,1,2,3,30", NAMED),
        ("Name,Tea,Soda,Milk,Cola,Beer\nu,3,4,4,5,5\nv,5,5,4,4,3", "u: Cola = Beer > Soda = Milk > Tea; v: Tea = Soda > Milk = Cola > Beer"),
        ("Name,A,B,C,D\nu,4,1,4,3\nv,2,5,2,4", "u: A = C > D > B; v: B > D > A = C"),
        ("voter,top,mid,low\nu,A,B,C\nv,C,A,B", "u: A > B > C; v: C > A > B"),
        ("Al,Lab A,Lab B\nBo,Lab C,Lab D\nCy,Lab D,Lab C", "Al: Lab A > Lab B; Bo: Lab C > Lab D; Cy: Lab D > Lab C"),
        ("Oak,Ash\nAsh,Elm\nElm,Ash\nAsh,Elm", "1: Oak > Ash; 2: Ash > Elm; 3: Elm > Ash; 4: Ash > Elm"),
        (f"Name,{grid('Rank [{}]')}\nAnn,1,2,2\nBo,3,1,2\nCy,1,3,1", TIED),
        ("u: A > B = C\nv: B > A > C", "u: A > B = C; v: B > A > C"),
        ("u: A = B > C\nv: A > B > C", "u: A = B > C; v: A > B > C"),
        ("u,A=B,C\nv,A,B,C\nw,C,B,A", "u: A = B > C; v: A > B > C; w: C > B > A"),
        ("Name,1st,2nd\nu,A;B,C\nv,A,B\nw,B,A", "u: A = B > C; v: A > B; w: B > A"),
        ("Name,Tea,Soda,Milk\nAnn,x,x,\nBo,,X,\nCy,x,,x", APPROVED),
        ("Name,Tea,Soda,Milk\nAnn,Yes,Yes,No\nBo,No,Yes,No\nCy,Yes,No,Yes", APPROVED),
        (f"Name,{grid('Which do you drink? - {}')}\nAnn,Tea,Soda,\nBo,,Soda,\nCy,Tea,,Milk", APPROVED),
        ('Name,Drinks (select all that apply)\nu,"A, B"\nv,B\nw,"A, C"', "u: A = B; v: B; w: A = C"),
    ],
)  # fmt: skip
def test_ballots_of_every_kind(said, content, meant):
    assert said(content) == meant


@pytest.mark.parametrize(
    "content",
    [
        "id,name,1,2\n7,Ann,Bo,Cy\n8,Bo,Cy,Ann\n9,Cy,Ann,Bo",
        "7,Ann,Bo,Cy\n8,Bo,Cy,Ann\n9,Cy,Ann,Bo",
        "who,p,q,why\nAnn,Bo,Cy,hm\nBo,Cy,Ann,oh\nCy,Ann,Bo,",
        "name,2nd,1st\nAnn,Cy,Bo\nBo,Ann,Cy\nCy,Bo,Ann",
        "Name,Nickname,1st,2nd\nAnn Li,Ann,Bo,Cy\nBob Wu,Bo,Cy,Ann\nCyd Oh,Cy,Ann,Bo",
        "Name,Partners\nAnn,Bo;Cy;\nBo,Cy;Ann;\nCy,Ann;Bo;",
        "Name,Rank them [Ann],Rank them [Bo],Rank them [Cy]\nAnn,,1,2\nBo,2,,1\nCy,1,2,",
        "Name,Ann,Bo,Cy,Remarks\nAnn,,1st,2nd,hi\nBo,2nd,,1st,\nCy,1st,2nd,,",
        "Name,Partner,Rank\nAnn,Bo,1\nAnn,Cy,2\nBo,Cy,1\nBo,Ann,2\nCy,Ann,1\nCy,Bo,2",
    ],
)
def test_agents_who_rank_one_another(said, content):
    assert said(content, "matching") == CLASS


@pytest.mark.parametrize(
    "content",
    [
        "1,3,4\n2,4,3\n3,2,1\n4,1,2",
        "agent,p1,p2\n1,3,4\n2,4,3\n3,2,1\n4,1,2",
        "Students\n1,3,4\n2,4,3\n\nMentors\n3,2,1\n4,1,2",
        "Student,1st,2nd\n1,3,4\n2,4,3\nMentor,1st,2nd,3rd\n3,2,1\n4,1,2",
    ],
)
def test_two_sides_with_numbers_for_names(said, content):
    assert said(content, "two-sided") == "1: 3 > 4; 2: 4 > 3; 3: 2 > 1; 4: 1 > 2"


def test_a_first_row_with_items_of_its_own_is_asked_about(said, refusal):
    rows = "\nBo,Pier,Yard\nCy,Yard,Pier\nDi,Pier,"
    assert said(f"Al,Barn,Loft{rows}Yard", "assignment", header=0).startswith("Al: Barn > Loft; Bo")
    assert "--header 1" in refusal(f"Crew,Main,Spare{rows}Yard", "assignment", reports=None)
    assert "--header 1" in refusal(f"Spring{rows}Gate", "assignment", reports=None)


def test_a_weight_of_zero_does_not_move_an_agent_to_the_other_side(read):
    dataset = read(",a,b,c,d\na,0,9,0,5\nb,9,0,6,7\nc,0,6,0,2\nd,5,7,2,0", "two-sided")
    assert (dataset.names.agents, dataset.profile[0]) == (tuple("abcd"), (3, 2))


@pytest.mark.parametrize(
    ("content", "asked", "answer", "meant"),
    [
        ("3,Tea,Soda\n1,Soda,Tea", "--counts 1", {"counts": 1}, COUNTED),
        ("3: Tea > Soda\n1: Soda > Tea", "--counts 1", {"counts": "1"}, COUNTED),
        ("Anzahl,1st,2nd\n3,Tea,Soda\n1,Soda,Tea", "--counts 1", {"counts": "anzahl"}, COUNTED),
        ("1st,2nd,Anzahl\nTea,Soda,3\nSoda,Tea,1", "--counts 3", {"counts": 3}, COUNTED),
        ("Tea,Soda,3\nSoda,Tea,1", "--counts 3", {"counts": 3}, COUNTED),
        ("1st,2nd,Total\nTea,Soda,3\nSoda,Tea,1", "--counts 3", {"counts": 3}, COUNTED),
        ("3%,Tea,Soda\n1%,Soda,Tea", "--counts 1", {"counts": 1}, COUNTED),
        ("Name,Shares,1st\nu,9,A\nv,4,B", "--counts none", {"counts": "none"}, "u: A; v: B"),
        ("120,A,B\n340,B,A", "--counts 1", {"names": 1}, "120: A > B; 340: B > A"),
        (table("Name,Worst,Middle,Best", "{who},{back}"), "best first", {"columns": "4-2"}, NAMED),
        ("u,First Aid,Best Buy\nv,A,B\nw,B,A", "--header 0", {"header": 0}, "u: First Aid > Best Buy; v: A > B; w: B > A"),
        ("Al Jo Li,C\nv,A,B\nw,B,A", "--header 0", {"header": 0}, "Al Jo Li: C; v: A > B; w: B > A"),
        ("May\nA,B\nB,C\nA,B", "--header 1", {"header": 1}, "1: A > B; 2: B > C; 3: A > B"),
        ('Name,Days\nu,"A, B"\nv,"A, C"\nw,"B, C"', "--as approvals", {"layout": "approvals"}, "u: A = B; v: A = C; w: B = C"),
        ("4,A,B\n9,B,A", "--names 1", {"names": 1}, "4: A > B; 9: B > A"),
        (table("Name,Tea,Soda,Milk", "{who},{ranks}"), "--as ranks", {"layout": "ranks"}, NAMED),
        (table("Name,Tea,Soda,Milk", "{who},{points}"), "--as weights", {"layout": "weights"}, NAMED),
        ("Name,Tea,Soda,Milk\nAnn,1,2,2\nBo,3,1,2\nCy,1,3,1", "--as ranks", {"layout": "ranks"}, TIED),
        ("Name,Tea,Soda,Milk\nAnn,1,2.5,2.5\nBo,3,1,2\nCy,1.5,3,1.5", "--as ranks", {"layout": "ranks"}, TIED),
        ("Name,Tea,Soda,Milk\nAnn,1,2,\nBo,,1,\nCy,2,,1", "--as ranks", {"layout": "ranks"}, SHORT),
        ("Ann,Tea,1\nAnn,Soda,2\nBo,Soda,1\nCy,Milk,1\nCy,Tea,2", "--as rank-rows", {"layout": "rank-rows"}, SHORT),
        (table("Name,Klasse,Tea,Soda,Milk", "{who},9,{ordinals}"), "--columns 3-5", {"columns": "3-5"}, NAMED),
        (table("", "{who},7{n}b,{list}"), "--columns 3-5", {"columns": [3, 4, 5]}, NAMED),
        (table("Name,p,q,r,s", "{who},{list},x{n}"), "--columns 2-4", {"columns": "p,q,r", "layout": "rankings"}, NAMED),
        (
            table("Name,Lunch 1st choice,Lunch 2nd choice,Tea 1st choice,Tea 2nd choice,Tea 3rd choice", "{who},A,B,{list}"),
            "--columns 4-6", {"columns": "4-6"}, NAMED,
        ),
        (
            table(f"Name,{grid('Rank for lunch [{}]')},{grid('Rank for supper [{}]')}", "{who},{points},{ranks}"),
            "--columns 5-7", {"columns": "5-7"}, NAMED,
        ),
        (table("Name,Lunch,Supper", "{who},{back},{list}", ";"), "--columns 3", {"columns": "Supper"}, NAMED),
        ("Name,Now,1st\nu,A,B\nv,B,A", "--columns 3", {"columns": "3"}, "u: B; v: A"),
        ("Name,Drinks\nu,A;B\nv,B\nw,A;C", "--as approvals", {"layout": "approvals"}, "u: A = B; v: B; w: A = C"),
        ("A,B\nA,C\nA,B", "--names", {"names": "none"}, "1: A > B; 2: A > C; 3: A > B"),
        ("Oak,Ash\nFir,Elm\nAsh,Elm", "--names none", {"names": "none"}, "1: Oak > Ash; 2: Fir > Elm; 3: Ash > Elm"),
        ("ID,Name,1st,2nd\n1,Al,A,B\n2,Al,B,A", "--names", {"names": "ID"}, "1: A > B; 2: B > A"),
        ("name,tea,soda\nBo,soda,tea\nCy,tea,soda", "--header 0", {"header": 0}, "name: tea > soda; Bo: soda > tea; Cy: tea > soda"),
        (table("Nimi,Eka,Toka,Kolmas"), "--header 1", {"header": 1}, NAMED),
        ("Al,Barn,Loft\nBo,Pier,Yard\nCy,Yard,Pier", "--header 0", {"header": 0}, "Al: Barn > Loft; Bo: Pier > Yard; Cy: Yard > Pier"),
        ("Name,Tea,Soda,Milk\nu,2,2,3\nv,3,3,3", "--as ranks", {"layout": "ranks"}, "u: Tea = Soda > Milk; v: Tea = Soda = Milk"),
        ("Name,Tea,Soda,Milk\nAnn,1,2,99\nBo,99,1,99\nCy,2,99,1", "--as ranks", {"layout": "ranks"}, SHORT),
        ("Name,Tea,Soda,Milk\nu,1,4,4\nv,4,1,4", "--as ranks", {"layout": "ranks"}, "u: Tea > Soda = Milk; v: Soda > Tea = Milk"),
        ("Name,Tea,Soda\nu,A,B\nv,B,A", "--as rankings", {"layout": "rankings"}, "u: A > B; v: B > A"),
        ("1200,A,B\n3400,B,A", "--counts 1", {"names": 1}, "1200: A > B; 3400: B > A"),
        ("3,A,B\n4,B,A", "--counts 1", {"names": 1}, "3: A > B; 4: B > A"),
        (table("Name,1st,2nd,3rd") + "\n\nSieger,Tea", "--skip 6", {"skip": 6}, NAMED),
        (table("Name,1st,2nd,3rd") + "\n\nDi,Tea", "--skip none", {"skip": "none"}, NAMED + "; Di: Tea"),
        (table("ID,1st,2nd,3rd", "{n},{list}") + "\nGagnant,Tea", "--skip 5", {"skip": [5]}, NUMBERED),
        (table("", "{list}") + "\nGagnant,Tea", "--skip 4", {"skip": "4-9"}, NUMBERED),
    ],
)  # fmt: skip
def test_it_asks_and_names_the_option_that_settles_it(said, refusal, content, asked, answer, meant):
    assert asked in refusal(content, "voting", reports=None)
    assert said(content, **answer) == meant


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"Name,{grid('Drinks [{}]')}\nu,Love,Meh,Yuck\nv,Meh,Love,Yuck", "its headings are options"),
        ("Name,Tea,Soda,Milk\nu,High,Low,Medium\nv,Low,High,Medium", "--grades"),
        ("ID,A(1),A(2),B(1),B(2)\n1,1,0,0,7", "row 2: an oval holds '7'"),
        ("ID,Contest,Rank,Choice\n1,Mayor,1,A\n1,Clerk,1,B\n2,Mayor,1,A", "several contests"),
        ("Name,1st,2nd\nu,A,A\nv,B,A", "row 2: u ranks A twice"),
        ("count,1st,2nd\n2.5,A,B\n1,B,A", "row 2: the count '2.5' is not a whole number"),
        (f"Name,{grid('Rank [{}]')}\nu,1,2,3\nv,2,top,3", "row 3: the rank of v for Soda is not"),
    ],
)  # fmt: skip
def test_what_cannot_be_accounted_for_is_refused(refusal, content, message):
    assert message in refusal(content, "voting", reports=None)


@pytest.mark.parametrize(
    ("content", "problem", "options", "message"),
    [
        (
            "1,2,3\n0,1,3\n1,0,2\n3,2,0",
            "matching",
            {"columns": "2-3", "layout": "weights"},
            "a column but no row",
        ),
        ("Name,1st\nu,A,4\nv,B,", "voting", {"layout": "weights"}, "the name is missing"),
    ],
)
def test_options_that_leave_no_matrix_are_refused(refusal, content, problem, options, message):
    assert message in refusal(content, problem, **options)


def test_every_row_and_column_that_is_set_aside_is_named_as_in_the_file(read):
    rows = table("Poll\n,Timestamp,Name,Class,1st,2nd,3rd,Comments", ",{when},{who},7b,{list},hi")
    assert read(rows + "\n,Total,,,3,3,3", "voting").notes == (
        "set aside row 1, a title: Poll",
        "set aside row 2, a header: Timestamp, Name, Class, 1st, 2nd, 3rd, Comments",
        "set aside row 6, which sums up the others: Total, , , 3, 3, 3",
        "set aside column 2 ('Timestamp'), which holds timestamps",
        "set aside column 4 ('Class'), which is not among the choices",
        "set aside column 8 ('Comments'), which holds remarks",
        "the 3 items are, in order: Milk, Soda, Tea",
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names": 9}, "--names names column 9, and it has 1 to 4"),
        ({"counts": "size"}, "--counts names the column 'size', and its headings are 'Name', '1st'"),
        ({"names": 2, "columns": "2-4"}, "column 2 ('1st') is named twice"),
        ({"header": 7}, "--header names row 7, which is empty"),
        ({"skip": 7}, "--skip names row 7, which is empty"),
        ({"skip": "last"}, "--skip takes rows, as in 5,9-12"),
        ({"skip": "1-4"}, "only comments and rows that are skipped"),
        ({"sheet": "Votes"}, "--sheet is for workbooks"),
    ],
)  # fmt: skip
def test_an_option_that_does_not_fit_the_file_is_refused(refusal, options, message):
    assert message in refusal(table("Name,1st,2nd,3rd"), "voting", **options)
