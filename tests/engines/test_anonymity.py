"""`--assume anonymous` tries one order of the ballots, so the property must not need another."""

import auditor


def first_voter_is_spared(prefs, outcome):
    return prefs[0][-1] != outcome


def someone_is_spared(prefs, outcome):
    return any(ranking[-1] != outcome for ranking in prefs)


def asked(holds, n=3, **options):
    [result] = auditor.check("plurality", n, 3, property=holds, jobs=1, **options).results
    return result


def test_a_property_that_singles_out_a_voter_is_not_proved():
    assert asked(first_voter_is_spared).verdict == "refuted"
    assert asked(first_voter_is_spared, assume="anonymous").verdict == "refuted"
    result = asked(first_voter_is_spared, 6, assume="anonymous")
    assert result.verdict == "undecided"
    assert "first_voter_is_spared is not anonymous" in result.reason


def test_an_anonymous_property_is_proved():
    assert asked(someone_is_spared, 6, assume="anonymous").verdict == "proved"
