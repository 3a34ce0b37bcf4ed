"""School rules as real programs are: slow, or deaf to an input. Each notes its calls in a file."""

import time

from auditor import mechanism, mechanisms


def _note(*arguments):
    with open("calls.txt", "a") as file:
        print(*(list(map(repr, each)) for each in arguments), file=file)


@mechanism("school-choice")
def a_millisecond(prefs, priorities, capacities):
    _note(prefs, priorities, capacities)
    time.sleep(0.001)
    return mechanisms.student_proposing(prefs, priorities, capacities)


@mechanism("school-choice", reports="strict")
def without_priorities(prefs, capacities):
    _note(prefs, capacities)
    left, placed = list(capacities), {}
    for student, ranking in enumerate(prefs):
        for school in [school for school in ranking if left[school]][:1]:
            placed[student], left[school] = school, left[school] - 1
    return placed


@mechanism("voting", returns="set")
def most_first_places(prefs, k):
    _note(prefs)
    firsts = [sum(ballot[0] == each for ballot in prefs) for each in range(k)]
    return {each for each in range(k) if firsts[each] == max(firsts)}
