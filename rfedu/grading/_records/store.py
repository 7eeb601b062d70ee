"""One homework's records in the output folder: opening older ones, and filing new results."""

import json
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from nbformat import NotebookNode, from_dict
from nbgrader.utils import is_solution

from rfedu.grading._case import Graded
from rfedu.grading._notebooks.masters import Homework
from rfedu.grading._pictures import is_picture
from rfedu.grading._records import flags, originals, renaming
from rfedu.grading._records.gradebook import Book
from rfedu.grading._records.results import Flag, Folder, Question, Result, file_name, write


class Store:
    def __init__(self, homework: Homework, folder: Folder, book: Book) -> None:
        self.homework, self.folder, self.book = homework, folder, book

    def upgrade(self) -> None:
        """Format 1 had one notebook to a homework, so its questions did not name theirs."""
        names = self.book.notebook_names()
        for result in self.folder.results():
            if len(names) == 1 and any(not question.notebook for question in result.questions):
                result.questions = [replace(q, notebook=names[0]) for q in result.questions]
                flags.from_notes(result, self.book)
                self.book.commit()
                self.folder.save(result)

    def follow_master(self) -> None:
        """Bring the gradebook's notebooks and cells into line with the master's."""
        renaming.follow(self.homework, self.folder, self.book)
        restored = self.book.fit(self.homework.templates)
        for result in self.folder.results() if restored else ():
            for flag in result.flags:
                question = Question(flag.cell, 0, None, notebook=flag.notebook)
                if (file_name(result.student), *question.key) in restored:
                    self.book.needs_marking(result.student, question, True)
        self.book.commit()

    def is_whole(self, result: Result) -> bool:
        paths = (self.folder.notebook(result.student, name) for name in result.notebooks)
        return all(path.exists() for path in paths) and self.book.has(result.student)

    def notebooks(self, result: Result) -> dict[str, NotebookNode]:
        paths = {name: self.folder.notebook(result.student, name) for name in result.notebooks}
        return {name: from_dict(json.loads(path.read_bytes())) for name, path in paths.items()}

    def file(self, graded: Graded, earlier: Result | None) -> Result:
        """Returns the result that now stands.

        It is written last, so an interruption leaves it to be made again.
        """
        result, kept = graded.result, self.folder.original(graded.result.student)
        if earlier is not None:
            result.superseded = list(earlier.superseded)
            elsewhere = (
                earlier.source not in ("", result.source) and earlier.upload != result.upload
            )
            if elsewhere and result.failure and not earlier.failure:
                flag = Flag(
                    f"other work came in later, but it could not be graded: {result.failure}"
                )
                earlier.flags += [] if flag in earlier.flags else [flag]
                earlier.superseded.append(result.upload)
                self.folder.save(earlier)
                return earlier
            if earlier.file_digest != result.file_digest:
                result.superseded += filter(None, [earlier.upload or earlier.file_digest])
                if kept.exists():
                    name = f"{kept.stem}-{earlier.file_digest[:8]}.zip"
                    write(kept.parent / "replaced" / name, kept.read_bytes())
                    kept.unlink()
        if graded.choice is not None:
            originals.keep(kept, graded.choice)
        flags.after_grading(result, earlier, self.book)
        if graded.notebooks:
            self._write_notebooks(graded)
            self.book.record(result)
        self.folder.save(result)
        return result

    def flag_if_older(self, result: Result, version: str, *, accepted: bool) -> None:
        """For a result that could not be made again. If it is `accepted`, it counts as current."""
        if result.failure or result.version == version or not self.is_whole(result):
            return
        stored = {name: _tests(notebook) for name, notebook in self.notebooks(result).items()}
        result.flags = [flag for flag in result.flags if flag.reason != flags.OLDER_MASTER]
        current = {name: _tests(notebook) for name, notebook in self.homework.templates.items()}
        # Format 1 did not record the master's data files, so they may have changed.
        unknown = not all(map(is_picture, self.homework.files))
        if accepted:
            result.version = version
        elif stored != current or result.version or unknown:
            result.flags.append(Flag(flags.OLDER_MASTER))
        self.folder.save(result)

    def _write_notebooks(self, graded: Graded) -> None:
        """Formgrader serves the files that lie beside a notebook, such as its pictures."""
        home = self.folder.notebook(graded.result.student, "any").parent
        given = {n: data for n, data in self.homework.files.items() if is_picture(n)}
        written = [
            write(home / f"{name}.ipynb", json.dumps(notebook, indent=1))
            for name, notebook in graded.notebooks.items()
        ]
        for name, content in (given | graded.files).items():
            try:
                written.append(write(home / name, content))
            except (OSError, UnicodeError) as error:  # a name that this system cannot hold
                graded.result.notes.append(f"{name} could not be stored ({type(error).__name__})")
        _remove_all_but(home, written)


def _tests(notebook: NotebookNode) -> list[tuple[object, ...]]:
    """All that the instructor's cells contribute to a mark."""
    return [
        (
            cell.source if cell.cell_type == "code" and not is_solution(cell) else "",
            *(cell.metadata.get("nbgrader", {}).get(key) for key in ("grade_id", "points")),
        )
        for cell in notebook.cells
        if not cell.id.startswith("added-")
        and (cell.cell_type == "code" or "points" in cell.metadata.get("nbgrader", {}))
    ]


def _remove_all_but(home: Path, written: Collection[Path]) -> None:
    """Remove the files of a replaced submission, which its own zip still holds."""
    wanted = {
        path.stat().st_ino for path in written
    }  # a system may change a name's case or accents
    for path in home.rglob("*"):
        if path.is_file() and path.stat().st_ino not in wanted:
            path.unlink()
