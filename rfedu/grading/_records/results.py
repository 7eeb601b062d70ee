"""The output folder: what is stored for each student, and grades.csv.

grades.csv                           every homework graded into this folder
gradebook.db, nbgrader_config.py     for formgrader, and the marks given by hand
autograded/STUDENT/HW/NAME.ipynb     as run, with the hidden tests: not for students
feedback/HW/STUDENT.html             for students
marking/HW/QUESTION.xlsx             for marking written answers
reports/HW.html                      for the instructor
results/HW/STUDENT.json              the records below, which let a run resume
results/HW/STUDENT.zip               what was handed in; earlier submissions are in replaced/
results/HW/marking/                  the master's outline, removed cells' marks, sheets as read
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

#: Raise this when a record changes. Format 2 added the fields that say so below, and
#: ``Store.upgrade`` converts format 1.
FORMAT = 2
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
    #: From format 2: the master notebook's name, and how `score` was reached.
    notebook: str = ""
    by_hand: bool = False
    extra_credit: float = 0.0
    #: Digests of a written question's text and of its answer.
    asked: str = ""
    answered: str = ""

    @property
    def key(self) -> tuple[str, str]:
        return self.notebook, self.id


@dataclass(frozen=True)
class Flag:
    """Why a result, or the mark that was given by hand for one cell, must be looked at."""

    reason: str
    notebook: str = ""
    cell: str = ""
    #: The mark when the flag was raised.
    score: float | None = None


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
    #: From format 2, as far as `identity`. Of the master and the package that made the marks.
    version: str = ""
    #: The download or file that the command was given.
    source: str = ""
    #: Of all that was handed in; and the same of the work that this has prevailed over.
    upload: str = ""
    superseded: list[str] = field(default_factory=list)
    #: What the download calls the student now, if it once called them something else.
    alias: str = ""
    #: The name is the id in the notebook, since nothing else said whose it is.
    named_by_id: bool = False
    #: Of the files beside the notebooks.
    files_digest: str = ""
    flags: list[Flag] = field(default_factory=list)
    #: Evidence from the download, for finding the student's row in a gradebook.
    identity: dict[str, Any] = field(default_factory=dict)
    #: These three take in manual marks, the late policy and the rest of the class.
    score: float | None = None
    penalty: float = 0.0
    note: str = ""

    @property
    def notebooks(self) -> list[str]:
        return list(dict.fromkeys(question.notebook for question in self.questions))

    def label(self, notebook: str, cell: str) -> str:
        """A cell's name, with its notebook's if there are several."""
        return f"{notebook}/{cell}" if len(self.notebooks) > 1 else cell


class Folder:
    def __init__(self, root: Path, homework: str) -> None:
        self.root, self.homework = root, homework
        self.records = root / "results" / homework

    def original(self, student: str) -> Path:
        return self.records / f"{file_name(student)}.zip"

    def notebook(self, student: str, name: str) -> Path:
        return self.root / "autograded" / file_name(student) / self.homework / f"{name}.ipynb"

    def feedback(self, student: str) -> Path:
        return self.root / "feedback" / self.homework / f"{file_name(student)}.html"

    @property
    def report(self) -> Path:
        return self.root / "reports" / f"{self.homework}.html"

    def save(self, result: Result) -> None:
        save(self.records / f"{file_name(result.student)}.json", asdict(result))

    def results(self, homework: str | None = None) -> list[Result]:
        found = []
        for path in (self.root / "results").glob(f"{homework or self.homework}/*.json"):
            stored = load(path)
            stored["questions"] = [Question(**question) for question in stored["questions"]]
            stored["flags"] = [Flag(**flag) for flag in stored.get("flags", [])]
            found.append(Result(**stored))
        return sorted(found, key=lambda result: (result.homework, result.student))

    def policy(self) -> LatePolicy:
        path = self.root / "results" / f"{self.homework}.json"
        return LatePolicy(**load(path)) if path.exists() else LatePolicy()

    def save_policy(self, policy: LatePolicy) -> None:
        save(self.root / "results" / f"{self.homework}.json", asdict(policy))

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


def digest(text: str) -> str:
    """Short, and blind to changes in white space."""
    return hashlib.sha256("".join(text.split()).encode(errors="replace")).hexdigest()[:12]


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


def save(path: Path, record: dict[str, Any]) -> None:
    write(path, json.dumps({"format": FORMAT, **record}, indent=1))


def load(path: Path) -> dict[str, Any]:
    try:
        stored: dict[str, Any] = json.loads(path.read_bytes())
        version = stored.pop("format")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise GradingError(f"{path} is damaged. Delete it, and it will be made again.") from None
    if version > FORMAT:
        raise GradingError(f"{path} was written by a newer rfedu; upgrade to use this folder")
    return stored
