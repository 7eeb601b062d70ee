"""Settings under which stock nbgrader gives the same marks and shows no hidden test."""

import secrets
from typing import Any

from nbformat import NotebookNode
from nbgrader import preprocessors as steps
from nbgrader.converters import GenerateAssignment
from nbgrader.utils import is_grade, is_solution

from rfedu.grading._execution.job import Limits
from rfedu.grading._notebooks.masters import ClearSolutions


class ClearTestTracebacks(steps.NbGraderPreprocessor):  # type: ignore[misc]
    """A traceback quotes the line that failed, which in a test cell may be a hidden one."""

    def preprocess_cell(
        self, cell: NotebookNode, resources: Any, _index: int
    ) -> tuple[NotebookNode, Any]:
        if is_grade(cell) and not is_solution(cell):
            for output in cell.get("outputs", []):
                if output.output_type == "error":
                    output.traceback = [f"{output.ename}: {output.evalue}"]
        return cell, resources


def configure(config: Any) -> None:
    """Fill in the ``c`` of an ``nbgrader_config.py`` for this course's layout."""
    config.CourseDirectory.source_directory = "solutions"
    config.CourseDirectory.release_directory = "exercises"
    config.GenerateAssignment.preprocessors = [
        ClearSolutions if step is steps.ClearSolutions else step
        for step in GenerateAssignment.preprocessors.default()
    ]
    config.Execute.timeout = int(Limits().cell_s)
    # A test cell that is not run earns full marks, so no tag may skip one.
    config.Execute.skip_cells_with_tag = secrets.token_hex()
    # Anything on stderr scores zero, even a harmless warning beside a right answer.
    config.IgnorePattern.enabled = True
    config.IgnorePattern.pattern = "Warning"
    config.GenerateFeedback.preprocessors = [
        steps.GetGrades,
        steps.ClearHiddenTests,
        steps.ClearMarkScheme,
        ClearTestTracebacks,
        "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
    ]
