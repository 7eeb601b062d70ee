"""Fitting a student's cells into the master, however the notebook was rearranged.

The instructor's cells always come from the master. The student's answers go in their places, and
each cell that the student added stays behind the cell that it followed.
"""

import ast
import copy
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from nbformat import NotebookNode, from_dict
from nbgrader.utils import is_locked, is_solution

from rfedu.grading._code import definitions, runnable, squeezed
from rfedu.grading._execution.job import Step
from rfedu.grading._notebooks.masters import ID_CELL, Master, is_lasting, is_test
from rfedu.grading._notebooks.read_only import (
    Parted,
    ReadOnlyCells,
    sets_the_same_names,
    similarity,
)
from rfedu.grading._notebooks.recognise import START
from rfedu.grading._notebooks.submission import Cell
from rfedu.practice._flow import bound

_SETS_ID = re.compile(r"""^student_id\s*=\s*(\d+|"[^"\n]+"|'[^'\n]+')""", re.MULTILINE)
_BEFORE_TEST = "get_ipython().ast_node_interactivity = 'last_expr'"
# A student may have reused the name, or cleared every name with %reset.
_RESTORE = "from rfedu import practice"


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
    #: Whether code was left out that may be the student's own, and not an older hand-out's.
    doubtful: bool


@dataclass
class _Sorted:
    """A student's cells by the master's index. Index -1 is before the first cell."""

    answers: dict[int, Cell] = field(default_factory=dict)
    added: dict[int, list[Cell]] = field(default_factory=lambda: defaultdict(list))
    #: The order in which the indices came.
    order: list[int] = field(default_factory=list)
    #: The code of an older hand-out that the master has lost.
    old: list[tuple[int, ast.stmt]] = field(default_factory=list)
    doubtful: bool = False

    def take(self, place: int, parted: Parted) -> None:
        self.added[place] += parted.own
        self.old += [(place, statement) for statement in parted.old]
        self.doubtful |= parted.doubtful


class Rebuilder:
    def __init__(self, master: Master) -> None:
        self.template = master.template()
        self._read_only = ReadOnlyCells(master.read().cells)
        self._cells: list[NotebookNode] = self.template.cells
        self._released: list[NotebookNode] = master.released().cells
        self._by_id: dict[str, int] = {}
        self._by_source: dict[str, list[int]] = defaultdict(list)
        for index, (cell, released) in enumerate(zip(self._cells, self._released, strict=True)):
            self._by_id[cell.id] = index
            for source in {squeezed(cell.source), squeezed(released.source)}:
                self._by_source[source].append(index)
        for index, cell in enumerate(self._cells):
            if "grade_id" in cell.metadata.get("nbgrader", {}):
                self._by_id[cell.metadata.nbgrader.grade_id] = index
        self._by_own_id = {cell.id: index for index, cell in enumerate(self._cells)}
        self._id_cells = [cell.id for cell in self._cells if ID_CELL.search(cell.source)]
        self._uses_practice = any(START.search(cell.source) for cell in self._cells)

    def rebuild(self, submitted: Sequence[Cell], *, trusting: bool = False) -> Rebuilt:
        """With `trusting`, code that may be an older hand-out's is taken for the student's."""
        found = self._sort(submitted, trusting)
        answers, added, order = found.answers, found.added, found.order
        notes = self._find_lost_answers(answers, added)
        notes += self._restore_old(answers, added, found.old)
        cells, own = [_new(cell, f"added-0-{n}") for n, cell in enumerate(added[-1])], {}
        for index, original in enumerate(self._cells):
            cell = copy.deepcopy(original)
            if index in answers and not answers[index].is_untouched:
                cell.source = _unfenced(answers[index], cell.cell_type)
                if cell.cell_type == "markdown" and answers[index].attachments:
                    cell.attachments = from_dict(answers[index].attachments)
            extras = [_new(c, f"added-{index + 1}-{n}") for n, c in enumerate(added[index])]
            cells += [cell, *extras]
            own[index] = [*([cell] if is_solution(cell) else []), *extras]
        own[-1] = cells[: len(added[-1])]
        notebook = copy.copy(self.template)
        notebook.cells = cells
        theirs = {cell.id for group in own.values() for cell in group}
        steps = {c.id: self._step(c, c.id not in theirs) for c in cells if c.cell_type == "code"}
        as_written = [c.id for i in dict.fromkeys([-1, *order, *own]) for c in own[i]]
        second_try = self._second_order(steps, [key for key in as_written if key in steps])
        rearranged = order != sorted(order) or any(key.startswith("added-") for key in steps)
        return Rebuilt(
            notebook, tuple(steps.values()), rearranged, second_try, notes, found.doubtful
        )

    def _sort(self, submitted: Sequence[Cell], trusting: bool) -> _Sorted:
        found, absent = _Sorted(), self._absent(submitted)
        answers, added, order = found.answers, found.added, found.order
        stripped = not any(cell.locked or cell.is_answer for cell in submitted)
        renamed = self._renamed(submitted)
        anchor = -1
        for cell in submitted:
            index = renamed[cell.ids] if cell.ids in renamed else self._identify(cell, anchor)
            index = self._reworded(cell, absent) if index is None else index
            if index is None and cell.locked:  # the instructor has removed this cell
                found.take(anchor, self._read_only.part(cell, [], locked=True))
            elif index is None:
                if cell.source.strip() and not cell.is_untouched:
                    own = trusting or not stripped
                    found.take(anchor, self._read_only.unknown(cell, trusting=own))
            elif not is_solution(current := self._cells[index]):
                versions, locked = [current, self._released[index]], is_locked(current)
                parted = self._read_only.part(cell, versions, locked=locked, trusting=trusting)
                found.take(index - 1 if is_test(current) else index, parted)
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
        return found

    def _renamed(self, submitted: Sequence[Cell]) -> dict[tuple[str, ...], int | None]:
        """The places of cells whose nbgrader id the master has since given to another cell.

        The notebook's own ids show this, as they do not change when questions are renumbered.
        """
        pairs = [c.ids for c in submitted if len(c.ids) > 1 and (c.locked or c.is_answer)]
        places = {
            ids: index
            for ids in pairs
            if is_lasting(ids[1]) and (index := self._by_own_id.get(ids[1])) is not None
            if index != self._by_id.get(ids[0])
        }
        displaced = [ids for ids in pairs if self._by_id.get(ids[0]) in places.values()]
        return dict.fromkeys(displaced) | places

    def _identify(self, cell: Cell, anchor: int) -> int | None:
        for name in cell.ids:
            if name in self._by_id:
                return self._by_id[name]
        same = self._by_source.get(squeezed(cell.source), [])
        if same:
            return next((index for index in same if index > anchor), same[-1])
        if cell.kind == "code" and "BEGIN HIDDEN TESTS" in cell.source:
            later = range(anchor + 1, len(self._cells))
            return next((index for index in later if is_test(self._cells[index])), None)
        return None

    def _absent(self, submitted: Sequence[Cell]) -> set[int]:
        """The read-only cells that a notebook which has lost its ids lacks by their text too."""
        if any(name in self._by_id for cell in submitted for name in cell.ids):
            return set()
        found = {i for cell in submitted for i in self._by_source.get(squeezed(cell.source), [])}
        return {i for i, cell in enumerate(self._cells) if is_locked(cell) and i not in found}

    def _reworded(self, cell: Cell, absent: set[int]) -> int | None:
        """The absent cell of which this is an older or an edited version. It is then not absent."""
        if cell.checksum and not cell.locked:
            return None
        alike = {
            index: similarity(cell.source, self._released[index].source)
            for index in sorted(absent)
            if self._cells[index].cell_type == cell.kind
        }
        best = max(alike, key=alike.__getitem__, default=None)
        if best is None or alike[best] < (0.8 if cell.kind == "code" else 0.6):
            same = (i for i in alike if sets_the_same_names(cell.source, self._released[i].source))
            if cell.kind != "code" or (best := next(same, None)) is None:
                return None
        absent.remove(best)
        return best

    def _restore_old(
        self,
        answers: dict[int, Cell],
        added: dict[int, list[Cell]],
        old: list[tuple[int, ast.stmt]],
    ) -> list[str]:
        """An old hand-out may have defined something that the student's code relies on."""
        if not old:
            return []
        cells = [*answers.values(), *(cell for group in added.values() for cell in group)]
        own_code = [cell.source for cell in cells if cell.kind == "code"]
        needed = self._read_only.still_needed([statement for _, statement in old], own_code)
        for place, statement in reversed(old):
            if statement in needed:
                text = f"# From an older version of the hand-out\n{ast.unparse(statement)}"
                added[place].insert(0, Cell("code", text))
        names = sorted({name for statement in needed for name in bound(statement)})
        return [f"{', '.join(names)} came from an older version of the hand-out"] if names else []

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
        stubs = ("", squeezed(self._released[index].source))
        return cell.is_untouched or squeezed(cell.source) in stubs

    def _step(self, cell: NotebookNode, trusted: bool) -> Step:
        if not trusted:
            # An error in an earlier line of the id's cell must not change the student's numbers.
            typed = _SETS_ID.search(cell.source) if cell.id in self._id_cells else None
            return Step(cell.id, runnable(cell.source), False, typed[0] if typed else "")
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
        setup = [steps[key] for key in self._id_cells if key in steps]
        setup += [step for step in steps.values() if step.trusted and not step.is_test]
        theirs = [steps[key] for key in as_written if key not in self._id_cells]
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
