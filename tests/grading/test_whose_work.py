"""A later run never puts one student's work in place of another's."""

import pytest
from support import ROOT, refuses
from support.classes import Course, Work, grade, grades, hand_in, mark_by_hand, quiz, zipped
from support.notebooks import master

from rfedu.cli import main
from rfedu.grading._lms import Student
from rfedu.grading._records.names import Register
from rfedu.grading._records.results import Result

NAME = master("hw04").name


def test_a_notebook_with_a_classmates_id_does_not_replace_theirs(tmp_path, capsys):
    out, late = tmp_path / "out", tmp_path / "mail" / NAME
    files = {"in/ann.ipynb": Work(student_id="ann"), f"mail/{NAME}": Work("hw04", "ann", False)}
    hand_in(tmp_path, files | {"g.csv": b"Name,Username,HW 4\nA,ann,\nB,bob,\n"})
    grade(tmp_path / "in", out)
    assert main(["grade", "hw04", str(late), "--out", str(out), "--solutions", f"{ROOT}/solutions"])
    assert "--student NAME" in capsys.readouterr().err
    assert {name: row["score"] for name, row in grades(out).items()} == {"ann": "92"}
    rows = grade(late, out, "--student", "bob", "--gradebook", tmp_path / "g.csv")
    assert "duplicate student_id 'ann'" in rows["bob"]["note"]
    assert (out / "upload_hw04.csv").read_text().endswith("A,ann,92\nB,bob,0\n")


def test_a_reader_grades_their_own_copy_again_but_a_typed_id_fills_no_row(tmp_path):
    out, own = tmp_path / "out", tmp_path / NAME
    hand_in(tmp_path, {NAME: Work("hw04", "ann", False), "g.csv": b"Name,Username,HW 4\nA,ann,\n"})
    assert grade(own, out)["ann"]["score"] == "0"
    hand_in(tmp_path, {NAME: Work(student_id="ann")})
    assert grade(own, out, "--gradebook", tmp_path / "g.csv")["ann"]["score"] == "92"
    assert (out / "upload_hw04.csv").read_text().endswith("A,ann,\n")
    assert len(list((out / "results" / "hw04" / "replaced").iterdir())) == 1
    grade(own, out, "--gradebook", tmp_path / "g.csv", "--student", "ann")
    assert (out / "upload_hw04.csv").read_text().endswith("A,ann,92\n")


def test_marks_follow_a_student_who_is_no_longer_anonymous(tmp_path):
    course, work = Course(tmp_path), quiz(Course.RIGHT, "Mine.")
    zipped(tmp_path / "a.zip", {"Participant_7_assignsubmission_file/quiz.ipynb": work})
    course.grade("a.zip")
    mark_by_hand(course.out, "Participant_7", "w", 3)
    for content in (work, quiz(Course.RIGHT, "A second try.")):
        zipped(tmp_path / "b.zip", {"Ann Lee_7_assignsubmission_file/quiz.ipynb": content})
        assert course.scores("b.zip") == {"Participant_7": 8}


def result(name, typed, digest, source="first", system="", key=None):
    found = Result(name, key or name, system, "hw04", 100, typed_id=typed, file_digest=digest)
    found.source, found.version = source, "v"
    return found


def place(earlier, name, typed, *, lone, source="second", system="", key=None):
    register = Register([earlier], ["hw04", "hw04_link_budgets"], source)
    student = Student(name, key or name, system, lone=lone)
    register.match([student])
    new = result(student.name, typed, "new", "", system, key)
    return new, register.place(student, new)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("hw04_link_budgets (1)", None, None),
        ("Copy of hw04_link_budgets", "", ""),
        ("Untitled3", None, None),
        ("hw4-final", None, None),
        ("john", "j1", "j2"),
    ],
)
def test_two_files_with_one_name_are_two_students(name, old, new):
    with refuses("--student NAME"):
        place(result(name, old, "old"), name, new, lone=True)
    placed, replaced = place(result(name, old, "old"), name, new, lone=False)
    assert (placed.student, replaced, len(placed.flags)) == (f"{name} (2)", None, 1)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("ann", "ann", "ann"),
        ("ann", "", "a7"),
        ("ann", "amm", "ann"),
        ("hw04_20271234", None, None),
    ],
)
def test_a_resubmission_replaces_the_students_own_work(name, old, new):
    earlier = result(name, old, "old")
    assert place(earlier, name, new, lone=True)[1] is earlier


def test_names_that_a_file_system_or_another_course_would_confuse_stay_apart():
    assert place(result("ann", "a", "old"), "Ann", "b", lone=False)[0].student == "Ann (2)"
    earlier = result("Ann_7", "a", "old", system="moodle", key="7")
    assert place(earlier, "Bob_7", "b", lone=False, system="moodle", key="7")[1] is None


def test_a_download_that_is_graded_again_does_not_undo_later_work(tmp_path, capsys):
    course, right, wrong = Course(tmp_path), quiz(Course.RIGHT, ""), quiz("", "")
    zipped(tmp_path / "c.zip", {"leeann_101_1_quiz.ipynb": wrong, "raybob_102_2_q.pdf": b"%PDF"})
    course.grade("c.zip")
    course.put({"mail/a.ipynb": right, "mail/b.ipynb": right, "mail/c.ipynb": b"{"})
    course.grade("mail/a.ipynb", "--student", "leeann_101")
    course.grade("mail/b.ipynb", "--student", "102")
    course.set_master(points=6)
    assert course.scores("c.zip") == {"leeann_101": 6, "raybob_102": 6}
    assert "leeann_101: the folder has later work" in capsys.readouterr().out
    row = course.grade("mail/c.ipynb", "--student", "102")["raybob_102"]
    assert (row["score"], "could not be graded" in row["note"]) == ("6", True)


def test_an_older_attempt_does_not_replace_a_newer_one(tmp_path):
    course = Course(tmp_path)
    for day, code in [(2, Course.RIGHT), (1, "")]:
        name = f"quiz_ann_attempt_2027-03-0{day}-10-00-00_quiz.ipynb"
        zipped(tmp_path / f"{day}.zip", {name: quiz(code, "")})
        assert course.scores(f"{day}.zip") == {"ann": 5}


def test_canvas_downloads_are_put_in_order_by_their_file_ids(tmp_path):
    course, right, wrong = Course(tmp_path), quiz(Course.RIGHT, "Mine."), quiz("", "Mine.")
    zipped(tmp_path / "anonymous.zip", {"anon_aB3xZ_9002_quiz.ipynb": right})
    course.grade("anonymous.zip")
    mark_by_hand(course.out, "anon_aB3xZ", "w", 3)
    for serial, work, score in [
        (9002, right, 8),
        (9001, wrong, 8),
        (9005, wrong, 3),
        (9009, right, 8),
    ]:
        zipped(tmp_path / f"{serial}.zip", {f"leeann_101_{serial}_quiz.ipynb": work})
        assert course.scores(f"{serial}.zip") == {"anon_aB3xZ": score}


def test_only_a_groups_last_submission_reaches_the_gradebook(tmp_path):
    course = Course(tmp_path)
    course.put(
        {"g.csv": b'Student,ID,quiz (7)\nPoints Possible,,10\n"Lee, Ann",101,\n"Ray, Bob",102,\n'}
    )
    for user, code in [(101, ""), (102, Course.RIGHT)]:
        zipped(tmp_path / f"{user}.zip", {f"team1_{user}_9{user}_quiz.ipynb": quiz(code, "")})
        course.grade(f"{user}.zip", "--gradebook", tmp_path / "g.csv")
    assert (course.out / "upload_quiz.csv").read_text().endswith('101,\n"Ray, Bob",102,5\n')


def test_earlier_attempts_supply_a_module_and_count_for_the_best(tmp_path):
    course, start = Course(tmp_path), "quiz_ann_attempt_2027-03-0{}-10-00-00_".format
    files = {f"{start(1)}quiz.ipynb": quiz("", ""), f"{start(1)}mine.py": Course.RIGHT.encode()}
    zipped(
        tmp_path / "a.zip", files | {f"{start(2)}quiz.ipynb": quiz("from mine import double", "")}
    )
    row = course.grade("a.zip")["ann"]
    assert (row["score"], "mine.py was taken from another attempt" in row["note"]) == ("5", True)
    zipped(tmp_path / "b.zip", {f"{start(3)}quiz.ipynb": quiz("", "")})
    assert course.scores("b.zip", "--attempt", "best") == {"ann": 5}
