"""Making one of a reader's listed mistakes, and marking it."""

import contextlib
import io
import warnings

from rfedu.practice import _homework
from support.notebooks import Marked, as_graded, master, run


def make(listed, mistake, student="reader"):
    """Run the reader's answers up to the mistake's question, and mark that question."""
    question, solved = mistake["question"], listed["solved"]
    solved = solved | {question: solved[question].replace(mistake["old"], mistake["new"])}
    namespace = {"__name__": "__main__"}
    for cell in as_graded(master(listed["homework"])):
        name = cell.id.rsplit("-", 1)[0]
        if cell.kind != "code" or (cell.is_test and name != question):
            continue
        source = cell.source.replace('student_id = ""', f"student_id = {student!r}")
        if cell.id.endswith("-answer") and name != "start":
            source = solved.get(name, "")
        with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()) as printed:
            warnings.simplefilter("ignore")
            score = run(source, namespace)
        if cell.is_test:
            parts = _homework.current().parts[question]
            return Marked(score, cell.role["points"], printed.getvalue(), parts)
    raise KeyError(question)
