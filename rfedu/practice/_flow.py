"""Which names a piece of code sets and needs, found without running it."""

import ast
from collections.abc import Iterable, Iterator, Sequence

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def bound(node: ast.AST) -> set[str]:
    """The names that a statement binds in its own scope."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        return {(alias.asname or alias.name).split(".")[0] for alias in node.names}
    if isinstance(node, _SCOPES + _COMPREHENSIONS):
        return {node.name} if isinstance(node, ast.stmt) else set()
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Load) else {node.id}
    return {name for child in ast.iter_child_nodes(node) for name in bound(child)}


def altered(statement: ast.stmt) -> set[str]:
    """The names whose objects a statement may change, as in ``a[0] = 1`` or ``a.append(1)``."""
    if isinstance(statement, _SCOPES):
        return set()
    return {name for target in _changed(statement) if (name := _root(target))}


def used(node: ast.AST) -> set[str]:
    """The names that a statement reads from its own scope."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    names = {name for child in ast.iter_child_nodes(node) for name in used(child)}
    if isinstance(node, ast.AugAssign):
        return names | bound(node.target)
    if isinstance(node, _COMPREHENSIONS):
        return names - {name for loop in node.generators for name in bound(loop.target)}
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
        local = {a.arg for a in ast.walk(node.args) if isinstance(a, ast.arg)}
        local |= {name for child in ast.iter_child_nodes(node) for name in bound(child)}
        return (names - local) | used(node.args)
    return names


def needed_for(
    statements: Sequence[ast.stmt], names: Iterable[str]
) -> tuple[list[ast.stmt], set[str]]:
    """The statements that `names` depend on, and the names that these need from earlier code."""
    wanted, kept = set(names), []
    for statement in reversed(statements):
        if wanted & (bound(statement) | altered(statement)):
            kept.append(statement)
            if not isinstance(statement, ast.If | ast.For | ast.While | ast.Try):
                wanted -= bound(statement)
            wanted |= used(statement)
    return kept[::-1], wanted


def _changed(statement: ast.stmt) -> Iterator[ast.expr]:
    for node in ast.walk(statement):
        if isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
            yield node
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            yield from [node.value.func] if isinstance(node.value.func, ast.Attribute) else []


def _root(node: ast.expr) -> str:
    while isinstance(node, ast.Subscript | ast.Attribute):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""
