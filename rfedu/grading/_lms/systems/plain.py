"""A plain folder: STUDENT.ipynb, STUDENT.zip, or anything under STUDENT/.

If the homework has several notebooks, STUDENT_NOTEBOOK.ipynb and NOTEBOOK/STUDENT.ipynb work too.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from rfedu.grading._errors import GradingError, Ungradable
from rfedu.grading._lms.gradebook import Gradebook
from rfedu.grading._lms.model import Attempt, Mark, Student
from rfedu.grading._lms.sources import Entry
from rfedu.grading._lms.system import Context, Match, Reading, in_order, inside, only
from rfedu.grading._times import parse_time

TITLE, NAME = "a plain folder", ""
TIMESTAMP = "timestamp.txt"

#: Any other loose file, such as bob.pdf, is a student's work in the wrong form.
_NOBODYS = re.compile(
    r"(index|read_?me|licen[cs]e|manifest|nbgrader_config|helpers?|utils?)(\.\w+)?"
    r"|.*\.(csv|tsv|xlsx?|ods|md|txt|ya?ml|toml|db|log|ini|lnk|url|tmp|bak)",
    re.IGNORECASE,
)


def read(entries: Sequence[Entry], context: Context) -> Reading:
    reading = Reading()
    kept = [e for e in entries if not (len(e.parts) > 2 and e.parts[1] in context.others)]
    placed = [_placed(entry, context) for entry in kept]
    owners = {name for (name, _), entry in zip(placed, kept, strict=True) if not is_nobodys(entry)}
    folders: dict[str, list[Entry]] = {}
    for (name, own), entry in zip(placed, kept, strict=True):
        if name in owners:
            folders.setdefault(name, []).append(own)
        else:
            reading.rest.append(entry)
    reading.students = [student(name, files, context) for name, files in folders.items()]
    return reading


def match(marks: Sequence[Mark], book: Gradebook) -> list[Match]:
    """By an id that the institution gave. A system's own number counts if most names are such."""
    own = [] if book.own_id is None else [book.own_id]
    usual = [book.table.rows_with(mark.key, book.ids) for mark in marks]
    numbered = [book.table.rows_with(mark.key, own) for mark in marks]
    by_number = 2 * sum(map(bool, numbered)) > len(marks)
    matches, students = [], set(book.students)
    for mark, rows, others in zip(marks, usual, numbered, strict=True):
        found = set(rows + others if by_number else rows) & students
        matches.append(only(sorted(found), book, f"the id, username or address {mark.key}"))
    return matches


def student(name: str, files: Sequence[Entry], context: Context) -> Student:
    """Each outermost folder with a timestamp.txt is an attempt. So are the remaining files."""
    stamps = {entry.parts[:-1]: entry for entry in files if entry.name == TIMESTAMP}
    folders: dict[tuple[str, ...], list[Entry]] = {}
    for entry in files:
        above = (entry.parts[:depth] for depth in range(len(entry.parts)))
        homework = entry.parts[:1] if entry.parts[:-1][:1] == (context.homework,) else ()
        folder = next((parts for parts in above if parts in stamps), homework)
        folders.setdefault(folder, []).append(replace(entry, parts=entry.parts[len(folder) :]))
    work = {folder: found for folder, found in folders.items() if any(e.is_work for e in found)}
    if not stamps and len(folders) > 1:
        return Student(name, name, NAME, [Attempt(tuple(files))])
    attempts = []
    for folder, found in (work or folders).items():
        try:
            text = (
                stamps[folder].read().decode("utf-8-sig", "replace") if folder in stamps else None
            )
        except Ungradable as problem:
            attempts.append(Attempt(tuple(found), notes=(str(problem),)))
        else:
            attempts.append(Attempt(tuple(found)) if text is None else stamped(found, text))
    return Student(name, name, NAME, in_order(attempts))


def stamped(files: Sequence[Entry], text: str) -> Attempt:
    """An attempt with nbgrader's timestamp, which is in UTC unless it names a zone."""
    try:
        return Attempt(tuple(files), time=parse_time(text, utc=True))
    except GradingError:
        return Attempt(tuple(files), notes=(f"the timestamp {text.strip()[:60]!r} cannot be read",))


def owner(entry: Entry, context: Context) -> str:
    return _placed(entry, context)[0]


def stem(name: str) -> str:
    return re.sub(r"(\.ipynb)?\.[A-Za-z]\w{0,5}$", "", name, flags=re.IGNORECASE) or name


def is_nobodys(entry: Entry) -> bool:
    return len(entry.parts) == 1 and not entry.is_work and bool(_NOBODYS.fullmatch(entry.name))


def _placed(entry: Entry, context: Context) -> tuple[str, Entry]:
    """Whose a file is, and its path within their work."""
    top, several = entry.parts[0], len(context.notebooks) > 1
    if len(entry.parts) == 2 and several and top in context.notebooks and entry.is_work:
        return stem(entry.name), replace(entry, parts=(f"{top}.ipynb",))
    if len(entry.parts) > 1:
        return top, inside(entry)
    if several and top.lower().endswith(".ipynb") and stem(top) not in context.notebooks:
        for notebook in sorted(context.notebooks, key=len, reverse=True):
            part = re.escape(notebook)
            if found := re.fullmatch(rf"(.+?)[ _.-]+{part}|{part}[ _.-]+([^(]+)", stem(top)):
                return found[1] or found[2], replace(entry, parts=(f"{notebook}.ipynb",))
    return stem(top), entry
