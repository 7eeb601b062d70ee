"""Finding a homework's master notebooks, and turning each into the student's copy."""

import copy
import functools
import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors as steps
from nbgrader.utils import is_grade, is_solution, is_task

from rfedu.grading._errors import GradingError
from rfedu.grading._notebooks.model_solutions import add_model_solutions

ID_CELL = re.compile(r"""^student_id\s*=\s*(""|'')\s*(#.*)?$""", re.MULTILINE)
_AUTOTEST = re.compile(r"^\s*#+\s*(HASHED\s+)?AUTOTEST\b|^\s*##.*\bAUTOTEST\b", re.MULTILINE)


def is_test(cell: NotebookNode) -> bool:
    return bool(cell.cell_type == "code" and is_grade(cell) and not is_solution(cell))


def without_solution_marks(source: str) -> str:
    """A solution as a reader sees it, without the lines that begin and end it."""
    return re.sub(r"^.*(BEGIN|END) SOLUTION.*\n?", "", source, flags=re.MULTILINE)


def is_lasting(cell_id: str) -> bool:
    """Whether a cell's id stays with the cell, unlike one that only counts its place."""
    return not re.fullmatch(r"(cell|c|id)?[-_]?\d{1,4}", cell_id)


class ClearSolutions(steps.ClearSolutions):  # type: ignore[misc]
    """nbgrader's step, with three changes.

    The cell ``student_id = ""`` is kept. The stub does not raise, so that a student can run the
    whole notebook at any time and see every question's numbers. The hidden tests keep a copy of
    each model solution.
    """

    def preprocess(self, nb: NotebookNode, resources: Any) -> Any:
        add_model_solutions(nb)
        return super().preprocess(nb, resources)

    def preprocess_cell(
        self, cell: NotebookNode, resources: Any, cell_index: int
    ) -> tuple[NotebookNode, Any]:
        if ID_CELL.search(cell.source) and self.begin_solution_delimeter not in cell.source:
            return cell, resources
        self.code_stub["python"] = "# YOUR CODE HERE"
        original = cell.source
        super().preprocess_cell(cell, resources, cell_index)
        if cell.cell_type == "code" and _parses(original) and not _parses(cell.source):
            # The solution was the whole body of a block, which a comment cannot be.
            cell.source = cell.source.replace("# YOUR CODE HERE", "pass  # YOUR CODE HERE")
        return cell, resources


@dataclass(frozen=True)
class Master:
    """``solutions/<homework>/<name>.ipynb``."""

    homework: str
    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self) -> NotebookNode:
        return copy.deepcopy(self._original)

    @functools.cached_property
    def _original(self) -> NotebookNode:
        notebook: NotebookNode = nbformat.reads(self.path.read_text("utf-8-sig"), as_version=4)
        return notebook

    def with_tests(self) -> NotebookNode:
        """The notebook without solutions but with hidden tests, as the gradebook stores it."""
        return copy.deepcopy(self._with_tests)

    @functools.cached_property
    def _with_tests(self) -> NotebookNode:
        try:
            chain = [steps.LockCells, ClearSolutions, steps.ClearOutput, steps.CheckCellMetadata]
            notebook = apply([*chain, steps.ComputeChecksums], self._original)
        except Exception as error:
            raise GradingError(f"{self.path} is not a usable master: {error}") from error
        notebook.metadata.pop("widgets", None)
        if any(c.cell_type == "code" and _AUTOTEST.search(c.source) for c in notebook.cells):
            raise GradingError(
                f"{self.path} has AUTOTEST lines, which rfedu cannot turn into tests. Without "
                "them, "
                "every answer would pass. Let nbgrader write the tests, with `nbgrader "
                f"generate_assignment {self.homework} --source_with_tests`, and then use its "
                "result, with `--solutions source_with_tests`."
            )
        return notebook

    def released(self) -> NotebookNode:
        """The student's copy."""
        return copy.deepcopy(self._released)

    @functools.cached_property
    def _released(self) -> NotebookNode:
        chain = [steps.ClearHiddenTests, steps.ClearMarkScheme, steps.ComputeChecksums]
        notebook = self._with_tests
        try:
            return apply(chain, notebook)
        except RuntimeError as error:
            raise GradingError(f"{self.path} is not a usable master: {error}") from error

    def template(self) -> NotebookNode:
        """As :meth:`with_tests`, with an id on every cell, which old notebooks lack."""
        notebook = self.with_tests()
        for index, cell in enumerate(notebook.cells):
            cell["id"] = cell.get("id") or f"cell-{index}"
        notebook.nbformat_minor = 5
        return notebook


@dataclass(frozen=True)
class Homework:
    """``solutions/<name>/``: one or more masters, and the files that go with them."""

    name: str
    masters: tuple[Master, ...]

    @functools.cached_property
    def templates(self) -> dict[str, NotebookNode]:
        return {master.name: master.template() for master in self.masters}

    @property
    def points(self) -> float:
        cells = (cell for notebook in self.templates.values() for cell in notebook.cells)
        return sum(float(c.metadata.nbgrader.points) for c in cells if is_grade(c) or is_task(c))

    @functools.cached_property
    def digest(self) -> str:
        everything = {m.path.name: m.path.read_bytes() for m in self.masters} | self.files
        listed = [(name, hashlib.sha256(data).hexdigest()) for name, data in everything.items()]
        return hashlib.sha256(ascii(listed).encode()).hexdigest()

    @functools.cached_property
    def files(self) -> dict[str, bytes]:
        """Data and pictures that go with the homework, by their paths inside its folder."""
        home = self.masters[0].path.parent
        found = sorted(path.relative_to(home) for path in home.rglob("*") if path.is_file())
        return {
            path.as_posix(): (home / path).read_bytes()
            for path in found
            if path.suffix != ".ipynb"
            and not any(part.startswith(".") or part == "__pycache__" for part in path.parts)
        }


def homeworks(solutions: Path) -> list[str]:
    if not solutions.is_dir():
        raise GradingError(
            f"there is no folder of masters at {solutions}. Work in a clone of the course, "
            "or name the folder with --solutions."
        )
    return sorted({p.parent.name for p in solutions.glob("[!.]*/[!.]*.ipynb")})


def find_homework(solutions: Path, homework: str) -> Homework:
    known = homeworks(solutions)
    if homework not in known:
        raise GradingError(f"{solutions} has no {homework!r}; it has: {', '.join(known) or 'none'}")
    found = sorted((solutions / homework).glob("[!.]*.ipynb"))
    return Homework(homework, tuple(Master(homework, path) for path in found))


def titles(notebook: NotebookNode) -> dict[str, str]:
    """Each graded cell's nearest heading above, by its id."""
    found: dict[str, str] = {}
    heading = ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and not is_solution(cell):
            headings = re.findall(r"^#{2,} +(.+?)(?: \(\d+ points?\))?$", cell.source, re.MULTILINE)
            heading = headings[-1] if headings else heading
        if "points" in (role := cell.metadata.get("nbgrader", {})):
            repeated = not heading or heading in found.values()
            found[role.grade_id] = f"{heading} [{role.grade_id}]".strip() if repeated else heading
    return found


def apply(chain: list[Any], notebook: NotebookNode) -> NotebookNode:
    """Run nbgrader's preprocessors on a copy of a notebook."""
    notebook = copy.deepcopy(notebook)
    resources: dict[str, Any] = {"nbgrader": {}}
    for step in chain:
        notebook, resources = step().preprocess(notebook, resources)
    return notebook


def _parses(source: str) -> bool:
    try:
        compile(source, "<cell>", "exec")
    except SyntaxError:
        return False
    return True
