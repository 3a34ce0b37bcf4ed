"""How often a rule is really called, and how far `--assume` takes a library if it is here."""

import importlib.util
import re
import tempfile
from pathlib import Path

import measure

FILE = Path(__file__).with_name("slow_rules.py").resolve()
MANUAL = Path(__file__).parents[2] / "docs/libraries.md"
COUNTED = [
    "audit a_millisecond -n 3 -k 2 --jobs 1 --timeout 50",
    "check a_millisecond -n 3 -k 2 --jobs 1",
    "check a_millisecond -n 3 -k 2 --jobs 1 --assume symmetric",
    "check without_priorities -n 4 -k 2 --count",
    "check most_first_places -n 2 -k 3 --property efficient",
    "check most_first_places -n 2 -k 3 --property efficient --assume symmetric",
]
OF_THE_LIBRARY = [
    "-n 3 -k 2",
    "-n 3 -k 3 --assume symmetric",
    "-n 3 -k 3 --assume symmetric --property stable",
    "-n 4 -k 2 --assume symmetric",
    "-n 5 -k 2 --assume symmetric",
]


def counted(command):
    verb, name, *options = command.split()
    with tempfile.TemporaryDirectory() as folder:
        done = measure.auditor(verb, f"{FILE}:{name}", *options, "--json", cwd=folder)
        calls = Path(folder, "calls.txt").read_text().splitlines()
    figures = f"{len(calls):,}", f"{len(set(calls)):,}", f"{done.seconds:.1f}"
    return f"`{command}`", done.document["verdict"], *figures


def of_the_library(options):
    """The adapter is the one that the manual shows."""
    [source] = re.findall(r'(?s)```python title="hospitals.py"\n(.*?)```', MANUAL.read_text())
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "hospitals.py").write_text(source)
        command = "check", "hospitals.py", *options.split(), "--timeout", 900, "--json"
        done = measure.auditor(*command, cwd=folder)
    [result] = done.document["results"]
    figures = f"{result['runs']:,}", f"{done.seconds:.1f}", f"{done.megabytes:.0f}"
    return f"`{options}`", result["verdict"], *figures


def main():
    header = ["command", "verdict", "calls", "distinct inputs", "seconds"]
    measure.table("Calls", header, map(counted, COUNTED))
    if importlib.util.find_spec("matching") is None:
        print("\nmatching is in the extra `libraries`, so it is not measured here.")
        return
    header = ["`check hospitals.py`", "verdict", "runs", "seconds", "peak MB"]
    measure.table("The matching library", header, map(of_the_library, OF_THE_LIBRARY))


if __name__ == "__main__":
    main()
