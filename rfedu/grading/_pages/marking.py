"""Marking sheets: one for each written question, read at the start of a run and made at its end.

The gradebook holds the marks. A sheet changes only what the marker changed in it, so marks that
were given in formgrader in the meantime stay.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader.utils import is_grade, is_solution, is_task

from rfedu.grading._errors import GradingError
from rfedu.grading._notebooks.masters import Master, is_test, titles, without_solution_marks
from rfedu.grading._pages import workbook
from rfedu.grading._pages.workbook import Guide, Row
from rfedu.grading._pictures import references
from rfedu.grading._records import flags
from rfedu.grading._records.results import Question, Result, file_name, load, save, write
from rfedu.grading._records.store import Store

_OTHER_FORMATS = (".ods", ".fods", ".xls", ".xlsm", ".xlsb", ".csv", ".numbers")
_SCHEME = re.compile(
    r"^[^\n]*BEGIN MARK SCHEME[^\n]*(.*?)^[^\n]*END MARK SCHEME[^\n]*", re.S | re.M
)
_GUIDE = re.compile(r"^(?:\*\*)?(?:Marks|Marking guide)\b.*", re.S | re.M)


@dataclass(frozen=True)
class _Change:
    result: Result
    question: Question
    row: Row
    #: Names the row in this copy of this writing of the sheet.
    origin: str
    mark: bool
    comment: bool


class MarkingSheets:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.home = store.folder.root / "marking" / store.homework.name
        #: Each row as it was last read, since a sheet that is still open may be saved again.
        self._taken_path = store.folder.records / "marking" / "taken.json"
        self._seen: dict[Path, bytes] = {}
        self._questions: dict[Path, tuple[str, str]] = {}
        self._own: dict[tuple[str, str, str], dict[str, Any]] = {}
        self._rows: dict[tuple[str, str], list[Row]] = defaultdict(list)

    def read(self) -> int:
        """Put the markers' changes into the gradebook: all of them, or none. Returns how many."""
        results = {result.student: result for result in self._store.folder.results()}
        taken = load(self._taken_path)["rows"] if self._taken_path.exists() else {}
        changes: list[_Change] = []
        problems: list[str] = []
        for path in sorted(self.home.glob("[!.~]*")):
            if path.suffix.lower() in _OTHER_FORMATS:
                problems.append(
                    f"{path} is not read, because only the .xlsx format keeps all of a sheet. "
                    f"Save it as {path.stem}.xlsx, and move it out of that folder"
                )
            elif path.suffix.lower() == ".xlsx":
                self._seen[path] = path.read_bytes()
                filled = workbook.read(path, self._seen[path])
                self._questions[path] = (filled.notebook, filled.cell)
                problems += filled.problems
                changes += self._changes(path, filled, results, taken, problems)
        problems += _disagreements(changes)
        if problems:
            listed = "".join(f"\n  {problem}." for problem in problems)
            raise GradingError(
                f"no mark was read from the marking sheets. Correct this first:{listed}"
            )
        for change in changes:
            self._apply(change, taken)
        if changes:
            self._store.book.commit()
            save(self._taken_path, {"rows": taken})
        return len(changes)

    def add(self, result: Result, notebooks: Mapping[str, NotebookNode]) -> None:
        """Take note of one student's written answers, for the new sheets."""
        for question in (q for q in result.questions if q.written):
            given = self._store.book.by_hand(result.student, question)
            answer = _answer(notebooks[question.notebook], question.id)
            notes = [
                f"Check this mark: {f.reason}."
                for f in result.flags
                if (f.notebook, f.cell) == question.key
            ]
            notes += ["The answer is empty, and counts 0."] if question.empty else []
            if references(answer) or any("it may be in" in note for note in result.notes):
                home = self._store.folder.notebook(result.student, question.notebook).parent
                notes.append(
                    "There is a picture. See formgrader, or "
                    f"{home.relative_to(self._store.folder.root)}."
                )
            shown = ("" if question.empty else answer, " ".join(notes))
            own = self._own.get((*question.key, result.student), {})
            row = Row(
                result.student, result.file_digest, given.score, given.comment, *shown, own=own
            )
            self._rows[question.key].append(row)

    def write(self) -> list[str]:
        """Write the sheets, and say which could not be written."""
        remarks, several = [], len(self._store.homework.masters) > 1
        current = set()
        for master in self._store.homework.masters:
            for guide in _guides(master):
                current.add((guide.notebook, guide.cell))
                name = f"{guide.notebook} {guide.cell}" if several else guide.cell
                path = self.home / f"{file_name(name)}.xlsx"
                if not (rows := self._rows[guide.notebook, guide.cell]):
                    continue
                if path.exists() and path.read_bytes() != self._seen.get(path):
                    remarks.append(
                        f"{path} was saved during this run. Run the command again to read it."
                    )
                    continue
                if path.exists() and workbook.was_edited(self._seen[path]):
                    self._keep(path)
                try:
                    write(path, workbook.render(guide, rows))
                except GradingError as problem:
                    remarks.append(str(problem))
        for path, key in self._questions.items():
            if key not in current and path.exists() and path.read_bytes() == self._seen[path]:
                self._keep(path)
                path.unlink()
        return remarks

    def _keep(self, path: Path) -> None:
        """A new sheet takes over only the marks, the comments and the added columns."""
        when = datetime.fromtimestamp(path.stat().st_mtime).strftime("%Y-%m-%d %H%M%S")
        write(self.home / "earlier" / f"{path.stem} {when}.xlsx", self._seen[path])

    def _changes(
        self,
        path: Path,
        filled: workbook.Filled,
        results: Mapping[str, Result],
        taken: Mapping[str, list[Any]],
        problems: list[str],
    ) -> Iterator[_Change]:
        key = (filled.notebook, filled.cell)
        for now, was in filled.rows:
            self._own.setdefault((*key, now.student), {}).update(now.own)
            # A row that was read before is compared with what it held then.
            origin = f"{path.name}/{filled.stamp}/{now.student}"
            before = taken.get(origin, [was.mark, was.comment, False])
            edited = [now.mark != before[0], now.comment != before[1]]
            now = replace(now, checked=now.checked and not before[2])
            if not (any(edited) or now.checked):
                continue
            result, question = (
                results.get(now.student),
                Question(filled.cell, 0, None, notebook=filled.notebook),
            )
            if result is None or not self._store.book.has_cell(now.student, question):
                problems.append(
                    f"{path}: the gradebook no longer has this question for {now.student}. "
                    "Move the file out of that folder"
                )
                continue
            given = self._store.book.by_hand(now.student, question)
            held = [given.score, workbook.plain(given.comment)]
            for index, (kind, new) in enumerate([("mark", now.mark), ("comment", now.comment)]):
                if edited[index] and held[index] not in (before[index], new):
                    problems.append(
                        f"{path}: the {kind} for {now.student} is {new!r} here, but it was changed "
                        f"to {held[index]!r} in formgrader or another sheet. Make the two the same"
                    )
            yield _Change(result, question, now, origin, *edited)

    def _apply(self, change: _Change, taken: dict[str, list[Any]]) -> None:
        book, row, question = self._store.book, change.row, change.question
        if change.mark or (row.checked and row.digest == change.result.file_digest):
            score = row.mark if change.mark else book.by_hand(row.student, question).score
            book.set_mark(row.student, question, score)
        if change.comment:
            book.set_comment(row.student, question, row.comment)
        if change.mark and row.mark is not None and row.digest != change.result.file_digest:
            flags.raise_flag(change.result, question, flags.CHANGED, book)
            self._store.folder.save(change.result)
        taken[change.origin] = [row.mark, row.comment, row.checked]


def _disagreements(changes: list[_Change]) -> list[str]:
    """Two markers may each fill in a copy of one sheet."""
    given: dict[tuple[str, str, tuple[str, str]], set[object]] = defaultdict(set)
    for change in changes:
        if change.mark:
            given["marks", change.row.student, change.question.key].add(change.row.mark)
        if change.comment:
            given["comments", change.row.student, change.question.key].add(change.row.comment)
    return [
        f"two sheets for {cell} have different {kind} for {student}"
        for (kind, student, (_, cell)), values in given.items()
        if len(values) > 1
    ]


def _guides(master: Master) -> Iterator[Guide]:
    cells = master.read().cells
    headings = titles(master.released())
    for index, cell in enumerate(cells):
        if not (is_grade(cell) or is_task(cell)) or is_test(cell):
            continue
        role = cell.metadata.nbgrader
        above = [c for c in cells[:index] if c.cell_type == "markdown" and not is_solution(c)]
        asked = cell.source if is_task(cell) else above[-1].source if above else ""
        schemes = _SCHEME.findall(asked if is_task(cell) else f"{asked}\n{cell.source}")
        text = "" if is_task(cell) else without_solution_marks(_SCHEME.sub("", cell.source))
        marking = "\n".join([*schemes, *_GUIDE.findall(text)]).strip()
        model = _GUIDE.sub("", text).strip()
        yield Guide(
            master.name,
            role.grade_id,
            headings[role.grade_id],
            float(role.points),
            _unwrapped(_SCHEME.sub("", asked)),
            (_unwrapped(model) if cell.cell_type == "markdown" else model)
            or "The master has none.",
            _unwrapped(marking) or f"The master has none. Give from 0 to {role.points:g} points.",
        )


def _unwrapped(markdown: str) -> str:
    """A spreadsheet wraps lines itself."""
    return re.sub(r"(?<=\S)\n(?![\n|*+-]|\d+\.) *", " ", markdown.strip())


def _answer(notebook: NotebookNode, name: str) -> str:
    """The answer cell, with the cells that the student added after it and what its code printed."""
    cells = notebook.cells
    start = next(
        n for n, c in enumerate(cells) if c.metadata.get("nbgrader", {}).get("grade_id") == name
    )
    end = next(
        (n for n in range(start + 1, len(cells)) if not cells[n].id.startswith("added-")),
        len(cells),
    )
    parts = []
    for cell in cells[start + is_task(cells[start]) : end]:
        parts.append(cell.source.strip())
        for output in cell.get("outputs", []):
            text = (
                output.get("text")
                or output.get("data", {}).get("text/plain")
                or output.get("evalue")
            )
            parts.append(f"[Output] {str(text)[:2000].strip()}")
    return "\n\n".join(filter(None, parts))
