"""A model solution as text that can be edited, and its parts in words that a student knows."""

import ast
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rfedu.practice._flow import bound

_LABEL = re.compile(r"#\s*Find (.+?)\s*(?:[.,:;](?:\s|$)|$)")
_LONGEST_QUOTATION = 48
_CONSTANTS: dict[object, str] = {
    299_792_458: "the speed of light",
    1.380649e-23: "Boltzmann's constant",
}
_CONSTANTS |= dict.fromkeys([6371e3, 6378e3], "the earth's radius")


class Edit(NamedTuple):
    """New text for a range of bytes."""

    start: int
    end: int
    text: str


class Source:
    """`answers` are the names that the question asks for, which the student knows."""

    def __init__(self, text: str, answers: Iterable[str]) -> None:
        self.tree = ast.parse(text)
        self.answers = set(answers)
        self._bytes = text.encode()
        self._lines = self._bytes.splitlines(keepends=True)
        self._starts = [0, *itertools.accumulate(map(len, self._lines))]
        self._parents = {c: n for n in ast.walk(self.tree) for c in ast.iter_child_nodes(n)}
        self._labels: dict[str, str] = {}
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Assign) and len(names := bound(node)) == 1:
                if label := self._label(node):
                    self._labels.setdefault(min(names), label)
            elif isinstance(node, ast.FunctionDef) and node.name in self.answers:
                self.answers |= {a.arg for a in ast.walk(node.args) if isinstance(a, ast.arg)}

    def parent(self, node: ast.AST) -> ast.AST | None:
        return self._parents.get(node)

    def ancestors(self, node: ast.AST) -> Iterator[ast.AST]:
        while (above := self.parent(node)) is not None:
            yield (node := above)

    def text(self, node: ast.expr | ast.stmt) -> str:
        start, end, _ = self.edit(node, "")
        return self._bytes[start:end].decode()

    def edit(self, node: ast.expr | ast.stmt, text: str) -> Edit:
        start = self._starts[node.lineno - 1] + node.col_offset
        end = self._starts[(node.end_lineno or 1) - 1] + (node.end_col_offset or 0)
        return Edit(start, end, text)

    def after(self, statement: ast.stmt, line: str) -> Edit:
        end = self._starts[statement.end_lineno or 1]
        return Edit(end, end, f"\n{line}\n")

    def without_brackets(self, node: ast.expr) -> list[Edit]:
        """The edits that remove the brackets round an operand, or none if it has no brackets."""
        start, end, _ = self.edit(node, "")
        before, behind = self._bytes[:start].rstrip(), self._bytes[end:].lstrip()
        if not (before.endswith(b"(") and behind.startswith(b")")):
            return []
        closing = len(self._bytes) - len(behind)
        return [Edit(len(before) - 1, len(before), ""), Edit(closing, closing + 1, "")]

    def edited(self, edits: Iterable[Edit]) -> str:
        """The text with the edits made. One that lies inside an earlier one is left out."""
        pieces, done = [], 0
        for start, end, text in sorted(edits, key=lambda edit: (edit.start, -edit.end)):
            if start >= done:
                pieces += [self._bytes[done:start], text.encode()]
                done = end
        return b"".join([*pieces, self._bytes[done:]]).decode()

    def step(self, node: ast.AST) -> str:
        """The step that a node is part of, such as "the calculation of the wavelength"."""
        statement = next(n for n in [node, *self.ancestors(node)] if isinstance(n, ast.stmt))
        if isinstance(statement, ast.If | ast.While):
            return "a condition"
        assigns = isinstance(statement, ast.Assign | ast.AugAssign)
        names = sorted(bound(statement)) if assigns else []
        if label := (len(names) != 1 or names[0] not in self.answers) and self._label(statement):
            return f"the calculation of {label}"
        if isinstance(statement, ast.Return):
            return "the calculation of the result"
        if known := [self._known(name) for name in names if self._known(name)]:
            return f"the calculation of {' and '.join(known)}"
        return "an intermediate step"

    def phrase(self, node: ast.expr, noun: str = "quantity") -> str:
        """An expression in words, or quoted if it is short and uses only names that are known."""
        if isinstance(node, ast.Name):
            return self._known(node.id) or f"one {noun}"
        if isinstance(node, ast.Constant) and node.value in _CONSTANTS:
            return _CONSTANTS[node.value]
        code = " ".join(self.text(node).split())
        if isinstance(node, ast.Constant) or code in ("np.pi", "math.pi"):
            noun = "number" if noun == "quantity" else noun
            return f"the {noun} {code.replace('_', ',') if code[-1] != 'i' else 'π'}"
        if is_given(node):
            return f"`{code}`"
        inside = self._variables(node)
        known = [v for v in inside if not isinstance(v, ast.Name) or v.id in self.answers]
        if len(known) == len(inside) and len(code) <= _LONGEST_QUOTATION and "#" not in code:
            return f"the {noun} `{code}`"
        named = [v for v in inside if not isinstance(v, ast.Name) or self._known(v.id)]
        words = list(dict.fromkeys(self.phrase(variable) for variable in named))
        return f"the {noun} that contains {' and '.join(words[:2])}" if words else f"one {noun}"

    def _variables(self, node: ast.AST) -> list[ast.expr]:
        if is_given(node) or isinstance(node, ast.Name):
            return [node] if isinstance(node, ast.expr) else []
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            children = children[1:]
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in ("np", "math", "norm"):
            children = []
        return [variable for child in children for variable in self._variables(child)]

    def _known(self, name: str) -> str:
        """The solution's own names mean nothing to a student, unless they are made of words."""
        if name in self.answers:
            return f"`{name}`"
        return self._labels.get(name) or (f"`{name}`" if re.search("[a-z]{4}", name) else "")

    def _label(self, statement: ast.stmt) -> str:
        """What a comment above the statement, "# Find the wavelength.", says that it finds."""
        for line in reversed(self._lines[: statement.lineno - 1]):
            if not line.strip().startswith(b"#"):
                break
            if found := _LABEL.match(line.decode().strip()):
                return found[1]
        return ""


def is_given(node: ast.AST) -> bool:
    """Whether a node is one of the personal numbers, such as ``p.distance_m``."""
    return (
        isinstance(node, ast.Attribute)
        and isinstance(node.value, ast.Name)
        and node.value.id == "p"
    )
