"""Brightspace (D2L): USERID-FOLDERID - NAME - TIME, as a folder or before " - FILE".

Brightspace's source is closed. The names, index.html, the "#" before each id and the headings
"... Points Grade <Numeric MaxPoints:N>" were checked against public grading scripts, among them
BrightspaceHelpers.py of TunaLobster/Python-Dump. USERID is in no export, so rows are found by name.

Not confirmed: times and headings in other languages, and the names of groups' folders.
"""

import re
from collections.abc import Sequence

from rfedu.grading._lms import names
from rfedu.grading._lms.gradebook import Gradebook, Table, Unfillable
from rfedu.grading._lms.model import Attempt, Mark, Student
from rfedu.grading._lms.sources import Entry
from rfedu.grading._lms.system import Context, Match, Reading, in_order, inside, only
from rfedu.grading._times import written_time

TITLE, NAME = "Brightspace", "brightspace"

_START = r"(?P<id>\d+)-\d+ - (?P<name>.+?) - "
_END = r"( - (?P<file>.+))?"
_IN_PART = r"(?:(?! - ).)"
#: A name may hold " - " too, so the time is known by its year and its hour.
_DATED = re.compile(rf"{_START}(?P<time>{_IN_PART}*?\d{{4}}\D{_IN_PART}*?\d\d{_IN_PART}*?){_END}")
_UNDATED = re.compile(rf"{_START}(?P<time>{_IN_PART}*?\d{_IN_PART}*?){_END}")
_NOT_POINTS = re.compile(r"(weighted grade|scheme symbol|text grade|numerator|denominator)$")


class Export(Gradebook):
    system, title = NAME, "a Brightspace gradebook"

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        columns = range(len(table.header))
        first = next((i for i in columns if "<" in table.header[i]), len(columns) - 1)
        cells = {i: [text for text in table.column(i) if text] for i in range(first)}
        marked = [i for i in cells if cells[i] and all(t[0] == "#" or "@" in t for t in cells[i])]
        self.ids = sorted({*self.ids, *marked})
        # In any language, the last name and the first name follow the ids.
        others = [i for i in cells if i not in self.ids and cells[i]][:2]
        if not self.name_columns and len(others) == 2 and others[1] == others[0] + 1:
            self.name_columns = others

    @classmethod
    def fits(cls, table: Table) -> bool:
        known = any("maxpoints:" in h or h == "end-of-line indicator" for h in table.header)
        return known or set(table.column(len(table.header) - 1)) == {"#"}

    def columns_for(self, homework: str) -> list[int]:
        found = super().columns_for(homework)
        return [i for i in found if not _NOT_POINTS.search(self.title_of(i))] or found

    def maximum(self, row: int, column: int) -> float | None:
        heading = self.table.header[column]
        if _NOT_POINTS.search(self.title_of(column)):
            raise Unfillable("the column does not hold points. Export again with Points grade")
        if "<" not in heading:
            return super().maximum(row, column)
        about = heading[heading.rindex("<") :]
        found = re.search(r"max[^:]*:\s*([^\s>]*)", about) or re.search(r":\s*([^\s>]*)", about)
        return self.read_maximum(found[1] if found else about)


def read(entries: Sequence[Entry], context: Context) -> Reading:
    reading = Reading()
    people: dict[tuple[str, str], dict[str, list[Entry]]] = {}
    for entry in entries:
        top = entry.parts[0]
        found = _DATED.fullmatch(top) or _UNDATED.fullmatch(top)
        if found and (found["file"] or len(entry.parts) > 1):
            # A group's name may be followed by that of the member who handed in.
            times = people.setdefault((found["id"], found["name"].split(" - ")[0]), {})
            times.setdefault(found["time"], []).append(inside(entry, found["file"] or ""))
        else:
            reading.rest.append(entry)
    if people:
        reading.rest = [entry for entry in reading.rest if entry.parts != ("index.html",)]
    for (key, name), times in people.items():
        attempts = in_order(_attempt(text, files) for text, files in sorted(times.items()))
        reading.students.append(Student(f"{name}_{key}", key, NAME, attempts, {"name": name}))
    return reading


def match(marks: Sequence[Mark], book: Gradebook) -> list[Match]:
    if not book.name_columns:
        why = (
            "Brightspace's download gives only names, and the gradebook has none. "
            "Export it again with Last Name and First Name chosen under User Details"
        )
        return [Match((), why)] * len(marks)
    matches = []
    for mark in marks:
        name = mark.identity.get("name") or mark.student.removesuffix(f"_{mark.key}")
        found = only(book.rows_named(name), book, f"the name {name}")
        if not found.rows and names.like_a_group(name):
            found = Match((), f"{found.remark}. The download does not name a group's members")
        matches.append(found)
    return matches


def _attempt(text: str, files: list[Entry]) -> Attempt:
    time = written_time(text)
    notes = () if time else (f"the time {text!r} cannot be read with certainty",)
    return Attempt(tuple(files), time=time, notes=notes)
