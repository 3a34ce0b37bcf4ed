"""Reading JSON files within stated limits, and their fields with errors that name them."""

import io
import json
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, TypeVar

from auditor.model.errors import UsageError

T = TypeVar("T")
Document = dict[str, Any]

MOST_BYTES = 200 * 10**6
MOST_NESTING = 32
_PIECE = 2**18

_KINDS = {dict: "an object", list: "a list", str: "text", int: "a whole number"}


def read_bytes(path: Path) -> bytes:
    """It reads in pieces, since `read(n)` sets aside n bytes, and a pipe does not tell its size."""
    too_large = UsageError(f"it is larger than the limit of {MOST_BYTES // 10**6} MB")
    content = io.BytesIO()
    try:
        with path.open("rb") as file:
            if path.stat().st_size > MOST_BYTES:
                raise too_large
            while piece := file.read(_PIECE):
                content.write(piece)
                if content.tell() > MOST_BYTES:
                    raise too_large
    except OSError as error:
        raise UsageError(f"it cannot be read: {error.strerror}") from None
    return content.getvalue()


def _object(pairs: list[tuple[str, Any]]) -> Document:
    found = dict(pairs)
    if len(found) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        twice = next(a for a, b in zip(keys, keys[1:], strict=False) if a == b)
        raise UsageError(f"the key {twice!r:.40} appears twice in one object")
    return found


def parse_json(content: bytes | str) -> Any:
    """Decimals stay exact, as `Decimal`. UTF-8, UTF-16 and UTF-32 are told apart."""
    too_deep = UsageError(f"its JSON is nested deeper than the limit of {MOST_NESTING} levels")
    if not content.strip():
        raise UsageError("it is empty")
    try:
        value = json.loads(content, parse_float=Decimal, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(error.doc.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it ends too early" if cut else f"{error.msg.lower()} at line {error.lineno}"
        raise UsageError(f"it is not valid JSON: {cause}") from None
    except UnicodeDecodeError as error:
        raise UsageError(f"byte {error.start} is not valid text; save it as UTF-8") from None
    except RecursionError:
        raise too_deep from None
    except UsageError:
        raise
    except (ValueError, InvalidOperation):
        raise UsageError("it holds a number that is too long to read") from None
    level = [value]
    for _ in range(MOST_NESTING + 1):
        members = (v.values() if type(v) is dict else v for v in level if type(v) in (dict, list))
        level = [m for group in members for m in group if type(m) in (dict, list)]
    if level:
        raise too_deep
    return value


def check_header(document: Any, name: str, newest: int) -> Document:
    """`document`, if it says that it has the format `name` in a version that we can read."""
    if not isinstance(document, dict) or document.get("format") != name:
        raise UsageError(f'it does not have "format": "{name}"')
    version = field(document, "version", int)
    if version > newest:
        raise UsageError(f"it has version {version}, newer than {newest}; upgrade auditor")
    if version < 1:
        raise UsageError(f"there is no version {version}")
    return document


def present(document: Document, key: str) -> Any:
    if key not in document:
        raise UsageError(f'"{key}" is missing')
    return document[key]


def typed(value: Any, kind: type[T], what: str) -> T:
    if type(value) is not kind:
        shown = str(value) if isinstance(value, Decimal) else repr(value)
        raise UsageError(f"{what} must be {_KINDS[kind]}, not {shown:.40}")
    return value


def field(document: Document, key: str, kind: type[T]) -> T:
    return typed(present(document, key), kind, f'"{key}"')
