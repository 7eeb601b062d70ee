"""What every system's download is turned into, and what is handed back to its gradebook."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from rfedu.grading._lms import sources
from rfedu.grading._lms.sources import Entry


@dataclass(frozen=True)
class Attempt:
    """Files that were handed in together, under the names that the student gave them."""

    #: As `files`, but with the student's own zips still closed.
    uploads: tuple[Entry, ...]
    #: Greater is later. Attempts of equal order cannot be put in order.
    order: float = 0
    time: datetime | None = None
    flagged_late: bool = False
    notes: tuple[str, ...] = ()

    @property
    def files(self) -> tuple[Entry, ...]:
        """Each use opens the student's zips again, so that a class is never in memory at once."""
        return sources.with_zips_opened(self.uploads)


@dataclass
class Student:
    """One student, or one group. Results are filed under `name`."""

    name: str
    #: What the system's own gradebook calls them.
    key: str
    #: Empty for a plain folder and for nbgrader's folders.
    system: str = ""
    #: Earliest first.
    attempts: list[Attempt] = field(default_factory=list)
    #: Further evidence for finding their row. It is stored as JSON with the result.
    identity: dict[str, Any] = field(default_factory=dict)
    #: The download was this one file, and no system gave the file its name.
    lone: bool = False


@dataclass(frozen=True)
class Download:
    #: The title of the layout that was recognised.
    system: str
    students: list[Student]
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Mark:
    """A result to write into a gradebook. `score` is None if grading failed."""

    student: str
    key: str
    system: str
    identity: dict[str, Any]
    score: float | None
    max_score: float
    #: Why the mark must not be written yet. It still claims its row.
    held: str = ""
