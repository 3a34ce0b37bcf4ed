"""The share of the soak that every run of the tests has time for."""

from collections import Counter

from soak.trial import trial


def test_generated_programs_agree_with_the_reference():
    seen = sum(map(trial, range(3, 33)), Counter())
    verdicts = [
        f"{verdict}, {basis}" for verdict in ("proved", "refuted") for basis in ("plain", "lazy")
    ]
    wanted = [f"check {each}" for each in (*verdicts, "resumed, lazy")]
    wanted += [f"{verb} proved, lazy" for verb in ("diff", "ratio", "inspect")]
    assert [what for what in wanted if not seen[what]] == []
