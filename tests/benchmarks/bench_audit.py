"""`auditor audit` on each catalog rule."""

import measure

from auditor import mechanisms


def rows():
    for name in mechanisms.__all__:
        done = measure.auditor("audit", name, "--json")
        questions = done.document["questions"]
        undecided = [row["question"] for row in questions if row["verdict"] == "undecided"]
        yield f"`{name}`", done.code, len(questions), ", ".join(undecided), f"{done.seconds:.1f}"


def main():
    measure.table("Audits", ["rule", "exit", "questions", "undecided", "seconds"], rows())


if __name__ == "__main__":
    main()
