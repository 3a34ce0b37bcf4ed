"""Counterexample files on disk. They are named by content, and never overwritten."""

import contextlib
import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from auditor.evidence.documents import Document, check_header, parse_json, read_bytes
from auditor.evidence.kinds import Counterexample
from auditor.evidence.writing import FORMAT, VERSION, to_text
from auditor.model.errors import UsageError
from auditor.runtime.loading.references import mixed_parts

_DENIED = "permission denied"


def write_atomically(path: Path, content: bytes) -> None:
    """A reader sees the whole file or none of it, even if this process is killed."""
    scratch = path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def check_file(path: Path) -> None:
    """Refuse a file that a user named, if it cannot be written."""
    if os.path.exists(path) and not path.is_file():
        raise UsageError(f"cannot write {path}: it is a folder or a device; name a file")
    if reason := _why_unwritable(path.parent):
        raise UsageError(f"cannot write {path}: {reason}")


def write_file(path: Path, content: bytes) -> None:
    """Write a file that a user named. A link stays a link."""
    check_file(path)
    write_atomically(Path(os.path.realpath(path)) if os.path.islink(path) else path, content)


def check_folder(out: str | os.PathLike[str] | None) -> Path | None:
    """Refuse a folder that cannot be written before a search is spent on it."""
    if out is None:
        return None
    if reason := _why_unwritable(Path(out)):
        advice = "; choose another --out" if reason == _DENIED else ""
        raise UsageError(f"cannot write to {out}: {reason}{advice}")
    return Path(out)


def _why_unwritable(folder: Path) -> str | None:
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))
    if not nearest.is_dir():
        return f"{nearest} is not a folder"
    return None if os.access(nearest, os.W_OK) else _DENIED


def save(example: Counterexample, folder: Path) -> Path:
    content = to_text(example).encode(errors="replace")
    rule = "mixture" if mixed_parts(example.mechanism) else example.mechanism.rpartition(":")[2]
    name = re.sub(r"\W", "", rule)[:80] or "mechanism"
    digest = hashlib.sha256(content).hexdigest()
    # A file of the same name with other bytes was edited by someone, so it is left alone.
    for length in range(8, len(digest) + 1, 4):
        path = folder / f"{name}-{example.label}-n{example.market.n}-{digest[:length]}.json"
        if not path.exists():
            write_atomically(path, content)
            return path
        if path.is_file() and path.read_bytes() == content:
            return path
    raise UsageError(f"cannot write to {folder}: every name for this counterexample is taken")


@contextlib.contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Start the message of any `UsageError` with the file that caused it."""
    try:
        yield
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None


def read_document(path: Path) -> Document:
    return as_document(parse_json(read_bytes(path)))


def as_document(content: object) -> Document:
    """The JSON, if it says that it is a counterexample in a version that can be read."""
    return check_header(content, FORMAT, VERSION)


def files_in(path: Path) -> list[Path]:
    """The file itself, or the JSON files anywhere in a folder."""
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.rglob("*.json") if not file.name.startswith("."))
