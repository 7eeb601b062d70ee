"""Sorting the files of a download by student, whichever system named them."""

import contextlib
import os
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from rfedu.grading._errors import GradingError, Ungradable
from rfedu.grading._lms import sources
from rfedu.grading._lms.model import Attempt, Download, Student
from rfedu.grading._lms.roster import Roster
from rfedu.grading._lms.sources import Entry
from rfedu.grading._times import parse_time

_BLACKBOARD = re.compile(r"(?P<who>.+?)_attempt_(?P<time>\d{4}(-\d\d){5})(?P<rest>\.txt|_.+)")
_MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+_?.*")
_CANVAS = re.compile(
    r"(?P<name>[^\s.]*?)(?P<late>_(LATE|late))?_(?P<id>\d+)_"
    r"((?P<order>\d+)_.+|(text|link)\.html)"
)
_CANVAS_ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon)_(?P<id>\w{5})_(?P<order>\d+)_.+")


@contextlib.contextmanager
def collect(
    path: Path,
    *,
    out: Path,
    homework: str,
    others: Collection[str],
    notebooks: Collection[str],
    roster: Roster | None,
) -> Iterator[Download]:
    """The students in a notebook, a folder or a zip. `others` are the other homeworks' names."""
    with contextlib.ExitStack() as stack:
        if path.is_dir():
            entries = sources.in_folder(path, skip=out.resolve())
        elif not path.is_file():
            raise GradingError(f"there is no notebook, folder or zip at {path}")
        elif path.suffix.lower() == ".zip":
            entries = _unwrapped(stack.enter_context(sources.in_zip(path)))
        else:
            entries = [sources.in_file(path)]
        # nbgrader's own layout keeps every homework under each student.
        entries = [e for e in entries if not (len(e.parts) > 2 and e.parts[1] in others)]
        if not entries:
            raise GradingError(f"{path} holds no submissions")
        students = _by_student(entries)
        students[0].lone = (
            path.is_file() and path.suffix.lower() != ".zip" and not students[0].system
        )
        yield Download(students[0].system.title() or "a plain folder", students)


def _unwrapped(entries: list[Entry]) -> list[Entry]:
    """Drop the folder that is put around everything when a folder is zipped."""
    tops = {entry.parts[0] for entry in entries}
    if len(tops) != 1 or min(len(e.parts) for e in entries) < 2 or _MOODLE.fullmatch(min(tops)):
        return entries
    holders = {e.parts[1] for e in entries if e.name.lower().endswith((".ipynb", ".zip"))}
    if len(holders) < 2:
        return entries
    return _unwrapped([Entry(e.parts[1:], e.size, e.read) for e in entries])


def _by_student(entries: list[Entry]) -> list[Student]:
    students: dict[tuple[str, str], Student] = {}
    usernames = _blackboard_usernames(entries)
    flat = [e.name for e in entries if len(e.parts) == 1]
    # A name such as lab_3_12_final.ipynb looks like Canvas's, so most of them must.
    from_canvas = 2 * sum(map(bool, map(_canvas, flat))) >= len(flat)
    times = {e.parts[:-1]: e for e in entries if e.name == "timestamp.txt" and len(e.parts) > 1}
    for entry in entries:
        top = unicodedata.normalize("NFC", entry.parts[0])
        if found := _BLACKBOARD.fullmatch(top):
            student = Student(usernames[found["who"]], found["who"], "blackboard")
            time = _blackboard_time(found["time"])
            upload = Attempt((), time.timestamp() if time else 0, time)
        elif found := _MOODLE.fullmatch(top):
            student = Student(f"{found['name']}_{found['id']}", found["id"], "moodle")
            upload = Attempt(())
        elif from_canvas and len(entry.parts) == 1 and (found := _canvas(top)):
            student = Student(f"{found['name']}_{found['id']}", found["id"], "canvas")
            upload = Attempt((), 0, None, bool(found["late"]))
        else:
            name = top if len(entry.parts) > 1 else _stem(top)
            time = _stamp(times.get(entry.parts[:-1]))
            student, upload = Student(name, name), Attempt((), 0, time)
        attempts = students.setdefault((student.system, student.key), student).attempts
        if same := next((a for a in attempts if a.order == upload.order), None):
            attempts.remove(same)
        added = r"^.+?(_attempt_\d{4}(-\d\d){5}|_assignsubmission_file|_\d+_\d+)_(?=.)"
        parts = entry.parts[1:] or (re.sub(added, "", top) if student.system else top,)
        receipt = student.system == "blackboard" and parts[0] == top
        kept = () if receipt or entry.name == "timestamp.txt" else (replace(entry, parts=parts),)
        attempts.append(replace(same or upload, uploads=(same or upload).uploads + kept))
        attempts.sort(key=lambda attempt: attempt.order)
    return _told_apart(list(students.values()))


def _canvas(name: str) -> re.Match[str] | None:
    return _CANVAS_ANONYMOUS.fullmatch(name) or _CANVAS.fullmatch(name)


def _stem(name: str) -> str:
    return re.sub(r"(\.ipynb)?\.[A-Za-z]\w{0,5}$", "", name, flags=re.IGNORECASE) or name


def _told_apart(students: list[Student]) -> list[Student]:
    """Names become file names, which on many systems ignore letter case."""
    taken: set[str] = set()
    for student in sorted(students, key=lambda s: (s.name, s.system, s.key)):
        name, count = student.name, 1
        while student.name.casefold() in taken:
            count += 1
            student.name = f"{name} ({count})"
        taken.add(student.name.casefold())
    return sorted(students, key=lambda student: student.name)


def _blackboard_usernames(entries: list[Entry]) -> dict[str, str]:
    """Split each "<assignment>_<username>", though either half may hold underscores."""
    matches = [
        (found, entry)
        for entry in entries
        if (found := _BLACKBOARD.fullmatch(unicodedata.normalize("NFC", entry.parts[0])))
    ]
    whos = sorted({found["who"] for found, _ in matches})
    cut = os.path.commonprefix(whos).rfind("_") + 1  # noqa: RUF071 (these are not paths)
    for found, entry in matches:
        if found["rest"] == ".txt":  # the receipt begins "Name: Full Name (username)"
            with contextlib.suppress(Ungradable):
                named = re.match(r".*\((.+)\)", entry.read()[:500].decode(errors="replace"))
                if named and found["who"].endswith(f"_{named[1]}"):
                    cut = min(cut, len(found["who"]) - len(named[1]))
                    break
    return {who: who[cut:] or who for who in whos}


def _blackboard_time(text: str) -> datetime | None:
    try:
        return datetime.strptime(text, "%Y-%m-%d-%H-%M-%S").astimezone()
    except (ValueError, OverflowError, OSError):
        return None


def _stamp(entry: Entry | None) -> datetime | None:
    """The time that nbgrader's exchange recorded."""
    with contextlib.suppress(Ungradable, GradingError, UnicodeError):
        return parse_time(entry.read().decode()) if entry else None
    return None
