"""Copying each question's model solution into its hidden tests, where marking can use it."""

import ast
import re

from nbformat import NotebookNode
from nbgrader.utils import is_grade, is_solution

from rfedu.grading._code import statements
from rfedu.practice._flow import bound, needed_for

#: The start of the line that is added.
MARKER = '__import__("rfedu.practice").practice._homework.model_solution('
_HIDDEN_MARK = re.compile(
    r"""BEGIN HIDDEN TESTS(?:(?!END HIDDEN TESTS).)*?^(practice\.mark\(\s*["']([^"']+)["'])""",
    re.DOTALL | re.MULTILINE,
)


def add_model_solutions(notebook: NotebookNode) -> None:
    """A question's solution is what the answer cells hold between the last test and its own."""
    earlier: list[ast.stmt] = []
    answers: list[str] = []
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        if is_solution(cell) and "BEGIN SOLUTION" in cell.source:
            answers.append(cell.source)
        elif not is_grade(cell):
            earlier += _runnable(cell.source)
        elif answers:
            text, answers = "\n".join([*answers, ""]), []
            _add(cell, text, earlier)
            earlier += _runnable(text)


def _add(test: NotebookNode, text: str, earlier: list[ast.stmt]) -> None:
    found, steps = _HIDDEN_MARK.search(test.source), statements(text)
    if found is None or MARKER in test.source:
        return
    marked = set(re.findall(r"""\.(?:number|function)\(\s*["'](\w+)["']""", test.source))
    checked = {
        keyword.arg
        for node in ast.walk(ast.Module(statements(test.source), []))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "practice.check"
        for keyword in node.keywords
    }
    names = sorted({name for step in steps for name in bound(step)} & (marked | checked))
    if not names or not re.search(r"\.(number|function)\(", test.source):
        return
    context = "\n".join(map(ast.unparse, needed_for(earlier, needed_for(steps, names)[1])[0]))
    # nbgrader would take these lines for a solution region in a cell that may not have one.
    text = re.sub(r"#.*(BEGIN|END) SOLUTION.*", "", text)
    call = f"{MARKER}{found[2]!r}, {text!r}, {context!r}, {names!r})\n"
    test.source = test.source[: found.start(1)] + call + test.source[found.start(1) :]


def _runnable(source: str) -> list[ast.stmt]:
    """Without the magics, and without the calls that begin a homework or deal its numbers."""
    plain = re.sub(r"^[%!].*", "", source, flags=re.MULTILINE)
    dealing = re.compile(r"practice\.(start|given)\(")
    return [
        node
        for node in statements(plain)
        if not (isinstance(node, ast.Expr) and dealing.match(ast.unparse(node)))
    ]
