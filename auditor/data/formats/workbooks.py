"""The sheets of an Excel or OpenDocument workbook, as tables.

calamine holds each sheet as a full rectangle, so a file of 5 KB can ask for any amount of memory,
and a refused request ends the process. So it runs in a worker, with memory to match the file.
"""

import contextlib
import io
import math
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from auditor.data.intake import TooLarge, within_places
from auditor.data.tables import TextTable, table_of
from auditor.evidence.documents import MOST_BYTES
from auditor.model.errors import Stopped, Undecided, UsageError, text_of
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor

_BYTES_FOR_ANY_BOOK = 250 * 10**6
_BYTES_FOR_A_BYTE = 40
_OUT_OF_RANGE = "a date or a duration in it is out of range; format that cell as a number"
_SPREAD = (
    "a sheet spans far more cells than it fills; find its last cell with Ctrl+End and delete "
    "what is stray, or save the data as CSV"
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets_in(content: bytes) -> dict[str, TextTable]:
    """The sheets that hold anything, by name."""
    if (size := _unpacked_size(content)) > MOST_BYTES:
        raise TooLarge(
            f"it unpacks to {size // 10**6:,} MB, and the limit is {MOST_BYTES // 10**6} MB; "
            "save the sheet as CSV"
        )
    allowed = _BYTES_FOR_ANY_BOOK + _BYTES_FOR_A_BYTE * size
    try:
        sheets = isolated(lambda: _sheets(content, allowed), Supervisor(math.inf, jobs=1))
    except Stopped:
        raise
    except Undecided:
        raise TooLarge(_SPREAD) from None
    if not sheets:
        raise UsageError("it is empty")
    return sheets


def _unpacked_size(content: bytes) -> int:
    """As the archive states it. A false size gains nothing, since the memory follows from it."""
    try:
        return sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except Exception:  # an older workbook, or damage that calamine will name
        return len(content)


def _sheets(content: bytes, allowed: int) -> dict[str, TextTable]:
    from python_calamine import CalamineWorkbook

    _limit_memory(allowed)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        rows = {name: list(_rows(book.get_sheet_by_name(name))) for name in book.sheet_names}
    except (MemoryError, UsageError):
        raise
    except BaseException as error:  # a panic in its compiled code is no `Exception`
        if isinstance(error, OverflowError):
            raise UsageError(_OUT_OF_RANGE) from None
        if re.search("pointer is null|Cell limit", why := text_of(error)[:200]):
            raise MemoryError from None
        raise UsageError(f"it is an archive, or a workbook that cannot be read ({why})") from None
    return {name: table_of(found) for name, found in rows.items() if found}


def _limit_memory(more: int) -> None:
    import resource

    import psutil

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    most = psutil.Process().memory_info().vms + more
    with contextlib.suppress(ValueError, OSError):  # it is lower already, or this is macOS
        resource.setrlimit(resource.RLIMIT_AS, (most, most))


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """Those that hold anything, each with its number."""
    top, left = sheet.start or (0, 0)
    within_places(sheet.height, left + sheet.width)
    for at, row in enumerate(sheet.to_python(preserve_errors=True), top + 1):
        if row.count("") < len(row) and "".join(cells := list(map(_text, row))).strip():
            yield at, [""] * left + cells


def _text(value: Any) -> str:
    """A spreadsheet shows 15 digits, and the rest of a float is noise from its arithmetic."""
    if type(value).__name__ == "CellError":  # each with a last mark, as #N/A alone is no choice
        return re.sub(r"(?<![!?])$", "!", value.value, count=1)
    return f"{value:.15g}" if isinstance(value, float) else str(value)
