"""Rules that give each student at most one school, within the schools' capacities."""

from auditor import Profile, mechanism

from .steps import RANKINGS, greedy_step

Placement = dict[int, int]


def _admitted(applicants: set[int], priority: list[int], seats: int) -> set[int]:
    """The applicants of highest priority. It is read only if there are too many."""
    if len(applicants) <= seats:
        return applicants
    return set([student for student in priority if student in applicants][:seats])


@mechanism("school-choice", properties=["stable"], reports=["short", *RANKINGS])
def student_proposing(prefs: Profile, priorities: Profile, capacities: list[int]) -> Placement:
    """Deferred acceptance: students apply down their lists, and each school holds the best."""
    applications = [iter(ranking) for ranking in prefs]
    held: list[set[int]] = [set() for _ in capacities]
    rejected = set(range(len(prefs)))
    while rejected:
        for student in sorted(rejected):
            if (school := next(applications[student], None)) is not None:
                held[school].add(student)
        rejected = set()
        for school, applicants in enumerate(held):
            held[school] = _admitted(applicants, priorities[school], capacities[school])
            rejected |= applicants - held[school]
    return {student: school for school, students in enumerate(held) for student in students}


@mechanism("school-choice", truthful=False, properties=["stable"], reports=["short", *RANKINGS])
def school_proposing(prefs: Profile, priorities: Profile, capacities: list[int]) -> Placement:
    """Deferred acceptance: schools offer each seat by priority, and each student holds the best."""
    candidates = [iter(priority) for priority in priorities]
    placed: Placement = {}
    seats = [
        school for school, count in enumerate(capacities) for _ in range(min(count, len(prefs)))
    ]
    for school in seats:
        while (student := next(candidates[school], None)) is not None:
            if school not in prefs[student]:
                continue
            if student not in placed:
                placed[student] = school
                break
            if prefs[student].prefers(school, placed[student]):
                school, placed[student] = placed[student], school
    return placed


@mechanism("school-choice", truthful=False, properties=["efficient"], reports=["short", *RANKINGS])
def immediate_acceptance(prefs: Profile, priorities: Profile, capacities: list[int]) -> Placement:
    """The Boston rule: in round r students apply to their r-th school, which admits for good."""
    applications = [iter(ranking) for ranking in prefs]
    seats, placed = list(capacities), Placement()
    for _ in capacities:
        applicants: list[set[int]] = [set() for _ in capacities]
        for student, schools in enumerate(applications):
            if student not in placed and (school := next(schools, None)) is not None:
                applicants[school].add(student)
        for school, students in enumerate(applicants):
            admitted = _admitted(students, priorities[school], seats[school])
            seats[school] -= len(admitted)
            placed |= dict.fromkeys(admitted, school)
    return placed


@mechanism("school-choice", properties=["efficient"], reports=["short", *RANKINGS])
def school_trading_cycles(prefs: Profile, priorities: Profile, capacities: list[int]) -> Placement:
    """Students point at their best open school, schools at their top student; cycles trade."""
    seats, waiting, placed = list(capacities), set(range(len(prefs))), Placement()

    def favourite(student: int) -> int | None:
        return next((school for school in prefs[student] if seats[school] > 0), None)

    def following(student: int) -> int:
        school = favourite(student)
        return student if school is None else priorities[school].top(waiting)

    while waiting:
        student, _ = greedy_step(min(waiting), following)
        cycle: dict[int, int | None] = {}
        while student not in cycle:
            cycle[student] = favourite(student)
            student = following(student)
        waiting.difference_update(cycle)
        for student, school in cycle.items():
            if school is not None:
                placed[student] = school
                seats[school] -= 1
    return placed
