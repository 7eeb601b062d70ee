"""Plain folders, and what lies around any download."""

import unicodedata

import pytest
from support import refuses
from support.downloads import NB, packed, read

DOWNLOADS = {
    "Canvas": ("{}_10{}_500_a.ipynb", "ann_100"),
    "Moodle": ("{}_1{}_assignsubmission_file/a.ipynb", "ann_10"),
    "Blackboard": ("HW 4_{}_attempt_2027-03-01-10-00-0{}_a.ipynb", "ann"),
    "Brightspace": ("4{1}-880 - {0} - Mar 1, 2027 926 PM/a.ipynb", "ann_40"),
    "nbgrader's folders": (f"{{}}/hw04/{NB}", "ann"),
    "a plain folder": ("{}.ipynb", "ann"),
}
STRAYS = [".DS_Store", "Thumbs.db", "desktop.ini", "~$marks.xlsx", "__MACOSX/._a.ipynb"]
STRAYS += ["index.html", "README.md", "grades.csv"]


@pytest.mark.parametrize("system", DOWNLOADS)
@pytest.mark.parametrize("wrapper", ["", "submissions/", "week 4/submissions/"])
@pytest.mark.parametrize("people", [["ann"], ["ann", "bob"]])
def test_a_download_that_was_unzipped(tmp_path, system, wrapper, people):
    pattern, first = DOWNLOADS[system]
    work = {pattern.format(name, n): name for n, name in enumerate(people)}
    files = {wrapper + name: text for name, text in work.items()}
    files |= {place + name: "" for name in STRAYS for place in ("", wrapper)}
    found = read(tmp_path, files | {"submissions.zip": packed(work)}, unzipped=True)
    assert (found.system, len(found.students)) == (system, len(people))
    assert [list(attempt.values()) for attempt in found.files[first]] == [["ann"]]
    assert "grades.csv" in found.remarks


@pytest.mark.parametrize("system", DOWNLOADS)
def test_the_original_zip_is_known_by_its_files(tmp_path, system):
    work = {DOWNLOADS[system][0].format(name, n): name for n, name in enumerate(["ann", "bob"])}
    found = read(tmp_path, work | {"RF-4.zip": packed(work)}, unzipped=True)
    assert len(found.students) == 2
    assert "RF-4.zip was left out" in found.remarks


@pytest.mark.parametrize(
    ("names", "students"),
    [
        (["all/a.ipynb", "all/b.c.ipynb"], ["a", "b.c"]),
        (["all/hw04/a.ipynb", "all/hw04/b.ipynb"], ["a", "b"]),
        (["ann/hw04.ipynb"], ["ann"]),
        ([f"HW 4/ann/{NB}"], ["ann"]),
        ([f"ann/{NB}", "ann/scratch.ipynb"], ["ann"]),
        (["Ann.ipynb", "ann.ipynb"], ["Ann", "ann (2)"]),
        (["a\\x.ipynb", "b/hw04/x.ipynb", "c/hw01/x.ipynb"], ["a", "b"]),
        (["ann.ipynb", "ann.csv", "bob.pdf"], ["ann", "bob"]),
        (["ann/lee_1_2_a.ipynb", "bob/kim_3_4_a.ipynb"], ["ann", "bob"]),
        ([unicodedata.normalize("NFD", "zoë.ipynb")], ["zoë"]),
    ],
)
def test_who_handed_in_what(tmp_path, names, students):
    assert list(read(tmp_path, names).students) == students


def test_a_students_zip_is_opened_in_place(tmp_path):
    files = {
        "lee_1_50_a.ipynb": "loose",
        "lee_1_51_my_submissions.zip": packed({"helpers.py": "x"}),
        "lee_1_52_old.zip": packed({"a.ipynb": "old"}),
    }
    expected = {"a.ipynb": "loose", "helpers.py": "x", "old.zip/a.ipynb": "old"}
    assert read(tmp_path, files).files == {"lee_1": [expected]}


def test_alike_work_is_not_a_copy_of_the_download(tmp_path):
    files = {f"ann/{NB}": "same", "bob.zip": packed({NB: "same"})}
    assert list(read(tmp_path, files).students) == ["ann", "bob"]


def test_a_stray_notebook_is_graded_with_a_remark(tmp_path):
    found = read(tmp_path, ["Bo_1_assignsubmission_file/a.ipynb", "late.ipynb", "notes.pdf"])
    assert {name: s.system for name, s in found.students.items()} == {"Bo_1": "moodle", "late": ""}
    assert "late does not follow the naming of Moodle" in found.remarks
    assert "not graded: notes.pdf" in found.remarks


def test_a_folder_that_holds_only_the_zip(tmp_path):
    files = {"x.zip": packed({"lee_1_50_a.ipynb": "", "kim_2_51_a.ipynb": ""}), "export.csv": ""}
    assert list(read(tmp_path, files, unzipped=True).students) == ["kim_2", "lee_1"]


def test_two_downloads_are_not_mixed(tmp_path):
    with refuses("several downloads here: new, old"):
        read(tmp_path, [f"{top}/lee_{n}_5{n}_a.ipynb" for top in ("old", "new") for n in (1, 2)])


@pytest.mark.parametrize(
    "pattern",
    ["{who}/{part}.ipynb", "{who}_{part}.ipynb", "{part}-{who}.ipynb", "{part}/{who}.ipynb"],
)
def test_an_assignment_of_several_notebooks(tmp_path, pattern):
    parts = ["part1", "part2"]
    files = {pattern.format(who=who, part=part): who for who in ("ann", "bob") for part in parts}
    found = read(tmp_path, files, notebooks=parts)
    assert found.files == {w: [{"part1.ipynb": w, "part2.ipynb": w}] for w in ("ann", "bob")}


@pytest.mark.parametrize(
    ("name", "inside", "student", "lone"),
    [
        (NB, NB, NB[:-6], True),
        ("ann.ipynb", "ann.ipynb", "ann", True),
        ("lee_1_50_a.ipynb", "lee_1_50_a.ipynb", "lee_1", False),
        (f"ann/{NB}", "ann", "ann", False),
        (f"Bo_1_assignsubmission_file/{NB}", "Bo_1_assignsubmission_file", "Bo_1", False),
    ],
)
def test_one_students_work(tmp_path, name, inside, student, lone):
    found = read(tmp_path, [name], unzipped=True, inside=inside)
    assert {name: s.lone for name, s in found.students.items()} == {student: lone}
