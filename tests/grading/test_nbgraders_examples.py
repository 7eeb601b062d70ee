"""The homework of nbgrader's user guide, which its package installs. It has two notebooks."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbgrader
import pytest
from nbgrader.api import Gradebook
from support import missing
from support.classes import Work, feedback, grade, hand_in, mark_by_hand, zipped
from support.servers import environment

from rfedu.cli import main

GUIDE = Path(nbgrader.__file__).parent / "docs" / "source" / "user_guide"
PICTURE = b"\x89PNG\r\n\x1a\n and so on"


@pytest.fixture
def guide():
    if not GUIDE.is_dir():
        missing("this installation of nbgrader has no user guide")
    return GUIDE


def ps1(path, out, *options):
    return grade(path, out, *options, homework="ps1", solutions=GUIDE / "source")


def handed_in(student, name):
    return (GUIDE / "submitted" / student / "ps1" / f"{name}.ipynb").read_bytes()


def test_the_guides_class_gets_the_guides_marks(guide, tmp_path):
    with open(guide / "grades.csv") as file:
        published = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    rows = ps1(guide / "submitted", tmp_path)
    assert {name: float(row["score"]) for name, row in rows.items()} == published
    assert (tmp_path / "autograded" / "hacker" / "ps1" / "jupyter.png").is_file()
    assert '<img src="data:image/png' in feedback(tmp_path, "hacker", "ps1")
    assert len(list((tmp_path / "marking" / "ps1").iterdir())) == 5

    mark_by_hand(tmp_path, "hacker", "part-a", 1, "Clear.", homework="ps1", notebook="problem2")
    late = ["--due", "2015-02-01 12:00Z", "--late-penalty", "10"]
    row = ps1(guide / "submitted", tmp_path, *late)["hacker"]
    assert (row["score"], row["max_score"]) == ("2.7", "13")
    assert "Clear." in feedback(tmp_path, "hacker", "ps1")
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        submission = book.find_submission("ps1", "hacker")
        assert submission.score - submission.late_submission_penalty == pytest.approx(2.7)


def test_notebooks_are_known_by_their_cells_and_a_missing_one_is_named(guide, tmp_path):
    first, second = handed_in("hacker", "problem1"), handed_in("hacker", "problem2")
    files = {
        "ps1_swapped_attempt_2027-01-01-10-00-00_problem2.ipynb": first,
        "ps1_swapped_attempt_2027-01-01-10-00-00_problem1.ipynb": second,
        "ps1_half_attempt_2027-01-01-10-00-00_mine.ipynb": first,
        "ps1_twice_attempt_2027-01-01-10-00-00_problem1.ipynb": first,
        "ps1_twice_attempt_2027-01-02-10-00-00_problem2.ipynb": second,
    }
    rows = ps1(zipped(tmp_path / "all.zip", files), tmp_path / "out")
    assert [row["score"] for row in rows.values()] == ["3"] * 3
    assert "problem2: this notebook was not handed in" in rows["half"]["note"]
    assert "problem1 was taken from an earlier attempt" in rows["twice"]["note"]
    assert "not handed in" not in rows["swapped"]["note"] + rows["twice"]["note"]
    hand_in(tmp_path, {"late.ipynb": second})
    row = ps1(tmp_path / "late.ipynb", tmp_path / "out", "--student", "half")["half"]
    assert (row["score"], "not handed in" in row["note"]) == ("3", False)


def test_both_notebooks_are_released(guide, tmp_path):
    words = ["release", "ps1", "--solutions", guide / "source", "--exercises", tmp_path]
    assert main([str(word) for word in words]) == 0
    found = sorted(path.name for path in (tmp_path / "ps1").iterdir())
    assert found == ["jupyter.png", "problem1.ipynb", "problem2.ipynb"]


def test_autotest_is_refused_and_the_cure_works(guide, tmp_path, capsys):
    name = "ps1_autotest"
    shutil.copytree(guide / "source" / name, tmp_path / "source" / name)
    shutil.copy(guide / "autotests.yml", tmp_path)
    for words in (["release"], ["grade", name, str(guide / "submitted"), "--out", str(tmp_path)]):
        assert main([*words, "--solutions", str(tmp_path / "source")]) == 1
        assert "--source_with_tests" in capsys.readouterr().err
    cure = [sys.executable, "-m", "nbgrader", "generate_assignment", name, "--source_with_tests"]
    subprocess.run(cure, cwd=tmp_path, env=environment(), check=True, capture_output=True)
    shutil.copytree(tmp_path / "release" / name, tmp_path / "in" / "blank")
    shutil.copytree(tmp_path / "source" / name, tmp_path / "in" / "done")
    solutions = tmp_path / "source_with_tests"
    rows = grade(tmp_path / "in", tmp_path / "out", homework=name, solutions=solutions)
    tests = [
        role["points"]
        for path in (solutions / name).glob("*.ipynb")
        for cell in json.loads(path.read_bytes())["cells"]
        if (role := cell["metadata"].get("nbgrader", {})).get("grade") and not role["solution"]
    ]
    assert (float(rows["blank"]["score"]), float(rows["done"]["score"])) == (0, sum(tests))


def test_a_picture_beside_a_notebook_reaches_the_marker_and_the_feedback(tmp_path):
    shown = (
        "My working: ![](my%20sketch.png) ![](lost.png) ![](../../../../in/bob/photos/photo.png)"
    )
    files = {
        "ann/a.ipynb": Work().set("q9-answer", shown),
        "ann/my sketch.png": PICTURE,
        "bob/code/a.ipynb": Work().set("q9-answer", "YOUR ANSWER HERE"),
        "bob/photos/photo.png": PICTURE,
    }
    out = tmp_path / "out"
    rows = grade(hand_in(tmp_path / "in", files), out)
    assert (out / "autograded" / "ann" / "hw04" / "my sketch.png").read_bytes() == PICTURE
    assert feedback(out, "ann").count("<img") == 1
    assert "The picture lost.png was not handed in" in feedback(out, "ann")
    assert "count 0 until marked" in rows["bob"]["note"]
    assert "it may be in photo.png" in rows["bob"]["note"]


def test_a_file_that_cannot_be_stored_is_named_and_stops_nobody(tmp_path):
    work = {
        "ann/a.ipynb": Work(),
        "ann/hw04_link_budgets.ipynb/x.txt": b"",
        f"ann/{'x' * 300}": b"",
    }
    row = grade(zipped(tmp_path / "a.zip", work | {"bob/a.ipynb": Work()}), tmp_path / "out")["ann"]
    assert (row["score"], row["note"].count("could not be stored")) == ("92", 2)
