"""The master changes after marking has begun."""

import pytest
from support.classes import Course, cell, feedback, mark_by_hand, notebook, quiz, solution

EXTRA_TEST = cell("k2", "assert double(0) == 0", "test", points=1)
EXTRA_ESSAY = cell("w2", solution("Yes."), "written", kind="markdown", points=3)


@pytest.fixture
def course(tmp_path):
    made = Course(tmp_path)
    made.hand_in(ann="First try.", bob="Mine.")
    return made


def test_a_student_who_is_not_in_the_download_is_graded_again(course):
    course.set_master(test="assert double(2) == 5")
    helper = quiz("from helper import double", "Mine.")
    course.put({"late/cy/quiz.ipynb": helper, "late/cy/helper.py": Course.RIGHT.encode()})
    assert course.scores("late") == {"cy": 0}
    mark_by_hand(course.out, "cy", "w", 4)
    course.set_master(EXTRA_TEST)
    course.put({"g.csv": b"Name,Username,quiz\nC,cy,\n"})
    rows = course.grade("in", "--gradebook", course.root / "g.csv")
    assert (rows["cy"]["score"], rows["cy"]["max_score"], rows["cy"]["note"]) == ("10", "11", "")
    assert (course.out / "upload_quiz.csv").read_text().endswith("C,cy,10\n")


def test_a_flag_stays_until_somebody_deals_with_it(course, capsys):
    course.grade()
    for name in ("ann", "bob"):
        mark_by_hand(course.out, name, "w", 1)
    course.hand_in(ann="A far better second try.", bob="Another.")
    unseen = course.grade("in", "--accept", "all")
    assert "changed since it was marked" in unseen["ann"]["note"]
    course.set_master(EXTRA_TEST)
    assert "changed since it was marked" in course.grade("in", "--force")["ann"]["note"]
    assert capsys.readouterr().out.count("ann: check w by hand") == 2
    mark_by_hand(course.out, "ann", "w", 1)
    rows = course.grade()
    assert (rows["ann"]["note"], "changed since" in rows["bob"]["note"]) == ("", True)
    course.grade("in", "--accept", "bob")
    assert course.grade()["bob"]["note"] == ""
    assert course.status("in", "--accept", "nobody") == 1


def test_marks_and_comments_outlast_cells_that_come_and_go(course):
    course.set_master(EXTRA_ESSAY)
    course.grade()
    mark_by_hand(course.out, "ann", "w", 4, "Well put.")
    mark_by_hand(course.out, "ann", "w2", 2, "Say more.")
    course.set_master(EXTRA_TEST)
    row = course.grade()["ann"]
    assert (row["score"], row["max_score"]) == ("10", "11")
    assert "the mark of 2 given by hand for w2 is kept but not counted" in row["note"]
    assert all(text in feedback(course.out, "ann", "quiz") for text in ("Well put.", "Say more."))
    course.set_master(EXTRA_ESSAY)
    row = course.grade()["ann"]
    assert (row["score"], row["max_score"], "not counted" in row["note"]) == ("11", "13", False)
    assert "Say more." in feedback(course.out, "ann", "quiz")


def test_a_renamed_notebook_keeps_its_marks(course):
    course.grade()
    mark_by_hand(course.out, "ann", "w", 4, "Well put.")
    course.set_master(name="doubling")
    assert course.scores("in/bob.ipynb") == {"ann": 9, "bob": 5}
    assert "Well put." in feedback(course.out, "ann", "quiz")


def test_a_mark_by_hand_is_flagged_when_its_test_changes(course):
    course.set_master(test="assert double(2) == 5")
    course.grade()
    mark_by_hand(course.out, "ann", "k", 3)
    course.set_master()
    assert "automatic mark has changed from 0 to 5" in course.grade()["ann"]["note"]
    course.set_master(points=2)
    note = course.grade()["ann"]["note"]
    assert "out of 5, but now has 2 points" in note
    assert "above its 2 points" in note


def test_a_flag_returns_with_its_cell(course):
    course.set_master(EXTRA_ESSAY)
    course.grade()
    mark_by_hand(course.out, "ann", "w2", 2)
    course.set_master()
    course.hand_in(ann="A second try.")
    assert "check" not in course.grade()["ann"]["note"]
    course.set_master(EXTRA_ESSAY)
    assert "check w2 by hand" in course.grade()["ann"]["note"]


def essays(topics, answer, *, lasting_ids):
    cells = []
    for number, topic in enumerate(topics, 1):
        question = f"Question {number}. Explain, in a few sentences, what is meant by {topic}."
        pair = [
            cell(f"t{number}", question, "locked", kind="markdown"),
            cell(f"q{number}", answer(topic), "written", kind="markdown", points=5),
        ]
        cells += [c | {"id": f"{c['id'][0]}-{topic}"} if lasting_ids else c for c in pair]
    return notebook(*cells)


@pytest.mark.parametrize("lasting_ids", [True, False])
def test_marks_follow_renumbered_questions_or_are_flagged(tmp_path, lasting_ids):
    course, topics = Course(tmp_path), ["fog", "rain", "gain"]
    course.put({"sol/quiz/quiz.ipynb": essays(topics, solution, lasting_ids=lasting_ids)})
    course.put({"in/ann.ipynb": essays(topics, str.upper, lasting_ids=lasting_ids)})
    course.grade()
    for name, mark in {"q1": 0, "q2": 5, "q3": 4}.items():
        mark_by_hand(course.out, "ann", name, mark)
    course.put({"sol/quiz/quiz.ipynb": essays(topics[1:], solution, lasting_ids=lasting_ids)})
    row = course.grade()["ann"]
    assert ("check q1, q2 by hand" in row["note"]) != lasting_ids
    assert row["score"] == "9" or not lasting_ids
    assert sorted(p.name for p in course.out.glob("marking/quiz/*.xlsx")) == ["q1.xlsx", "q2.xlsx"]
