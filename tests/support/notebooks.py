"""Reading lessons, and sitting a homework inside the test process."""

import ast
import contextlib
import functools
import io
import json
import os
import re
from dataclasses import dataclass
from decimal import Decimal

import nbformat

from rfedu.grading._notebooks.model_solutions import add_model_solutions
from rfedu.practice import _homework
from support import ROOT

LESSONS = sorted((ROOT / "course").glob("*.ipynb"))
MASTERS = sorted((ROOT / "solutions").glob("*/*.ipynb"))
HOMEWORKS = [path.parent.name for path in MASTERS if path.parent.name.startswith("hw")]
#: Set RFEDU_STUDENTS to a few hundred after changing a homework.
STUDENTS = ["", *(f"s{1000 + n}" for n in range(int(os.environ.get("RFEDU_STUDENTS", "8"))))]


@dataclass(frozen=True)
class Cell:
    id: str
    kind: str
    source: str
    metadata: dict
    outputs: list

    @property
    def role(self):
        return self.metadata.get("nbgrader", {})

    @property
    def is_test(self):
        return bool(self.role.get("grade") and not self.role.get("solution"))


@functools.cache
def cells(path):
    return [
        Cell(c["id"], c["cell_type"], "".join(c["source"]), c["metadata"], c.get("outputs", []))
        for c in json.loads(path.read_text(encoding="utf-8"))["cells"]
    ]


@functools.cache
def as_graded(path):
    """A master's cells, with the model solutions that the grader adds to its hidden tests."""
    notebook = nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
    add_model_solutions(notebook)
    return [Cell(c.id, c.cell_type, c.source, c.metadata, []) for c in notebook.cells]


def lesson(number):
    (path,) = [path for path in LESSONS if path.name.startswith(number)]
    return path


def master(homework):
    (path,) = [path for path in MASTERS if path.parent.name == homework]
    return path


def exercise(homework):
    return ROOT / "exercises" / homework / master(homework).name


def run(source, namespace):
    """Run a cell, and return the value of its last expression."""
    body = ast.parse(source).body
    last = body.pop().value if body and isinstance(body[-1], ast.Expr) else ast.Constant(None)
    exec(compile(ast.Module(body, []), "<cell>", "exec"), namespace)
    return eval(
        compile(ast.fix_missing_locations(ast.Expression(last)), "<cell>", "eval"), namespace
    )


def assert_quoted(number, phrase, *values):
    """A lesson contains `phrase`, and each [bracketed] number in it is its value, rounded."""
    __tracebackhide__ = True
    text = " ".join(" ".join(cell.source for cell in cells(lesson(number))).split())
    numbers = re.findall(r"\[([-−+]?[\d,.]+)\]", phrase)
    plain = re.sub(r"\[([-−+]?[\d,.]+)\]", r"\1", phrase)
    assert plain in text, f"lesson {number} does not say {plain!r}"
    for printed, value in zip(numbers, values, strict=True):
        quoted = Decimal(printed.replace("−", "-").replace(",", ""))
        half_digit = 0.5001 * 10.0 ** quoted.as_tuple().exponent
        assert abs(float(quoted) - value) <= half_digit, f"{plain!r}: computed {value}"


def shown(explorer, pattern, **controls):
    """Set an explorer's controls, and return the numbers that `pattern` finds in its readout."""
    explorer.set(**controls)
    found = re.search(pattern.replace("#", r"(-?\d+(?:\.\d+)?)"), explorer.readout)
    return [float(number.replace(",", "")) for number in found.groups()]


@dataclass(frozen=True)
class Marked:
    score: float
    points: float
    text: str
    parts: list


class Sitting:
    """A homework notebook, run top to bottom for one student. `marked` is by question."""

    def __init__(self, path, student_id):
        self.namespace = {"__name__": "__main__"}
        self.marked, self._tests = {}, {}
        for cell in as_graded(path):
            if cell.kind != "code":
                continue
            if cell.is_test:
                question = cell.id.removesuffix("-test")
                self._tests[question] = cell
                self._state = _homework.current()
                self.marked[question] = self.answer(question)
            else:
                source = cell.source.replace('student_id = ""', f"student_id = {student_id!r}")
                with contextlib.redirect_stdout(io.StringIO()):
                    run(source, self.namespace)

    def numbers(self, question):
        return self._state.numbers[question]

    def answer(self, question, /, **answers):
        """Mark a question again, with some answers changed for this once."""
        _homework._sitting = self._state
        cell, before = self._tests[question], dict(self.namespace)
        self.namespace.update(answers)
        try:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                score = run(cell.source, self.namespace)
        finally:
            self.namespace.clear()
            self.namespace.update(before)
        parts = self._state.parts.get(question, [])
        return Marked(score, cell.role["points"], printed.getvalue(), parts)


@functools.cache
def sit(homework, student_id="s1000"):
    """The master's own solutions, for one student."""
    return Sitting(master(homework), student_id)
