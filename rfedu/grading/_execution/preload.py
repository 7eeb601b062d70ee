"""Which libraries the template imports for a homework, so that its kernels need not."""

import ast
import functools
from collections.abc import Iterable

from rfedu.grading._code import statements
from rfedu.grading._execution.job import Step

#: Importing these changes no setting, prints nothing, and needs no running kernel.
_HARMLESS = ("numpy.", "rfedu.files.", "rfedu.models.", "scipy.")


def modules(steps: Iterable[Step]) -> list[str]:
    """What the instructor's cells import. A student's cells have no say in the template."""
    return sorted({name for step in steps if step.trusted for name in _imported(step.source)})


@functools.lru_cache(maxsize=256)
def _imported(source: str) -> tuple[str, ...]:
    names = []
    for node in (inner for outer in statements(source) for inner in ast.walk(outer)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and not node.level:
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return tuple(name for name in names if name.startswith(_HARMLESS))
