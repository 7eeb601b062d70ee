"""Telling what a student wrote in a read-only cell from the text that was handed out in it.

The hand-out may be older than the master, so a difference from the master proves nothing.
nbgrader's checksum in the cell shows what was handed out. Without it, a statement is taken for old
text if it would undo what the instructor's cells now do.
"""

import ast
import builtins
import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from rfedu.grading._code import squeezed, statements_with_magics
from rfedu.grading._notebooks.submission import Cell
from rfedu.practice._flow import altered, bound, needed_for, used

_PRACTICE = re.compile(r"practice\.(start|given|check|mark)\(")
_MOST_SEPARATE_STATEMENTS = 40


@dataclass(frozen=True)
class Parted:
    #: What the student wrote. Each statement is a cell, so that an error in one spares the rest.
    own: list[Cell] = field(default_factory=list)
    #: Statements of an older hand-out that the master no longer has.
    old: list[ast.stmt] = field(default_factory=list)
    #: Whether something was left out that may be the student's own.
    doubtful: bool = False


class ReadOnlyCells:
    """`master` is the whole master, with its solutions."""

    def __init__(self, master: Sequence[NotebookNode]) -> None:
        code = [(c, statements_with_magics(c.source)) for c in master if c.cell_type == "code"]
        given = [node for cell, nodes in code if not is_solution(cell) for node in nodes]
        self._modules = _names(n for n in given if isinstance(n, ast.Import | ast.ImportFrom))
        self._given = _names(given)
        self._taken = _names(node for _, nodes in code for node in nodes) | set(dir(builtins))

    def part(
        self, cell: Cell, current: Sequence[NotebookNode], *, locked: bool, trusting: bool = False
    ) -> Parted:
        """`current` holds the cell as the master has it now, or nothing if it was removed.

        Without a checksum, some lines may be either the student's or an older hand-out's. They are
        kept if `trusting`.
        """
        known = [version.source for version in current]
        if squeezed(cell.source) in map(squeezed, known):
            return Parted()
        checksums = {version.metadata.get("nbgrader", {}).get("checksum") for version in current}
        if locked and cell.is_answer:  # the instructor has given this answer away
            return Parted() if cell.is_untouched else self.unknown(cell, trusting=False)
        handed_out = cell.handed_out() if locked else None
        if handed_out is None and not (current or cell.checksum):
            handed_out = cell.source
        # Then every difference from the known texts is the student's.
        certain = not locked or handed_out is not None or cell.checksum in checksums
        if cell.kind == "markdown":
            return Parted(_new_prose(cell.source, [*known, handed_out or ""], certain))
        now = [node for source in known for node in _steps(source)]
        then = _without(_steps(handed_out or ""), now)
        visible = cell.source.split("### BEGIN HIDDEN TESTS")[0]
        found = _steps(visible)
        if not found:  # a line that is not Python must not hide the others
            lines = _new_lines(visible, [*known, handed_out or ""])
            single = [line for line in lines.splitlines() if not line[:1].isspace()]
            found = _steps(lines) or [node for line in single for node in _steps(line)]
        new = _without(found, [*now, *then])
        doubtful = False
        if not certain:
            lost = _without(now, [*found, *_hidden(known)])
            replaced = {_callee(node) for node in lost} - {""}
            safe = [n for n in new if not (self._undoes(n) or _callee(n) in replaced or _tests(n))]
            doubtful = safe != new and not (lost and cell.locked)
            new = new if doubtful and trusting else safe
        return Parted(_cells(new), then, doubtful)

    def unknown(self, cell: Cell, *, trusting: bool) -> Parted:
        """A cell that the master lacks, in a notebook that does not say which were read-only."""
        found = _steps(cell.source) if cell.kind == "code" else []
        setting = [node for node in found if not isinstance(node, ast.Import | ast.ImportFrom)]
        if trusting or not any(self._undoes(node) for node in setting):
            return Parted([cell])
        return Parted(_cells([node for node in found if not self._undoes(node)]), doubtful=True)

    def still_needed(self, old: Sequence[ast.stmt], own_code: Iterable[str]) -> list[ast.stmt]:
        """The old imports and definitions that the student's code uses and the master now lacks."""
        own = [node for source in own_code for node in statements_with_magics(source)]
        missing = {name for node in own for name in used(node)} - self._taken - _names(own)
        return needed_for([node for node in old if not bound(node) & self._taken], missing)[0]

    def _undoes(self, node: ast.stmt) -> bool:
        return bool(bound(node) & self._given or altered(node) & (self._given - self._modules))


def similarity(one: str, other: str) -> float:
    """From 0 to 1. Short texts are compared letter by letter, and long ones word by word."""
    split = list if max(len(one), len(other)) < 200 else str.split
    matcher = difflib.SequenceMatcher(None, split(one), split(other), autojunk=False)
    return matcher.ratio() if matcher.real_quick_ratio() > 0.5 < matcher.quick_ratio() else 0.0


def sets_the_same_names(one: str, other: str) -> bool:
    names = _names(_steps(one))
    return bool(names) and names == _names(_steps(other))


def _cells(nodes: Iterable[ast.stmt]) -> list[Cell]:
    texts = [ast.unparse(node) for node in nodes if not isinstance(node, ast.Assert | ast.Pass)]
    texts = [text for text in texts if not _PRACTICE.search(text)]
    if len(texts) > _MOST_SEPARATE_STATEMENTS:
        texts = ["\n".join(texts)]
    return [Cell("code", text) for text in texts]


def _hidden(versions: Sequence[str]) -> list[ast.stmt]:
    """The statements of a test cell that its hand-out, the last version, does not have."""
    return _without(_steps(versions[0]), _steps(versions[-1])) if versions else []


def _steps(source: str) -> list[ast.stmt]:
    return [step for node in statements_with_magics(source) for step in _one_import_each(node)]


def _one_import_each(node: ast.stmt) -> Iterator[ast.stmt]:
    """A student may add a name to the instructor's own import line."""
    if isinstance(node, ast.Import):
        yield from (ast.Import([alias]) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (ast.ImportFrom(node.module, [alias], node.level) for alias in node.names)
    else:
        yield node


def _without(nodes: Iterable[ast.stmt], others: Iterable[ast.stmt]) -> list[ast.stmt]:
    known = set(map(ast.dump, others))
    return [node for node in nodes if ast.dump(node) not in known]


def _names(nodes: Iterable[ast.stmt]) -> set[str]:
    return {name for node in nodes for name in bound(node)} - {"*"}


def _callee(node: ast.stmt) -> str:
    """What a statement calls or sets, as in ``np.random.seed(1)`` or ``os.environ["A"] = "b"``."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        return ast.unparse(node.value.func)
    return ast.unparse(node.targets[0]) if isinstance(node, ast.Assign) else ""


def _tests(node: ast.stmt) -> bool:
    """Whether a statement is a test, as an old version of a test cell would hold."""
    text = "" if isinstance(node, ast.FunctionDef | ast.ClassDef) else ast.unparse(node)
    return bool(re.search(r"\bassert|\bAssertionError\b", text))


def _new_lines(text: str, known: Sequence[str]) -> str:
    lines = {line.strip() for source in known for line in source.splitlines()}
    return "\n".join(line for line in text.splitlines() if line.strip() not in lines)


def _new_prose(text: str, known: Sequence[str], certain: bool) -> list[Cell]:
    if not certain:
        paragraphs = [paragraph for source in known for paragraph in source.split("\n\n")]
        text = "\n\n".join(
            paragraph
            for paragraph in text.split("\n\n")
            if not any(
                0.6 < similarity(paragraph, p) < 1 and p not in paragraph for p in paragraphs
            )
        )
    new = _new_lines(text, known).strip()
    return [Cell("markdown", new)] if new else []
