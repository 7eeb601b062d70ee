"""A student's feedback page.

It is built from the questions, the student's own cells and the marks. A test cell gives only what
it printed and the name of its error: never its source, and never a traceback.
"""

import re
from collections.abc import Iterator, Mapping

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from rfedu.grading._notebooks.masters import Master
from rfedu.grading._notebooks.rebuild import is_test
from rfedu.grading._pages.markup import Html, markdown, page, table, tag
from rfedu.grading._records import score
from rfedu.grading._records.results import Question, Result

_SOLUTION_MARKS = re.compile(r"^.*(BEGIN|END) SOLUTION.*\n?", re.MULTILINE)
_HIDDEN = re.compile(
    r"^[^\n]*BEGIN HIDDEN TESTS.*?END HIDDEN TESTS[^\n]*", re.DOTALL | re.MULTILINE
)
_MARK_SCHEME = re.compile(
    r"^[^\n]*BEGIN MARK SCHEME.*?END MARK SCHEME[^\n]*", re.DOTALL | re.MULTILINE
)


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


class Feedback:
    def __init__(self, master: Master, *, worked: bool) -> None:
        original = master.read()
        self.titles = titles(master.released())
        self._solutions = {
            cell.metadata.nbgrader.grade_id: _SOLUTION_MARKS.sub("", cell.source)
            for cell in original.cells
            if worked and is_solution(cell) and "BEGIN SOLUTION" in cell.source
        }
        # A student's code could print the hidden tests, which ran in the same kernel.
        everything = "\n".join(cell.source for cell in original.cells)
        public = _HIDDEN.sub("", everything)
        lines = {line.strip() for part in _HIDDEN.findall(everything) for line in part.splitlines()}
        self._secrets = [line for line in lines if len(line) > 20 and line not in public]

    def failed(self, result: Result) -> str:
        return page(
            f"{result.homework}: {result.student}",
            _box(
                "none",
                "This submission could not be graded, so it has no mark yet.",
                result.failure,
            ),
            tag("p", "Send your instructor the notebook itself, saved as an .ipynb file."),
        )

    def graded(self, result: Result, notebook: NotebookNode, comments: Mapping[str, str]) -> str:
        rows = [(self.titles.get(q.id, q.id), _points(q)) for q in result.questions]
        rows += [("Late penalty", f"−{result.penalty:g}")] if result.penalty else []
        remarks = list(result.notes)
        if any(question.score is None for question in result.questions):
            remarks.append("written answers count 0 until they are marked")
        if result.typed_id == "":
            remarks.append("student_id was blank, so the numbers for a blank id were used")
        total = f"{result.score:g} of {result.max_score:g} points"
        by_id = {question.id: question for question in result.questions}
        start = next((i for i, c in enumerate(notebook.cells) if c.cell_type == "code"), 0)
        body = [
            part
            for index, cell in enumerate(notebook.cells)
            if index >= start
            or not cell.source.startswith("# ")
            or "nbgrader" not in cell.metadata
            or is_solution(cell)
            for part in self._cell(cell, by_id, comments)
        ]
        return page(
            f"{result.homework}: {result.student}",
            _box("", total, *(f"Note: {self._safe(remark)}." for remark in remarks)),
            table(["Question", "Points"], rows),
            *body,
        )

    def _cell(
        self, cell: NotebookNode, questions: Mapping[str, Question], comments: Mapping[str, str]
    ) -> Iterator[Html]:
        name = cell.metadata.get("nbgrader", {}).get("grade_id")
        if is_test(cell):
            yield self._marks(questions[name], self._messages(cell))
        elif is_solution(cell) or cell.id.startswith("added-"):
            yield tag("pre", _HIDDEN.sub("", cell.source)[:20_000])
            if problem := score.error(cell):
                yield _box("none", "This cell stopped with an error", self._safe(problem))
            if name in questions:
                yield self._marks(questions[name], [])
        elif cell.cell_type == "markdown":
            yield markdown(_MARK_SCHEME.sub("", cell.source))
            if name in questions:
                yield self._marks(questions[name], [])
        else:
            for output in cell.outputs:
                if output["output_type"] == "execute_result":
                    yield tag("pre", self._safe(str(output["data"].get("text/plain", ""))[:3000]))
        if name in comments:
            yield _box("", "Your instructor's comment", comments[name])
        if name in self._solutions:
            text = self._solutions[name]
            shown = tag("pre", text) if cell.cell_type == "code" else markdown(text)
            yield tag("details", tag("summary", "Worked solution"), shown)

    def _messages(self, cell: NotebookNode) -> list[str]:
        lines = score.record(cell.outputs, "lines").get("lines")
        if not isinstance(lines, list):
            printed = "".join(o["text"] for o in cell.outputs if o.get("name") == "stdout")
            lines = printed.splitlines()[:40]
        return [self._safe(str(line)[:1000]) for line in [*lines, score.error(cell)] if line]

    def _marks(self, question: Question, messages: list[str]) -> Html:
        full = question.score is not None and question.score >= question.points
        look = (
            ""
            if question.score is None
            else "full"
            if full
            else "part"
            if question.score
            else "none"
        )
        return _box(look, _points(question), *messages)

    def _safe(self, text: str) -> str:
        leaks = "HIDDEN TESTS" in text or any(secret in text for secret in self._secrets)
        return "[This text is not shown, because it quotes the tests.]" if leaks else text


def _points(question: Question) -> str:
    if question.score is None:
        return f"Not marked yet, out of {question.points:g}"
    return f"{question.score:g} of {question.points:g}"


def _box(look: str, heading: str, *lines: str) -> Html:
    content = [tag("p", tag("b", heading)), *(tag("p", line) for line in lines)]
    return tag("div", *content, look=f"box {look}".strip())
