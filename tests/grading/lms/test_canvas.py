"""Canvas's download and gradebook."""

import pytest
from support.classes import Work, grade, zipped
from support.downloads import NB, fill, mark, read


def book(*rows, points="100.00"):
    head = "Student,ID,SIS User ID,HW 4 (77),HW 4 Current Score\n,,,Manual Posting,\n"
    body = "".join(f'"{name}",{user},s{user},,\n' for name, user in rows)
    return f'{head}    Points Possible,,,"{points}",(read only)\n{body}'


def marks(found):
    return {row[1]: row[3] for row in found.rows.values() if row[1] and row[3]}


def test_from_download_to_upload(tmp_path, capsys):
    text = (
        "Student,ID,SIS User ID,Section,Homework 3 (70),Homework 4 (71),Current Score\r\n"
        "    Points Possible,,,,100.00,100.00,(read only)\r\n"
        '"Müller, A",101,007,"S ""1""",55.50,{},=1+1\r\n'
        '"Student, B",102,008,S1,,{},\r\n'
        '"Student, C",103,009,S1,,EX,\r\n'
        '"Student, D",104,010,S1,,12,\r\n'
    )
    files = {
        "müllera_101_9001_hw_4-1.ipynb": Work(student_id="a").prepend("q1-answer", "import mine"),
        "müllera_101_9002_mine-1.py": b"",
        "studentb_LATE_102_9003_answers.ipynb": Work(student_id="b"),
        "studentb_LATE_102_9004_blank.ipynb": Work(student_id="b", solved=False),
        "studentd_104_text.html": b"<p>see my email</p>",
        "visitor_999_9005_hw.ipynb": Work(student_id="101"),
    }
    export = tmp_path / "export.csv"
    export.write_bytes(text.format("", "").encode("cp1252"))
    options = ["--gradebook", export, "--late-penalty", "10"]
    rows = grade(zipped(tmp_path / "all.zip", files), tmp_path / "out", *options)
    assert rows["studentd_104"]["status"] == "failed"
    filled = (tmp_path / "out" / "upload_hw04.csv").read_bytes()
    assert filled == text.format(92, 82).encode("cp1252")
    printed = capsys.readouterr().out
    for remark in ("Canvas", "visitor_999: no row", "103) is unchanged: no sub", "grading failed"):
        assert remark in printed


@pytest.mark.parametrize(
    ("given", "offered"),
    [
        (["a.ipynb", "helpers-2.py"], ["a.ipynb", "helpers-2.py", "helpers.py"]),
        (["data-1.csv", "data-2.csv"], ["data-1.csv", "data-2.csv"]),
        (["data.csv", "data-1.csv"], ["data.csv", "data-1.csv"]),
        (["hw04_link_budgets-1.ipynb", "part-1.ipynb"], [NB, "part-1.ipynb"]),
    ],
)
def test_a_users_files_are_one_attempt_under_their_own_names(tmp_path, given, offered):
    found = read(tmp_path, [f"lee_101_{5000 + n}_{name}" for n, name in enumerate(given)])
    assert [list(attempt) for attempt in found.files["lee_101"]] == [offered]


@pytest.mark.parametrize(
    ("name", "rows", "expected"),
    [
        ("team_1_107_5010_a", [("Lee, Ann", 107)], "107"),
        ("team_1_LATE_107_5010_a", [("Lee, Ann", 107), ("Kim, Bo", 1)], "107"),
        ("team_1_107_5010_a", [("Lee, Ann", 107), ("Kim, Bo", 1)], None),
        ("team_1_107_5010_a", [("Kim, Bo", 1)], None),
        ("leeann_107_5010_2027_a", [("Lee, Ann", 107), ("Kim, Bo", 5010)], "107"),
        ("lab1_107_5010_a", [("Lee, Ann", 107)], "107"),
        ("kimbo_107_5010_a", [("Lee, Ann", 107), ("Kim, Bo", 108)], None),
        ("doejane_107_5010_a", [("Lee, Ann", 107), ("Kim, Bo", 108)], None),
        ("mllerzo_107_5010_a", [("Müller, Zoë", 107)], "107"),
        ("王小明_107_5010_作业", [("王, 小明", 107)], "107"),
        ("anon_10700_5010_a", [("Lee, Ann", 10700)], None),
    ],
)
def test_the_id_and_the_name_choose_the_row(tmp_path, name, rows, expected):
    found = read(tmp_path, [f"{name}.ipynb"], book(*rows))
    assert marks(found) == ({expected: "92"} if expected else {})
    assert ("No mark is filled in" in found.remarks) == (expected is None)


def test_a_second_file_settles_a_doubtful_name(tmp_path):
    files = ["red_1_107_5010_a.ipynb", "red_1_107_5011_b.py"]
    found = read(tmp_path, files, book(("Lee, Ann", 107), ("Kim, Bo", 1)))
    assert list(found.students) == ["red_1_107"]
    assert marks(found) == {"107": "92"}


def test_a_groups_partners_are_listed(tmp_path):
    rows = [("Lee, Ann", 1), ("Kim, Bo", 2), ("Fox, Cy", 3), ("Ito, Di", 4)]
    found = read(tmp_path, ["wavelets_1_50_a.ipynb", "dipoles_3_51_a.ipynb"], book(*rows))
    assert marks(found) == {"1": "92", "3": "92"}
    assert "does not name the other members" in found.remarks
    assert "(Kim, Bo 2), 7 (Ito, Di 4) are unchanged" in found.remarks


def test_names_stay_as_results_were_filed(tmp_path):
    files = ["LATE_anon_Ab3xZ_55_a.ipynb", "doe_1_2_a_3_4_b.ipynb", "doe_5_6_2027_a.ipynb"]
    students = read(tmp_path, [*files, "studenttest_9_8_a.ipynb"]).students
    keys = {"anon_Ab3xZ": "Ab3xZ", "doe_1": "1", "doe_5": "5", "studenttest_9": "9"}
    assert {name: student.key for name, student in students.items()} == keys
    assert students["anon_Ab3xZ"].attempts[0].flagged_late


@pytest.mark.parametrize(
    "names", [["ann_2027_03_01_a", "bob_2027_03_01_a"], ["hw_4_1_a", "hw_4_2_b"]]
)
def test_dates_and_numbers_are_not_canvas_ids(tmp_path, names):
    assert list(read(tmp_path, [f"{name}.ipynb" for name in names]).students) == names


def test_points_possible_in_another_language(tmp_path):
    text = "Étudiant;Identifiant;Devoir (7)\n;;Manuel\nPoints possibles;;1 000,00\nLee, Ann;101;\n"
    found = fill(tmp_path, text, mark("leeann_101", "101", "canvas", 92.05), column="Devoir")
    assert found.rows["Lee, Ann"][2] == "920,5"


def test_columns_that_were_moved(tmp_path):
    text = "HW 4 (7),Section,ID,Student\n50,,,Points Possible\n,S1,101,Lee\n"
    assert "46" in fill(tmp_path, text, mark("lee_101", "101", "canvas")).rows


@pytest.mark.parametrize("cell", ["EX", "N/A"])
def test_cells_that_canvas_has_closed(tmp_path, cell):
    found = fill(tmp_path, f"Student,ID,HW 4 (7)\nLee,1,{cell}\n", mark("lee_1", "1", "canvas"))
    assert found.rows["Lee"][2] == cell
