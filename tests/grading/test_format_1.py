"""A folder that commit 387c0ab graded.

In the folder, the written answers of ann, bob, cy and eve have marks and comments. cy has handed in
again since then, di sent a PDF, and eve's notebook was graded apart from the class.
"""

import zipfile

from support import ROOT
from support.classes import feedback, grade, mark_by_hand
from support.notebooks import master

DATA = ROOT / "tests" / "data" / "format_1"


def test_a_graded_folder_reopens_with_its_marks_and_comments(tmp_path, capsys):
    with zipfile.ZipFile(DATA / "graded.zip") as archive:
        archive.extractall(tmp_path)
    out, export = tmp_path / "out", tmp_path / "export.csv"
    export.write_text("Name,Username,HW 4\nA,ann,\nE,eve,\n")
    rows = grade(tmp_path / "in", out, "--gradebook", export)
    scores = {"ann": "98", "bob": "93", "cy": "94", "di": "", "eve": "100"}
    assert {name: row["score"] for name, row in rows.items()} == scores
    for name in ("ann", "bob", "cy", "eve"):
        assert f"A comment for {name}." in feedback(out, name)
    assert rows["ann"]["note"] == ""
    assert "changed since it was marked" in rows["cy"]["note"]
    assert "older version of the master" in rows["eve"]["note"]
    assert "older version of the master" in capsys.readouterr().out
    assert (out / "upload_hw04.csv").read_text() == "Name,Username,HW 4\nA,ann,98\nE,eve,\n"

    mark_by_hand(out, "cy", "q9-answer", 2, homework="hw04", notebook=master("hw04").stem)
    rows = grade(tmp_path / "late" / "eve.ipynb", out, "--gradebook", export)
    assert (rows["cy"]["note"], rows["eve"]["note"]) == ("", "")
    assert (out / "upload_hw04.csv").read_text().endswith("E,eve,100\n")


def test_an_older_result_can_be_accepted_as_it_is(tmp_path):
    with zipfile.ZipFile(DATA / "graded.zip") as archive:
        archive.extractall(tmp_path)
    lone, out = tmp_path / "in" / "ann.ipynb", tmp_path / "out"
    assert grade(lone, out, "--accept", "eve")["eve"]["note"] == ""
    rows = grade(lone, out)
    assert (rows["eve"]["score"], rows["eve"]["note"]) == ("100", "")
    assert "older version" in rows["bob"]["note"]
