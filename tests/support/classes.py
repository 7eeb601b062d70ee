"""Making submissions, and grading them."""

import csv
import html
import json
import re
import zipfile

from nbgrader.api import Gradebook

from rfedu.cli import main
from support import ROOT
from support.notebooks import exercise, master


class Work:
    """A student's notebook with the master's solutions typed in, ready to be spoiled."""

    def __init__(self, homework="hw04", student_id="s1", solved=True):
        self.notebook = json.loads(exercise(homework).read_text(encoding="utf-8"))
        solutions = json.loads(master(homework).read_text(encoding="utf-8"))["cells"]
        for cell, solution in zip(self.cells, solutions, strict=True):
            use = solution if solved and cell["metadata"]["nbgrader"]["solution"] else cell
            text = re.sub(r" *### (BEGIN|END) SOLUTION\n?", "", "".join(use["source"]))
            cell["source"] = text.replace('student_id = ""', f"student_id = {student_id!r}")

    @property
    def cells(self):
        return self.notebook["cells"]

    def __getitem__(self, name):
        return next(cell for cell in self.cells if cell.get("id") == name)

    def set(self, name, source):
        self[name]["source"] = source
        return self

    def append(self, name, code):
        return self.set(name, f"{self[name]['source']}\n{code}")

    def prepend(self, name, code):
        return self.set(name, f"{code}\n{self[name]['source']}")

    def replace(self, name, old, new):
        assert old in self[name]["source"]
        return self.set(name, self[name]["source"].replace(old, new))

    def delete(self, *names):
        self.notebook["cells"] = [cell for cell in self.cells if cell.get("id") not in names]
        return self

    def add(self, after, source, kind="code"):
        cell = {"cell_type": kind, "id": f"new{len(self.cells)}", "metadata": {}, "source": source}
        cell |= {"outputs": [], "execution_count": None} if kind == "code" else {}
        self.cells.insert(self.cells.index(self[after]) + 1, cell)
        return self

    def edit(self, change):
        change(self)
        return self

    def __bytes__(self):
        return json.dumps(self.notebook).encode()


def cell(name, source, role=None, *, kind="code", points=None):
    """A cell whose `role` is "locked", "answer", "test" or "written"."""
    made = {"cell_type": kind, "id": name, "metadata": {}, "source": source}
    made |= {"outputs": [], "execution_count": None} if kind == "code" else {}
    if role:
        made["metadata"]["nbgrader"] = {
            "grade": role in ("test", "written"),
            "solution": role in ("answer", "written"),
            "locked": role in ("test", "locked"),
            "grade_id": name,
            "schema_version": 3,
            "task": False,
        } | ({} if points is None else {"points": points})
    return made


def notebook(*cells):
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    whole = {"cells": cells, "nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": kernel}}
    return json.dumps(whole).encode()


def solution(text):
    return f"### BEGIN SOLUTION\n{text}\n### END SOLUTION"


def quiz(code, text, *more, test="assert double(2) == 4", points=5):
    """A small plain homework, as a master or as a submission: 5 automatic points and 5 written."""
    return notebook(
        cell(
            "t",
            "Write a function, double, that returns twice the number that it is given.",
            "locked",
            kind="markdown",
        ),
        cell("a", code, "answer"),
        cell("k", test, "test", points=points),
        *more,
        cell("w", text, "written", kind="markdown", points=5),
    )


def mark_by_hand(out, student, name, score, comment=None, *, homework="quiz", notebook="quiz"):
    """What formgrader does when a mark and a comment are typed."""
    with Gradebook(f"sqlite:///{out / 'gradebook.db'}") as book:
        grade = book.find_grade(name, notebook, homework, student)
        grade.manual_score, grade.needs_manual_grade = score, False
        if comment is not None:
            book.find_comment(name, notebook, homework, student).manual_comment = comment
        book.db.commit()


class Course:
    """A folder with the master of :func:`quiz`, in which commands are run."""

    RIGHT = "def double(x): return 2 * x"
    ANSWER = solution("Because it adds x to itself.\n\nMarks: 3 for the sum; 2 for the reason.")

    def __init__(self, root):
        self.root, self.out = root, root / "out"
        self.set_master()

    def set_master(self, *more, name="quiz", **changes):
        for old in (self.root / "sol" / "quiz").glob("*.ipynb"):
            old.unlink()
        self.put(
            {f"sol/quiz/{name}.ipynb": quiz(solution(self.RIGHT), self.ANSWER, *more, **changes)}
        )

    def put(self, files):
        hand_in(self.root, files)

    def hand_in(self, **answers):
        self.put({f"in/{name}.ipynb": quiz(self.RIGHT, text) for name, text in answers.items()})

    def status(self, path="in", *options):
        words = ["grade", "quiz", self.root / path, "--out", self.out, "--jobs", 1, *options]
        return main([str(word) for word in [*words, "--solutions", self.root / "sol"]])

    def grade(self, path="in", *options):
        assert self.status(path, *options) == 0
        return grades(self.out, "quiz")

    def scores(self, path="in", *options):
        return {name: float(row["score"]) for name, row in self.grade(path, *options).items()}


def hand_in(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(bytes(content))
    return folder


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, bytes(content))
    return path


def grade(path, out, *options, homework="hw04", solutions=ROOT / "solutions"):
    """Run the command, and return the rows of grades.csv by student."""
    words = ["grade", homework, path, "--out", out, "--solutions", solutions, *options]
    assert main([str(word) for word in words]) == 0
    return grades(out, homework)


def grades(out, homework="hw04"):
    with open(out / "grades.csv", encoding="utf-8", newline="") as file:
        return {r["student_id"]: r for r in csv.DictReader(file) if r["assignment"] == homework}


def feedback(out, student, homework="hw04"):
    return html.unescape((out / "feedback" / homework / f"{student}.html").read_text("utf-8"))
