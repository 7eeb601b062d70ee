"""Blackboard: ASSIGNMENT_USERNAME_attempt_TIME_FILE with a receipt, and the Grade Center's export.

Blackboard's source is closed. The names were checked against the README of kwurst/bb-file-cleanup,
and the receipts and headings against real ones that public grading scripts quote. The zip holds
every attempt. A receipt begins "Name: Full Name (username)" and "Assignment: ...", and lists each
file's original name above the name that it has in the zip.

Not confirmed: names in Ultra, in other languages, and of group and anonymous attempts. So the word
"attempt" and the receipt's labels may be any words, and only a username ever reaches a row.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from rfedu.grading._errors import Ungradable
from rfedu.grading._lms import names
from rfedu.grading._lms.gradebook import USERNAMES, Gradebook, Table, Unfillable
from rfedu.grading._lms.model import Attempt, Mark, Student
from rfedu.grading._lms.sources import Entry
from rfedu.grading._lms.system import Context, Match, Reading, foreign, in_order, inside, only

TITLE, NAME = "Blackboard", "blackboard"

_NAME = re.compile(
    r"(?P<who>.+?)_(?P<word>[^\d_]+)_(?P<time>\d{4}(-\d\d){5})((?P<receipt>\.txt)|_(?P<file>.+))?"
)
_ATTEMPT = re.compile("attempt|poging|intento|tentativ[aeo]|versuch", re.IGNORECASE)
_ANONYMOUS = re.compile(r"(.* )?(anon|anonym\D*|anoniem\D*|anonim[aeo])")
_POINTS = re.compile(r"\[[^\[\]:：]*[:：]\s*(?P<points>[^\[\]]*)\]\s*(\|\s*\d+)?$")


class GradeCenter(Gradebook):
    system, title = NAME, "a Blackboard gradebook"

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        if not table.headed(USERNAMES):  # last name, first name, username, student id
            fourth = [3] if len(table.header) > 3 and "|" not in table.header[3] else []
            self.ids = [2, *fourth]
            self.name_columns = [0, 1]

    @classmethod
    def fits(cls, table: Table) -> bool:
        first = next((i for i, h in enumerate(table.header) if re.search(r"\|\s*\d+$", h)), None)
        return first is not None and (first > 2 or bool(table.headed(USERNAMES)))

    def maximum(self, row: int, column: int) -> float | None:
        found = _POINTS.search(heading := self.table.header[column])
        if not found:
            return super().maximum(row, column)
        # A calculated column says "up to 100", which is not read as a number.
        stated = re.fullmatch(r"(\d(?:[\d.,'\s]*\d)?)\s*(\D*)", found["points"])
        if stated and re.match(r"p[eo]u?rcent|pro[cz]ent|%|letter|lettre|complete|text", stated[2]):
            raise Unfillable(
                f"the column shows {stated[2]}, not points. "
                "Set its primary display to Score, and export again"
            )
        text = stated[1] if stated else found["points"]
        return self.read_maximum(text, "." if "[total pts" in heading else "")


@dataclass
class _Handed:
    """One attempt: its files by the end of their names in the zip, and its receipt's values."""

    files: list[tuple[str, Entry]] = field(default_factory=list)
    receipt: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read(entries: Sequence[Entry], context: Context) -> Reading:
    reading = Reading()
    named = [(_NAME.fullmatch(entry.parts[0]), entry) for entry in entries]
    words = _words_for_attempt([found for found, _ in named if found])
    people: dict[str, dict[str, _Handed]] = {}
    for found, entry in named:
        if not found or found["word"] not in words:
            reading.rest.append(entry)
            continue
        handed = people.setdefault(found["who"], {}).setdefault(found["time"], _Handed())
        if not found["receipt"]:
            handed.files.append((found["file"] or "", entry))
            continue
        try:
            handed.receipt = _values(entry)
        except Ungradable as problem:
            handed.notes.append(f"the receipt was not used: {problem}")
    cuts = {who: cut for who, times in people.items() if (cut := _cut(who, list(times.values())))}
    shared = os.path.commonprefix(list(people)).rfind("_") + 1  # noqa: RUF071 (these are not paths)
    titles = {who[:cut] for who, cut in cuts.items()}
    for who, times in people.items():
        cut = cuts.get(who) or max((len(t) for t in titles if who.startswith(t)), default=0)
        user = who[cut or _cut_by_column(who, context) or shared :] or who
        identity = {"username": user} if cut else {}
        attempts = {time: _attempt(time, handed) for time, handed in times.items()}
        if _ANONYMOUS.fullmatch(
            " ".join(names.words(user))
        ):  # nothing says that this is one person
            reading.students += [
                Student(f"{user}_{time}", f"{who}_{time}", NAME, in_order([attempt]), identity)
                for time, attempt in attempts.items()
            ]
        else:
            reading.students.append(Student(user, who, NAME, in_order(attempts.values()), identity))
    return reading


def match(marks: Sequence[Mark], book: Gradebook) -> list[Match]:
    columns = book.table.headed(USERNAMES) or (book.ids[:1] if book.system else _third(book))
    if book.system not in (NAME, "") or not columns:
        return foreign(marks, TITLE, book, "the gradebook from Blackboard, with the usernames")
    matches = []
    for mark in marks:
        users = _usernames(mark, book)
        rows = sorted({row for user in users for row in book.table.rows_with(user, columns)})
        found = only(rows, book, f"the username {' or '.join(users)}")
        if not rows:
            why = "A group's attempt or an anonymous one does not give its students' usernames"
            found = Match((), f"{found.remark}. {why}")
        matches.append(found)
    return matches


def _third(book: Gradebook) -> list[int]:
    """An export in another language, whose headings have lost their ids, keeps its order."""
    return [2] if len(book.table.header) > 3 and not book.name_columns and book.ids == [0] else []


def _usernames(mark: Mark, book: Gradebook) -> list[str]:
    """Both halves of ASSIGNMENT_USERNAME may hold underscores, so there may be several readings."""
    if "username" in mark.identity:
        return [mark.identity["username"]]
    if cut := _cut_at_title(mark.key, book):
        return [mark.key[cut:]]
    # The name was cut from what all the files had in common, so the username is no shorter.
    shortest = len(mark.student) if mark.key.endswith(f"_{mark.student}") else 1
    ends = [mark.key[found.end() :] for found in re.finditer("_", mark.key)]
    return [end for end in ends if len(end) >= shortest] or [mark.key]


def _cut_by_column(who: str, context: Context) -> int:
    return _cut_at_title(who, context.book) if context.book else 0


def _cut_at_title(who: str, book: Gradebook) -> int:
    """Where the username begins, if what stands before it is the title of one column."""
    titles = {names.joined(book.title_of(column)) for column in range(len(book.table.header))}
    cuts = [m.end() for m in re.finditer("_", who) if names.joined(who[: m.start()]) in titles]
    return cuts[0] if len(cuts) == 1 else 0


def _cut(who: str, attempts: list[_Handed]) -> int:
    """Where a receipt says that the username, or the group's name, begins."""
    for receipt in (attempt.receipt for attempt in attempts if attempt.receipt):
        user = re.fullmatch(r".*[(（](.+)[)）]", receipt[0])
        for name in (user[1] if user else "", receipt[0]):
            if name and who.casefold().endswith(f"_{name.casefold()}"):
                return len(who) - len(name)
        if len(receipt) > 1 and who.startswith(f"{receipt[1]}_"):
            return len(receipt[1]) + 1
    return 0


def _words_for_attempt(found: list[re.Match[str]]) -> set[str]:
    """A word counts if it is known, or has a receipt, or is the same for several people."""
    shaped = [name for name in found if "_" in name["who"] and (name["file"] or name["receipt"])]
    words = {name["word"] for name in found if _ATTEMPT.fullmatch(name["word"])}
    words |= {name["word"] for name in shaped if name["receipt"]}
    if len({name["word"] for name in shaped}) == 1 < len({name["who"] for name in shaped}):
        words.add(shaped[0]["word"])
    return words


def _values(receipt: Entry) -> list[str]:
    """What follows the label on each line of a receipt."""
    lines = receipt.read()[:100_000].decode("utf-8-sig", "replace").splitlines()
    return [re.split("[:：]", line, maxsplit=1)[-1].strip() for line in lines if line.strip()]


def _attempt(stamp: str, handed: _Handed) -> Attempt:
    files = []
    originals = dict(zip(handed.receipt[1:], handed.receipt, strict=False))
    for name, entry in handed.files:
        # Blackboard encodes some letters of a file's name. The receipt has them as they were.
        original = originals.get(entry.parts[0], "")
        same_kind = original.rpartition(".")[2] == name.rpartition(".")[2]
        usable = same_kind and re.fullmatch(r"[^/\\:]+\.\w+", original) and stamp not in original
        files.append(inside(entry, original if usable else name))
    try:
        time = datetime.strptime(stamp, "%Y-%m-%d-%H-%M-%S").astimezone()
    except (ValueError, OverflowError, OSError):
        return Attempt(tuple(files), notes=(*handed.notes, f"{stamp} is not a real time"))
    return Attempt(tuple(files), time=time, notes=tuple(handed.notes))
