"""Filling in the gradebook that an instructor exported from Canvas, Moodle or Blackboard."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rfedu.grading._errors import GradingError
from rfedu.grading._lms.model import Mark
from rfedu.grading._sheet import Sheet

_IDENTITY = {"id", "sis user id", "sis login id", "username", "student id", "identifier"}
_IDENTITY |= {"student_id", "id number", "email address", "email"}
_PARTICIPANT = re.compile(r"\D+?\s*(\d+)")


@dataclass(frozen=True)
class Filled:
    content: bytes
    count: int
    #: What the instructor should know: who did not match, and what was left alone.
    remarks: list[str]


class Roster:
    """An exported gradebook. Opening it finds the column, so that mistakes show before grading."""

    def __init__(self, path: Path, homework: str, column: str | None) -> None:
        self.path = path
        self.sheet = Sheet.read(path)
        self._rows = [[_plain(value) for value in row] for row in self.sheet.values()]
        wide = [index for index, row in enumerate(self._rows) if sum(map(bool, row)) > 1]
        if not wide:
            raise GradingError(f"{path} has no rows with several columns")
        self._top = next((i for i in wide[:10] if _IDENTITY & set(self._rows[i])), wide[0])
        self._header = self._rows[self._top]
        self._column = self._find_column(homework, column)
        self._students = [i for i in wide if i > self._top and self._is_student(self._rows[i])]

    def fill(self, results: Sequence[Mark]) -> Filled:
        claims: dict[int, list[Mark]] = {}
        remarks = []
        for result in results:
            rows = self._rows_of(result)
            if len(rows) == 1:
                claims.setdefault(rows[0], []).append(result)
            else:
                why = "several rows match" if rows else "no row matches"
                remarks.append(f"{result.student}: {why}, so the mark is not in the file")
        changes, scales = {}, set()
        for row in self._students:
            found, label = claims.get(row, []), self._label(row)
            if not found:
                remarks.append(f"{label}: no submission, so the cell is unchanged")
            elif len(found) > 1:
                names = " and ".join(result.student for result in found)
                remarks.append(f"{label}: {names} both match, so the cell is unchanged")
            elif found[0].held:
                remarks.append(f"{label}: {found[0].held}, so the cell is unchanged")
            elif found[0].score is None:
                remarks.append(f"{label}: grading failed, so the cell is unchanged")
            elif self._at(row, self._column) == "ex":
                remarks.append(f"{label}: excused, so the cell is unchanged")
            else:
                scale = (self._maximum(row) or found[0].max_score) / found[0].max_score
                scales.add(scale)
                changes[row, self._column] = self._written(found[0].score * scale)
        remarks += [f"Scores were scaled by {s:g} to the column's maximum" for s in scales - {1}]
        return Filled(self.sheet.edited(changes), len(changes), remarks)

    def _find_column(self, homework: str, column: str | None) -> int:
        header = list(enumerate(self._header))
        if column is not None:
            found = [i for i, name in header if name == _plain(column)]
            found = found or [i for i, name in header if _title(name) == _plain(column)]
            found = found or [i for i, name in header if _plain(column) in name]
        elif "identifier" in self._header and "grade" in self._header:
            found = [self._header.index("grade")]
        else:
            number = re.fullmatch(r"hw0*(\d+)", homework)
            name = rf"(hw|homework)[\s_#-]*0*{number[1]}" if number else re.escape(homework.lower())
            found = [i for i, text in header if re.search(rf"\b{name}(?![\d.])", _title(text))]
        if len(found) != 1:
            names = [cell.value.strip() for cell in self.sheet.rows[self._top]]
            listed = ", ".join(repr(names[i]) for i in found or range(len(names)))
            raise GradingError(
                f"{'several columns' if found else 'no column'} of {self.sheet.path} "
                f"can be taken for {column or homework}. Choose with --column from: {listed}"
            )
        if self._header[found[0]] in _IDENTITY:
            raise GradingError(f"--column {column!r} identifies students; choose a column of marks")
        return found[0]

    def _is_student(self, row: list[str]) -> bool:
        """Canvas puts rows of settings under the header. They have no id."""
        ids = [i for i, name in enumerate(self._header) if name in _IDENTITY] or [0]
        return any(row[i] for i in ids if i < len(row))

    def _rows_of(self, result: Mark) -> list[int]:
        """Students are matched by what the system called them, never by the id that they typed."""
        key = _plain(result.key)

        def columns(*names: str, otherwise: int) -> list[int]:
            return [i for i, name in enumerate(self._header) if name in names] or [otherwise]

        def values(row: int, chosen: list[int]) -> list[str]:
            # A spreadsheet may have written the id 101 as 101.0.
            return [re.sub(r"^(\d+)\.0+$", r"\1", self._at(row, column)) for column in chosen]

        if result.system == "moodle":
            chosen = columns("identifier", otherwise=0)
            found = [(r, _PARTICIPANT.fullmatch(values(r, chosen)[0])) for r in self._students]
            return [row for row, match in found if match and match[1] == key]
        if result.system == "blackboard":
            chosen = columns("username", otherwise=2)
            names = [(row, values(row, chosen)[0]) for row in self._students]
            names = [(row, name) for row, name in names if name and key.endswith(f"_{name}")]
            exact = [row for row, name in names if name == _plain(result.student)]
            longest = max((len(name) for _, name in names), default=0)
            return exact or [row for row, name in names if len(name) == longest]
        if result.system == "canvas":
            chosen = columns("id", otherwise=1)
        else:
            chosen = columns(*_IDENTITY, otherwise=0)
        return [row for row in self._students if key in values(row, chosen)]

    def _maximum(self, row: int) -> float | None:
        if found := re.search(r"\[[^\]:]*:\s*([\d.,]+)", self._header[self._column]):
            return _number(found[1])
        if "maximum grade" in self._header:
            return _number(self._at(row, self._header.index("maximum grade")))
        first = min(self._students)
        settings = (self._at(above, self._column) for above in range(self._top + 1, first))
        return next(filter(None, map(_number, settings)), None)

    def _written(self, score: float) -> str:
        """With a decimal comma if the file has them, or has semicolons and no decimals at all."""
        cells = [value for row in self._rows for value in row]
        commas, points = (
            sum(bool(re.fullmatch(rf"\d+{m}\d\d?", c)) for c in cells) for m in (",", r"\.")
        )
        comma = commas > points or (points == 0 and self.sheet.separator == ";")
        text = f"{score:.2f}".rstrip("0").rstrip(".")
        return text.replace(".", ",") if comma else text

    def _at(self, row: int, column: int) -> str:
        return self._rows[row][column] if column < len(self._rows[row]) else ""

    def _label(self, row: int) -> str:
        first = " ".join(cell.value.strip() for cell in self.sheet.rows[row][:2])
        return f"Row {row + 1} ({first.encode(errors='replace').decode()})"


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split()).casefold()


def _title(header: str) -> str:
    """A column's name, without the id and points that the system adds to it."""
    return re.sub(r"\s*(\(\d+\)|\[.*\]\s*\|\d+)$", "", header)


def _number(text: str) -> float | None:
    """A column's maximum. The last point or comma is the decimal one."""
    found = re.fullmatch(r"([\d.,]*?\d)(?:[.,](\d+))?", text)
    return float(f"{re.sub('[.,]', '', found[1])}.{found[2] or 0}") if found else None
