"""Fitting the gradebook's cells to the master, without losing anything that was given by hand.

nbgrader refuses to add or remove a cell once there are submissions, so this edits its rows itself.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode
from nbgrader import api, utils

Templates = Mapping[str, NotebookNode]


@dataclass(frozen=True)
class SetAside:
    """What was given by hand for a cell that the master no longer has."""

    student: str
    notebook: str
    cell: str
    score: float | None = None
    extra_credit: float | None = None
    comment: str | None = None


def to_be_removed(assignment: Any, templates: Templates) -> Iterator[SetAside]:
    for cell in _unwanted(assignment, templates):
        place = (cell.notebook.name, cell.name)
        for grade in cell.grades:
            if grade.manual_score is not None or grade.extra_credit:
                yield SetAside(grade.student.id, *place, grade.manual_score, grade.extra_credit)
        for comment in cell.comments:
            if comment.manual_comment:
                yield SetAside(comment.student.id, *place, comment=comment.manual_comment)


def fit(database: Any, assignment: Any, templates: Templates) -> None:
    """The caller commits, so that the whole change is made or none of it."""
    for cell in _unwanted(assignment, templates):
        for row in [*cell.grades, *cell.comments, cell]:
            database.delete(row)
    for notebook in (n for n in list(assignment.notebooks) if n.name not in templates):
        for row in [*notebook.source_cells, *notebook.submissions, notebook]:
            database.delete(row)
    database.flush()
    database.expire_all()
    for name, template in templates.items():
        notebook = next((n for n in assignment.notebooks if n.name == name), None)
        if notebook is None:
            database.add(notebook := api.Notebook(name=name, assignment=assignment))
        notebook.kernelspec = json.dumps(template.metadata.get("kernelspec", {}))
        _fit_notebook(database, notebook, template)


def _fit_notebook(database: Any, notebook: Any, template: NotebookNode) -> None:
    wanted = _cells(template)
    present = {(type(c), c.name): c for c in [*_marked_cells(notebook), *notebook.source_cells]}
    for key in present.keys() - wanted.keys():
        database.delete(present[key])
    submitted = {submission.assignment_id for submission in notebook.submissions}
    added = []
    for (kind, name), values in wanted.items():
        if (kind, name) not in present:
            database.add(cell := kind(name=name, notebook=notebook, **values))
            added.append(cell)
        for column, value in values.items() if (kind, name) in present else ():
            setattr(present[kind, name], column, value)
    for submission in list(notebook.submissions):
        _add_rows(database, submission, added)
    for whole in (s for s in notebook.assignment.submissions if s.id not in submitted):
        database.add(submission := api.SubmittedNotebook(notebook=notebook, assignment=whole))
        _add_rows(database, submission, _marked_cells(notebook))


def _add_rows(database: Any, submission: Any, cells: list[Any]) -> None:
    for cell in cells:
        if isinstance(cell, api.GradeCell | api.TaskCell):
            database.add(api.Grade(cell=cell, notebook=submission))
        if isinstance(cell, api.SolutionCell | api.TaskCell):
            database.add(api.Comment(cell=cell, notebook=submission))


def _unwanted(assignment: Any, templates: Templates) -> list[Any]:
    wanted = {name: _cells(template) for name, template in templates.items()}
    return [
        cell
        for notebook in assignment.notebooks
        for cell in _marked_cells(notebook)
        if (type(cell), cell.name) not in wanted.get(notebook.name, {})
    ]


def _marked_cells(notebook: Any) -> list[Any]:
    return [*notebook.grade_cells, *notebook.solution_cells, *notebook.task_cells]


def _cells(template: NotebookNode) -> dict[tuple[type, str], dict[str, Any]]:
    """The rows that nbgrader keeps for a notebook, with their columns."""
    rows: dict[tuple[type, str], dict[str, Any]] = {}
    for cell in template.cells:
        role = cell.metadata.get("nbgrader", {})
        graded, task = utils.is_grade(cell), utils.is_task(cell)
        if not (graded or task or utils.is_solution(cell) or utils.is_locked(cell)):
            continue
        for kind in [api.GradeCell] * graded + [api.TaskCell] * task:
            rows[kind, role.grade_id] = {
                "max_score": float(role.points),
                "cell_type": cell.cell_type,
            }
        if utils.is_solution(cell):
            rows[api.SolutionCell, role.grade_id] = {}
        rows[api.SourceCell, role.grade_id] = {
            "cell_type": cell.cell_type,
            "locked": utils.is_locked(cell),
            "source": cell.source,
            "checksum": role.get("checksum"),
        }
    return rows
