"""An exported gradebook as a table of students. Each system's module adds its own conventions."""

import functools
import re
from collections.abc import Iterable

from rfedu.grading._lms import names
from rfedu.grading._sheet import Sheet

USERNAMES = {"username", "user name", "login", "login id", "sis login id", "netid"}
EMAILS = {"email", "email address", "e mail", "e mail address"}
NUMBERS = {"id", "sid", "student id", "student number", "id number", "sis user id", "sis id"}
NUMBERS |= {"orgdefinedid", "org defined id", "identifier"}
IDENTITY = USERNAMES | EMAILS | NUMBERS

_FULL_NAMES = {"student", "name", "full name", "student name"}
_NAME_PARTS = {"first name", "firstname", "given name", "last name", "lastname", "family name"}
_NAME_PARTS |= {"surname"}
_MAXIMUM = r"points possible|maximum|out of|max(imum|\.)? (points|pts|score|marks?|grade)"
_ABOUT_POINTS = r"\b(points?|punkte?|punten|puntos|pontos|punti|maximum|maximal\w*)\b|^max\.?$"


class Unfillable(Exception):
    """No mark may be written in a cell. The message names the cause and the cure."""


class Table:
    """The cells of a sheet below its header. `at` gives them without case or spare spaces."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._cells = [[names.plain(value) for value in row] for row in sheet.values()]
        filled = [index for index, row in enumerate(self._cells) if any(row)]
        wide = [index for index in filled if sum(map(bool, self._cells[index])) > 1]
        headers = (i for i in wide[:10] if IDENTITY & set(map(_heading, self._cells[i])))
        # Without a heading that is known, a title above the header is told by its few cells.
        most = max((sum(map(bool, self._cells[i])) for i in wide[:10]), default=0)
        full = (i for i in wide if sum(map(bool, self._cells[i])) >= 0.6 * most)
        self.top = next(headers, next(full, -1))
        self.header = self._cells[self.top] if wide else []
        self.rows = [index for index in filled if index > self.top]
        self._indexes: dict[int, dict[str, list[int]]] = {}

    def at(self, row: int, column: int) -> str:
        return self._cells[row][column] if column < len(self._cells[row]) else ""

    def raw(self, row: int, column: int) -> str:
        cells = self.sheet.rows[row]
        return cells[column].value.strip() if column < len(cells) else ""

    def shown(self, row: int, column: int) -> str:
        """A cell for a message."""
        return " ".join(self.raw(row, column).encode(errors="replace").decode().split())

    def column(self, column: int) -> list[str]:
        return [self.at(row, column) for row in self.rows]

    def headed(self, headings: Iterable[str]) -> list[int]:
        wanted = set(headings)
        return [index for index, text in enumerate(self.header) if _heading(text) in wanted]

    def rows_with(self, value: str, columns: Iterable[int]) -> list[int]:
        """The rows that have an id in any of some columns."""
        found: set[int] = set()
        for column in columns:
            if column not in self._indexes:
                index = self._indexes[column] = {}
                for row in self.rows:
                    for text in set(map(_id, names.spellings(self.raw(row, column)))) - {""}:
                        index.setdefault(text, []).append(row)
            found.update(self._indexes[column].get(_id(value), ()))
        return sorted(found)

    @functools.cached_property
    def decimal_mark(self) -> str:
        """The one that the file's numbers use, or nothing if they do not show it."""
        cells = [value for row in self._cells for value in row]
        commas, points = (
            sum(bool(re.fullmatch(rf"[\d{group} ]+{mark}(\d\d?|\d{{4,5}})", c)) for c in cells)
            for mark, group in ((",", "."), (r"\.", ","))
        )
        return "," if commas > points else "." if points else ""


class Gradebook:
    """A table that an instructor made, and the base of each system's export."""

    #: As in `Student.system`.
    system = ""
    title = "a plain table"

    def __init__(self, table: Table) -> None:
        self.table = table
        #: Columns of the ids that an institution gives, which are the same in every system.
        self.ids = table.headed(IDENTITY) or [0]
        #: The column of the id that only this system uses.
        self.own_id: int | None = None
        parts = table.headed(_NAME_PARTS)
        whole = table.headed(_FULL_NAMES)[:1]
        #: Columns that make up a student's name together.
        self.name_columns = parts if len(parts) > 1 else whole + parts

    @classmethod
    def fits(cls, table: Table) -> bool:
        return True

    @functools.cached_property
    def students(self) -> list[int]:
        """Rows of settings, such as the points possible, have no id."""
        table, ids = self.table, self.ids if self.own_id is None else [self.own_id]
        rows = [row for row in table.rows if any(table.at(row, column) for column in ids)]
        return [row for row in rows if not re.fullmatch(_MAXIMUM, self.caption(row))]

    def caption(self, row: int) -> str:
        """What a row of settings calls itself, where a student's row has a name or an id."""
        cells = (self.table.at(row, column) for column in (*self.name_columns, *self.ids))
        return next(filter(None, cells), "")

    def names_of(self, row: int) -> list[str]:
        """The spellings of a row's name. There are none if the row does not give one."""
        text = " ".join(self.table.raw(row, column) for column in self.name_columns)
        return list(filter(names.is_name, names.spellings(text)))

    def rows_named(self, name: str) -> list[int]:
        """The rows with this whole name, whichever of its parts comes first."""
        return sorted(self._by_name.get(names.joined(name), ()))

    @functools.cached_property
    def _by_name(self) -> dict[str, set[int]]:
        index: dict[str, set[int]] = {}
        for row in self.students:
            for form in set().union(*map(names.forms, self.names_of(row))):
                index.setdefault(form, set()).add(row)
        return index

    def label(self, row: int) -> str:
        shown = (self.table.shown(row, column) for column in (0, 1))
        return f"{row + 1} ({' '.join(shown).strip()})"

    def title_of(self, column: int) -> str:
        """A column's name, without the id and points that a system adds to it."""
        added = r"\s*(\(\d+\)|\[[^\[]*\]\s*\|\s*\d+|<.*>)$"
        return re.sub(added, "", self.table.header[column])

    def columns_for(self, homework: str) -> list[int]:
        """The columns that may be meant for a homework's marks."""
        number = re.fullmatch(r"hw0*(\d+)", homework)
        name = rf"(hw|homework)[\s_#-]*0*{number[1]}" if number else re.escape(homework.lower())
        columns = range(len(self.table.header))
        return [i for i in columns if re.search(rf"\b{name}(?!\.?\d)", self.title_of(i))]

    def maximum(self, row: int, column: int) -> float | None:
        """The most that a cell may hold, or None if the file does not say."""
        table = self.table
        stated = re.search(
            r"(?:out of|\bmax(?:imum)?:?|\[[^\]:]*:|[ (]/)\s*(\d[\d.,]*)"
            r"|[(\[](\d[\d.,]*)\s*(?:points|pts|marks)\b",
            table.header[column],
        )
        if stated:
            return self.read_maximum(stated[1] or stated[2])
        for other, heading in enumerate(table.header):
            if re.fullmatch(_MAXIMUM, heading):
                return self.read_maximum(table.shown(row, other))
        for above in self.settings:
            if text := table.shown(above, column):
                if not re.search(
                    f"{_MAXIMUM}|{_ABOUT_POINTS}", self.caption(above) or table.at(above, 0)
                ):
                    if above > self.students[0] or not text[0].isdigit():
                        continue
                    raise Unfillable(
                        f"row {self.label(above)} has no id, so its {text} may be the maximum or "
                        "a mark. Give that row an id, or the name Points Possible"
                    )
                return self.read_maximum(text)
        return None

    @functools.cached_property
    def settings(self) -> list[int]:
        return sorted(set(self.table.rows) - set(self.students))

    def read_maximum(self, text: str, decimal_mark: str = "") -> float:
        found = number(text, decimal_mark or self.table.decimal_mark)
        if found is None:
            raise Unfillable(
                f"the maximum, {text!r}, cannot be read as one number. "
                "Choose a column of points with --column, or correct the maximum"
            )
        if found == 0:
            raise Unfillable("the maximum is 0. Give the assignment its points, and export again")
        return found

    def check_open(self, row: int, column: int) -> None:
        """Raise Unfillable if this student's cell must stay as it is."""
        if self.table.at(row, column) in ("ex", "excused", "exempt"):
            raise Unfillable("the student is excused")


def number(text: str, decimal_mark: str = "") -> float | None:
    """A number with either decimal mark. Only "1,000" and the like need to be told which.

    >>> number("1.000,50"), number("12,5"), number("1,000", "."), number("1,000")
    (1000.5, 12.5, 1000.0, None)
    """
    text, values = text.strip(), {}
    for mark, group in ((".", ","), (",", ".")):
        whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}'’\s]\d{{3}})+"
        if found := re.fullmatch(rf"({whole})(?:[{mark}٫](\d+))?", text):
            values[mark] = float(re.sub(r"\D", "", found[1]) + f".{found[2] or 0}")
    distinct = set(values.values())
    return distinct.pop() if len(distinct) == 1 else values.get(decimal_mark)


def _heading(text: str) -> str:
    return re.sub(r"[\s_-]+", " ", text)


def _id(text: str) -> str:
    """Brightspace writes the id 101 as #101, and a spreadsheet as 101.0 or ="101"."""
    return re.sub(r'^#|^=?"(.*)"$|^(\d+)[.,]0+$', r"\1\2", names.plain(text))
