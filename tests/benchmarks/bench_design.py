"""Whether any rule exists, beside a plain encoding of all the profiles."""

import sys
import time

import measure

#: The plain encoding is stopped after so many seconds.
PLAIN_SECONDS = 60

QUESTIONS = [
    "voting -n 2 --properties truthful,efficient",
    "voting -n 2 --properties truthful,efficient,anonymous",
    "voting -n 3 -k 4 --properties truthful,efficient,anonymous",
    "voting -n 3 -k 2 --properties truthful,efficient,anonymous,neutral",
    "voting -n 2 --properties efficient,anonymous,neutral",
    "voting -n 5 --properties efficient,anonymous,neutral",
    "voting -n 2 --properties truthful,condorcet",
    "voting -n 3 --properties truthful,condorcet",
    "two-sided -n 4 --reports short --properties truthful,stable",
    "two-sided -n 4 --reports short --liars first --properties truthful,stable",
    "two-sided -n 4 --properties truthful,stable",
    "two-sided -n 6 --properties truthful,stable",
    "matching -n 4 --properties stable",
    "school-choice -n 3 --properties stable,truthful",
    "school-choice -n 3 --properties stable,efficient",
    "committee -n 3 --reports approval --param size=3 --properties truthful,represented",
    "voting -n 5 -k 4 --properties truthful,efficient,anonymous",
    "two-sided -n 8 --properties truthful,stable",
]


def plainly(problem, *words):
    """A variable for each profile and outcome, and a clause for each two that do not go together.

    It only solves: it shrinks no core and checks no rule. It shares the claims' cached answers.
    """
    import itertools

    from pysat.solvers import Cadical153

    from auditor.api.designs import specifications
    from auditor.designs.judge import Judge
    from auditor.question import asked

    options = {flag.strip("-"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    options |= {"k": int(options["k"])} if "k" in options else {}
    options |= {"params": dict([options.pop("param").split("=")])} if "param" in options else {}
    _, [wanted], _ = specifications(problem, asked(**options))
    judge, solver, spaces, numbers = Judge(wanted), Cadical153(), wanted.main.spaces, {}
    end = time.monotonic() + PLAIN_SECONDS

    def gives(*key):
        return numbers.setdefault(key, len(numbers) + 1)

    for profile in itertools.product(*(space.listed for space in spaces)):
        solver.add_clause([gives(profile, a) for a in judge.allowed(profile)])
        for other, fits in judge.links(profile, lambda agent: spaces[agent].listed, 1):
            for a, b in itertools.product(judge.allowed(profile), judge.allowed(other)):
                if not fits(a, b):
                    solver.add_clause([-gives(profile, a), -gives(other, b)])
        if time.monotonic() > end:
            return "stopped"
    return "proved" if solver.solve() else "refuted"


def row(question):
    done = measure.auditor("design", *question.split(), "--timeout", 300, "--json")
    [result] = done.document["results"]
    plain = measure.process([sys.executable, __file__, *question.split()])
    own = (
        result["verdict"],
        result["profiles"] or "",
        f"{done.seconds:.1f}",
        f"{done.megabytes:.0f}",
    )
    return (
        f"`{question}`",
        *own,
        plain.output.strip(),
        f"{plain.seconds:.1f}",
        f"{plain.megabytes:.0f}",
    )


def main():
    header = ["question", "verdict", "profiles", "seconds", "MB", "plain", "seconds", "MB"]
    measure.table("Whether any rule exists", header, map(row, QUESTIONS))
    done = measure.auditor("bound", "matching", "-n", 4, "--deterministic", "--truthful")
    rows = [("`bound matching -n 4 --deterministic --truthful`", f"{done.seconds:.1f}")]
    measure.table("The best truthful rule without draws", ["command", "seconds"], rows)


if __name__ == "__main__":
    print(plainly(*sys.argv[1:])) if sys.argv[1:] else main()
