"""Every homework, in real kernels; and the same marks from stock nbgrader."""

import shutil
import subprocess
import sys
import zipfile

import pytest
from nbgrader.api import Gradebook
from support import ROOT
from support.classes import Work, grade, hand_in
from support.notebooks import MASTERS, cells, exercise, master
from support.servers import environment


@pytest.mark.parametrize("homework", [path.parent.name for path in MASTERS])
def test_the_solutions_earn_everything_and_the_untouched_exercise_nothing(homework, tmp_path):
    files = {"done.ipynb": Work(homework, "Zoë 42"), "blank.ipynb": exercise(homework).read_bytes()}
    # The hand-out of commit 387c0ab, with that commit's solutions typed in.
    with zipfile.ZipFile(ROOT / "tests" / "data" / "format_1" / "submissions.zip") as released:
        if f"{homework}.ipynb" in released.namelist():
            files["old.ipynb"] = released.read(f"{homework}.ipynb")
    rows = grade(
        hand_in(tmp_path / "in", files), tmp_path / "out", "--jobs", "1", homework=homework
    )
    automatic = sum(cell.role["points"] for cell in cells(master(homework)) if cell.is_test)
    assert float(rows["done"]["score"]) == automatic, rows["done"]
    assert (rows["blank"]["score"], rows["blank"]["max_score"]) == ("0", "100")
    assert not any("by hand" in row["note"] for row in rows.values())
    if "old" in rows:
        assert float(rows["old"]["score"]) == automatic, rows["old"]
        (stored,) = (tmp_path / "out" / "autograded" / "old").rglob("*.ipynb")
        assert [cell.id for cell in cells(stored)] == [cell.id for cell in cells(master(homework))]


def test_stock_nbgrader_agrees_and_hides_the_tests(tmp_path):
    slips = (
        Work(student_id="b")
        .append("q1-answer", "free_space_db /= 2\n%precision 0")
        .replace("q3-answer", "    return", "    np.log(0.0)\n    return")
        .replace("q4-answer", " - 1)", ")")
        .append("q5-answer", "before_k = np.nan")
        .set("q6-answer", "1 / 0")
        .edit(lambda w: w["q6-test"]["metadata"].update(tags=["skip-execution"]))
    )
    works = {"a": Work(student_id="a"), "b": slips, "c": Work(student_id="c", solved=False)}
    files = {f"{name}/hw04/{master('hw04').name}": work for name, work in works.items()}
    hand_in(tmp_path / "submitted", files)
    shutil.copytree(master("hw04").parent, tmp_path / "solutions" / "hw04")
    shutil.copy(ROOT / "nbgrader_config.py", tmp_path)
    for command in ("generate_assignment", "autograde", "generate_feedback"):
        words = [sys.executable, "-m", "nbgrader", command, "hw04"]
        subprocess.run(words, cwd=tmp_path, env=environment(), check=True, capture_output=True)
    released = tmp_path / "exercises" / "hw04" / master("hw04").name
    assert [c.source for c in cells(released)] == [c.source for c in cells(exercise("hw04"))]
    grade(tmp_path / "submitted", tmp_path / "ours")

    def marks(folder):
        with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as book:
            return {
                (name, found.name): found.auto_score
                for name in works
                for found in book.find_submission("hw04", name).notebooks[0].grades
            }

    stock = marks(tmp_path)
    assert marks(tmp_path / "ours") == stock
    assert [stock["b", f"q{n}-test"] for n in (1, 3, 5, 6)] == [10, 10, 5, 0]
    page = next((tmp_path / "feedback" / "b").rglob("*.html")).read_text("utf-8")
    assert "half the answer" in page
    assert "_rubric" not in page


def test_a_plan_that_changes_between_questions_is_flagged(tmp_path):
    moved = Work("project").append("q7-answer", "hub_km = (hub_km[0] + 0.1, hub_km[1])")
    rows = grade(hand_in(tmp_path / "in", {"a.ipynb": moved}), tmp_path / "out", homework="project")
    assert "check q7-test, q8-test, q10-test by hand: hub_km changed" in rows["a"]["note"]
