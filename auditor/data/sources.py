"""From a file, or data in memory, to its answers. The format is detected here."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from auditor.data.dataset import Answers
from auditor.data.formats.abif import is_abif, read_abif
from auditor.data.formats.blt import is_blt, read_blt
from auditor.data.formats.cvotes import is_cvotes, read_cvotes
from auditor.data.formats.decoding import decode
from auditor.data.formats.delimited import split_text
from auditor.data.formats.foreign import refuse_foreign
from auditor.data.formats.preflib import is_preflib, read_preflib
from auditor.data.formats.structures import read_structure
from auditor.data.formats.tsplib import is_tsplib, read_tsplib
from auditor.data.formats.workbooks import is_workbook, sheets_in
from auditor.data.intake import Ambiguous, Intake, TooLarge, some
from auditor.data.layouts.choosing import read_table
from auditor.data.tables import TextTable
from auditor.evidence.documents import parse_json, read_bytes
from auditor.model.errors import UsageError, one_of

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{"\d])')
FORMATS = {
    "tsplib": (is_tsplib, read_tsplib, ()),
    "preflib": (is_preflib, read_preflib, (".soc", ".soi", ".toc", ".toi", ".cat")),
    "blt": (is_blt, read_blt, (".blt",)),
    "cvotes": (is_cvotes, read_cvotes, (".cvotes",)),
    "abif": (is_abif, read_abif, (".abif",)),
}


@dataclass(frozen=True, eq=False)
class DataSource:
    #: What messages call it.
    label: str
    #: A file's bytes, a `TextTable`, a `Workbook`, a `Text`, or dicts and lists.
    content: Any

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except UsageError as error:
            raise UsageError(f"{self.label}: {error}") from None


class Workbook(dict[str, TextTable]):
    pass


@dataclass(frozen=True)
class Text:
    """A file in a format of its own."""

    layout: str
    text: str


def load(data: Any, label: str = "the data") -> DataSource:
    if not isinstance(data, str | os.PathLike):
        return DataSource(label, data)
    with DataSource(label := str(Path(data)), None).named_in_errors():
        return DataSource(label, read_bytes(Path(data)))


def opened(source: DataSource, intake: Intake) -> Any:
    """The content, with a file's bytes replaced by what they hold."""
    content, said = source.content, intake.hints.layout
    if not isinstance(content, bytes):
        return content
    if is_workbook(content):
        return Workbook(sheets_in(content))
    text, guessed = decode(content, intake.hints.encoding)
    if guessed:
        intake.note(f"it is not UTF-8, and was read as {guessed}; --encoding names another")
    suffix = Path(source.label).suffix.lower()
    if intake.hints.header is None:
        refuse_foreign(text)
    for layout, (shows, _, suffixes) in FORMATS.items():
        if said == layout or (said is None and (shows(text) or suffix in suffixes)):
            return Text(layout, text)
    if said == "counterexample" or suffix == ".json" or _JSON.match(text):
        return parse_json(text)
    return split_text(text)


def answers_in(content: Any, intake: Intake) -> tuple[Answers, Intake]:
    """The answers, which may have mistakes, and the intake that holds those and the notes."""
    if isinstance(content, Workbook):
        return _from_workbook(content, intake)
    if intake.hints.sheet is not None:
        raise UsageError("--sheet is for workbooks, and this is none")
    if isinstance(content, TextTable):
        return read_table(content, intake)
    if isinstance(content, Text):
        intake.hints.refuse_for(f"a file in the format {content.layout}")
        return FORMATS[content.layout][1](content.text, intake), intake
    return read_structure(content, intake), intake


def _from_workbook(sheets: Workbook, intake: Intake) -> tuple[Answers, Intake]:
    """Only a sheet of mere text, such as instructions, is set aside without being asked."""
    tables = [name for name, table in sheets.items() if any(len(row) > 1 for row in table.rows)]
    if (said := intake.hints.sheet) is not None:
        one_of("sheet", said, sheets)
    elif len(tables) > 1:
        tables = [name for name in tables if _may_be_data(sheets[name], intake)] or tables
    names = [said] if said is not None else tables or list(sheets)
    if len(names) > 1:
        raise Ambiguous(f"it has several sheets ({some(names)}); say which to read with --sheet")
    if others := [name for name in sheets if name not in names]:
        intake.note(f"read the sheet {names[0]}, and set aside {some(others)}")
    return read_table(sheets[names[0]], intake)


def _may_be_data(table: TextTable, intake: Intake) -> bool:
    """Also if it has mistakes, since otherwise a typo would silently choose another sheet."""
    try:
        answers, _ = read_table(table, copy(intake))
    except UsageError as error:
        return isinstance(error, Ambiguous | TooLarge) or "row " in str(error)
    return any(answers.orders)
