"""What each module in `systems` provides, and the few things that they share."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from rfedu.grading._lms.gradebook import Gradebook
from rfedu.grading._lms.model import Attempt, Mark, Student
from rfedu.grading._lms.sources import Entry


@dataclass(frozen=True)
class Context:
    """What is known before a download is opened."""

    homework: str
    #: The names of the course's other homeworks.
    others: Collection[str]
    #: The stems of the master's notebooks.
    notebooks: Collection[str]
    book: Gradebook | None


@dataclass
class Reading:
    students: list[Student] = field(default_factory=list)
    #: The files that were not recognised.
    rest: list[Entry] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Match:
    """The rows that a mark belongs in: one, a group's, or none."""

    rows: Sequence[int] = ()
    #: Why there is no row, or what the instructor should know about these rows.
    remark: str = ""


class System(Protocol):
    TITLE: str
    #: Stored with each result, as `Student.system`.
    NAME: str

    def read(self, entries: Sequence[Entry], context: Context) -> Reading:
        """Take the files that this system named, and leave the rest."""

    def match(self, marks: Sequence[Mark], book: Gradebook) -> list[Match]:
        """One answer for each of this system's marks. The id typed in a notebook plays no part."""


def only(rows: Sequence[int], book: Gradebook, evidence: str) -> Match:
    """A match if exactly one row has the evidence, which is a phrase such as "the id 7"."""
    if len(rows) == 1:
        return Match(rows)
    if not rows:
        return Match((), f"no row has {evidence}")
    return Match((), f"several rows have {evidence}: {', '.join(map(book.label, rows))}")


def foreign(marks: Sequence[Mark], title: str, book: Gradebook, cure: str) -> list[Match]:
    why = f"the work came from {title}, whose ids mean nothing in {book.title}. Export {cure}"
    return [Match((), why)] * len(marks)


def inside(entry: Entry, own_name: str = "") -> Entry:
    """An entry without the name that a system gave to it, or to its folder."""
    parts = (own_name, *entry.parts[1:]) if own_name else entry.parts[1:]
    return replace(entry, parts=parts or entry.parts)


def in_order(attempts: Iterable[Attempt]) -> list[Attempt]:
    """Order attempts by their times. If one time is unknown, so is the whole order."""
    found = list(attempts)
    timed = [replace(a, order=a.time.timestamp()) for a in found if a.time]
    if len(timed) == len(found):
        return sorted(timed, key=lambda attempt: attempt.order)
    note = ("the order of the attempts is unknown, because one has no time that can be read",)
    return [replace(a, notes=a.notes + note) for a in found] if len(found) > 1 else found


def listed(items: Iterable[str], most: int = 8) -> str:
    found = list(items)
    more = f" and {len(found) - most} more" if len(found) > most else ""
    return ", ".join(found[:most]) + more
