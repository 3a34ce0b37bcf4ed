import json
from pathlib import Path

import pytest

import auditor

RULES = """
    from auditor import mechanism

    @mechanism("matching", ratio=3)
    def dictators(prefs, k):
        free = list(range(len(prefs)))
        pairs = []
        for _ in range(k):
            x = free.pop(0)
            y = prefs[x].top(free)
            free.remove(y)
            pairs.append((x, y))
        return pairs
"""


class Team:
    """A project with one rule, which can be edited, and checks that are given as dicts."""

    def __init__(self, project):
        self.project = project
        self.edit()

    def edit(self, old="", new=""):
        self.project.write("rules.py", RULES.replace(old, new))

    def spoil(self):
        """From the second pair on, a dictator gets its second choice if it has one."""
        self.edit(".top(free)", ".top(set(free) - {prefs[x].top(free)} if pairs else free)")

    def checks(self, *entries):
        tables = (
            "\n".join(["[[check]]", *(f"{k} = {json.dumps(v)}" for k, v in entry.items())])
            for entry in entries
        )
        self.project.write("auditor.toml", "\n".join(tables) + "\n")

    def gate(self, *entries, **options):
        self.checks(*entries)
        return auditor.gate(**{"out": "counterexamples", "timeout": 240, **options})

    def files(self):
        return {path: path.read_bytes() for path in Path("counterexamples").glob("*.json")}


@pytest.fixture
def team(project):
    return Team(project)
