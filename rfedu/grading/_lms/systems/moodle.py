"""Moodle: NAME_NUMBER_assignsubmission_file, and the assignment's offline grading worksheet.

Checked against mod/assign/classes/downloader.php, gradingtable.php and
feedback/offline/importgradeslib.php of moodle/moodle, and the download code of version 3.
NUMBER is the participant's. Version 3 gives each member of a group a copy, as GROUP-NAME_NUMBER.
Version 4 gives the group one folder, and then NUMBER is the group's id.

The worksheet is in the teacher's language, so its columns are found by their order:
identifier, [name, other fields], status, [group], [marker], grade, maximum or scale, [workflow],
grade can be changed, [time of the submission, online text], time of the grade, [feedback].
"""

import functools
import re
from collections import Counter
from collections.abc import Sequence

from rfedu.grading._lms import names
from rfedu.grading._lms.gradebook import Gradebook, Table, Unfillable, number
from rfedu.grading._lms.model import Attempt, Mark, Student
from rfedu.grading._lms.sources import Entry
from rfedu.grading._lms.system import Context, Match, Reading, foreign, inside, only
from rfedu.grading._times import written_time

TITLE, NAME = "Moodle", "moodle"

_PLUGIN = r"_assignsubmission_[a-z]+_?(?P<file>.*)"
_NUMBERED = re.compile(rf"(?P<name>.+?)_(?P<id>\d+){_PLUGIN}")
_DEFAULT_GROUP = re.compile(rf"(?P<name>.+?)(?P<id>){_PLUGIN}")
_IDENTIFIER = re.compile(r"(?P<word>\D+?)\s*(?P<id>\d+)")
_TIME = r"^-$|\d{4}\D.*\d\d"
_NO = re.compile(
    "no|non|nein|nee|não|nej|nei|ne|nie|nem|nu|ei|ez|hayır|tidak|không|όχι|нет|ні|не|لا|לא|خیر"
    "|否|いいえ|아니오|아니요|ไม่|नहीं"
)


class Worksheet(Gradebook):
    system, title = NAME, "a Moodle grading worksheet"

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.own_id = own = _identifier_column(table)
        self.name_columns = self.name_columns or [own + 1]
        self.numbers: dict[str, list[int]] = {}
        #: The worksheet's word for a participant, which anonymous folders have for a name.
        self.word = "participant"
        for row in table.rows:
            if found := _IDENTIFIER.fullmatch(table.at(row, own)):
                self.numbers.setdefault(str(int(found["id"])), []).append(row)
                self.word = found["word"]
        self.grade = next(iter(table.headed(["grade"])), None) or self._grade_by_order()
        before = range(own + 2, self.grade or len(table.header))
        self._group_columns = table.headed(["group"]) or list(before)
        # Moodle's fields of identity have translated headings, but an address is plain to see.
        self.ids += [i for i in before if i not in self.ids and "@" in "".join(table.column(i)[:5])]

    @classmethod
    def fits(cls, table: Table) -> bool:
        column = _identifier_column(table)
        cells = [_IDENTIFIER.fullmatch(text) for text in table.column(column) if text]
        words = Counter(found["word"] for found in cells if found)
        if not words or 2 * max(words.values()) <= len(cells):
            return False
        # Ids such as s101 and student7 have the same shape.
        word = words.most_common(1)[0][0]
        english = {"identifier", "grade"} <= set(table.header)
        return english or not word.isascii() or (len(word) > 5 and word != "student")

    def columns_for(self, homework: str) -> list[int]:
        if self.table.headed(["grade"]):
            return self.table.headed(["grade"])
        return super().columns_for(homework) or ([self.grade] if self.grade else [])

    def maximum(self, row: int, column: int) -> float | None:
        table = self.table
        after = next(iter(table.headed(["maximum grade", "scale"])), column + 1)
        if table.headed(["scale"]) or after in self._scales:
            raise Unfillable(
                "the assignment is graded on a scale of words, not in points. "
                "Set its grade type to Point, and export the worksheet again"
            )
        text = table.shown(row, after)
        # Without English headings, whatever follows the grade must be taken for the maximum.
        by_order = after < len(table.header) and not table.headed(["grade", "identifier"])
        own_table = re.match("hw|homework", table.header[column])
        if table.headed(["maximum grade"]) or (by_order and not own_table):
            return self.read_maximum(text, "," if "," in text else ".")  # thousands are not grouped
        return super().maximum(row, column)

    def check_open(self, row: int, column: int) -> None:
        super().check_open(row, column)
        columns = self.table.headed(["grade can be changed"]) or [column + 2, column + 3]
        if any(
            _NO.fullmatch(text.casefold())
            for i in columns
            for text in names.spellings(self.table.raw(row, i))
        ):
            raise Unfillable(
                "Moodle says that this grade cannot be changed. "
                "Remove the lock or the override in Moodle's gradebook, and export again"
            )

    def members(self, group: str) -> list[int]:
        """The rows of the one group whose name becomes this folder's name."""
        found = self._groups.get(_as_file_name(group), {})
        return next(iter(found.values())) if len(found) == 1 else []

    @functools.cached_property
    def submitted(self) -> int | None:
        """The column of the submission's time. The other column of times is the grade's."""
        table = self.table
        if named := table.headed(["last modified (submission)"]):
            return named[0]
        after = range((self.grade or len(table.header)) + 2, len(table.header))
        times = [i for i in after if all(re.search(_TIME, c) for c in table.column(i))]
        return times[0] if len(times) == 2 else None

    @functools.cached_property
    def _groups(self) -> dict[str, dict[tuple[int, str], list[int]]]:
        groups: dict[str, dict[tuple[int, str], list[int]]] = {}
        for column in self._group_columns:
            for row in self.students:
                text = self.table.raw(row, column)
                for name in set(map(_as_file_name, names.spellings(text))) - {""}:
                    groups.setdefault(name, {}).setdefault((column, text), []).append(row)
        return groups

    @functools.cached_property
    def _scales(self) -> list[int]:
        """Every row lists a scale's words, one on each line. Free text follows a time."""
        table, found = self.table, []
        for column in range(1, len(table.header)):
            cells = {table.raw(row, column) for row in self.students}
            timed = any(re.search(_TIME, text) for text in table.column(column - 1))
            if len(cells) == 1 and "\n" in cells.pop() and not timed:
                found.append(column)
        return found

    def _grade_by_order(self) -> int | None:
        """The grade stands before the maximum, which is the last column that is full of numbers."""
        table = self.table
        for column in range(len(table.header) - 1, 1, -1):
            if column in self._scales:
                return column - 1
            grades, maxima = ([table.at(r, i) for r in self.students] for i in (column - 1, column))
            pointed = all(
                number(text, ".") is not None for text in maxima + list(filter(None, grades))
            )
            alike = len(set(maxima)) == 1 or all(re.search("[.,]", text) for text in maxima)
            if pointed and alike:
                return column - 1
        return None


def read(entries: Sequence[Entry], context: Context) -> Reading:
    reading = Reading()
    # A group and a participant can have the same number, so the name counts too.
    folders: dict[tuple[str, str], list[Entry]] = {}
    for entry in entries:
        if found := _NUMBERED.fullmatch(entry.parts[0]) or _DEFAULT_GROUP.fullmatch(entry.parts[0]):
            folders.setdefault((found["name"], found["id"]), []).append(
                inside(entry, found["file"])
            )
        else:
            reading.rest.append(entry)
    book = context.book if isinstance(context.book, Worksheet) else None
    matches = _matches(list(folders), book) if book else [Match()] * len(folders)
    for ((name, key), files), matched in zip(folders.items(), matches, strict=True):
        attempt = Attempt(tuple(files))
        if book is not None and book.submitted is not None:
            texts = {book.table.shown(row, book.submitted) for row in matched.rows} - {"-", ""}
            if len(texts) == 1:
                time = written_time(text := texts.pop())
                notes = () if time else (f"the worksheet's time, {text!r}, cannot be read",)
                attempt = Attempt(attempt.uploads, time=time, notes=notes)
        label = f"{name}_{key}" if key else name
        identity = {"name": name, "number": key}
        reading.students.append(Student(label, key or name, NAME, [attempt], identity))
    return reading


def match(marks: Sequence[Mark], book: Gradebook) -> list[Match]:
    if not isinstance(book, Worksheet):
        return foreign(marks, TITLE, book, "the assignment's offline grading worksheet from Moodle")
    return _matches([_folder_of(mark) for mark in marks], book)


def _matches(folders: Sequence[tuple[str, str]], book: Worksheet) -> list[Match]:
    shared = _shared_name(folders)
    grouped = bool(book.table.headed(["group"])) or any(book.members(name) for name, _ in folders)
    return [_match(name, key, book, shared, grouped=grouped) for name, key in folders]


def _match(name: str, key: str, book: Worksheet, shared: str, *, grouped: bool) -> Match:
    rows = book.numbers.get(key, [])
    members = book.members(name)
    if members and not (set(rows) & set(book.rows_named(name))) - set(members):
        return Match(members)
    found = only(rows, book, f"the participant number {key}" if key else f"the group {name}")
    if not found.rows:
        return found
    row = rows[0]
    anonymous = {
        names.joined(word) for word in (*names.spellings(book.word), "participant", shared)
    }
    if not name or names.joined(name.rpartition("-")[2]) in anonymous - {""}:
        return found
    known, namesakes = book.names_of(row), book.rows_named(name)
    if any(names.agree(name, other) for other in known) and (row in namesakes or not namesakes):
        return found
    if not known and not grouped and not names.like_a_group(name):
        return Match(rows, f"row {book.label(row)} gives no name, so only the number was compared")
    return Match(
        (),
        f"row {book.label(row)} has the number {key}, but not the name {name}, and no single "
        "group in the worksheet has that name. Export this assignment's worksheet again, "
        "with all its columns",
    )


def _folder_of(mark: Mark) -> tuple[str, str]:
    named = re.fullmatch(rf"(.*)_{re.escape(mark.key)}( \(\d+\))?", mark.student)
    stored = {"name": named[1] if named else "", "number": mark.key} | mark.identity
    return stored["name"], stored["number"]


def _shared_name(folders: Sequence[tuple[str, str]]) -> str:
    """With anonymous marking, every folder has one word for a name."""
    distinct = {name for name, _ in folders}
    return min(distinct) if len(distinct) == 1 < len(folders) and " " not in min(distinct) else ""


def _identifier_column(table: Table) -> int:
    return next(
        iter(table.headed(["identifier"])), next(i for i, h in enumerate(table.header) if h)
    )


def _as_file_name(name: str) -> str:
    return names.plain(re.sub(r"""amp;|[&<>"`|':\\/*?]""", "", name.replace("_", " ")))
