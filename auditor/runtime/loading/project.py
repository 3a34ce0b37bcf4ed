"""A project's settings file, and the mechanisms that it vouches for."""

import os
import tomllib
from pathlib import Path
from typing import Any

from auditor.model.errors import UsageError
from auditor.runtime.loading.references import resolve, split
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import announce

_OWN, _SHARED = "auditor.toml", "pyproject.toml"


def read_settings(path: Path) -> dict[str, Any]:
    """The part of a TOML file that is ours: `[tool.auditor]`, or else all of it."""
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise UsageError(f"{path}: it cannot be read: {error.strerror}") from None
    except UnicodeDecodeError as error:
        raise UsageError(f"{path}: byte {error.start} is not text; save it as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path}: it is not valid TOML: {error}") from None
    if path.name != _SHARED and ("tool" not in document or "check" in document):
        return document
    tools = document.get("tool")
    ours = tools.get("auditor", {}) if isinstance(tools, dict) else {}
    if not isinstance(ours, dict):
        raise UsageError(f"{path}: tool.auditor must be a table")
    return ours


def find_settings() -> Path | None:
    """The nearest settings, looking upwards from here as far as the project's root."""
    for absolute in (Path.cwd(), *Path.cwd().parents):
        folder = Path(os.path.relpath(absolute))
        own, shared = folder / _OWN, folder / _SHARED
        if own.exists() and shared.exists() and read_settings(shared):
            # To take one would leave the checks of the other out without a word.
            raise UsageError(f"{own} and {shared} both have settings; keep one, or use --config")
        if own.exists() or shared.exists():
            return own if own.exists() else shared
        if (folder / ".git").exists():
            break
    return None


def vouched_for(reference: str, seconds: float = 60) -> Subject | None:
    """The mechanism that a stored file names, if the project's settings have a check of it.

    What is loaded is the text in the settings, never that in the stored file.
    """
    try:
        path = find_settings()
        entries = path and read_settings(path).get("check")
    except UsageError:
        return None
    if path is None or not isinstance(entries, list):
        return None
    for entry in entries:
        named = entry.get("mechanism") if isinstance(entry, dict) else None
        if isinstance(named, str) and os.path.normpath(split(named)[0]) == split(reference)[0]:
            announce(f"loading {named}, which {path} names")
            subject = resolve(named, entry.get("problem"), folder=path.parent, seconds=seconds)
            if subject.reference == reference:
                return subject
    return None
