"""The sheets of an Excel or OpenDocument workbook, as tables."""

import io

from auditor.data.tables import TextTable, table_of
from auditor.model.errors import UsageError


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets_in(content: bytes) -> dict[str, TextTable]:
    """The sheets that hold anything, by name."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        cells = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except CalamineError as error:
        raise UsageError(f"it is an archive, or a workbook that cannot be read ({error})") from None
    sheets = {
        name: table_of((at, list(map(_text, row))) for at, row in enumerate(rows, 1))
        for name, rows in cells.items()
        if any(str(cell).strip() for row in rows for cell in row)
    }
    if not sheets:
        raise UsageError("it is empty")
    return sheets


def _text(value: object) -> str:
    """A spreadsheet shows 15 digits, and the rest of a float is noise from its arithmetic."""
    return f"{value:.15g}" if isinstance(value, float) else str(value)
