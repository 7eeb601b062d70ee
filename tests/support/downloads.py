"""Reading a download and filling a gradebook, without running any notebook."""

import csv
import io
import json
from dataclasses import dataclass

from rfedu.grading._lms import Mark, Roster, collect
from support.classes import hand_in, zipped

NB = "hw04_link_budgets.ipynb"


@dataclass
class Read:
    system: str
    students: dict
    #: By student, a dictionary of paths and contents for each attempt.
    files: dict
    remarks: str
    #: The gradebook's rows after filling, by the value in their first cell.
    rows: dict | None = None

    def column(self, index):
        return {first: row[index] for first, row in self.rows.items()}


def read(tmp_path, files, book=None, *, scores=None, unzipped=False, inside="", **options):
    """A list of names stands for files that hold their own names. Everyone scores 92 by default."""
    files = files if isinstance(files, dict) else {name: name for name in files}
    files = {name: x.encode() if isinstance(x, str) else x for name, x in files.items()}
    path = hand_in(tmp_path / "in", files) if unzipped else zipped(tmp_path / "all.zip", files)
    roster = None if book is None else opened(tmp_path, book, options.pop("column", None))
    options = {"homework": "hw04", "others": {"hw01"}, "notebooks": [NB[:-6]]} | options
    with collect(path / inside, out=tmp_path / "out", roster=roster, **options) as download:
        students = {student.name: student for student in download.students}
        contents = {
            name: [{"/".join(e.parts): e.read().decode() for e in a.files} for a in s.attempts]
            for name, s in students.items()
        }
    found = Read(download.system, students, contents, "\n".join(download.remarks))
    if roster is not None:
        marks = [
            Mark(
                n,
                s.key,
                s.system,
                json.loads(json.dumps(s.identity)),
                (scores or {}).get(n, 92),
                100,
            )
            for n, s in students.items()
        ]
        found.rows, remarks = _filled(roster, marks)
        found.remarks += f"\n{remarks}"
    return found


def fill(tmp_path, book, *marks, column=None):
    return Read("", {}, {}, *_filled(opened(tmp_path, book, column), marks)[::-1])


def mark(student, key=None, system="", score=92, **more):
    """A result as the first format stored it: without an identity."""
    return Mark(student, key or student, system, {}, score, 100, **more)


def opened(tmp_path, book, column=None):
    (tmp_path / "export.csv").write_bytes(book.encode() if isinstance(book, str) else book)
    return Roster(tmp_path / "export.csv", "hw04", column)


def packed(files):
    return zipped(io.BytesIO(), {name: text.encode() for name, text in files.items()}).getvalue()


def _filled(roster, marks):
    filled = roster.fill(marks)
    text = io.StringIO(filled.content.decode(errors="replace"))
    rows = list(csv.reader(text, delimiter=roster.sheet.separator))
    return {row[0]: row for row in rows[1:] if row}, "\n".join(filled.remarks)
