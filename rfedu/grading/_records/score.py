"""Turning a notebook's outputs into points.

The rules are nbgrader's, except where those give full marks by accident: a test that never ran,
or that ended in a NumPy scalar, NaN, a negative number or False.
"""

import math
import re
from collections.abc import Sequence
from typing import Any

from nbformat import NotebookNode
from nbgrader.utils import compute_checksum, is_grade, is_solution, is_task

from rfedu.grading._execution.job import Output
from rfedu.grading._notebooks.masters import is_test
from rfedu.grading._records.results import Question, digest
from rfedu.practice._homework import RECORD_TYPE

_WRAPPED = re.compile(
    r"""(?:np\.)?(?:float\d*|u?int\d*|array|Decimal)\(\[?(.*?)\]?(?:, dtype=.*)?\)"""
)


def questions(notebook: NotebookNode) -> list[Question]:
    found, asked = [], ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and not (is_solution(cell) or cell.id.startswith("added-")):
            asked = re.sub(r"\d", "", cell.source)  # the question's own number may change
        if not (is_grade(cell) or is_task(cell)):
            continue
        role = cell.metadata.nbgrader
        question = Question(role.grade_id, float(role.points), None, not is_test(cell))
        if not question.written:
            _score_test(cell, question)
        elif is_grade(cell) and (
            not cell.source.strip() or role.checksum == compute_checksum(cell)
        ):
            question.score, question.empty = 0.0, True
        if question.written:
            answer = "" if question.empty or is_task(cell) else cell.source
            question.asked, question.answered = digest(asked), digest(answer)
        found.append(question)
    return found


def record(outputs: Sequence[Output], key: str) -> dict[str, Any]:
    """The last record with `key` that ``rfedu.practice`` published, or an empty one."""
    bundles = (output.get("data") for output in reversed(outputs))
    records = (bundle.get(RECORD_TYPE) for bundle in bundles if isinstance(bundle, dict))
    return next((r for r in records if isinstance(r, dict) and key in r), {})


def error(cell: NotebookNode, longest: int = 300) -> str:
    """The first error of a cell in one line, without the traceback that would quote its code."""
    for output in cell.get("outputs", []):
        if output["output_type"] == "error":
            return f"{output['ename']}: {output['evalue'][:longest]}".strip(": ")
    return ""


def _score_test(cell: NotebookNode, question: Question) -> None:
    marked = record(cell.outputs, "score")
    question.review = str(marked.get("review", ""))
    if isinstance(marked.get("slips"), list):
        question.slips = [str(slip) for slip in marked["slips"]]
    if isinstance(changed := marked.get("changed"), list) and changed:
        question.doubt = f"{', '.join(map(str, changed))} changed after an earlier question used it"
    if marked.get("fault"):
        question.doubt = f"its hidden test stopped on {marked['fault']}"
    question.score = 0.0
    if cell.execution_count is None or error(cell):
        return
    if "practice.mark(" in cell.source:
        question.score = _clamped(str(marked.get("score", 0)), question.points) or 0.0
        return
    stderr = [o["text"] for o in cell.outputs if o.get("name") == "stderr"]
    if any("Warning" not in text for text in stderr):
        return
    results = [o["data"] for o in cell.outputs if o["output_type"] == "execute_result"]
    value = _clamped(str(results[0].get("text/plain")), question.points) if results else None
    question.score = question.points if value is None else value


def _clamped(text: str, points: float) -> float | None:
    """The points that a value's text stands for, or None if it is not a score at all."""
    wrapped = _WRAPPED.fullmatch(text)
    text = (wrapped[1] if wrapped else text).strip("'\"")
    if text in ("False", "np.False_"):
        return 0.0
    try:
        value = float(text)
    except ValueError:
        return None
    return min(max(value, 0.0), points) if math.isfinite(value) else 0.0
