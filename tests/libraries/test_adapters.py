"""The adapters of docs/libraries.md, on the real libraries."""

from support.pages import slow_commands, write_files

PAGE = "libraries.md"


def counted(project, mechanism):
    write_files(PAGE, project)
    [(arguments, shown)] = [entry for entry in slow_commands(PAGE) if entry[0][1] == mechanism]
    done = project.run(*arguments)
    assert done.returncode == 1 and shown in done.stdout, done
    return done.stdout


def test_stable_marriage_is_gamed_only_by_receivers(project):
    lines = [line.split() for line in counted(project, "pairings.py:marriage").splitlines()]
    assert ["864", "of", "46,656"] in [line[:3] for line in lines]
    gainers = [line[1] for line in lines if line[:1] == ["by"] and line[2] != "0"]
    assert gainers == ["d", "e", "f"]


def test_stable_roommates_has_a_lie_that_replays(project):
    write_files(PAGE, project)
    code, report = project.json("check", "pairings.py:roommates", "-n", 4)
    assert (code, report["verdict"]) == (1, "refuted")
    assert project.run("replay", "counterexamples").returncode == 0


def test_borda_has_the_known_count(project):
    assert "14 of 36 profiles" in counted(project, "votes.py")
