"""Write reference.md from the commands' help and the library's docstrings."""

import dataclasses
import inspect
import re
from collections import Counter
from pathlib import Path

import typer

import auditor
from auditor.cli.app import app

PAGE = Path(__file__).with_name("reference.md")


def cell(text):
    return " ".join(str(text).split()).replace("|", "\\|")


def is_argument(p):
    return p.param_type_name == "argument"


def row(p):
    """How an option or argument is written, what it means, and its default."""
    flags = " / ".join([*p.opts, *p.secondary_opts])
    choices = (p.metavar or "").split("|")
    word = (p.metavar or p.name).upper() if is_argument(p) else f"{flags} {p.metavar or ''}"
    meaning = p.help or ""
    if len(choices) > 1:
        word, meaning = flags, f"{meaning} One of {', '.join(f'`{c}`' for c in choices)}."
    default = "" if p.default in (None, False) or p.required else f"`{p.default}`"
    if p.secondary_opts:
        default = f"`{(p.opts if p.default else p.secondary_opts)[0]}`"
    return f"| `{cell(word)}` | {cell(meaning)} | {default} |"


def table(rows):
    return ["| argument | meaning | default |", "|---|---|---|", *rows, ""] if rows else []


def shared_rows(commands):
    """The rows that several commands have, with only the commonest meaning of each name.

    A row that begins "The same" stays under the one that it refers to.
    """
    params = [p for command in commands for p in command.params]
    counts = Counter((p.opts[0], row(p)) for p in params if "| The same" not in row(p))
    commonest = dict(pair for pair, count in reversed(counts.most_common()) if count > 1)
    return [line for name, line in counts if commonest.get(name) == line]


def command_lines(name, command, shared):
    arguments = [(p.metavar or p.name).upper() for p in command.params if is_argument(p)]
    usage = " ".join(["auditor", name, *arguments])
    yield from [f"### `{usage}`", "", inspect.cleandoc(command.help), ""]
    options = [p for p in command.params if not is_argument(p)]
    if flags := [f"`{(p.secondary_opts or p.opts)[0]}`" for p in options if row(p) in shared]:
        yield from [f"Of the [shared options](#shared-options), it takes {', '.join(flags)}.", ""]
    yield from table([row(p) for p in command.params if row(p) not in shared])


def signature(function):
    """Without annotations, whose text differs between Pythons."""
    listed = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in listed if p.name != "self"]
    return re.sub(r"<[^>]*>", "...", str(inspect.Signature(plain)))


def object_lines(name, value):
    yield from [f"### `{name}`", ""]
    if inspect.isfunction(value):
        yield from [f"`{name.rpartition('.')[2]}{signature(value)}`", ""]
    yield from [inspect.cleandoc(value.__doc__), ""]
    if dataclasses.is_dataclass(value):
        fields = (f"`{f.name}`" for f in dataclasses.fields(value) if not f.name.startswith("_"))
        yield from [f"Its fields are {', '.join(fields)}.", ""]


def text():
    lines = ["# Reference", "", "`make docs` writes this page from the code.", ""]
    commands = typer.main.get_command(app).commands
    for command in commands.values():
        command.name_claims()
    shared = shared_rows(commands.values())
    lines += ["## Commands", ""]
    for name, command in commands.items():
        lines += command_lines(name, command, shared)
    lines += ["## Shared options", "", *table(shared)]
    lines += ["## The library", ""]
    lines += ["A keyword means what the option of that name does, with `_` in place of `-`.", ""]
    for module in (auditor, auditor.testing, auditor.strategies):
        for name in sorted(module.__all__, key=str.lower):
            if name == "Profile":
                lines += ["### `auditor.Profile`", "", "A list with each agent's `Ranking`.", ""]
            else:
                lines += object_lines(f"{module.__name__}.{name}", getattr(module, name))
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
