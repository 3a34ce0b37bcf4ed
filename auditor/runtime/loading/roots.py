"""The folders of a project from which a file in one of its subfolders may import."""

import configparser
import contextlib
import shlex
import tomllib
from pathlib import Path

_MARKS = (
    ".git",
    "auditor.toml",
    "pyproject.toml",
    "pytest.ini",
    "setup.cfg",
    "setup.py",
    "tox.ini",
)


def project_roots(folder: Path) -> list[str]:
    """Those that pytest would use: the project's root, and each folder with a `conftest.py`.

    The root's `src`, pytest's `pythonpath` and the current folder, if it is above, count too.
    """
    above, here = [folder, *folder.parents], Path.cwd()
    root = next((each for each in above if any((each / m).exists() for m in _MARKS)), None)
    tops = [each for each in above if each in (root, here)]
    inside = above[: above.index(tops[-1]) + 1] if tops else []
    found = [each for each in inside if each in tops or (each / "conftest.py").is_file()]
    found += [top / part for top in tops for part in (*_pytest_paths(top), "src")]
    return list(dict.fromkeys(str(each.resolve()) for each in found if each.is_dir()))


def _pytest_paths(root: Path) -> list[str]:
    """Settings that cannot be read are for pytest to complain of."""
    found = []
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        table = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["tool"]["pytest"]
        paths = table.get("ini_options", table)["pythonpath"]
        found += shlex.split(paths) if isinstance(paths, str) else list(map(str, paths))
    with contextlib.suppress(configparser.Error, ValueError):
        settings = configparser.ConfigParser(interpolation=None)
        settings.read([root / name for name in ("setup.cfg", "tox.ini", "pytest.ini")], "utf-8")
        for section in ("pytest", "tool:pytest"):
            found += shlex.split(settings.get(section, "pythonpath", fallback=""))
    return found
