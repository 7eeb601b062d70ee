"""The output folder: what is stored for each student, and grades.csv.

grades.csv                           every homework graded into this folder
gradebook.db, nbgrader_config.py     for formgrader, which marks the written answers
autograded/STUDENT/HW/NAME.ipynb     as run, with the hidden tests: not for students
feedback/HW/STUDENT.html             for students
reports/HW.html                      for the instructor
results/HW/STUDENT.json              the records below, which let a run resume
results/HW.json                      the late policy
"""

import csv
import hashlib
import io
import json
import os
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from rfedu._text import spreadsheet_text
from rfedu.grading._errors import GradingError
from rfedu.grading._records.late import LatePolicy

#: Raise this, and convert older records in `_load`, when their meaning changes.
FORMAT = 1
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass
class Question:
    id: str
    points: float
    #: None for a written answer that awaits its mark.
    score: float | None
    written: bool = False
    slips: list[str] = field(default_factory=list)
    review: str = ""
    #: Why the instructor should look at an automatic mark.
    doubt: str = ""
    #: A written answer that was left as it was handed out.
    empty: bool = False


@dataclass
class Result:
    student: str
    key: str
    system: str
    homework: str
    max_score: float
    #: Of everything that the automatic marks depend on. Empty if they must be made again.
    fingerprint: str = ""
    failure: str = ""
    file: str = ""
    file_digest: str = ""
    #: The id in the notebook, or None if the homework has no personal numbers.
    typed_id: str | None = None
    time: str | None = None
    flagged_late: bool = False
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Evidence from the download, for finding the student's row in a gradebook.
    identity: dict[str, Any] = field(default_factory=dict)
    #: These three take in manual marks, the late policy and the rest of the class.
    score: float | None = None
    penalty: float = 0.0
    note: str = ""


class Folder:
    def __init__(self, root: Path, homework: str) -> None:
        self.root, self.homework = root, homework

    def notebook(self, student: str, name: str) -> Path:
        return self.root / "autograded" / file_name(student) / self.homework / f"{name}.ipynb"

    def feedback(self, student: str) -> Path:
        return self.root / "feedback" / self.homework / f"{file_name(student)}.html"

    @property
    def report(self) -> Path:
        return self.root / "reports" / f"{self.homework}.html"

    def save(self, result: Result) -> None:
        _store(self.root / "results" / self.homework / f"{file_name(result.student)}.json", result)

    def results(self, homework: str | None = None) -> list[Result]:
        found = []
        for path in (self.root / "results").glob(f"{homework or self.homework}/*.json"):
            stored = _load(path)
            stored["questions"] = [Question(**question) for question in stored["questions"]]
            found.append(Result(**stored))
        return sorted(found, key=lambda result: (result.homework, result.student))

    def policy(self) -> LatePolicy:
        path = self.root / "results" / f"{self.homework}.json"
        return LatePolicy(**_load(path)) if path.exists() else LatePolicy()

    def save_policy(self, policy: LatePolicy) -> None:
        _store(self.root / "results" / f"{self.homework}.json", policy)

    def write_grades(self) -> Path:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(["student_id", "assignment", "score", "max_score", "status", "note"])
        for result in self.results("*"):
            writer.writerow(
                [
                    spreadsheet_text(result.student),
                    spreadsheet_text(result.homework),
                    "" if result.score is None else f"{result.score:g}",
                    f"{result.max_score:g}",
                    "failed" if result.failure else "graded",
                    spreadsheet_text(result.note or result.failure),
                ]
            )
        return write(self.root / "grades.csv", text.getvalue())


def file_name(student: str) -> str:
    """A student's name as a file name on any system, and as their id in the gradebook."""
    safe = re.sub(r"[^\w@ .,()+=-]|^[ .]|[ .]$", "_", student)
    if safe == student and len(safe.encode()) <= 120 and not _RESERVED.fullmatch(safe):
        return safe
    digest = hashlib.sha256(student.encode(errors="backslashreplace")).hexdigest()
    return f"{safe[:40].replace('.', '_')}-{digest[:8]}"


def write(path: Path, content: str | bytes) -> Path:
    """Replace a file in one step, so that an interruption never leaves half of one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.getpid()}.partial")
    partial.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
    try:
        return partial.replace(path)
    except PermissionError:
        partial.unlink()
        raise GradingError(f"{path} cannot be replaced. Is it open in another program?") from None


def _store(path: Path, record: Result | LatePolicy) -> None:
    write(path, json.dumps({"format": FORMAT, **asdict(record)}, indent=1))


def _load(path: Path) -> dict[str, Any]:
    try:
        stored: dict[str, Any] = json.loads(path.read_bytes())
        version = stored.pop("format")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise GradingError(f"{path} is damaged. Delete it, and it will be made again.") from None
    if version > FORMAT:
        raise GradingError(f"{path} was written by a newer rfedu; upgrade to use this folder")
    return stored
