"""Downloads and arguments that are wrong or too large."""

import io
import zipfile

import pytest
from support import ROOT
from support.classes import Work, grade, zipped

from rfedu.cli import main
from rfedu.grading._lms import sources
from rfedu.grading._notebooks.submission import read_cells
from rfedu.grading._records.results import file_name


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


def test_an_id_is_read_alike_in_any_encoding():
    text = '{"cells": [{"source": "zoë"}]}'
    for content in (text.encode("cp1252"), text.encode().replace(b"cells", b'\xff": 0, "cells')):
        assert read_cells("a", content)[0].source == "zoë"


def test_file_names_are_safe_and_distinct():
    names = ["..", "a/b", "a_b", "a\\b", "CON", "x" * 300, "x" * 301, "Zoë O", "*", "\udcff"]
    safe = [file_name(name) for name in names]
    assert len(set(safe)) == len(names)
    assert not any(set(name) & set("/\\*") or name[0] == "." or len(name) > 120 for name in safe)
