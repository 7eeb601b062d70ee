"""nbgrader's gradebook, where automatic marks meet those given by hand in formgrader."""

import contextlib
import sqlite3
import warnings
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import UTC
from pathlib import Path
from typing import Any

from alembic.script import ScriptDirectory
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.dbutil import ALEMBIC_DIR

from rfedu.grading._errors import GradingError
from rfedu.grading._records import schema
from rfedu.grading._records.results import Folder, Question, Result, file_name, load, save, write
from rfedu.grading._records.schema import SetAside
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


@dataclass(frozen=True)
class Given:
    """What the gradebook holds for one question of one student."""

    score: float | None = None
    comment: str = ""
    automatic: float | None = None
    #: Formgrader shows this, and clears it when the mark is entered.
    needs_marking: bool = True


class Book:
    """One homework's part of ``gradebook.db``. Only the main thread may use it."""

    def __init__(self, folder: Folder, solutions: Path) -> None:
        # nbgrader builds its rows in an order that SQLAlchemy remarks on, harmlessly.
        warnings.filterwarnings("ignore", message=".*not in session.*")
        out, self._homework = folder.root, folder.homework
        self._aside_path = folder.records / "marking" / "set_aside.json"
        stored = load(self._aside_path)["cells"] if self._aside_path.exists() else []
        self._aside = [SetAside(**kept) for kept in stored]
        self._last: tuple[str, dict[Any, Any], dict[Any, Any]] | None = None
        out.mkdir(parents=True, exist_ok=True)
        _stamp(out / "gradebook.db")
        self._book = Gradebook(f"sqlite:///{(out / 'gradebook.db').resolve()}")
        self._assignment = self._book.update_or_create_assignment(self._homework)
        if not (out / "nbgrader_config.py").exists():
            write(out / "nbgrader_config.py", _CONFIG.format(solutions=str(solutions.resolve())))

    def close(self) -> None:
        self._book.close()

    def commit(self) -> None:
        self._book.db.commit()
        self._last = None

    def notebook_names(self) -> list[str]:
        return [notebook.name for notebook in self._assignment.notebooks]

    def rename(self, old: str, new: str) -> None:
        self._book.find_notebook(old, self._homework).name = new
        self.commit()

    def rename_cells(self, notebook: str, names: Mapping[str, str]) -> None:
        """The new names may be one another's old names."""
        found = self._book.find_notebook(notebook, self._homework)
        rows = [*found.grade_cells, *found.solution_cells, *found.task_cells, *found.source_cells]
        renamed = [(row, names[row.name]) for row in rows if row.name in names]
        for row, _ in renamed:
            row.name = row.id
        self._book.db.flush()
        for row, name in renamed:
            row.name = name
        self.commit()

    def fit(self, templates: schema.Templates) -> set[tuple[str, str, str]]:
        """Add and remove cells. The marks of a removed cell are kept, in case it returns.

        Returns the student, notebook and cell of each mark that has returned.
        """
        leaving = list(schema.to_be_removed(self._assignment, templates))
        self._keep_aside(list(dict.fromkeys([*self._aside, *leaving])))
        schema.fit(self._book.db, self._assignment, templates)
        self.commit()
        restored = [kept for kept in self._aside if self._restore(kept)]
        self.commit()
        self._keep_aside([kept for kept in self._aside if kept not in restored])
        return {(kept.student, kept.notebook, kept.cell) for kept in restored}

    def set_aside(self, student: str) -> list[SetAside]:
        return [kept for kept in self._aside if kept.student == file_name(student)]

    def has(self, student: str) -> bool:
        return self._submission(file_name(student)) is not None

    def has_cell(self, student: str, question: Question) -> bool:
        return question.key in self._grades(student)

    def by_hand(self, student: str, question: Question) -> Given:
        grades, comments = self._rows(file_name(student))
        if (grade := grades.get(question.key)) is None:
            return Given()
        comment = comments[question.key].manual_comment if question.key in comments else ""
        return Given(grade.manual_score, comment or "", grade.auto_score, grade.needs_manual_grade)

    def set_mark(self, student: str, question: Question, score: float | None) -> None:
        grade = self._grades(student)[question.key]
        grade.manual_score = score
        grade.needs_manual_grade = score is None and grade.auto_score is None

    def set_comment(self, student: str, question: Question, comment: str) -> None:
        self._rows(file_name(student))[1][question.key].manual_comment = comment or None

    def needs_marking(self, student: str, question: Question, needed: bool) -> None:
        self._grades(student)[question.key].needs_manual_grade = needed

    def record(self, result: Result) -> None:
        """Store the automatic marks. Those given by hand are kept."""
        student = file_name(result.student)
        if not self.has(result.student):
            self._book.update_or_create_student(student)
            self._book.add_submission(self._homework, student)
            self._last = None
        time = parse_time(result.time).astimezone(UTC).replace(tzinfo=None) if result.time else None
        self._submission(student).timestamp = time
        for question in result.questions:
            grade = self._grades(result.student)[question.key]
            grade.auto_score = question.score
            if grade.manual_score is None:
                grade.needs_manual_grade = question.score is None or bool(question.doubt)
        self.commit()

    def read_back(self, result: Result) -> dict[tuple[str, str], str]:
        """Bring a result's scores up to date with the marks given by hand; return the comments."""
        grades, comments = self._rows(file_name(result.student))
        for question in result.questions:
            if (grade := grades.get(question.key)) is None:  # it is from an older master
                continue
            question.by_hand = grade.manual_score is not None
            question.score = grade.manual_score if question.by_hand else grade.auto_score
            question.extra_credit = grade.extra_credit or 0.0
            if grade.extra_credit:
                question.score = (question.score or 0) + grade.extra_credit
        return {key: row.manual_comment for key, row in comments.items() if row.manual_comment}

    def set_penalty(self, result: Result) -> None:
        """nbgrader adds up the penalties of a homework's notebooks, so the first bears it all."""
        notebooks = self._submission(file_name(result.student)).notebooks
        for index, notebook in enumerate(sorted(notebooks, key=lambda notebook: notebook.name)):
            if (notebook.late_submission_penalty or 0) != (
                penalty := 0 if index else result.penalty
            ):
                notebook.late_submission_penalty = penalty

    def _restore(self, kept: SetAside) -> bool:
        grades, comments = self._rows(kept.student)
        row = (comments if kept.comment else grades).get((kept.notebook, kept.cell))
        if row is not None and kept.comment:
            row.manual_comment = row.manual_comment or kept.comment
        elif row is not None and row.manual_score is None:
            row.manual_score, row.extra_credit = kept.score, kept.extra_credit
            row.needs_manual_grade = False
        return row is not None

    def _keep_aside(self, cells: list[SetAside]) -> None:
        if cells != self._aside:
            save(self._aside_path, {"cells": [asdict(kept) for kept in cells]})
            self._aside = cells

    def _submission(self, student_id: str) -> Any:
        try:
            return self._book.find_submission(self._homework, student_id)
        except MissingEntry:
            return None

    def _grades(self, student: str) -> dict[Any, Any]:
        return self._rows(file_name(student))[0]

    def _rows(self, student_id: str) -> tuple[dict[Any, Any], dict[Any, Any]]:
        """A student's grades and comments, by notebook and cell."""
        if self._last is None or self._last[0] != student_id:
            submission = self._submission(student_id)
            notebooks = submission.notebooks if submission else []
            grades = {(n.name, row.name): row for n in notebooks for row in n.grades}
            comments = {(n.name, row.name): row for n in notebooks for row in n.comments}
            self._last = student_id, grades, comments
        return self._last[1:]
