"""The calls that a homework notebook makes, from the student's id to each question's score.

The numbers live here, not in the notebook's variables, so no assignment can overwrite them.
"""

import builtins
import os
import sys
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from rfedu import validity
from rfedu.practice import _audit
from rfedu.practice._answers import Answers, Array, Missing, Unusable, quietly
from rfedu.practice._marks import Marks, Part
from rfedu.practice._mistakes import Solution
from rfedu.practice._personal import Numbers, digest, normalise_id, pick

#: Outputs of this type tell the grader the id and each part's marks.
RECORD_TYPE = "application/vnd.rfedu.record+json"


@dataclass
class Sitting:
    """One student at one homework."""

    homework: str
    student_id: str
    namespace: Mapping[str, Any]
    numbers: dict[str, Numbers] = field(default_factory=dict)
    parts: dict[str, list[Part]] = field(default_factory=dict)
    #: Each choice of a design as it was first marked, since later questions may judge it too.
    chosen: dict[str, Any] = field(default_factory=dict)
    #: The answers of the latest visible check.
    asked: list[str] = field(default_factory=list)
    solutions: dict[str, Solution] = field(default_factory=dict)


_sitting: Sitting | None = None
#: Set while a master is tried at its release. A fault in a rubric then raises.
auditing = False


class Score(float):
    """Points, printed in full whatever ``%precision`` says, because nbgrader reads that text."""

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(float(self)))


def start(homework: str) -> None:
    """Begin a homework, for the ``student_id`` that the notebook has set."""
    global _sitting
    if _sitting is not None and _is_grading():
        return
    namespace = sys._getframe(1).f_globals
    student_id = normalise_id(namespace.get("student_id"))
    _sitting = Sitting(homework, student_id, namespace)
    if student_id:
        text = f"{homework}: these are the numbers for {student_id!r}."
    else:
        text = (
            "Your student_id is blank. Put it between the quotation marks above, then run all "
            "cells again: your numbers will change."
        )
    _publish(text, {"homework": homework, "student_id": student_id})


def given(question: str, /, **offers: Any) -> Numbers:
    """Declare a question's personal numbers, and show them.

    Offer each as ``(low, high, step)``, as a list to choose from, or as one value for everybody.
    """
    sitting = current()
    if question in sitting.numbers and _is_grading():
        return sitting.numbers[question]
    values = {
        name: pick(name, offer, digest(sitting.homework, sitting.student_id, question, name))
        for name, offer in offers.items()
    }
    whose = repr(sitting.student_id) if sitting.student_id else "a blank id"
    sitting.numbers[question] = Numbers(values, f"The numbers of {question} for {whose}")
    return sitting.numbers[question]


def numbers(question: str) -> Numbers:
    """The student's numbers for a question, as read-only attributes."""
    if question not in current().numbers:
        raise RuntimeError(f"run the cell above that shows your numbers for {question} first")
    return current().numbers[question]


def check(**forms: Any) -> None:
    """Say whether each named answer is well formed and plausible, but not whether it is right.

    A form is ``(low, high)`` for a number, a list for a choice, a dict of example arguments for
    a function, or an :class:`Array`. This raises only under ``nbgrader validate``, so that the
    hidden tests after it can still give partial credit.
    """
    sitting = current()
    answers = Answers(sitting.namespace)
    sound, sitting.asked = True, list(forms)
    for name, form in forms.items():
        try:
            print(f"✓ {_inspect(answers, name, form)}")
        except Unusable as problem:
            sound = False
            print(f"{'○' if isinstance(problem, Missing) else '✗'} {problem}")
    if normalise_id(sitting.namespace.get("student_id")) != sitting.student_id:
        print("✗ student_id has changed since your numbers were made. Run all cells again.")
    if not sound and os.environ.get("NBGRADER_EXECUTION") == "validate":
        raise AssertionError("an answer is missing or malformed")


def model_solution(question: str, text: str, context: str, answers: Collection[str]) -> None:
    """Make a question's model solution known to :func:`mark`, which finds slips by changing it.

    The grader puts this call into the hidden tests, so a master does not contain it.
    """
    sitting = current()
    givens = dir(sitting.numbers[question]) if question in sitting.numbers else []
    known = sitting.solutions.get(question)
    if known is None or known.text != text:
        sitting.solutions[question] = Solution(text, context, answers, givens)
    sitting.solutions[question].spent_s = 0.0


def mark(
    question: str, points: float, rubric: Callable[[Marks, Any], None], *, review: str = ""
) -> float:
    """Mark a question. Make this the last line of the hidden tests: its value is the score.

    Parameters
    ----------
    points : float
        The cell's points. The score is finite and lies from 0 to this.
    rubric : function
        Takes a :class:`Marks` and the question's numbers. It runs apart from the notebook's
        variables, where ``range`` or ``np`` may have been overwritten, so it must import what it
        needs inside its own body.
    review : str
        The heading of the lesson's section to reread after losing points.
    """
    sitting = current()
    seed = digest(sitting.homework, sitting.student_id, question)
    solution = sitting.solutions.get(question)
    marks = Marks(Answers(sitting.namespace), seed, solution, auditing)
    apart = FunctionType(
        rubric.__code__,
        {"__builtins__": builtins, "__name__": "rubric"},
        argdefs=rubric.__defaults__,
        closure=rubric.__closure__,
    )
    stopped, fault = "", ""
    try:
        with quietly(), validity.extrapolating():
            apart(marks, sitting.numbers.get(question) or Numbers({}, f"The numbers of {question}"))
    except Unusable as problem:
        stopped = str(problem)
    except Exception as error:
        if auditing:
            raise
        # Only the type is shown: the text could quote the hidden tests.
        fault = type(error).__name__
        stopped = (
            f"Marking stopped on the error {fault}, which may be a fault in the test. "
            "Ask your instructor to mark this question by hand."
        )
    parts = sitting.parts[question] = marks._parts
    if auditing:
        _audit.names_are_defined(rubric.__code__)
        _audit.marks_are_full(parts, points, stopped)
        _audit.answers_are_marked(sitting.asked, [*marks._chosen, *(p.name for p in parts)])
    sitting.asked = []
    score = min(round(sum(part.earned for part in parts), 2), float(points))
    told = (f"{p.name}: {p.earned:g} of {p.points:g}. {p.message}".strip() for p in parts)
    lines = [line for text in told for line in text.splitlines()]
    lines += [stopped] if stopped else []
    lines += [f"Reread in the lesson: {review}."] if review and score < points else []
    record = {
        "question": question,
        "score": score,
        "lines": lines,
        "slips": [" Or: ".join(part.causes) for part in parts if part.causes],
        "review": review,
        "fault": fault,
        "changed": [n for n, v in marks._chosen.items() if sitting.chosen.setdefault(n, v) != v],
    }
    _publish("\n".join(lines), record)
    return Score(score)


def current() -> Sitting:
    if _sitting is None:
        raise RuntimeError("run the cells at the top of the notebook first")
    return _sitting


def _is_grading() -> bool:
    """While grading, a student's edited copy of a set-up cell cannot change the numbers."""
    return os.environ.get("NBGRADER_EXECUTION") == "autograde"


def _inspect(answers: Answers, name: str, form: Any) -> str:
    if isinstance(form, Array):
        answers.array(name, form)
    elif isinstance(form, dict):
        answers.call(name, form)
        return f"{name} runs and returns a result. Test it on cases whose answers you know."
    elif isinstance(form, list):
        answers.option(name, form)
    else:
        value, (low, high) = answers.number(name), form
        if not low <= value <= high:
            raise Unusable(
                f"{name} = {value:.6g} is implausible. The expected range is from {low:g} to "
                f"{high:g}. Check the units and the signs."
            )
        return (
            f"{name} = {value:.6g} is in a plausible range. "
            "This check does not tell you whether it is correct."
        )
    return f"{name} is well formed."


def _publish(text: str, record: Mapping[str, Any]) -> None:
    if get_ipython() is None:
        print(text)
    else:
        display({"text/plain": text, RECORD_TYPE: dict(record)}, raw=True)
