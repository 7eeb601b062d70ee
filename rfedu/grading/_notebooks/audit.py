"""Running a master before it is released, so that a fault in a rubric never reaches a student."""

import ast
import itertools
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from rfedu.grading._code import runnable, statements
from rfedu.grading._errors import GradingError
from rfedu.grading._execution import execute
from rfedu.grading._execution.job import Job, Limits, Step
from rfedu.grading._notebooks.masters import ID_CELL, Homework, Master, is_test
from rfedu.grading._records import score

_STUDENTS = ("", "a student")
_AUDITING = Step("audit", "import rfedu.practice; rfedu.practice._homework.auditing = True", True)
_THREADS = 2
_USES_PRACTICE = re.compile(r"practice\.(check|mark)\(")
_MARKS = re.compile(r"^[^#\n]*practice\.mark\(", re.MULTILINE)
_DELIMITER = re.compile(r"^\s*(#+|=+)\s*(BEGIN|END)[ _]+(HIDDEN|SOLUTION|MARK).*", re.MULTILINE)


def audit(homeworks: Sequence[Homework]) -> None:
    """Raise unless each model solution earns all its points from a sound rubric."""
    trials = [
        (master, homework.files, student)
        for homework in homeworks
        for master in homework.masters
        if any(_USES_PRACTICE.search(cell.source) for cell in master.with_tests().cells)
        for student in _STUDENTS
    ]
    execute.stop.clear()
    try:
        with ThreadPoolExecutor(_THREADS) as pool:
            try:
                found = list(pool.map(lambda trial: list(_faults(*trial)), trials))
            finally:
                execute.stop.set()
    finally:
        execute.close()
    found += [list(_leaks(master)) for homework in homeworks for master in homework.masters]
    if faults := list(dict.fromkeys(itertools.chain(*found))):
        listed = "".join(f"\n  {fault}" for fault in faults)
        raise GradingError(f"nothing was released, because a master has a fault:{listed}")


def _leaks(master: Master) -> Iterator[str]:
    """A delimiter that is left in the student's copy was misspelt, and hid nothing."""
    for cell in master.released().cells:
        if cell.cell_type == "code" and (found := _DELIMITER.search(cell.source)):
            line = found[0].strip()
            yield f"{master.path}: the line {line!r} would be handed out. Check its spelling"


def _only_checks(source: str) -> bool:
    """Whether a test cell does nothing that can fail, or that gives a score."""
    steps = [node for node in statements(source) if not isinstance(node, ast.FunctionDef)]
    return all(ast.unparse(node).startswith("practice.check(") for node in steps)


def _faults(master: Master, files: dict[str, bytes], student: str) -> Iterator[str]:
    cells = [cell for cell in master.read().cells if cell.cell_type == "code"]
    steps = [
        Step(str(number), runnable(ID_CELL.sub(f"student_id = {student!r}", cell.source)), True)
        for number, cell in enumerate(cells)
    ]
    # This is the instructor's own code, so it needs no sandbox.
    outcome = execute.run(Job((_AUDITING, *steps), Limits(cell_s=300), files, kernels="forked"))
    if outcome.failure:
        yield f"{master.path}: {outcome.failure}"
        return
    for number, cell in enumerate(cells):
        role = cell.metadata.get("nbgrader", {})
        place = f"{master.path}, cell {role.get('grade_id') or f'{number + 1} of the code'}"
        cell.outputs = outcome.outputs[str(number)]
        if not role:  # an example that is meant to fail marks nothing
            continue
        if error := score.error(cell, longest=1000):
            yield f"{place}: {error.removeprefix('RubricError: ')}"
        elif is_test(cell) and "practice.check(" in cell.source and _only_checks(cell.source):
            yield f"{place}: it never calls practice.mark, so any answer would earn all the points"
        elif _MARKS.search(cell.source):
            earned = score.record(cell.outputs, "score").get("score", 0)
            if not is_test(cell):
                yield f"{place}: it calls practice.mark, but it is not an autograder test cell"
            elif earned != role.points:
                given = f"practice.mark gives {earned:g} points"
                yield f"{place}: {given}, but the cell has {role.points:g}"
