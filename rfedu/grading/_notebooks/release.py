"""Rebuilding the students' copies from the masters."""

from collections.abc import Sequence
from pathlib import Path

import nbformat
from nbgrader.utils import compute_checksum

from rfedu.grading._errors import GradingError
from rfedu.grading._notebooks.audit import audit
from rfedu.grading._notebooks.masters import Homework, find_homework, homeworks


def released_files(solutions: Path, only: Sequence[str] = ()) -> dict[Path, bytes]:
    """Every file of the release, by its path inside the exercises folder."""
    return _files(_found(solutions, only))


def _found(solutions: Path, only: Sequence[str]) -> list[Homework]:
    found = [find_homework(solutions, name) for name in only or homeworks(solutions)]
    if not found:
        raise GradingError(f"{solutions} holds no homework, such as hw01/hw01_topic.ipynb")
    return found


def _files(found: Sequence[Homework]) -> dict[Path, bytes]:
    files = {}
    for homework in found:
        for master in homework.masters:
            text = nbformat.writes(master.released()) + "\n"
            files[Path(homework.name, master.path.name)] = text.encode()
        files |= {Path(homework.name, name): data for name, data in homework.files.items()}
    return files


def release(solutions: Path, exercises: Path, only: Sequence[str] = ()) -> list[str]:
    """Write the release, and describe each change. Nothing is written if a master is faulty."""
    if solutions.resolve() == exercises.resolve():
        raise GradingError("the exercises folder must not be the folder of masters")
    found = _found(solutions, only)
    files, changes = _files(found), []
    audit(found)
    for relative, content in files.items():
        target = exercises / relative
        if target.is_file() and target.read_bytes() == content:
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        if _was_worked_in(target):
            changes.append(f"Kept the answers that were in {target} as {_set_aside(target).name}")
        target.write_bytes(content)
        changes.append(f"Wrote {target}")
    return changes


def _was_worked_in(path: Path) -> bool:
    """Whether somebody has done the homework in this copy, as a reader with a clone may."""
    if path.suffix != ".ipynb" or not path.is_file():
        return False
    try:
        cells = nbformat.reads(path.read_text("utf-8-sig"), as_version=4).cells
        answers = [cell for cell in cells if cell.metadata.get("nbgrader", {}).get("solution")]
        return any(c.metadata.nbgrader.checksum != compute_checksum(c) for c in answers)
    except Exception:
        return True


def _set_aside(path: Path) -> Path:
    number = 1
    while (kept := path.with_name(f"{path.stem}.kept{number}.ipynb")).exists():
        number += 1
    return path.rename(kept)
