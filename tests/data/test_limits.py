"""Small files that ask for much work are read or refused before it is done."""

import io
import zipfile

import openpyxl
import pytest
import python_calamine

BALLOTS = [["name", "1st", "2nd"], ["a", "A", "B"], ["b", "B", "A"]]


def workbook(rows=BALLOTS, number_format="General", **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
        book.active[place].number_format = number_format
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("place", ["BH1000000", "XFD1048576"])
def test_a_stray_cell_far_away_is_refused(refusal, place):
    assert "spans far more cells than it fills" in refusal(workbook(**{place: "x"}), "voting")


def test_a_table_far_down_is_read_with_its_own_row_numbers(refusal):
    rows = {999_998: BALLOTS[0], 999_999: BALLOTS[1], 1_000_000: ["b", "B", "B"]}
    cells = {f"B{c}{at}": v for at, row in rows.items() for c, v in zip("FGH", row, strict=True)}
    assert "row 1000000: b ranks B twice" in refusal(workbook([], **cells), "voting")


def test_what_unpacks_to_too_much_is_refused(refusal):
    content = io.BytesIO(workbook())
    archive = zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet2.xml", "w") as sheet:
        for _ in range(201):
            sheet.write(b" " * 10**6)
    assert "it unpacks to 201 MB" in refusal(content.getvalue(), "voting")


def test_a_huge_duration_is_refused(refusal):
    assert "out of range" in refusal(workbook(number_format="[h]:mm:ss", D2=2e9), "voting")


def test_a_panic_of_the_library_is_a_refusal(refusal, monkeypatch):
    class Panicking:
        def from_filelike(self):
            raise type("PanicException", (BaseException,), {})("index out of bounds")

    monkeypatch.setattr(python_calamine, "CalamineWorkbook", Panicking)
    assert "cannot be read (index out of bounds)" in refusal(workbook(), "voting")


def test_too_many_columns_are_refused_unless_some_are_chosen(refusal, read):
    more = "," + ",".join(f"q{at}" for at in range(7_000))
    content = "".join(",".join(row) + more + "\n" for row in BALLOTS)
    assert "limit of 6,000 columns" in refusal(content, "voting")
    assert read(content, "voting", names=1, columns="2-3", header=1).profile == ((0, 1), (1, 0))


def test_as_many_voters_may_each_have_a_column(read):
    voters = ",".join(f"v{at}" for at in range(7_000))
    content = f"Rank,{voters}\n1{',A' * 7_000}\n2{',B' * 7_000}\n"
    assert read(content, "voting").profile == ((0, 1),) * 7_000
