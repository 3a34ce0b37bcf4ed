"""The mistakes that a first adapter makes, and what each is told."""

import auditor

RULES = """
    import numpy

    def ranks(prefs):
        return numpy.argsort(prefs)

    def drawing(prefs):
        return numpy.random.choice(ranks(prefs)[0])

    def winners(prefs):
        return numpy.flatnonzero(ranks(prefs)[0] < 2)
"""


def test_a_global_draw_is_blamed_on_its_own_line_and_not_on_a_helper(project):
    project.write("rules.py", RULES)
    [result] = auditor.check("rules.py:drawing", 2, problem="voting").results
    assert result.reason.startswith("rules.py:7: it is not deterministic")


def test_an_array_of_winners_is_named_with_the_option_that_takes_it(project):
    project.write("rules.py", RULES)
    [result] = auditor.check("rules.py:winners", 2, problem="voting").results
    assert "array([0, 1]) is not the number of any candidate" in result.reason
    assert "--returns set" in result.reason
