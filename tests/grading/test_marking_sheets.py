"""Marking written answers in a spreadsheet."""

import datetime
import io
import shutil
import subprocess

import openpyxl
import pytest
from support import missing
from support.classes import Course, feedback, mark_by_hand
from support.notebooks import MASTERS

from rfedu.grading._notebooks.masters import Master
from rfedu.grading._pages import marking, workbook

ANSWERS = {"007": "=1+1", "ann": "- one\n- two, ±3 dB\x07", "1e3": "#N/A", "cy": "1/2", "di": ""}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = Course(tmp_path_factory.mktemp("graded"))
    course.hand_in(**ANSWERS)
    course.grade()
    return course.root


@pytest.fixture
def course(graded, tmp_path):
    made = Course(shutil.copytree(graded, tmp_path / "course"))
    made.sheet = made.out / "marking" / "quiz" / "w.xlsx"
    return made


def rows(book):
    heading, *lines = book["Answers"].iter_rows(min_row=4)
    return {
        line[0].value: dict(zip([c.value for c in heading], line, strict=True)) for line in lines
    }


def fill(path, source=None, **changes):
    book = openpyxl.load_workbook(io.BytesIO(source or path.read_bytes()))
    for student, values in changes.items():
        for column, value in values.items():
            rows(book)[student][column].value = value
    book.save(path)


def assert_text_is_text(path):
    shown = rows(openpyxl.load_workbook(path))
    wanted = {name: text.replace("\x07", "\ufffd") or None for name, text in ANSWERS.items()}
    assert {name: row["Answer"].value for name, row in shown.items()} == wanted
    assert {row["Answer"].data_type for name, row in shown.items() if ANSWERS[name]} == {"s"}


def test_a_sheet_has_every_answer_as_text_under_the_guide(course):
    assert_text_is_text(course.sheet)
    sheet = openpyxl.load_workbook(course.sheet)["Answers"]
    assert sheet["B2"].value == "Because it adds x to itself."
    assert sheet["B3"].value == "Marks: 3 for the sum; 2 for the reason."


def test_marks_and_comments_are_read_back_and_formgrader_still_works(course):
    fill(course.sheet, ann={"Mark": 4, "Comment": "- Good, <b>but</b> brief."}, cy={"Mark": "2,5"})
    mark_by_hand(course.out, "007", "w", 1, "From formgrader.")
    assert course.scores() == {"007": 6, "ann": 9, "1e3": 5, "cy": 7.5, "di": 5}
    assert "- Good, <b>but</b> brief." in feedback(course.out, "ann", "quiz")
    assert rows(openpyxl.load_workbook(course.sheet))["007"]["Comment"].value == "From formgrader."
    mark_by_hand(course.out, "ann", "w", 3)
    fill(course.sheet, cy={"Mark": None})
    assert course.scores() == {"007": 6, "ann": 8, "1e3": 5, "cy": 5, "di": 5}


def test_a_sheet_survives_libreoffice(course, tmp_path):
    if shutil.which("localc") is None:
        missing("LibreOffice Calc is not installed")
    fill(course.sheet, ann={"Mark": "=1.5+2", "Comment": "Très bien.\nTwo lines."})
    fill(course.sheet, cy={"Comment": '=IF(1=1,"The unit is missing.","")'})
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for kind, path in [("ods", course.sheet), ("xlsx", tmp_path / "w.ods")]:
        words = ["localc", profile, "--headless", "--convert-to", kind, "--outdir", tmp_path, path]
        subprocess.run(words, check=True, capture_output=True, timeout=300)
    shutil.copy(tmp_path / "w.xlsx", course.sheet)
    assert_text_is_text(course.sheet)
    assert course.scores() == {"007": 5, "ann": 8.5, "1e3": 5, "cy": 5, "di": 5}
    assert "Très bien.\nTwo lines." in feedback(course.out, "ann", "quiz")
    assert "<p>The unit is missing.</p>" in feedback(course.out, "cy", "quiz")


def test_rows_may_be_sorted_and_the_markers_own_column_stays(course):
    book = openpyxl.load_workbook(course.sheet)
    sheet = book["Answers"]
    sheet.move_range("A5:F5", rows=5)
    sheet["C10"], sheet["G4"], sheet["G10"] = 2, "Marker", "first"
    book.save(course.sheet)
    assert course.scores()["007"] == 7
    assert rows(openpyxl.load_workbook(course.sheet))["007"]["Marker"].value == "first"
    course.grade()
    assert len(list((course.sheet.parent / "earlier").iterdir())) == 1, "the saved sheet is kept"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Mark": 6}, "from 0 to 5"),
        ({"Mark": "good"}, "not a number"),
        ({"Mark": datetime.datetime(2027, 4, 5)}, "into a date"),
        ({"Mark": "=2+2"}, "no saved result"),
        ({"Mark": 1, "Student": "anne"}, "not a student"),
        ({"Mark": 1, "Student": "cy"}, "listed twice"),
    ],
)
def test_a_fault_is_named_and_nothing_is_lost(course, capsys, change, message):
    fill(course.sheet, ann=change, di={"Mark": 2})
    saved = course.sheet.read_bytes()
    assert course.status() == 1
    assert message in capsys.readouterr().err
    assert course.sheet.read_bytes() == saved


@pytest.mark.parametrize(
    ("name", "message"), [("w.ods", "Save it as w.xlsx"), ("w.xlsx", "Move it")]
)
def test_a_file_that_cannot_be_read_is_not_passed_over(course, capsys, name, message):
    course.sheet.with_name(name).write_bytes(b"other")
    assert course.status() == 1
    assert message in capsys.readouterr().err


def test_a_sheet_that_stayed_open_may_be_saved_again_but_never_undoes_formgrader(course, capsys):
    opened = course.sheet.read_bytes()
    for mark in (2, 3):
        fill(course.sheet, opened, ann={"Mark": mark})
        assert course.scores()["ann"] == 5 + mark
    mark_by_hand(course.out, "ann", "w", 5)
    fill(course.sheet, opened, ann={"Mark": 3})
    assert course.scores()["ann"] == 10
    fill(course.sheet, ann={"Mark": 1})
    mark_by_hand(course.out, "ann", "w", 4)
    assert course.status() == 1
    assert "changed to 4.0 in formgrader" in capsys.readouterr().err


def test_a_mark_for_an_answer_that_has_since_changed_is_flagged(course):
    fill(course.sheet, ann={"Mark": 1})
    course.hand_in(ann="A second try.")
    assert "changed since it was marked" in course.grade()["ann"]["note"]
    assert "Check this mark" in rows(openpyxl.load_workbook(course.sheet))["ann"]["Note"].value
    fill(course.sheet, ann={"Checked": "yes"})
    assert (course.grade()["ann"]["note"], course.scores()["ann"]) == ("", 6)


def test_two_markers_fill_in_a_copy_each(course):
    fill(course.sheet.with_name("w second.xlsx"), course.sheet.read_bytes(), cy={"Mark": 2})
    fill(course.sheet, ann={"Mark": 4})
    course.grade()
    fill(course.sheet, cy={"Mark": 3})
    for _ in range(2):
        assert (course.scores()["ann"], course.scores()["cy"]) == (9, 8)


@pytest.mark.parametrize("path", MASTERS, ids=lambda path: path.parent.name)
def test_every_written_question_has_a_model_answer_and_a_guide(path):
    guides = list(marking._guides(Master(path.parent.name, path)))
    assert guides
    for guide in guides:
        assert "The master has none" not in guide.model_answer + guide.marking
        assert workbook.read(path, workbook.render(guide, [])).cell == guide.cell
