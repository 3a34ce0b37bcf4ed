"""The files and commands that a docs page shows, for tests that go further than the page does."""

import re
import shlex
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def write_files(page, project):
    text = (DOCS / page).read_text(encoding="utf-8")
    for name, content in re.findall(r'^```\w+ title="(.+?)"\n(.*?)^```$', text, re.M | re.S):
        project.write(name, content)


def slow_commands(page):
    """From the `shell` fences: each command's arguments, exit status and the lines shown under it."""
    text = (DOCS / page).read_text(encoding="utf-8")
    fences = "".join(re.findall(r"^```shell\n(.*?)^```$", text, re.M | re.S))
    found = re.findall(r"^\$ auditor ([^#\n]+)(?:# exit (\d))?\n((?:[^$].*\n)*)", fences, re.M)
    return [
        (shlex.split(words), int(code or 0), shown.splitlines()) for words, code, shown in found
    ]
