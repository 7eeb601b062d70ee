"""nbgrader's gradebook, where automatic marks meet those given by hand in formgrader."""

import contextlib
import copy
import sqlite3
import warnings
from datetime import UTC
from pathlib import Path
from typing import Any

from alembic.script import ScriptDirectory
from nbformat import NotebookNode
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.dbutil import ALEMBIC_DIR
from nbgrader.preprocessors import SaveCells

from rfedu.grading._errors import GradingError
from rfedu.grading._notebooks.masters import Master
from rfedu.grading._records.results import Result, file_name, write
from rfedu.grading._times import parse_time

_CONFIG = '''"""Lets formgrader open this folder: run `rfedu lab` on it."""

from rfedu.grading import configure

c = get_config()
configure(c)
c.CourseDirectory.source_directory = {solutions!r}
'''


def _stamp(path: Path) -> None:
    """Record the schema's version in a new gradebook.

    nbgrader would run the alembic program for this, which takes seconds and must be on the PATH.
    """
    try:
        with contextlib.closing(sqlite3.connect(path)) as database, database:
            if database.execute("SELECT name FROM sqlite_master").fetchone() is None:
                version = ScriptDirectory(ALEMBIC_DIR).get_current_head()
                database.execute("BEGIN")
                database.execute("CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL)")
                database.execute("INSERT INTO alembic_version VALUES (?)", [version])
    except sqlite3.Error as error:
        raise GradingError(f"{path} cannot be used as a gradebook: {error}") from None


class Book:
    """One homework's part of ``gradebook.db``. Only the main thread may use it."""

    def __init__(self, out: Path, master: Master, template: NotebookNode) -> None:
        # nbgrader builds its rows in an order that SQLAlchemy remarks on, harmlessly.
        warnings.filterwarnings("ignore", message=".*not in session.*")
        self._homework, self._name = master.homework, master.name
        _stamp(out / "gradebook.db")
        url = f"sqlite:///{(out / 'gradebook.db').resolve()}"
        try:
            with Gradebook(url) as book:
                book.update_or_create_assignment(self._homework)
                others = {n.name for n in book.find_assignment(self._homework).notebooks}
            if others - {self._name}:
                raise RuntimeError(f"its notebook was called {min(others)}")
            names = {"notebook": self._name, "assignment": self._homework, "db_url": url}
            SaveCells().preprocess(copy.deepcopy(template), {"nbgrader": names})
        except RuntimeError as error:
            raise GradingError(
                f"{out} holds marks for a different version of {self._homework} ({error}). "
                "Grade into a new folder."
            ) from None
        self._book = Gradebook(url)
        if not (out / "nbgrader_config.py").exists():
            solutions = str(master.path.resolve().parent.parent)
            write(out / "nbgrader_config.py", _CONFIG.format(solutions=solutions))

    def close(self) -> None:
        self._book.close()

    def has(self, student: str) -> bool:
        try:
            self._book.find_submission(self._homework, file_name(student))
        except MissingEntry:
            return False
        return True

    def record(self, result: Result) -> bool:
        """Store the automatic marks, and say whether there are manual ones, which are kept."""
        student = file_name(result.student)
        if not self.has(result.student):
            self._book.update_or_create_student(student)
            self._book.add_submission(self._homework, student)
        notebook = self._notebook(result)
        time = parse_time(result.time).astimezone(UTC).replace(tzinfo=None) if result.time else None
        notebook.assignment.timestamp = time
        grades = {grade.name: grade for grade in notebook.grades}
        for question in result.questions:
            grade = grades[question.id]
            changed = grade.auto_score != question.score
            grade.auto_score = question.score
            if grade.manual_score is None:
                grade.needs_manual_grade = question.score is None or bool(question.doubt)
            elif changed:
                grade.needs_manual_grade = True
        by_hand = any(grade.manual_score is not None for grade in grades.values())
        self._book.db.commit()
        return by_hand

    def read_back(self, result: Result) -> dict[str, str]:
        """Bring a result's scores up to date with the marks given by hand; return the comments."""
        notebook = self._notebook(result)
        grades = {grade.name: grade for grade in notebook.grades}
        for question in result.questions:
            grade = grades[question.id]
            question.score = grade.auto_score if grade.manual_score is None else grade.manual_score
            if grade.extra_credit:
                question.score = (question.score or 0) + grade.extra_credit
            if grade.manual_score is not None:
                question.doubt = ""
        return {c.name: c.manual_comment for c in notebook.comments if c.manual_comment}

    def set_penalty(self, result: Result) -> None:
        notebook = self._notebook(result)
        if (notebook.late_submission_penalty or 0) != result.penalty:
            notebook.late_submission_penalty = result.penalty
            self._book.db.commit()

    def _notebook(self, result: Result) -> Any:
        student = file_name(result.student)
        return self._book.find_submission_notebook(self._name, self._homework, student)
