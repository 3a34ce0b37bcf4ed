"""Run every `bench_*.py`, or those named: `python tests/benchmarks check ratio`."""

import importlib
import os
import platform
import sys
from pathlib import Path

available = [
    file.stem.removeprefix("bench_") for file in sorted(Path(__file__).parent.glob("bench_*.py"))
]
names = sys.argv[1:] or available
if unknown := set(names) - set(available):
    sys.exit(f"no benchmark named {', '.join(unknown)}; choose from {', '.join(available)}")
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
for name in names:
    importlib.import_module(f"bench_{name}").main()
