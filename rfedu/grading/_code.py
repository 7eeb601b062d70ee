"""Looking into a student's code without running it."""

import ast
import re
import warnings

# Installing would change the grader's own Python, there is no screen for other backends, and
# there is no Google Drive to mount.
_NOT_RUN = re.compile(
    r"^([ \t]*)(?:[!%]?\s*(?:\S*python\S*\s+-m\s+|\{sys\.executable\}\s+-m\s+|uv\s+)?"
    r"(?:pip3?|conda|mamba|apt|apt-get)\s+(?:-\S+\s+)*(?:install|uninstall)\b|%matplotlib\b).*$"
    r"|^(?:from google\.colab\S* import [^(\n]*|import google\.colab.*|drive\.mount\(.*\).*"
    r"|output\.enable_custom_widget_manager\(\).*)$",
    re.MULTILINE,
)
_TIMING = re.compile(r"\A\s*%%(time|timeit|capture|prun)\b.*|^%time +", re.MULTILINE)


def runnable(source: str) -> str:
    """A student's cell without the lines that only prepare their own computer."""
    return _NOT_RUN.sub(r"\1pass", source)


def statements(source: str) -> list[ast.stmt]:
    """The top-level statements of a cell, or none if it is not plain Python."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            body = ast.parse(source).body
        for node in body:
            ast.unparse(node)  # so that callers need not fear code nested too deeply for this
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []
    return body


def statements_with_magics(source: str) -> list[ast.stmt]:
    """As :func:`statements`, with each magic and shell command as the call that it stands for."""
    if found := statements(source := runnable(source)):
        return found
    from IPython.core.inputtransformer2 import TransformerManager

    try:
        return statements(TransformerManager().transform_cell(_TIMING.sub("", source)))
    except (SyntaxError, ValueError, RuntimeError):
        return []


def definitions(source: str) -> str:
    """The imports, functions and classes of a cell, which other cells may rely on."""
    kinds = ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef
    found = statements_with_magics(source)
    return "\n".join(ast.unparse(node) for node in found if isinstance(node, kinds))


def squeezed(source: str) -> str:
    return "".join(source.split())
