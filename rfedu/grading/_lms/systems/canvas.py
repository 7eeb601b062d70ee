"""Canvas: a flat zip of NAME[_LATE]_USERID_FILEID_FILE, and the gradebook's CSV export.

Checked against lib/content_zipper.rb and lib/gradebook_exporter.rb of instructure/canvas-lms.
The zip holds only the latest attempt, and no times. NAME is the sortable name without spaces, or
the group's name. Canvas removes _DIGITS_ from inside it, but it may end in _DIGITS.

Not confirmed: the exact rule by which a file that is uploaded again becomes FILE-1.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rfedu.grading._lms import names
from rfedu.grading._lms.gradebook import IDENTITY, Gradebook, Table, Unfillable, number
from rfedu.grading._lms.model import Attempt, Mark, Student
from rfedu.grading._lms.sources import Entry
from rfedu.grading._lms.system import Context, Match, Reading, foreign, inside, only

TITLE, NAME = "Canvas", "canvas"

_FILE = r"(?:(?P<file_id>[1-9]\d*)_(?P<file>.+)|(?P<page>(text|link)\.html))"
_USER = rf"(?P<late>_(LATE|late))?_(?P<id>[1-9]\d*)_{_FILE}"
_ANONYMOUS = re.compile(rf"(?P<late>LATE_)?(?P<name>anon)_(?P<id>\w{{5}})_{_FILE}")
_SHORT_NAME = re.compile(rf"(?P<name>[^\s.]*?){_USER}")
_DATE = re.compile(r"\D*_20\d\d_(0?[1-9]|1[0-2])_\d\d?(?!\d)")
_TASK = re.compile(r"(hw|homework|lab|assignment|exercise|problem|ps)\d*_\d\d?", re.IGNORECASE)


class _Name(NamedTuple):
    """One way to read a file's name."""

    name: str
    id: str
    file_id: int
    file: str
    late: bool

    @property
    def who(self) -> tuple[str, str]:
        return self.name, self.id


class Export(Gradebook):
    system, title = NAME, "a Canvas gradebook"

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.own_id = next(iter(table.headed(["id"])), 1)
        self.ids = [column for column in table.headed(IDENTITY) if column != self.own_id]
        self.name_columns = self.name_columns or list(range(self.own_id))

    @classmethod
    def fits(cls, table: Table) -> bool:
        if table.header[:2] == ["student", "id"] or table.header[:3] == [
            "lastname",
            "firstname",
            "id",
        ]:
            return True
        ids = table.column(1)
        numbered = any(re.search(r"\(\d+\)$", heading) for heading in table.header)
        shaped = ids[:1] == [""] and all(text.isdecimal() for text in ids if text) and any(ids)
        if numbered and {"student", "id"} <= set(table.header):
            return True
        return (numbered and shaped) or (
            "id" in table.header[1:3] and "sis login id" in table.header
        )

    def columns_for(self, homework: str) -> list[int]:
        """Only an assignment's column ends in its id. The others are totals."""
        found = super().columns_for(homework)
        return [i for i in found if re.search(r"\(\d+\)$", self.table.header[i])] or found

    def maximum(self, row: int, column: int) -> float | None:
        """Of the rows without an id, only that of the points possible has a name."""
        table = self.table
        named = [r for r in self.settings if self.caption(r) == "points possible"]
        named += [
            r
            for r in self.settings
            if r < self.students[0] and (self.caption(r) or number(table.at(r, column)) is not None)
        ]
        text = next(filter(None, (table.shown(r, column) for r in named)), "")
        return self.read_maximum(text) if text else super().maximum(row, column)

    def check_open(self, row: int, column: int) -> None:
        super().check_open(row, column)
        if self.table.at(row, column) == "n/a":
            raise Unfillable(
                "Canvas wrote N/A there, because the work is not assigned to the student "
                "or is still anonymous"
            )


def read(entries: Sequence[Entry], context: Context) -> Reading:
    ways = {top: _ways(top, context) for top in {entry.parts[0] for entry in entries}}
    book = context.book if isinstance(context.book, Export) else None
    flat = [e for e in entries if len(e.parts) == 1]
    work = [ways[e.name] for e in flat if e.is_work or ways[e.name]]
    confirmed = book and any(_agrees(way.who, book) for found in work for way in found)
    # A name such as run_3_12_final.ipynb looks like Canvas's, so most of them must.
    if not (confirmed or (any(work) and 2 * sum(map(bool, work)) >= len(work))):
        return Reading(rest=list(entries))

    standing = _narrowed({top: found for top, found in ways.items() if found})
    reading = Reading()
    users: dict[tuple[str, str], list[tuple[_Name, Entry]]] = {}
    for entry in entries:
        if found := standing.get(entry.parts[0]):
            way = _likeliest(found, book)
            users.setdefault(way.who, []).append((way, entry))
        else:
            reading.rest.append(entry)
    for (name, user), files in users.items():
        files.sort(key=lambda file: file[0].file_id)
        common = set.intersection(*({w.who for w in standing[e.parts[0]]} for _, e in files))
        uploads, notes = _original_names([inside(e, way.file) for way, e in files], context)
        attempt = Attempt(uploads, flagged_late=any(way.late for way, _ in files), notes=notes)
        # Canvas numbers its files as they arrive, which puts two downloads in order.
        identity = {
            "readings": [list(who) for who in sorted(common)],
            "serial": files[-1][0].file_id,
        }
        reading.students.append(Student(f"{name}_{user}", user, NAME, [attempt], identity))
        if name == "studenttest":
            reading.remarks.append(f"{name}_{user} is Canvas's Test Student, not a real student.")
    return reading


def match(marks: Sequence[Mark], book: Gradebook) -> list[Match]:
    if book.system not in (NAME, "") or not _id_columns(book):
        return foreign(marks, TITLE, book, "the gradebook from Canvas")
    readings = [_readings_of(mark) for mark in marks]
    present = [[who for who in found if _rows(who, book)] for found in readings]
    strangers = sum(not any(_agrees(who, book) for who in found) for found in present if found)
    # In a group assignment most names are nobody's, and the partners' rows have no file.
    grouped = strangers > 1 and 2 * strangers >= len(marks) and len(marks) < len(book.students)
    matches = [_match(found, book, grouped=grouped) for found in readings]
    # Each member who hands in for a group is filed under their own id, and the last one counts.
    groups = {
        i: readings[i][0][0] for i, found in enumerate(matches) if found.rows and found.remark
    }
    serials = [mark.identity.get("serial", 0) for mark in marks]
    for index, name in groups.items():
        last = max((i for i in groups if groups[i] == name), key=serials.__getitem__)
        if serials[last] > serials[index] and len(readings[index]) == 1:
            matches[index] = Match((), f"the group handed in again, as {marks[last].student}")
    return matches


def _match(readings: list[tuple[str, str]], book: Gradebook, *, grouped: bool) -> Match:
    if readings[0][0] == "anon":
        return Match(
            (),
            "the download is anonymous, and its ids are not in the gradebook. Enter the mark in "
            "SpeedGrader, or download again after anonymous grading has ended",
        )
    present = [who for who in readings if _rows(who, book)]
    standing = [who for who in present if _agrees(who, book)] or present or readings[:1]
    if len(standing) > 1:
        users = " or of user ".join(user for _, user in standing)
        return Match((), f"the file's name can be read as the work of user {users}")
    name, user = who = standing[0]
    found = only(_rows(who, book), book, f"the Canvas ID {user}")
    if not found.rows:
        return found
    row, namesakes = found.rows[0], book.rows_named(name)
    if namesakes and row not in namesakes:
        other = book.label(namesakes[0])
        return Match((), f"the id is that of row {book.label(row)}, but the name is in row {other}")
    if _agrees(who, book) or (book.system and not (name and book.names_of(row))):
        return found
    # A group called just "team" is the first half of a name such as team_1.
    if book.system and (grouped or names.like_a_group(name)) and not _is_cut_short(who):
        return Match(
            found.rows,
            f"{name} was taken as a group's name, so only row {book.label(row)} has the mark. "
            "Canvas's download does not name the other members. Enter their marks by hand",
        )
    return Match((), f"row {book.label(row)} has the id {user}, but not the name {name}")


def _readings_of(mark: Mark) -> list[tuple[str, str]]:
    named = re.fullmatch(rf"(.*)_{re.escape(mark.key)}( \(\d+\))?", mark.student)
    stored = mark.identity.get("readings") or [(named[1] if named else "", mark.key)]
    return [(name, user) for name, user in stored]


def _id_columns(book: Gradebook) -> list[int]:
    return book.table.headed(["id", "canvas id"]) if book.own_id is None else [book.own_id]


def _rows(who: tuple[str, str], book: Gradebook) -> list[int]:
    return book.table.rows_with(who[1], _id_columns(book))


def _agrees(who: tuple[str, str], book: Gradebook) -> bool:
    """Whether the row with this id has this name, or its first words, or all but its last ones."""
    given = names.joined(who[0])
    for name in (name for row in _rows(who, book) for name in book.names_of(row)):
        # Older versions of Canvas drop every letter that is not ASCII.
        for parts in map(names.words, (name, name.encode("ascii", "ignore").decode())):
            runs = {"".join(parts[a:b]) for b in range(len(parts) + 1) for a in range(b)}
            whole = "".join(parts)
            if names.is_name(given) and given in runs | names.forms(" ".join(parts)):
                return True
            if len(parts) > 1 and given.startswith(whole) and not names.like_a_group(given):
                return True
    return False


def _ways(text: str, context: Context) -> list[_Name]:
    """team_1_107_5010_a.ipynb is from "team", user 1, or from "team_1", user 107."""
    text = re.sub(r"(?<=\d)_question_\d+(?=_\d+_)", "", text, count=1)  # an upload in a quiz
    first = _ANONYMOUS.fullmatch(text) or _SHORT_NAME.fullmatch(text)
    if not first or _DATE.match(text):
        return []
    longer = re.escape(f"{first['name']}_{first['id']}")
    second = None if first.re is _ANONYMOUS else re.fullmatch(f"(?P<name>{longer}){_USER}", text)
    return [
        _Name(m["name"], m["id"], int(m["file_id"] or 0), m["file"] or m["page"], bool(m["late"]))
        for m in (first, second)
        if m
        and not _TASK.fullmatch(f"{m['name']}_{m['id']}")
        and m["name"] not in context.notebooks
    ]


def _narrowed(ways: dict[str, list[_Name]]) -> dict[str, list[_Name]]:
    """Use the other files: a user has one name, and no two files have one id."""
    sure = {found[0].who for found in ways.values() if len(found) == 1}
    uses = Counter((way.who, way.file_id) for found in ways.values() for way in found)
    return {
        top: [way for way in found if way.who in sure]
        or [way for way in found if uses[way.who, way.file_id] == 1]
        or found
        for top, found in ways.items()
    }


def _likeliest(ways: list[_Name], book: Gradebook | None) -> _Name:
    """This only names the result. `match` weighs every reading again before it fills a row."""
    if book is not None:
        present = [way for way in ways if _rows(way.who, book)]
        ways = [way for way in present if _agrees(way.who, book)] or present or ways
    return next((way for way in ways if not _is_cut_short(way.who)), ways[0])


def _is_cut_short(who: tuple[str, str]) -> bool:
    return names.is_word_for_a_group(who[0]) and len(who[1]) < 3


def _original_names(
    files: list[Entry], context: Context
) -> tuple[tuple[Entry, ...], tuple[str, ...]]:
    """Offer helpers-1.py as helpers.py too. The name as given may be the student's own."""
    originals = [re.sub(r"(?<=.)-\d+(?=(\.\w+){0,2}$)", "", file.parts[0]) for file in files]
    uses = Counter(
        original for original, _ in {(o, f.parts[0]) for o, f in zip(originals, files, strict=True)}
    )
    given = {file.parts[0] for file in files}
    kept, notes = [], []
    for file, original in zip(files, originals, strict=True):
        renamed = replace(file, parts=(original, *file.parts[1:]))
        if original in given or len(file.parts) > 1:
            kept.append(file)
        elif uses[original] > 1:
            kept.append(file)
            if original.endswith(".py"):
                notes.append(
                    f"several files may have been called {original}, so none has that name"
                )
        elif not file.is_work:
            kept += [file, renamed]
        else:  # a notebook under two names would be graded twice
            stems = [
                name.removesuffix(".ipynb") in context.notebooks for name in (original, file.name)
            ]
            kept.append(renamed if stems == [True, False] else file)
    return tuple(kept), tuple(dict.fromkeys(notes))
