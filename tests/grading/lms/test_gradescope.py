"""Gradescope's export of submissions."""

from datetime import UTC, datetime

import pytest
from support import refuses
from support.downloads import read

METADATA = """---
submission_1:
  :submitters:
  - :name: Ann Lee
    :sid: 007
    :email: ann@example.edu
  - :name: Bo Kim
    :sid:
    :email: BO@example.edu
  :created_at: 2027-03-01 21:26:07.938335000 Z
  :history:
  - :submitters: []
    :id: 9
...
submission_2:
  :submitters:
  - :name: Cy Fox
    :sid: '102'
  :created_at: 2027-03-01 13:26:07.938335000 -08:00
"""
FILES = {f"assignment_9_export/submission_{n}/a.ipynb": "" for n in (1, 2, 3)}
FILES["assignment_9_export/submission_metadata.yml"] = METADATA
PAIR = "Ann Lee_007+Bo Kim_BO@example.edu"


def test_submitters_and_times(tmp_path):
    found = read(tmp_path, FILES)
    assert (found.system, list(found.students)) == (
        "Gradescope",
        [PAIR, "Cy Fox_102", "submission_3"],
    )
    times = {found.students[name].attempts[0].time for name in (PAIR, "Cy Fox_102")}
    assert times == {datetime(2027, 3, 1, 21, 26, 7, 938335, UTC)}
    assert "only the active attempt" in found.students[PAIR].attempts[0].notes[0]
    assert "who handed in submission_3" in found.remarks


def test_a_canvas_gradebook_is_matched_by_the_institutions_ids(tmp_path):
    text = (
        "Student,ID,SIS User ID,SIS Login ID,HW 4 (7)\n"
        '"Lee, Ann",101,007,ann,\n"Kim, Bo",102,8,bo@example.edu,\n"Fox, Cy",103,9,cy,\n'
    )
    assert list(read(tmp_path, FILES, text).column(4).values()) == ["92", "92", ""]


@pytest.mark.parametrize(
    ("rows", "remark"),
    [
        ("Ann Lee,007,,\nDi Ito,8,ann@example.edu,\n", "several rows have the id 007"),
        ("Di Ito,102,,\n", "but not the name Cy Fox"),
    ],
)
def test_evidence_that_disagrees(tmp_path, rows, remark):
    found = read(tmp_path, FILES, f"Name,Student ID,Email,HW 4\n{rows}")
    assert set(found.column(3).values()) == {""}
    assert remark in found.remarks


def test_its_own_table_of_grades(tmp_path):
    text = "Name,SID,HW 4,HW 4 - Max Points,HW 4 - Lateness\nCy Fox,102,,10.0,0\n"
    assert read(tmp_path, FILES, text).column(2) == {"Cy Fox": "9.2"}


@pytest.mark.parametrize("text", ["a: [", "- a"])
def test_damaged_metadata(tmp_path, text):
    with refuses("submission_metadata.yml cannot be read"):
        read(tmp_path, {"submission_metadata.yml": text, "submission_1/a.ipynb": ""})
