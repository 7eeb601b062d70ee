"""A marking sheet as an .xlsx file: every student's answer to one question, with room for marks.

A hidden sheet records each row as it was written, which shows what the marker has changed.
"""

import datetime
import io
import json
import math
import re
import uuid
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from rfedu.grading._errors import GradingError

_ANSWERS, _QUESTION, _RECORD = "Answers", "Question", "rfedu"
_WIDTHS = {"Student": 22, "Answer": 85, "Mark": 8, "Comment": 42, "Note": 30, "Checked": 11}
#: The comment of the zip that an .xlsx file is. Saving the file drops it.
_UNEDITED = b"made by rfedu"
_HEADER_ROW = 4
_FACE = "Calibri"
_LONGEST_TEXT = 32_000
_LINE_PT, _TALLEST_ROW_PT, _TALLEST_FROZEN_PT = 15, 409, 230
_HOW = (
    "Type a mark, and a comment for the student if you wish. Save the file as .xlsx under the same "
    "name, close it, and run the same rfedu grade command again. You may sort and filter the rows. "
    "If a note asks you to check a mark and you keep the mark, type yes under Checked."
)


@dataclass(frozen=True)
class Guide:
    notebook: str
    cell: str
    title: str
    points: float
    question: str
    model_answer: str
    marking: str


@dataclass(frozen=True)
class Row:
    student: str
    #: Of the submission that the row shows.
    digest: str
    mark: float | None
    comment: str
    answer: str = ""
    note: str = ""
    checked: bool = False
    #: What the marker wrote in columns of their own, by heading.
    own: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Filled:
    """A sheet as it was saved."""

    notebook: str
    cell: str
    #: Tells this writing of the sheet from every other.
    stamp: str
    #: Each row as it is now, and as it was written.
    rows: list[tuple[Row, Row]]
    problems: list[str]


def render(guide: Guide, rows: Sequence[Row]) -> bytes:
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    _answers(book.create_sheet(_ANSWERS), guide, rows)
    about = book.create_sheet(_QUESTION)
    about.column_dimensions["A"].width, about.column_dimensions["B"].width = 22, 120
    for number, (label, text) in enumerate(
        [("Question", guide.question), ("How to mark", _HOW)], 1
    ):
        _put(about, number, 1, label).font = Font(_FACE, 11, bold=True)
        _put(about, number, 2, text)
        about.row_dimensions[number].height = _height(text, 120)
    record = book.create_sheet(_RECORD)
    record.sheet_state = "hidden"
    _put(record, 1, 1, json.dumps([guide.notebook, guide.cell, guide.points, uuid.uuid4().hex]))
    for number, row in enumerate(rows, 2):
        _put(record, number, 1, json.dumps([row.student, row.digest, row.mark]))
        _put(record, number, 2, row.comment)
    book.save(content := io.BytesIO())
    with zipfile.ZipFile(content, "a") as archive:
        archive.comment = _UNEDITED
    return content.getvalue()


def was_edited(content: bytes) -> bool:
    """Whether a program has saved the sheet since it was made."""
    return not content.endswith(_UNEDITED)


def read(path: Path, content: bytes) -> Filled:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about parts of a workbook that are not needed here
            values, typed = (
                openpyxl.load_workbook(io.BytesIO(content), data_only=only)
                for only in (True, False)
            )
        heading, *stored = values[_RECORD].iter_rows(max_col=2, values_only=True)
        notebook, cell, points, stamp = json.loads(str(heading[0]))
        written = [Row(*json.loads(str(a)), plain(b)) for a, b in stored if a]  # type: ignore[call-arg]
        name = _ANSWERS if _ANSWERS in values else values.sheetnames[0]
    except Exception as error:  # each layer of the format has errors of its own
        raise GradingError(
            f"{path} cannot be read as a marking sheet ({type(error).__name__}). Move it out of "
            "that folder, and a new sheet will be made, into which you can copy your marks."
        ) from None
    problems: list[str] = []
    rows = list(_rows(values[name], typed[name], written, points, problems))
    return Filled(notebook, cell, stamp, rows, [f"{path}, {problem}" for problem in problems])


def plain(value: object) -> str:
    """Text as it is after a spreadsheet program has held it."""
    text = "" if value is None else str(value).replace("_x000D_", "\r")
    text = ILLEGAL_CHARACTERS_RE.sub("\ufffd", re.sub(r"\r\n?", "\n", text))
    text = re.sub("[\ud800-\udfff\ufffe\uffff]", "\ufffd", text).strip()
    return (
        text
        if len(text) <= _LONGEST_TEXT
        else f"{text[: _LONGEST_TEXT - 40]} [The rest is in formgrader.]"
    )


def _answers(sheet: Any, guide: Guide, rows: Sequence[Row]) -> None:
    above = [
        (f"{guide.points:g} points", guide.title),
        ("Model answer", guide.model_answer),
        ("Marking guide", guide.marking),
    ]
    for number, (label, text) in enumerate(above, 1):
        _put(sheet, number, 1, label).font = Font(_FACE, 11, bold=True)
        _put(sheet, number, 2, text).font = Font(_FACE, 11, bold=number == 1)
        sheet.merge_cells(f"B{number}:D{number}")
        sheet.row_dimensions[number].height = _height(text, 135)
    if sum(_height(text, 135) for _, text in above) <= _TALLEST_FROZEN_PT:
        sheet.freeze_panes = f"A{_HEADER_ROW + 1}"
    own = list(dict.fromkeys(heading for row in rows for heading in row.own))
    for column, heading in enumerate([*_WIDTHS, *own], 1):
        top = _put(sheet, _HEADER_ROW, column, heading)
        top.font, top.fill = (
            Font(_FACE, 11, bold=True, color="FFFFFF"),
            PatternFill("solid", "0072B2"),
        )
        sheet.column_dimensions[get_column_letter(column)].width = _WIDTHS.get(heading, 20)
    for number, row in enumerate(rows, _HEADER_ROW + 1):
        values = [row.student, row.answer, row.mark, row.comment, row.note, None]
        for column, value in enumerate([*values, *map(row.own.get, own)], 1):
            _put(sheet, number, column, value).border = Border(bottom=Side("thin", color="BBBBBB"))
        for column in (3, 4):
            sheet.cell(number, column).fill = PatternFill("solid", "FFF8E1")
        sheet.cell(number, 4).number_format = "@"  # a comment may begin with a minus sign
        heights = [_height(row.answer, 85), _height(row.comment, 42), _height(row.note, 30)]
        sheet.row_dimensions[number].height = max(2 * _LINE_PT, *heights)
    last = _HEADER_ROW + max(len(rows), 1)
    sheet.auto_filter.ref = f"A{_HEADER_ROW}:{get_column_letter(len(_WIDTHS) + len(own))}{last}"
    rule = DataValidation(
        "decimal", 0, f"{guide.points:g}", showErrorMessage=True, allow_blank=True
    )
    rule.error = f"A mark must be a number from 0 to {guide.points:g}."
    rule.add(f"C{_HEADER_ROW + 1}:C{last}")
    sheet.add_data_validation(rule)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _put(sheet: Any, row: int, column: int, value: object) -> Any:
    cell = sheet.cell(row, column)
    cell.alignment = Alignment(wrap_text=True, vertical="top")
    cell.value = (plain(value) or None) if isinstance(value, str) else value
    if isinstance(cell.value, str):
        # Neither now nor after an edit may it be taken for a formula, a number or an error code.
        cell.data_type, cell.quotePrefix = "s", True
    return cell


def _height(text: str, width: int) -> float:
    lines = sum(math.ceil(len(line) / width) or 1 for line in plain(text).split("\n"))
    return min(_LINE_PT * lines + 6, _TALLEST_ROW_PT)


def _rows(
    values: Any, typed: Any, written: Sequence[Row], points: float, problems: list[str]
) -> Iterator[tuple[Row, Row]]:
    lines = [[plain(value) for value in line] for line in values.iter_rows(values_only=True)]
    needed = {"Student", "Mark", "Comment"}
    top = next((number for number, line in enumerate(lines) if needed <= set(line)), None)
    if top is None:
        problems.append("the row with the headings Student, Mark and Comment is missing")
        return
    headings = [
        text
        if text and text not in lines[top][: n - 1]
        else f"{text or 'Column'} {get_column_letter(n)}"
        for n, text in enumerate(lines[top], 1)
    ]
    before, seen = {plain(row.student): row for row in written}, set()
    for number in range(top + 2, len(lines) + 1):
        cells = {name: values.cell(number, headings.index(name) + 1) for name in headings}
        formulas = {name: typed[cell.coordinate].value for name, cell in cells.items()}
        student, comment = plain(cells["Student"].value), plain(cells["Comment"].value)
        # A comment that begins with = may be a formula, or text that was taken for a broken one.
        if cells["Comment"].data_type == "e" or cells["Comment"].value is None:
            comment = plain(formulas["Comment"])
        if student not in before or student in seen:
            if comment or plain(formulas["Mark"]) or student in seen:
                why = "is listed twice" if student in seen else "is not a student of this sheet"
                problems += (
                    [f"row {number}: {student!r} {why}"] if student else _unnamed(number, formulas)
                )
            continue
        seen.add(student)
        try:
            mark = _mark(cells["Mark"].value, formulas["Mark"], points, before[student].mark)
        except ValueError as problem:
            problems.append(f"cell {cells['Mark'].coordinate} ({student}): {problem}")
            continue
        checked = plain(formulas.get("Checked")).casefold() not in ("", "no", "n", "false", "0")
        own = {k: c.value for k, c in cells.items() if k not in _WIDTHS and c.value is not None}
        was = before[student]
        yield Row(was.student, was.digest, mark, comment, checked=checked, own=own), was


def _unnamed(number: int, typed: dict[str, Any]) -> list[str]:
    """A formula under the table, such as the mean mark, is the marker's own."""
    own = plain(typed["Mark"]).startswith("=")
    return [] if own else [f"row {number}: there is a mark or a comment, but no student"]


def _mark(value: object, typed: object, points: float, before: float | None) -> float | None:
    if not plain(value):
        if plain(typed):
            raise ValueError(f"the formula {typed} has no saved result. Type the mark as a number")
        return None
    if isinstance(value, datetime.date | datetime.time):
        raise ValueError("the spreadsheet has turned the mark into a date. Type the number alone")
    if not re.fullmatch(r"-?(\d+([.,]\d*)?|[.,]\d+)(e-\d+)?", text := plain(value)):
        raise ValueError(f"{text!r} is not a number")
    mark = round(float(text.replace(",", ".")), 6)
    if not 0 <= mark <= points and mark != before:
        raise ValueError(f"the mark is {mark:g}, but it must be from 0 to {points:g}")
    return mark
