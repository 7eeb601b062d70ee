"""Fitting a student's cells into the master, however the notebook was rearranged.

The instructor's cells always come from the master. The student's answers go in their places, and
each cell that the student added stays behind the cell that it followed.
"""

import ast
import copy
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from nbformat import NotebookNode, from_dict
from nbgrader.utils import is_grade, is_solution

from rfedu.grading._code import definitions, statements
from rfedu.grading._errors import Ungradable
from rfedu.grading._execution.job import Step
from rfedu.grading._notebooks.masters import ID_CELL, Master
from rfedu.grading._notebooks.submission import Cell

_START = re.compile(r"""practice\.start\(\s*["']([\w-]+)["']""")
_SETS_ID = re.compile(r"""^student_id\s*=\s*(\d+|"[^"\n]+"|'[^'\n]+')""", re.MULTILINE)
# Installing would change the grader's own Python, and there is no screen for other backends.
_NOT_RUN = re.compile(
    r"^([ \t]*)(?:[!%]?\s*(?:\S*python\S*\s+-m\s+|\{sys\.executable\}\s+-m\s+|uv\s+)?"
    r"(?:pip3?|conda|mamba|apt|apt-get)\s+(?:-\S+\s+)*(?:install|uninstall)\b|%matplotlib\b).*$",
    re.MULTILINE,
)
_BEFORE_TEST = "get_ipython().ast_node_interactivity = 'last_expr'"
# A student may have reused the name, or cleared every name with %reset.
_RESTORE = "from rfedu import practice"


def is_test(cell: NotebookNode) -> bool:
    return bool(cell.cell_type == "code" and is_grade(cell) and not is_solution(cell))


@dataclass(frozen=True)
class Rebuilt:
    notebook: NotebookNode
    #: The code in the master's order, which is how stock nbgrader would run it.
    steps: tuple[Step, ...]
    #: Whether the student added or moved any code.
    rearranged: bool
    #: Another order, to try if the first leaves something undefined.
    second_try: tuple[Step, ...]
    notes: list[str]


class Rebuilder:
    def __init__(self, master: Master) -> None:
        self.homework = master.homework
        self.template = master.with_tests()
        self._cells: list[NotebookNode] = self.template.cells
        self._released: list[NotebookNode] = master.released().cells
        self._by_id: dict[str, int] = {}
        self._by_source: dict[str, list[int]] = defaultdict(list)
        for index, (cell, released) in enumerate(zip(self._cells, self._released, strict=True)):
            cell["id"] = cell.get("id") or f"cell-{index}"
            self._by_id[cell.id] = index
            for source in {_squeezed(cell.source), _squeezed(released.source)}:
                self._by_source[source].append(index)
        for index, cell in enumerate(self._cells):
            if "grade_id" in cell.metadata.get("nbgrader", {}):
                self._by_id[cell.metadata.nbgrader.grade_id] = index
        self._uses_practice = any(_START.search(cell.source) for cell in self._cells)

    def rebuild(self, name: str, submitted: Sequence[Cell]) -> Rebuilt:
        self._check_homework(name, submitted)
        answers, added, order = self._sort(submitted)
        notes = self._find_lost_answers(answers, added)
        cells, own = [_new(cell, f"added-0-{n}") for n, cell in enumerate(added[-1])], {}
        for index, original in enumerate(self._cells):
            cell = copy.deepcopy(original)
            if index in answers:
                cell.source = _unfenced(answers[index], cell.cell_type)
                if cell.cell_type == "markdown" and answers[index].attachments:
                    cell.attachments = from_dict(answers[index].attachments)
            extras = [_new(c, f"added-{index + 1}-{n}") for n, c in enumerate(added[index])]
            cells += [cell, *extras]
            own[index] = [*([cell] if is_solution(cell) else []), *extras]
        own[-1] = cells[: len(added[-1])]
        notebook = copy.copy(self.template)
        notebook.cells, notebook.nbformat_minor = cells, 5
        theirs = {cell.id for group in own.values() for cell in group}
        steps = {c.id: self._step(c, c.id not in theirs) for c in cells if c.cell_type == "code"}
        as_written = [c.id for i in dict.fromkeys([-1, *order, *own]) for c in own[i]]
        second_try = self._second_order(steps, [key for key in as_written if key in steps])
        rearranged = order != sorted(order) or any(key.startswith("added-") for key in steps)
        return Rebuilt(notebook, tuple(steps.values()), rearranged, second_try, notes)

    def _check_homework(self, name: str, submitted: Sequence[Cell]) -> None:
        """Ids such as q1-answer recur in every homework, so they prove nothing."""
        declared = {m for c in submitted if c.kind == "code" for m in _START.findall(c.source)}
        expected = {m for cell in self._cells for m in _START.findall(cell.source)}
        if declared & expected:
            return
        if declared:
            raise Ungradable(f"{name} is the wrong homework: {min(declared)}, not {self.homework}")
        telling = [
            cell
            for cell in [*self._cells, *self._released]
            if not ID_CELL.search(cell.source) and (len(cell.source) > 60 or is_test(cell))
        ]
        checksums = {cell.metadata.get("nbgrader", {}).get("checksum") for cell in telling}
        sources = {_squeezed(cell.source) for cell in telling} - {""}
        if not any(c.checksum in checksums or _squeezed(c.source) in sources for c in submitted):
            raise Ungradable(f"{name} is not {self.homework}: it has none of that homework's cells")

    def _sort(
        self, submitted: Sequence[Cell]
    ) -> tuple[dict[int, Cell], dict[int, list[Cell]], list[int]]:
        """Answers and added cells by the master's index, and the order in which indices came."""
        answers: dict[int, Cell] = {}
        added: dict[int, list[Cell]] = defaultdict(list)
        order: list[int] = []
        anchor = -1
        for cell in submitted:
            index = self._identify(cell, anchor)
            if index is None:
                if cell.source.strip():
                    added[anchor].append(cell)
            elif not is_solution(self._cells[index]):
                if written_in := self._written_in(cell, index):
                    added[index - 1 if is_test(self._cells[index]) else index].append(written_in)
                if index not in order:
                    anchor = index
            elif index not in answers or self._is_stub(answers[index], index):
                answers[index], anchor = cell, index
            elif not self._is_stub(cell, index):
                # A copy keeps the ids. It is a second try, or is reused for something else.
                if self._cells[index].cell_type == "markdown" and cell.kind == "markdown":
                    answers[index] = _joined([answers[index], cell])
                else:
                    added[anchor].append(cell)
            order.append(anchor)
        return answers, added, order

    def _identify(self, cell: Cell, anchor: int) -> int | None:
        for name in cell.ids:
            if name in self._by_id:
                return self._by_id[name]
        same = self._by_source.get(_squeezed(cell.source), [])
        if same:
            return next((index for index in same if index > anchor), same[-1])
        if cell.kind == "code" and "BEGIN HIDDEN TESTS" in cell.source:
            later = range(anchor + 1, len(self._cells))
            return next((index for index in later if is_test(self._cells[index])), None)
        return None

    def _written_in(self, cell: Cell, index: int) -> Cell | None:
        """What a student added to a read-only cell, which some editors allow."""
        known = [self._cells[index].source, self._released[index].source]
        if _squeezed(cell.source) in map(_squeezed, known):
            return None
        if cell.kind == "markdown":
            lines = {line.strip() for source in known for line in source.splitlines()}
            new = [line for line in cell.source.splitlines() if line.strip() not in lines]
        else:
            old = {ast.dump(node) for source in known for node in statements(source)}
            new = [
                text
                for node in statements(cell.source.split("### BEGIN HIDDEN TESTS")[0])
                if ast.dump(node) not in old
                and not isinstance(node, ast.Assert)
                and not re.search(
                    r"practice\.(start|given|check|mark)\(", text := ast.unparse(node)
                )
            ]
        return Cell(cell.kind, "\n".join(new)) if new else None

    def _find_lost_answers(
        self, answers: dict[int, Cell], added: dict[int, list[Cell]]
    ) -> list[str]:
        """Adopt added cells for answers that lost their ids, or were written beside their cell."""
        notes = []
        for index, cell in enumerate(self._cells):
            if not is_solution(cell):
                continue
            nearby = [*added[index - 1], *added[index]]
            untouched = index not in answers or self._is_stub(answers[index], index)
            if cell.cell_type == "markdown":
                # Any text that could be the answer must reach the person who marks it.
                prose = [c for c in nearby if c.kind == "markdown"]
                elsewhere = [c for group in added.values() for c in group if c.kind == "markdown"]
                if untouched and (found := prose or [*elsewhere, *nearby]):
                    answers[index] = _joined(found)
                    for place in (index - 1, index):
                        added[place] = [c for c in added[place] if c not in prose]
                elif index not in answers:
                    notes.append(f"the answer cell {cell.id} is missing")
            elif ID_CELL.search(cell.source):
                everywhere = [*answers.values(), *(c for group in added.values() for c in group)]
                typed = [m[0] for c in everywhere if (m := _SETS_ID.search(c.source))]
                if untouched and typed:
                    answers[index] = Cell("code", typed[0])
            elif index not in answers:
                code = [c for c in added[index - 1] if c.kind == "code"]
                answers[index] = code[0] if code else Cell("code", "# This cell was deleted.")
                if code:
                    place = added[index - 1].index(code[0])
                    added[index][:0] = added[index - 1][place + 1 :]
                    del added[index - 1][place:]
                else:
                    notes.append(f"the answer cell {cell.id} is missing")
        return notes

    def _is_stub(self, cell: Cell, index: int) -> bool:
        return _squeezed(cell.source) in ("", _squeezed(self._released[index].source))

    def _step(self, cell: NotebookNode, trusted: bool) -> Step:
        if not trusted:
            return Step(cell.id, _NOT_RUN.sub(r"\1pass", cell.source), False)
        if self._uses_practice and "practice." in cell.source and not is_test(cell):
            return Step(
                cell.id,
                f"{_RESTORE}\n{cell.source}" if cell.source[0] != "%" else cell.source,
                True,
            )
        before = f"{_BEFORE_TEST}\n{_RESTORE if self._uses_practice else ''}"
        return Step(cell.id, cell.source, True, before if is_test(cell) else "", is_test(cell))

    def _second_order(self, steps: dict[str, Step], as_written: list[str]) -> tuple[Step, ...]:
        """The id and the set-up; all imports and functions; the student's code; the tests."""
        id_cells = [cell.id for cell in self._cells if ID_CELL.search(cell.source)]
        setup = [steps[key] for key in id_cells if key in steps]
        setup += [step for step in steps.values() if step.trusted and not step.is_test]
        theirs = [steps[key] for key in as_written if key not in id_cells]
        helpers = [
            replace(step, id=f"early-{step.id}", source=text)
            for step in theirs
            if step.id.startswith("added-") and (text := definitions(step.source))
        ]
        return (*setup, *helpers, *theirs, *(step for step in steps.values() if step.is_test))


def _new(cell: Cell, name: str) -> NotebookNode:
    made: dict[str, object] = {
        "cell_type": cell.kind,
        "id": name,
        "metadata": {},
        "source": cell.source,
    }
    if cell.kind == "code":
        made |= {"outputs": [], "execution_count": None}
    elif cell.attachments:
        made["attachments"] = cell.attachments
    node: NotebookNode = from_dict(made)
    return node


def _joined(cells: Sequence[Cell]) -> Cell:
    pictures = {name: data for cell in cells for name, data in (cell.attachments or {}).items()}
    text = "\n\n".join(dict.fromkeys(cell.source for cell in cells))
    return Cell("markdown", text, attachments=pictures or None)


def _unfenced(cell: Cell, kind: str) -> str:
    """Code that was turned into Markdown may have been put between fences."""
    if kind == "code" and cell.kind != "code":
        return re.sub(r"^```.*$", "", cell.source, flags=re.MULTILINE)
    return cell.source


def _squeezed(source: str) -> str:
    return "".join(source.split())
