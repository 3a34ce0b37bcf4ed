"""A headline is true by itself."""

import pytest

import auditor

RULES = """
    import random
    import numpy
    from auditor import mechanism

    @mechanism("voting", reports="approval", global_random=True)
    def raffle(prefs):
        return random.choice(sorted(c for ballot in prefs for c in ballot) or [0, 1])

    @mechanism("voting", global_random=True)
    def shuffled_rows(prefs):
        random.shuffle(table := numpy.array([list(ranking) for ranking in prefs]))
        return int(table[0][0])

    @mechanism("voting", ratio=2)
    def dictator(prefs, rng):
        return rng.choice(prefs)[0]

    @mechanism("allocation")
    def all_to_one(prefs, k):
        return {0: range(k)}
"""

ENDINGS = {
    "check random_priority -n 2": "is truthful at this size",
    "check random_priority -n 2 --notion expectation": "is truthful at this size, in expectation",
    "check probabilistic_serial -n 3 --notion weak": "is weakly truthful at this size, in expectation",
    "check probabilistic_serial -n 3": "is not truthful (3 agents, k=3), in expectation",
    "check borda -n 2 --notion weak": ", nor weakly truthful in expectation",
    "check random_priority -n 2 --property efficient": "is efficient at this size, ex post",
    "check random_priority -n 2 --property envy-free": "(2 agents, k=2), ex post",
    "check median_peak -n 3 --coalition 2": "at this size, for groups of up to 2",
    "check random_priority -n 3 --coalition 2 --notion expectation": ", for groups of 2",
    "check deferred_acceptance -n 4 --liars first": "at this size, for the first side",
    "check greedy_matching -n 4 -k 2 --others truthful --no-ties": "are truthful), without ties",
    "check rules.py:all_to_one -n 2 --property efficient": "(possibly Pareto optimal)",
    "check boston -n 2 --property rational": "since complete rankings leave no option out",
    "check rules.py:raffle -n 2 -k 2": "is truthful at this size, for auditor's draws",
    "check serial_tour -n 3": "since only one outcome is valid",
    "check serial_dictatorship -n 4 -k 2": "is truthful at this size",
    "ratio random_dictator -n 2": ", as a ratio of welfare",
}


@pytest.mark.parametrize("command", ENDINGS)
def test_it_names_the_notion(project, command):
    project.write("rules.py", RULES)
    assert project.run(*command.split()).stdout.splitlines()[0].endswith(ENDINGS[command])


def test_a_weak_proof_does_not_say_that_no_lie_pays(project):
    said = project.run("check", "probabilistic_serial", "-n", 3, "--notion", "weak").stdout
    assert "No lie dominates" in said and "No lie pays" not in said


def test_a_proof_says_when_it_is_about_auditors_draws(project):
    project.write("rules.py", RULES)
    assert "another generator" in project.run("check", "rules.py:raffle", "-n", 2, "-k", 2).stdout
    for asked, rests_on in [((), ["auditor's draws"]), (("--notion", "expectation"), [])]:
        _, document = project.json("check", "rules.py:raffle", "-n", 2, "-k", 2, *asked)
        assert document["results"][0]["rests_on"] == rests_on


def test_a_range_that_changes_only_when_all_agree_is_seen_on_lazy_rankings():
    def rule(prefs, rng):
        votes = sum(ranking.prefers(0, 1) for ranking in prefs)
        return rng.choice([0] * max(votes, 1) + [1] * max(len(prefs) - votes, 1))

    [result] = auditor.check(rule, 9, k=4, problem="voting").results
    assert (result.basis, result.rests_on) == ("lazy", ("auditor's draws",))


def test_the_gate_says_which_efficiency_it_checked(project):
    project.write(
        "auditor.toml", '[[check]]\nmechanism = "round_robin"\nn = 2\nproperty = "efficient"\n'
    )
    assert "possibly Pareto optimal" in project.run("gate", "--junit", "found.xml").stdout
    assert "possibly Pareto optimal" in (project.folder / "found.xml").read_text()


def test_a_shuffled_array_is_no_random_dictator(project):
    project.write("rules.py", RULES)
    assert project.run("diff", "random_dictator", "rules.py:shuffled_rows", "-n", 3).returncode == 1


def test_an_audit_says_which_ratio_and_what_cannot_fail(project):
    project.write("rules.py", RULES)
    said = " ".join(project.run("audit", "rules.py:dictator", "-n", 2).stdout.split())
    assert "declared ratio of welfare" in said and "metric distortion" in said
    [row] = [
        line
        for line in project.run("audit", "boston", "-n", 2).stdout.splitlines()
        if "rational:" in line
    ]
    assert "it cannot fail here" in row
