"""The oldest releases that pyproject.toml allows must really work together."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
REQUIRED = [*PROJECT["dependencies"], *EXTRAS["plot"], *EXTRAS["dask"]]
TESTS = [
    "tests/cli/test_ratio.py",
    "tests/cli/test_bound.py",
    "tests/designs/test_answers.py",
    "tests/engines/test_sampling.py",
    "tests/runtime",
    "tests/solvers",
]


@pytest.mark.soak
@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="they have wheels only for old Pythons")
def test_the_oldest_dependencies(tmp_path):
    oldest = ["==".join(re.match(r"([\w-]+)>=([\w.]+)", each).groups()) for each in REQUIRED]
    subprocess.run([sys.executable, "-m", "venv", tmp_path], check=True)
    python = tmp_path / "bin" / "python"
    install = ["pip", "install", "-q", "-e", ".", "pytest", "pytest-xdist", "pandas", *oldest]
    for command in (install, ["auditor", "check", "--help"], ["pytest", "-q", *TESTS]):
        subprocess.run([python, "-m", *command], cwd=ROOT, check=True)
