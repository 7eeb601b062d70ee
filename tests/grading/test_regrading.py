"""Running the command again: after an interruption, after marking by hand, after an upgrade."""

import contextlib
import csv
import json
import signal
import sqlite3
import subprocess
import sys

import pytest
from nbgrader.api import Gradebook, get_alembic_version
from support import ROOT
from support.classes import Work, feedback, grade, hand_in
from support.notebooks import master
from support.servers import RFEDU, TOKEN, browser_page, environment, lab, running, wait_until

from rfedu.cli import main


def test_manual_marks_and_comments_survive(tmp_path):
    folder, out = hand_in(tmp_path / "in", {"ann.ipynb": Work(student_id="ann")}), tmp_path / "out"
    grade(folder, out)
    with Gradebook(f"sqlite:///{out / 'gradebook.db'}") as book:
        where = (master("hw04").stem, "hw04", "ann")
        book.find_grade("q9-answer", *where).manual_score = 6
        book.find_grade("q1-test", *where).manual_score = 11
        book.find_comment("q9-answer", *where).manual_comment = "Say why."
        book.db.commit()
    assert (row := grade(folder, out)["ann"])["score"] == "97"
    assert row["note"] == ""
    assert grade(folder, out, "--force")["ann"]["score"] == "97"
    hand_in(folder, {"ann.ipynb": Work(student_id="ann").delete("q2-answer")})
    assert (row := grade(folder, out)["ann"])["score"] == "87"
    assert "changed since it was marked" in row["note"]
    assert "Say why." in feedback(out, "ann")

    export = [sys.executable, "-m", "nbgrader", "export", "--to", "stock.csv"]
    subprocess.run(export, cwd=out, env=environment(), check=True, capture_output=True)
    with open(out / "stock.csv") as file:
        assert [float(row["score"]) for row in csv.DictReader(file)] == [87]


def test_a_gradebook_is_made_without_any_program_on_the_path(tmp_path, monkeypatch):
    folder, out = hand_in(tmp_path / "in", {"ann.ipynb": b""}), tmp_path / "out"
    with monkeypatch.context() as bare:
        bare.setenv("PATH", "")
        assert grade(folder, out)["ann"]["status"] == "failed"
    monkeypatch.setenv("PATH", environment()["PATH"])
    with contextlib.closing(sqlite3.connect(out / "gradebook.db")) as database:
        stamped = database.execute("SELECT * FROM alembic_version").fetchall()
    assert stamped == [(get_alembic_version(),)]


def test_formgrader_marks_a_written_answer(tmp_path):
    folder, out = hand_in(tmp_path / "in", {"ann.ipynb": Work(student_id="ann")}), tmp_path / "out"
    grade(folder, out)
    with Gradebook(f"sqlite:///{out / 'gradebook.db'}") as book:
        submission = book.find_submission("hw04", "ann").notebooks[0].id
    with browser_page() as page, lab(out, tmp_path) as address:
        page.goto(f"{address}/lab?token={TOKEN}")
        page.get_by_role("menuitem", name="Nbgrader").click()
        page.get_by_role("menuitem", name="Formgrader").first.click()
        page.frame_locator("iframe").get_by_role("link", name="Manual Grading").wait_for()
        page.goto(f"{address}/formgrader/gradebook/hw04/{master('hw04').stem}")
        page.locator(f"a[href*='{submission}']").first.wait_for()
        with page.expect_response(lambda reply: "/api/grades" in reply.url):
            page.goto(f"{address}/formgrader/submissions/{submission}/?index=0")
        box = page.locator("input#q9-answer")
        page.wait_for_function("$('input#q9-answer').hasClass('needs_manual_grade')")
        with page.expect_response(lambda reply: reply.request.method == "PUT"):
            box.fill("7")
            box.blur()
    assert grade(folder, out)["ann"]["score"] == "99"


@pytest.mark.skipif(sys.platform == "win32", reason="sends a Unix signal")
@pytest.mark.parametrize("blow", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_resumes(tmp_path, blow):
    slow = Work().append("q1-answer", "import time; time.sleep(4)")
    folder = hand_in(tmp_path / "in", {"a.ipynb": Work(), "b.ipynb": slow})
    out = tmp_path / "out"
    command = [*RFEDU, "grade", "hw04", folder, "--out", out, "--jobs", "1"]
    with running(command, tmp_path / "log", cwd=ROOT, env=environment()) as process:
        wait_until((out / "results" / "hw04" / "a.json").exists)
        helpers = process.children(recursive=True)
        process.send_signal(getattr(signal, blow))
        process.wait(30)
        wait_until(lambda: not any(p.is_running() and p.status() != "zombie" for p in helpers), 30)
    assert not (out / "results" / "hw04" / "b.json").exists()
    (done,) = (out / "autograded" / "a").rglob("*.ipynb")
    written = done.stat().st_mtime_ns
    assert [row["score"] for row in grade(folder, out).values()] == ["92", "92"]
    assert done.stat().st_mtime_ns == written


def test_a_lone_notebook_is_filed_under_its_id_and_other_homework_stays(tmp_path, capsys):
    out = tmp_path / "out"
    stored = ROOT / "tests" / "data" / "format_1" / "result.json"
    hand_in(out, {"results/hw01/ann.json": stored.read_bytes()})
    path = hand_in(tmp_path, {master("hw04").name: Work(student_id=" Ann ")}) / master("hw04").name
    assert list(grade(path, out, "--kernels", "ordinary")) == ["ann"]
    assert capsys.readouterr().err.count("there is no sandbox") == 1
    assert "ann,hw01,81.5,100,graded" in (out / "grades.csv").read_text()
    assert "ann,hw04,92,100,graded" in (out / "grades.csv").read_text()

    future = json.dumps(json.loads(stored.read_bytes()) | {"format": 99}).encode()
    hand_in(out, {"results/hw04/ann.json": future})
    assert main(["grade", "hw04", str(path), "--out", str(out), "--solutions", f"{ROOT}/solutions"])
    assert "newer rfedu" in capsys.readouterr().err
