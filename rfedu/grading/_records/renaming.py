"""Following the notebooks and cells that the instructor renames, so that they keep their marks."""

import contextlib
import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from nbformat import NotebookNode, from_dict
from nbgrader.utils import is_solution

from rfedu.grading._notebooks.masters import Homework, is_lasting
from rfedu.grading._records.gradebook import Book
from rfedu.grading._records.results import Folder, digest, load, save, write

#: For each cell of a notebook: its own id, its nbgrader id, and a digest of the instructor's text.
Outline = list[list[str]]


def follow(homework: Homework, folder: Folder, book: Book) -> None:
    path = folder.records / "marking" / "outline.json"
    now = {name: _outline(template) for name, template in homework.templates.items()}
    before = load(path)["notebooks"] if path.exists() else _stored(folder, book.notebook_names())
    if path.exists() and before == now:
        return
    gone = [name for name in book.notebook_names() if name not in now]
    new = [name for name in now if name not in book.notebook_names()]
    for old in gone:
        alike = [name for name in new if _is_alike(before.get(old, []), now[name])]
        # The only notebook of a homework is the same one, however much it has changed.
        alike = list(new) if len(now) == len(book.notebook_names()) == 1 else alike
        if len(alike) == 1:
            new.remove(alike[0])
            before[alike[0]] = before.get(old, [])
            _rename_notebook(old, alike[0], folder, book)
    for name in set(now) & set(book.notebook_names()):
        if names := _new_names(before.get(name, []), now[name]):
            _rename_cells(name, names, folder, book)
    save(path, {"notebooks": now})


def _outline(notebook: NotebookNode) -> Outline:
    return [
        [
            cell.id,
            cell.metadata.get("nbgrader", {}).get("grade_id", ""),
            "" if is_solution(cell) else digest(cell.source),
        ]
        for cell in notebook.cells
        if not cell.id.startswith("added-")
    ]


def _stored(folder: Folder, names: list[str]) -> dict[str, Outline]:
    """Format 1 kept no outline, but each student's notebook holds the master's cells."""
    paths = (folder.notebook(r.student, name) for name in names for r in folder.results())
    found = {path.stem: path for path in sorted(filter(Path.exists, paths), key=os.path.getmtime)}
    return {
        name: _outline(from_dict(json.loads(path.read_bytes()))) for name, path in found.items()
    }


def _is_alike(old: Outline, new: Outline) -> bool:
    texts = [text for _, _, text in old if text]
    return 2 * sum(text in {text for _, _, text in new} for text in texts) > len(texts)


def _new_names(old: Outline, new: Outline) -> dict[str, str]:
    """The nbgrader ids that have changed. A removed cell gives up a name that is used again."""
    current = {own: name for own, name, _ in new if name and is_lasting(own)}
    names = {name: current[own] for own, name, _ in old if name and current.get(own, name) != name}
    taken = set(names.values()) - set(names)
    return names | {name: f"{name} (removed)" for _, name, _ in old if name in taken}


def _rename_notebook(old: str, new: str, folder: Folder, book: Book) -> None:
    for result in folder.results():
        with contextlib.suppress(FileNotFoundError):
            folder.notebook(result.student, old).replace(folder.notebook(result.student, new))
        result.questions = [
            replace(q, notebook=new) if q.notebook == old else q for q in result.questions
        ]
        result.flags = [replace(f, notebook=new) if f.notebook == old else f for f in result.flags]
        folder.save(result)
    book.rename(old, new)


def _rename_cells(notebook: str, names: Mapping[str, str], folder: Folder, book: Book) -> None:
    def renamed(home: str, cell: str) -> str:
        return names.get(cell, cell) if home == notebook else cell

    book.rename_cells(notebook, names)
    for result in folder.results():
        result.questions = [replace(q, id=renamed(*q.key)) for q in result.questions]
        result.flags = [replace(f, cell=renamed(f.notebook, f.cell)) for f in result.flags]
        if (path := folder.notebook(result.student, notebook)).exists():
            stored = json.loads(path.read_bytes())
            for role in (cell["metadata"].get("nbgrader", {}) for cell in stored["cells"]):
                if "grade_id" in role:
                    role["grade_id"] = renamed(notebook, role["grade_id"])
            write(path, json.dumps(stored, indent=1))
        folder.save(result)
