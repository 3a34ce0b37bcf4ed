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
    """The arguments of each `sh` fence, with the `text` fence that follows it."""
    text = (DOCS / page).read_text(encoding="utf-8")
    found = re.findall(r"^```sh\nauditor (.+)\n```\n\n```text\n(.+)\n```$", text, re.M)
    return [(shlex.split(command), shown) for command, shown in found]
