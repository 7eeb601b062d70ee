"""The instructor has corrected a read-only cell, and a student's copy has the old text."""

import json

import nbformat
import pytest
from support.classes import Work, cell, grade, hand_in, notebook, solution

from rfedu.grading._notebooks.masters import find_homework
from rfedu.grading._notebooks.rebuild import Rebuilder
from rfedu.grading._notebooks.recognise import Recogniser
from rfedu.grading._notebooks.submission import read_cells

QUESTION = "Write a function that gives the wavelength in metres for a frequency in hertz."
#: A read-only cell as it was handed out, and as it was corrected.
CORRECTIONS = {
    "constant": ("C = 3e7", "C = 3e8"),
    "function": (
        "def speed():\n    return 3e7\nC = speed()",
        "def speed():\n    return 3e8\nC = speed()",
    ),
    "extra step": ("C = 3e8\nC /= 10", "C = 3e8"),
    "table": ("T = {}\nT['c'] = 3e7\nC = T['c']", "T = {}\nT['c'] = 3e8\nC = T['c']"),
    "call": ("import random\nrandom.seed(1)\nC = 3e8", "import random\nrandom.seed(2)\nC = 3e8"),
    "import": ("from math import log as lg\nC = 3e8", "from math import log10 as lg\nC = 3e8"),
    "magic": ("%precision 3\nC = 3e7", "%precision 3\nC = 3e8"),
}


def homework(tmp_path, name, *given, question=QUESTION, test="assert wavelength(3e8) == 1"):
    content = notebook(
        cell("t", question, "locked", kind="markdown"),
        *(cell(f"given{number}", source, "locked") for number, source in enumerate(given)),
        cell("a", solution("def wavelength(f): return C / f"), "answer"),
        cell("k", test, "test", points=5),
        cell("w", solution("It is short."), "written", kind="markdown", points=5),
    )
    return find_homework(hand_in(tmp_path / name, {"q/q.ipynb": content}), "q")


def hand_out(old, metadata="whole", answer="def wavelength(f): return C / f", **edits):
    copy = json.loads(nbformat.writes(old.masters[0].released()))
    for number, one in enumerate(copy["cells"]):
        text = answer if one["id"] == "a" else "".join(one["source"])
        one["source"] = edits.get(one["id"], "{}").replace("{}", text)
        if metadata == "no checksum":
            del one["metadata"]["nbgrader"]["checksum"]
        elif metadata != "whole":
            one["metadata"], one["id"] = {}, one["id"] if metadata == "ids" else f"x{number}"
    return read_cells("q.ipynb", json.dumps(copy).encode())


def own_cells(new, cells):
    assert Recogniser(new).notebook("q.ipynb", cells) == "q"
    rebuilt = Rebuilder(new.masters[0]).rebuild(cells)
    return [one.source for one in rebuilt.notebook.cells if one.id.startswith("added-")]


@pytest.mark.parametrize("metadata", ["whole", "no checksum", "ids", "none"])
@pytest.mark.parametrize("correction", CORRECTIONS)
def test_the_old_text_does_not_run_but_what_the_student_added_does(tmp_path, correction, metadata):
    before, after = CORRECTIONS[correction]
    old, new = homework(tmp_path, "old", before), homework(tmp_path, "new", after)
    assert own_cells(new, hand_out(old, metadata)) == []
    if metadata != "none":
        edited = hand_out(
            old, metadata, given0="!pip install -q x\n%precision 2\n{}\nfrom math import pi"
        )
        assert own_cells(new, edited)[1:] == ["from math import pi"]


def test_with_a_checksum_a_student_may_change_what_the_instructor_set(tmp_path):
    old, new = (
        homework(tmp_path, "old", "A = 1\nC = 3e7"),
        homework(tmp_path, "new", "A = 1\nC = 3e8"),
    )
    assert own_cells(new, hand_out(old, given0="{}\nA = 2")) == ["A = 2"]


@pytest.mark.parametrize("metadata", ["whole", "no checksum"])
def test_a_removed_cell_does_not_run(tmp_path, metadata):
    old, new = (
        homework(tmp_path, "old", "C = 3e8", "abs = None\nC = 0"),
        homework(tmp_path, "new", "C = 3e8"),
    )
    assert own_cells(new, hand_out(old, metadata)) == []


def test_what_the_master_has_dropped_stays_for_a_student_who_used_it(tmp_path):
    old = homework(tmp_path, "old", "import math\nimport os\nLIGHT = 3e8")
    new = homework(tmp_path, "new", "C = 3e8")
    cells = hand_out(old, answer="def wavelength(f): return math.fabs(LIGHT / f)")
    kept = [source.splitlines()[-1] for source in own_cells(new, cells)]
    assert kept == ["import math", "LIGHT = 300000000.0"]


@pytest.mark.parametrize("metadata", ["whole", "no checksum", "ids", "none"])
def test_reworded_text_and_old_tests_are_not_the_students_answer(tmp_path, metadata):
    test = "for f in (3e8, 3e8, 3e8):\n    assert wavelength(f) == {}"
    old = homework(tmp_path, "old", "C = 3e8", test=test.format(10))
    reworded = QUESTION.replace("gives the", "returns the free-space")
    new = homework(tmp_path, "new", "C = 3e8", question=reworded, test=test.format(1))
    cells = hand_out(old, metadata)
    assert own_cells(new, cells) == []
    assert Rebuilder(new.masters[0]).rebuild(cells).notebook.cells[-1].source == "YOUR ANSWER HERE"
    assert own_cells(new, hand_out(old, metadata, t="{}\n\nMy note."))[-1:] in (["My note."], [])


def test_a_hand_out_in_which_every_text_has_changed_is_still_known(tmp_path):
    old = homework(tmp_path, "old", "C = 3e7", test="assert wavelength(1)")
    new = homework(tmp_path, "new", "C = 3e8", question="Something else altogether. " * 4)
    assert own_cells(new, hand_out(old)) == []


def test_code_in_a_read_only_cell_runs_whatever_stands_beside_it(tmp_path):
    def using_log10(before):
        work = (
            Work().append("start-setup", "from numpy import log10").prepend("start-setup", before)
        )
        return work.replace("q1-answer", "np.log10", "log10")

    files = {
        "magic.ipynb": using_log10("%matplotlib inline\n!pip install -q rfedu\n%autosave 60"),
        "timed.ipynb": using_log10("%%time"),
        "absent module.ipynb": using_log10("import seaborn_or_another"),
        "unfinished line.ipynb": using_log10("").append("start-setup", "x = = 1"),
        "drive.ipynb": Work().prepend(
            "start-id", "from google.colab import drive\ndrive.mount('/d')"
        ),
        "folder.ipynb": Work().prepend("start-id", "import os\nos.chdir('/my/own/folder')"),
    }
    rows = grade(hand_in(tmp_path / "in", files), tmp_path / "out")
    assert {name: row["score"] for name, row in rows.items()} == dict.fromkeys(rows, "92")
    assert all("student_id 's1'" in row["note"] for row in rows.values())


def test_a_timed_line_of_old_text_is_still_old_text(tmp_path):
    old, new = homework(tmp_path, "old", "C = 3e7"), homework(tmp_path, "new", "C = 3e8")
    assert own_cells(new, hand_out(old, given0="%time {}")) == []


def test_two_cells_that_were_merged_do_not_run_without_their_metadata(tmp_path):
    old, new = (
        homework(tmp_path, "old", "A = 1", "C = 3e7"),
        homework(tmp_path, "new", "A = 1\nC = 3e8"),
    )
    assert own_cells(new, hand_out(old, "ids")) == []


def test_a_doubtful_line_counts_for_the_student_if_their_answer_needs_it(tmp_path):
    answer = cell("a", solution("y = [2, 4]"), "answer")
    test = cell("k", "assert list(y) == [2, 4]", "test", points=5)
    given = "import numpy as np\ndata = [1, 2]"
    asked = cell("t", QUESTION, kind="markdown")
    hand_in(tmp_path, {"sol/q/q.ipynb": notebook(asked, cell("g", given, "locked"), answer, test)})
    edits = {
        "added": f"{given}\ndata = np.array(data)",
        "edited": given.replace("[1, 2]", "np.r_[1, 2]"),
    }
    files = {
        f"{name}.ipynb": notebook(asked, cell("g", text), cell("a", "y = data * 2"))
        for name, text in edits.items()
    }
    rows = grade(
        hand_in(tmp_path / "in", files), tmp_path / "out", homework="q", solutions=tmp_path / "sol"
    )
    assert [row["score"] for row in rows.values()] == ["5", "5"]
