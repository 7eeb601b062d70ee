"""Finding a homework's master notebook, and turning it into the student's copy."""

import copy
import functools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors as steps

from rfedu.grading._errors import GradingError
from rfedu.grading._notebooks.model_solutions import add_model_solutions

ID_CELL = re.compile(r"""^student_id\s*=\s*(""|'')\s*(#.*)?$""", re.MULTILINE)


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
        notebook: NotebookNode = nbformat.reads(self.path.read_text("utf-8-sig"), as_version=4)
        return notebook

    def with_tests(self) -> NotebookNode:
        """The notebook without solutions but with hidden tests, as the gradebook stores it."""
        return copy.deepcopy(self._with_tests)

    @functools.cached_property
    def _with_tests(self) -> NotebookNode:
        try:
            chain = [steps.LockCells, ClearSolutions, steps.ClearOutput, steps.CheckCellMetadata]
            notebook = apply([*chain, steps.ComputeChecksums], self.read())
        except Exception as error:
            raise GradingError(f"{self.path} is not a usable master: {error}") from error
        notebook.metadata.pop("widgets", None)
        return notebook

    def released(self) -> NotebookNode:
        """The student's copy."""
        chain = [steps.ClearHiddenTests, steps.ClearMarkScheme, steps.ComputeChecksums]
        notebook = self._with_tests
        try:
            return apply(chain, notebook)
        except RuntimeError as error:
            raise GradingError(f"{self.path} is not a usable master: {error}") from error

    def supporting_files(self) -> list[Path]:
        """Data that goes with the homework, relative to its folder."""
        found = (path.relative_to(self.path.parent) for path in self.path.parent.rglob("*"))
        return sorted(
            path
            for path in found
            if (self.path.parent / path).is_file()
            and path.suffix != ".ipynb"
            and not any(part.startswith(".") or part == "__pycache__" for part in path.parts)
        )


def homeworks(solutions: Path) -> list[str]:
    if not solutions.is_dir():
        raise GradingError(
            f"there is no folder of masters at {solutions}. Work in a clone of the course, "
            "or name the folder with --solutions."
        )
    return sorted({p.parent.name for p in solutions.glob("[!.]*/[!.]*.ipynb")})


def find_master(solutions: Path, homework: str) -> Master:
    known = homeworks(solutions)
    if homework not in known:
        raise GradingError(f"{solutions} has no {homework!r}; it has: {', '.join(known) or 'none'}")
    found = sorted((solutions / homework).glob("[!.]*.ipynb"))
    if len(found) > 1:
        names = ", ".join(path.name for path in found)
        raise GradingError(f"{solutions / homework} must hold one notebook, but it has: {names}")
    return Master(homework, found[0])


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
