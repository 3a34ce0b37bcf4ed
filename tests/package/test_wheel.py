import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import auditor

ROOT = Path(__file__).parents[2]


def test_a_built_wheel_is_whole_and_works_outside_the_checkout(project, tmp_path_factory):
    source, built, site = (tmp_path_factory.mktemp(name) for name in ("source", "built", "site"))
    for name in ("auditor", "mechanisms"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    files = {p.relative_to(source).as_posix() for p in source.glob("*/**/*") if p.is_file()}
    script = f"from setuptools import build_meta; build_meta.build_wheel({str(built)!r})"
    subprocess.run([sys.executable, "-c", script], cwd=source, check=True, capture_output=True)
    [wheel] = built.glob(f"mechanism_auditor-{auditor.__version__}-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info" not in name}
        archive.extractall(site)
    assert packed == {name if name.startswith("auditor/") else f"auditor/{name}" for name in files}

    project.write("where.py", "import auditor.mechanisms as m; raise ValueError(m.__file__)")
    installed = {"PYTHONPATH": str(site)}
    assert str(site) in project.run("check", "where.py", env=installed).stdout
    assert project.run("check", "greedy_subgraph", env=installed).returncode == 1
    assert project.run("replay", "counterexamples", env=installed).returncode == 0
