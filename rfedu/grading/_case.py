"""Grading one student: choosing among their files, running them, and scoring the outputs."""

import copy
import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime

from nbformat import NotebookNode, from_dict

from rfedu.grading._errors import Ungradable
from rfedu.grading._execution.job import Job, Outcome, Step
from rfedu.grading._lms import Entry, Student
from rfedu.grading._notebooks.rebuild import Rebuilder, Rebuilt
from rfedu.grading._notebooks.submission import read_cells
from rfedu.grading._records import score
from rfedu.grading._records.late import LatePolicy
from rfedu.grading._records.results import Result

MOST_ATTEMPTS = 20
LARGEST_SUPPORT_BYTES = 20 * 2**20
_NOT_WORK = ("timestamp.txt", "submission_secret.txt")


@dataclass(frozen=True)
class Graded:
    result: Result
    notebook: NotebookNode | None = None
    sandboxed: bool = True


@dataclass(frozen=True)
class Upload:
    entry: Entry
    order: float
    time: datetime | None
    flagged_late: bool


@dataclass(frozen=True)
class _Attempt:
    upload: Upload
    digest: str
    rebuilt: Rebuilt
    files: dict[str, bytes]


@dataclass(frozen=True)
class Examiner:
    """What is the same for every student. `job` holds the limits and the master's files."""

    rebuilder: Rebuilder
    job: Job
    run: Callable[[Job], Outcome]
    attempt: str
    policy: LatePolicy
    #: Of the master and its files.
    digest: str

    def grade(self, student: Student, earlier: Result | None) -> Graded | None:
        """Returns None if `earlier` was made from the same files in the same way."""
        points = sum(q.points for q in score.questions(self.rebuilder.template))
        blank = Result(student.name, student.key, student.system, self.rebuilder.homework, points)
        blank.identity = student.identity
        try:
            attempts, notes = self._attempts(student)
            blank.fingerprint = self._fingerprint(attempts, notes)
            if earlier is not None and earlier.fingerprint == blank.fingerprint:
                return None
            graded = [self._grade(attempt, copy.deepcopy(blank)) for attempt in attempts]
        except Ungradable as problem:
            return Graded(replace(blank, failure=str(problem)))
        except Exception as error:  # whatever one submission does, the batch goes on
            failure = f"the grader stopped on {type(error).__name__}: {error}"
            return Graded(replace(blank, fingerprint="", failure=failure))
        best = max(reversed(graded), key=self._worth)
        notes += [f"{g.result.file}: {g.result.failure}" for g in graded if g.result.failure]
        if len(graded) > 1:
            notes.append(f"the best of {len(graded)} notebooks was taken: {best.result.file}")
        best.result.notes += notes
        return best

    def _attempts(self, student: Student) -> tuple[list[_Attempt], list[str]]:
        """The notebooks to run, and notes on those passed over."""
        problems: list[str] = []
        uploads = [
            Upload(e, a.order, a.time, a.flagged_late) for a in student.attempts for e in a.files
        ]
        attempts: list[_Attempt] = []
        others: list[str] = []
        for upload in sorted(uploads, key=lambda upload: upload.order):
            name = upload.entry.name
            if name in _NOT_WORK:
                continue
            try:
                content = upload.entry.read()
                rebuilt = self.rebuilder.rebuild(name, read_cells(name, content))
            except Ungradable as problem:
                (problems if ".ipynb" in name.lower() or name.endswith(".zip") else others).append(
                    str(problem)
                )
                continue
            digest = hashlib.sha256(content).hexdigest()
            attempts.append(_Attempt(upload, digest, rebuilt, _beside(upload, uploads)))
            if len(attempts) > MOST_ATTEMPTS:
                raise Ungradable(f"there are more than {MOST_ATTEMPTS} notebooks to choose from")
        if not attempts:
            raise Ungradable("; ".join((problems or others)[:5]) or "there is no notebook")
        notes = [f"not graded: {problem}" for problem in problems[:5]]
        times = [upload.time for upload in uploads if upload.time]
        if attempts[-1].upload.time and attempts[-1].upload.time < max(times):
            notes.append("a later attempt holds no notebook that can be graded")
        # Notebooks that cannot be put in order are all graded, and the best counts.
        wanted = attempts[0 if self.attempt == "first" else -1].upload.order
        chosen = [a for a in attempts if self.attempt == "best" or a.upload.order == wanted]
        if len(chosen) < len(attempts):
            notes.append(f"the {self.attempt} of {len(attempts)} attempts was graded")
        return chosen, notes

    def _fingerprint(self, attempts: list[_Attempt], notes: list[str]) -> str:
        settings: list[object] = [self.digest, self.job.package, vars(self.job.limits), notes]
        settings += [vars(self.policy)] if len(attempts) > 1 else []
        for attempt in attempts:
            files = {name: hashlib.sha256(data).hexdigest() for name, data in attempt.files.items()}
            settings += [
                attempt.digest,
                str(attempt.upload.time),
                attempt.upload.flagged_late,
                files,
            ]
        return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()

    def _grade(self, attempt: _Attempt, result: Result) -> Graded:
        upload, rebuilt = attempt.upload, attempt.rebuilt
        result.file, result.file_digest = upload.entry.name, attempt.digest
        result.time = upload.time.isoformat() if upload.time else None
        result.flagged_late, result.notes = upload.flagged_late, list(rebuilt.notes)
        graded = self._run(attempt, rebuilt.steps, result)
        if graded.notebook is not None and _may_be_out_of_order(graded.notebook, rebuilt):
            again = self._run(attempt, rebuilt.second_try, result)
            if self._worth(again) > self._worth(graded):
                again.result.notes = ["cells were out of place, and were run in another order"]
                return again
        return graded

    def _run(self, attempt: _Attempt, steps: tuple[Step, ...], start: Result) -> Graded:
        outcome = self.run(replace(self.job, steps=steps, files=attempt.files | self.job.files))
        result = copy.deepcopy(start)
        if outcome.failure:
            result.fingerprint, result.failure = "", outcome.failure
            return Graded(result, None, outcome.sandboxed)
        notebook = copy.deepcopy(attempt.rebuilt.notebook)
        trusted = {step.id for step in steps if step.trusted}
        for count, cell in enumerate(c for c in notebook.cells if c.id in outcome.outputs):
            cell.outputs, cell.execution_count = from_dict(outcome.outputs[cell.id]), count + 1
            problem = score.error(cell)
            if problem.startswith(("CellTimeout", "CellStopped", "MemoryError")):
                result.notes.append(f"cell {cell.id}: {problem.removeprefix('Cell').rstrip('.')}")
            if cell.id in trusted and (started := score.record(cell.outputs, "student_id")):
                result.typed_id = str(started["student_id"])[:200]
        result.questions = score.questions(notebook)
        return Graded(result, notebook, outcome.sandboxed)

    def _worth(self, graded: Graded) -> float:
        result = graded.result
        if result.failure:
            return -1
        score = sum(question.score or 0 for question in result.questions)
        days, _ = self.policy.days_late(
            [result.student, result.key], result.time, result.flagged_late
        )
        return score - self.policy.penalty(days, score, result.max_score)


def _beside(notebook: Upload, uploads: list[Upload]) -> dict[str, bytes]:
    """Modules and data that the student handed in with a notebook."""
    folder, files, room = notebook.entry.parts[:-1], {}, LARGEST_SUPPORT_BYTES
    for entry in (upload.entry for upload in uploads if upload.order == notebook.order):
        parts = entry.parts[len(folder) :]
        inside = entry.parts[: len(folder)] == folder and ".ipynb" not in entry.name.lower()
        plain = not any(part in ("", ".", "..") or set(part) & set(":\\\0") for part in parts)
        if inside and plain and entry.size <= room and entry.name not in _NOT_WORK:
            try:
                files["/".join(parts)] = entry.read()
            except Ungradable:
                continue
            room -= entry.size
    return files


def _may_be_out_of_order(notebook: NotebookNode, rebuilt: Rebuilt) -> bool:
    """Whether something was undefined, in a notebook with added or moved cells."""
    if not rebuilt.rearranged:
        return False
    for cell in notebook.cells:
        lines = str(score.record(cell.get("outputs", []), "lines").get("lines"))
        text = score.error(cell) + lines
        if any(
            sign in text for sign in ("NameError", "has no value", "nothing yet", "run the cell")
        ):
            return True
    return False
