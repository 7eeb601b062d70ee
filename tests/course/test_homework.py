"""What holds for every homework. New ones are found without being listed."""

import ast
import hashlib
import re
import sys

import pytest
from support import ROOT
from support.notebooks import (
    HOMEWORKS,
    MASTERS,
    STUDENTS,
    Sitting,
    cells,
    exercise,
    lesson,
    master,
    sit,
)

from rfedu.grading._notebooks.release import released_files

each_master = pytest.mark.parametrize("homework", [path.parent.name for path in MASTERS])
each_homework = pytest.mark.parametrize("homework", HOMEWORKS)


@each_master
def test_master_earns_every_automatic_point(homework):
    for student in STUDENTS:
        for question, marked in sit(homework, student).marked.items():
            assert marked.score == marked.points, (student, question, marked.text)
            assert sum(part.points for part in marked.parts) == marked.points
            assert not re.search("[✗○]", marked.text), (student, marked.text)


@each_homework
def test_each_named_slip_loses_marks_and_gets_its_message(homework):
    tried = 0
    for student in STUDENTS[: max(3, len(STUDENTS) - 6)]:
        sitting = sit(homework, student)
        for question, right in sitting.marked.items():
            for part in right.parts:
                for message, wrong in part.slips.items():
                    if callable(wrong) and student != STUDENTS[1]:
                        continue
                    marked = sitting.answer(question, **{part.name: own_copy(wrong)})
                    assert marked.score < right.score, (student, question, message)
                    assert message in marked.text, (student, question, message, marked.text)
                    tried += 1
    assert tried >= 10


def own_copy(wrong):
    """A slip may be written with the package's models, which a student's function may not call."""
    if not callable(wrong):
        return wrong

    def function(**arguments):
        watcher = sys.getprofile()
        sys.setprofile(None)
        try:
            return wrong(**arguments)
        finally:
            sys.setprofile(watcher)

    return function


@each_master
@pytest.mark.parametrize("junk", [None, float("nan"), "text", [], -12345.678])
def test_junk_earns_nothing_and_breaks_nothing(homework, junk):
    sitting = sit(homework)
    for question in sitting.marked:
        marked = sitting.answer(question, **dict.fromkeys(answer_names(homework)[question], junk))
        assert marked.score == 0, (question, marked.text)
        assert "Marking stopped" not in marked.text


@each_homework
def test_a_function_that_calls_the_package_or_returns_a_constant_earns_nothing(homework):
    from rfedu.models import noise

    sitting, functions = sit(homework), 0
    for question, right in sitting.marked.items():
        for part in right.parts:
            if callable(own := sitting.namespace.get(part.name)):
                functions += 1

                def borrowing(own=own, **arguments):
                    noise.noise_temperature_k(noise_figure_db=3)
                    return own(**arguments)

                for cheat in (borrowing, lambda **_: 0.0):
                    marked = sitting.answer(question, **{part.name: cheat})
                    assert [p.earned for p in marked.parts if p.name == part.name] == [0]
    assert functions >= 2


def answer_names(homework):
    return {
        cell.id.removesuffix("-test"): [
            k.arg for k in ast.parse(cell.source).body[0].value.keywords
        ]
        for cell in cells(master(homework))
        if cell.is_test
    }


@each_homework
def test_has_the_parts_of_a_finished_homework(homework):
    everything = cells(master(homework))
    graded = [cell for cell in everything if cell.role["grade"]]
    assert sum(cell.role["points"] for cell in graded) == 100
    assert len(graded) >= 8
    assert 0 < sum(cell.role["points"] for cell in graded if not cell.is_test) <= 10
    assert next(c for c in everything if c.role["solution"]).source.startswith('student_id = ""')
    assert any(f'practice.start("{homework}")' in cell.source for cell in everything)
    assert any("marks.award(" in cell.source for cell in graded), "no design problem"
    assert not any(cell.outputs for cell in everything)

    names = [name for names in answer_names(homework).values() for name in names]
    assert len(set(names)) == len(names), "two questions share an answer's name"
    headings = "\n".join(cell.source for cell in cells(lesson(homework[2:])))
    for cell in graded:
        question = cell.id.rsplit("-", 1)[0]
        (text,) = [c.source for c in everything if c.id == f"{question}-text"]
        assert f"({cell.role['points']:g} points)" in text.splitlines()[0]
        for name in answer_names(homework).get(question, []):
            assert f"`{name}" in text, f"{question} does not ask for {name}"
        if cell.is_test:
            review = re.search(r'review="([^"]+)"', cell.source)[1]
            assert re.search(rf"^#+ [\d. ]*{re.escape(review)}$", headings, re.M), review
            hidden = ast.parse(cell.source).body[1:]
            assert [type(s) for s in hidden] == [ast.FunctionDef, ast.Expr], (
                "names made outside the rubric could overwrite the student's"
            )


@each_master
def test_locked_cells_rely_on_no_name_that_a_student_might_reuse(homework):
    """Even dict and range get overwritten. Write {"a": 1}, or use them inside the rubric."""
    for cell in cells(master(homework)):
        if cell.kind == "code" and cell.role["locked"] and not cell.id.startswith("start"):
            outside = [s for s in ast.parse(cell.source).body if isinstance(s, ast.Expr)]
            used = {n.id for s in outside for n in ast.walk(s) if isinstance(n, ast.Name)}
            assert used <= {"practice", "_rubric"}, cell.id


@each_master
def test_students_get_different_numbers_that_never_change(homework):
    def numbers(student):
        return repr({q: n._values for q, n in sit(homework, student)._state.numbers.items()})

    assert len({numbers(student) for student in STUDENTS}) == len(STUDENTS)
    found = hashlib.sha256("".join(map(numbers, STUDENTS[:4])).encode()).hexdigest()
    pinned = ROOT / "tests" / "data" / "personal_numbers" / f"{homework}.sha256"
    assert pinned.exists(), f"pin a new homework's numbers: echo {found} > {pinned}"
    assert pinned.read_text().strip() == found, (
        f"the numbers changed (to {found}), so work that students have saved would be marked wrong"
    )


@each_master
def test_exercise_is_current_and_holds_no_solution(homework):
    for path, content in released_files(ROOT / "solutions", [homework]).items():
        assert (ROOT / "exercises" / path).read_bytes() == content, "run: rfedu release"
    released = "\n".join(cell.source for cell in cells(exercise(homework)))
    assert not re.search("SOLUTION|HIDDEN|MARK SCHEME|_rubric|practice.mark", released)
    for cell, copy in zip(cells(master(homework)), cells(exercise(homework)), strict=True):
        for region in re.findall(r"BEGIN SOLUTION(.*?)END SOLUTION", cell.source, re.S):
            lines = [line.strip() for line in region.splitlines() if len(line.strip()) > 12]
            assert [line for line in lines if line in copy.source] == []


@each_master
def test_untouched_exercise_runs_to_the_end_and_shows_what_is_missing(homework):
    for marked in Sitting(exercise(homework), "s1000").marked.values():
        assert "○" in marked.text
        assert not re.search("[✓✗]", marked.text)


def test_no_exercise_has_lost_its_master():
    found = {path.relative_to(ROOT / "exercises") for path in ROOT.glob("exercises/*/*.ipynb")}
    assert found == {path.relative_to(ROOT / "solutions") for path in MASTERS}
