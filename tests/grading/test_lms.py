"""Downloads from Canvas, Moodle and Blackboard, and their gradebooks."""

import codecs
import io
import zipfile

import pytest
from support import ROOT, refuses
from support.classes import Work, grade, zipped

from rfedu.cli import main
from rfedu.grading._lms import Mark, Roster, collect, sources
from rfedu.grading._notebooks.submission import read_cells
from rfedu.grading._records.late import LatePolicy, read_times
from rfedu.grading._records.results import file_name
from rfedu.grading._times import parse_time

CANVAS = (
    "Student,ID,SIS User ID,Section,Homework 3 (70),Homework 4 (71),Current Score\r\n"
    "    Points Possible,,,,100.00,100.00,(read only)\r\n"
    '"Müller, A",101,007,"S ""1""",55.50,{},=1+1\r\n'
    '"Student, B",102,008,S1,,{},\r\n'
    '"Student, C",103,009,S1,,EX,\r\n'
    '"Student, D",104,010,S1,,12,\r\n'
)


def result(student, key, system, score):
    return Mark(student, key, system, {}, score, 100)


def test_canvas_from_download_to_upload(tmp_path, capsys):
    files = {
        "mullera_101_9001_hw_4-1.ipynb": Work(student_id="a"),
        "studentb_LATE_102_9002_old.ipynb": Work(student_id="b", solved=False),
        "studentb_LATE_102_9003_new.ipynb": Work(student_id="b"),
        "studentd_104_text.html": b"<p>see my email</p>",
        "visitor_999_9005_hw.ipynb": Work(student_id="101"),
    }
    export = tmp_path / "export.csv"
    export.write_bytes(CANVAS.format("", "").encode("cp1252"))
    options = ["--gradebook", export, "--late-penalty", "10"]
    rows = grade(zipped(tmp_path / "all.zip", files), tmp_path / "out", *options)
    assert rows["studentd_104"]["status"] == "failed"
    assert "the best of 2 notebooks" in rows["studentb_102"]["note"]
    filled = (tmp_path / "out" / "upload_hw04.csv").read_bytes()
    assert filled == CANVAS.format(92, 82).encode("cp1252")
    printed = capsys.readouterr().out
    for remark in ("visitor_999: no row", "103): no submission", "104): grading failed"):
        assert remark in printed


def test_blackboard_attempts_and_lateness(tmp_path):
    def named(day, rest):
        return f"HW_4_j_doe_attempt_2027-03-{day}-00{rest}"

    files = {
        named("01-23-59", ".txt"): b"Name: J (j_doe)\nAssignment: HW 4",
        named("01-23-59", "_a.ipynb"): Work().delete("q2-answer"),
        named("03-00-01", "_a.ipynb"): Work(),
    }
    download, out = zipped(tmp_path / "all.zip", files), tmp_path / "out"
    late = ["--due", "2027-03-01", "--late-penalty", "10"]
    assert grade(download, out, *late)["j_doe"]["score"] == "72"
    assert "2 days late" in grade(download, out)["j_doe"]["note"], "the policy is remembered"
    assert grade(download, out, "--attempt", "best")["j_doe"]["score"] == "82"
    assert grade(download, out, "--attempt", "first")["j_doe"]["score"] == "82"
    (tmp_path / "times.csv").write_text("student_id,time\nj_doe,2027-03-01 12:00\n")
    assert grade(download, out, "--submitted", tmp_path / "times.csv")["j_doe"]["score"] == "92"


@pytest.mark.parametrize(
    ("names", "students"),
    [
        (["Zoë O_Neil_7_assignsubmission_file/a.ipynb"], {"Zoë O_Neil_7": "7"}),
        (["x_Ann_7_assignsubmission_file_a_1_2_b.ipynb"], {"x_Ann_7": "7"}),
        (["Participant_8_assignsubmission_onlinetext/t.html"], {"Participant_8": "8"}),
        (["LATE_anon_Ab3xZ_55_a.ipynb"], {"anon_Ab3xZ": "Ab3xZ"}),
        (["doe_1_2_a_3_4_b.ipynb", "doe_5_6_a.ipynb"], {"doe_1": "1", "doe_5": "5"}),
        (
            [f"H_4_{who}_attempt_2027-01-01-00-00-00_a.ipynb" for who in ("a_b", "c")],
            {"a_b": "H_4_a_b", "c": "H_4_c"},
        ),
        (["all/a.ipynb", "all/b.c.ipynb", "__MACOSX/all/._a.ipynb"], {"a": "a", "b.c": "b.c"}),
        (["ann/hw04.ipynb"], {"ann": "ann"}),
        (["Ann.ipynb", "ann.ipynb"], {"Ann": "Ann", "ann (2)": "ann"}),
        (["a\\x.ipynb", "b/hw04/x.ipynb", "c/hw01/x.ipynb"], {"a": "a", "b": "b"}),
    ],
)
def test_who_handed_in_what(tmp_path, names, students):
    with collect(
        zipped(tmp_path / "a.zip", dict.fromkeys(names, b"")),
        out=tmp_path,
        homework="hw04",
        others={"hw01"},
        notebooks=[],
        roster=None,
    ) as found:
        assert {student.name: student.key for student in found.students} == students


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (b"", "cp1252"),
    ],
)
@pytest.mark.parametrize(
    ("text", "column", "key", "system", "written"),
    [
        (
            'Identifier,Full name,Grade,Maximum Grade\n"Participant 17",X,,20.00\n'
            '"Participant 7","Zoë\nO",{},20.00',
            None,
            "7",
            "moodle",
            "17.5",
        ),
        (
            "ID;Name;Bewertung;Höchstwert\nTeilnehmer/in7;Zoë;{};100,00\n",
            "bewertung",
            "7",
            "moodle",
            "87,5",
        ),
        (
            '"Last Name"\t"First"\t"Username"\t"HW 4 [Total Pts: 50 Score] |12"\t"HW 40"\r\n'
            '"A"\t"é"\t"doe"\t""\t""\r\n"B"\t"é"\t"j_doe"\t"{}"\t""\r\n',
            None,
            "HW_4_j_doe",
            "blackboard",
            "43.75",
        ),
        ("Student,ID,HW 4\né,101.0,{}\n", None, "101", "canvas", "87.5"),
        ("Marks for spring\n\nStudent ID,Name,hw04\nAB12,é,{}\n", None, "ab12", "", "87.5"),
    ],
)
def test_only_the_mark_changes(tmp_path, mark, encoding, text, column, key, system, written):
    path = tmp_path / "export.csv"
    path.write_bytes(mark + text.format("").encode(encoding))
    filled = Roster(path, "hw04", column).fill([result("someone", key, system, 87.5)])
    assert filled.content == mark + text.format(written).encode(encoding)


def test_doubtful_matches_are_left_alone(tmp_path):
    path = tmp_path / "export.csv"
    path.write_text(CANVAS.format("", ""), encoding="utf-8", newline="")
    claims = [result("a", "101", "canvas", 1), result("007", "007", "", 2)]
    filled = Roster(path, "hw04", None).fill([*claims, result("c", "103", "canvas", 3)])
    assert filled.content == path.read_bytes()
    assert any("both match" in remark for remark in filled.remarks)
    for homework, column, message in [
        ("hw09", None, "'Homework 3 (70)'"),
        ("hw04", "Homework", "several columns"),
        ("hw04", "ID", "identifies students"),
    ]:
        with refuses(message):
            Roster(path, homework, column)


def test_zip_entries_cannot_escape_or_explode(tmp_path):
    inner = zipped(io.BytesIO(), {"b.zip": zipped(io.BytesIO(), {"c.ipynb": Work()}).getvalue()})
    files = {
        "../../up.ipynb": Work(),
        "/root.ipynb": Work(),
        "deep/" + "d/" * 20 + "a.ipynb": Work(),
        "huge.ipynb": b" " * (sources.LARGEST_FILE_BYTES + 1),
        "onion.zip": inner.getvalue(),
    }
    work = tmp_path / "a" / "b"
    work.mkdir(parents=True)
    rows = grade(zipped(work / "all.zip", files), work / "out")
    causes = {
        "up": "outside",
        "root": "outside",
        "deep": "nest",
        "huge": "100 MB",
        "onion": "a zip",
    }
    assert rows.keys() == causes.keys()
    assert all(cause in rows[name]["note"] for name, cause in causes.items())
    assert not list(tmp_path.rglob("up.ipynb"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["hw99", "in"], "has no 'hw99'; it has: "),
        (["hw04", "nowhere"], "no notebook, folder or zip"),
        (["hw04", "in"], "holds no submissions"),
        (["hw04", "in", "--out", "in"], "apart from the submissions"),
        (["hw04", "cut.zip"], "not a readable zip"),
        (["hw04", "many.zip"], "more than 5 files"),
        (["hw04", "in", "--due", "01/02/2027"], "not a time such as"),
        (["hw04", "in", "--late-penalty", "150"], "0 to 100"),
        (["hw04", "in", "--gradebook", "none.csv"], "none.csv"),
        (["hw04", "in", "--gradebook", "many.zip"], "export it as CSV"),
    ],
)
def test_mistakes_are_named_before_anything_is_written(
    tmp_path, monkeypatch, capsys, arguments, message
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sources, "MOST_FILES", 5)
    (tmp_path / "in").mkdir()
    (tmp_path / "cut.zip").write_bytes(b"PK")
    assert zipfile.is_zipfile(zipped(tmp_path / "many.zip", {f"{n}.ipynb": b"" for n in range(6)}))
    assert main(["grade", *arguments, "--solutions", str(ROOT / "solutions")]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "graded").exists()


@pytest.mark.parametrize(
    ("time", "days"),
    [
        ("2027-03-01 22:59:59 UTC", 0),
        ("2027-03-02T00:00:00+01:00", 1),
        ("2027-03-03 00:00+01:00", 2),
    ],
)
def test_days_late(time, days):
    policy = LatePolicy(parse_time("2027-03-01 23:59+01:00", deadline=True).isoformat(), 60)
    assert policy.days_late(["a"], time, False) == (days, "")
    assert policy.penalty(days, 70, 100) == min(70, 60 * days)


def test_an_ambiguous_time_is_refused_with_its_row(tmp_path):
    (tmp_path / "t.csv").write_text("Student ID;Time\na;2027-01-02 10:00\nb;01/02/2027\n")
    with refuses("row 3"):
        read_times(tmp_path / "t.csv")


def test_an_id_is_read_alike_in_any_encoding():
    text = '{"cells": [{"source": "zoë"}]}'
    for content in (text.encode("cp1252"), text.encode().replace(b"cells", b'\xff": 0, "cells')):
        assert read_cells("a", content)[0].source == "zoë"


def test_file_names_are_safe_and_distinct():
    names = ["..", "a/b", "a_b", "a\\b", "CON", "x" * 300, "x" * 301, "Zoë O", "*", "\udcff"]
    safe = [file_name(name) for name in names]
    assert len(set(safe)) == len(names)
    assert not any(set(name) & set("/\\*") or name[0] == "." or len(name) > 120 for name in safe)
