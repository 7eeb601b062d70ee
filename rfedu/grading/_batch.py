"""``rfedu grade``: from a download to marks, feedback and a file to upload."""

import contextlib
import hashlib
import itertools
import json
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from pathlib import Path

from tqdm import tqdm

from rfedu.grading._case import Examiner, Graded
from rfedu.grading._errors import GradingError
from rfedu.grading._execution import execute, workers
from rfedu.grading._execution.job import Job, Limits
from rfedu.grading._lms import Mark, Roster, Student, collect
from rfedu.grading._notebooks.masters import Master, find_master, homeworks
from rfedu.grading._notebooks.rebuild import Rebuilder
from rfedu.grading._pages.publish import publish
from rfedu.grading._records import late
from rfedu.grading._records.gradebook import Book
from rfedu.grading._records.late import LatePolicy
from rfedu.grading._records.results import Folder, Result, write
from rfedu.grading._times import parse_time


@dataclass(frozen=True)
class Options:
    """The arguments of ``rfedu grade``, which its help describes."""

    homework: str
    path: Path
    out: Path
    solutions: Path = Path("solutions")
    limits: Limits = field(default_factory=Limits)
    kernels: str = "auto"
    jobs: int | None = None
    scheduler: str | None = None
    attempt: str = "last"
    due: str | None = None
    late_penalty: float | None = None
    submitted: Path | None = None
    gradebook: Path | None = None
    column: str | None = None
    worked: bool = False
    force: bool = False
    require_sandbox: bool = False


def grade(options: Options) -> list[Result]:
    """Grade, write the output folder, and print a summary. Returns the whole class's results."""
    master = find_master(options.solutions, options.homework)
    folder = Folder(options.out, options.homework)
    _check_places(options)
    policy = _policy(options, folder.policy())
    roster = (
        Roster(options.gradebook, master.homework, options.column) if options.gradebook else None
    )
    rebuilder = Rebuilder(master)
    others = set(homeworks(options.solutions)) - {master.homework}
    job, digest = _common_job(options, master)
    with (
        collect(
            options.path,
            out=options.out,
            homework=master.homework,
            others=others,
            notebooks=[master.name],
            roster=roster,
        ) as download,
        workers.runner(
            job, options.scheduler, options.jobs, require_sandbox=options.require_sandbox
        ) as (run, threads),
    ):
        students = download.students
        print(f"Recognised: {download.system}.")
        for remark in download.remarks:
            print(f"  {_printable(remark)}")
        options.out.mkdir(parents=True, exist_ok=True)
        with contextlib.closing(Book(options.out, master, rebuilder.template)) as book:
            folder.save_policy(policy)
            examiner = Examiner(rebuilder, job, run, options.attempt, policy, digest)
            fresh = _grade_all(students, examiner, threads, options, master, folder, book)
            results = publish(master, folder, book, policy, worked=options.worked)
    _summarise(results, fresh, folder, policy)
    if roster is not None:
        filled = roster.fill(
            [Mark(r.student, r.key, r.system, r.identity, r.score, r.max_score) for r in results]
        )
        target = options.out / f"upload_{master.homework}{roster.path.suffix}"
        print(f"{filled.count} marks filled in: {write(target, filled.content)}")
        for remark in filled.remarks:
            print(f"  {_printable(remark)}")
    if len(students) == 1 and not options.worked and not results[0].failure:
        print("Studying alone? Add --worked to put the solutions in the feedback.")
    return results


def _grade_all(
    students: Sequence[Student],
    examiner: Examiner,
    threads: int,
    options: Options,
    master: Master,
    folder: Folder,
    book: Book,
) -> int:
    """Store each result as it comes, so that a run can resume. Returns how many are new."""
    earlier = {result.student: result for result in folder.results()}
    reusable = {
        name: result
        for name, result in earlier.items()
        if not options.force and folder.notebook(name, master.name).exists() and book.has(name)
    }
    # A lone notebook that still has the master's name says nothing of whose it is.
    nameless = options.path.is_file() and students[0].name == master.name
    fresh = 0
    finished = _as_completed(students, examiner, {} if nameless else reusable, threads)
    with (
        contextlib.closing(finished),
        tqdm(finished, "Grading", len(students), unit=" students", mininterval=1) as progress,
    ):
        for graded in progress:
            if graded is None:
                continue
            fresh, result = fresh + 1, graded.result
            if nameless and result.typed_id:
                result.student = result.key = result.typed_id
            if graded.notebook is not None:
                text = json.dumps(graded.notebook, indent=1)
                write(folder.notebook(result.student, master.name), text)
                by_hand, before = book.record(result), earlier.get(result.student)
                if by_hand and before and before.file_digest != result.file_digest:
                    result.notes.append("the notebook has changed since it was marked by hand")
            folder.save(result)
    return fresh


def _as_completed(
    students: Sequence[Student], examiner: Examiner, reusable: dict[str, Result], threads: int
) -> Generator[Graded | None, None, None]:
    """Only a few submissions are in memory at a time, however large the class."""
    with ThreadPoolExecutor(threads) as pool:
        waiting = (pool.submit(examiner.grade, s, reusable.get(s.name)) for s in students)
        running = set(itertools.islice(waiting, threads + 1))
        try:
            while running:
                done, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
                running |= set(itertools.islice(waiting, len(done)))
                yield from (future.result() for future in done)
        finally:
            execute.stop.set()
            pool.shutdown(cancel_futures=True)


def _common_job(options: Options, master: Master) -> tuple[Job, str]:
    home = master.path.parent
    files = {path.as_posix(): (home / path).read_bytes() for path in master.supporting_files()}
    places = [options.solutions, options.out, options.path, options.gradebook, options.submitted]
    hidden = tuple(str(place.resolve()) for place in places if place is not None)
    digest = hashlib.sha256(b"".join([master.path.read_bytes(), *files.values()])).hexdigest()
    return Job((), options.limits, files, hidden, options.kernels), digest


def _check_places(options: Options) -> None:
    out, path = options.out.resolve(), options.path.resolve()
    written = [out / name for name in ("autograded", "feedback", "reports", "results")]
    if out == path or any(path.is_relative_to(place) for place in written):
        raise GradingError("--out must be apart from the submissions, which are never changed")
    if out.exists() and not out.is_dir():
        raise GradingError(f"--out must be a folder, but {options.out} is a file")
    if options.column and not options.gradebook:
        raise GradingError("--column chooses a column of the file that --gradebook names")


def _policy(options: Options, policy: LatePolicy) -> LatePolicy:
    """The folder remembers the policy, so that a later run cannot drop penalties by omission."""
    if options.due is not None:
        policy = replace(policy, due=parse_time(options.due, deadline=True).isoformat())
    if options.late_penalty is not None:
        if not 0 <= options.late_penalty <= 100:
            raise GradingError("--late-penalty must be a percentage from 0 to 100")
        policy = replace(policy, percent_per_day=options.late_penalty)
    if options.submitted is not None:
        policy = replace(policy, submitted=late.read_times(options.submitted))
    return policy


def _summarise(results: Sequence[Result], fresh: int, folder: Folder, policy: LatePolicy) -> None:
    failed = [result for result in results if result.failure]
    kept = f" ({len(results) - fresh} kept from before)" if len(results) > fresh else ""
    print(f"{folder.homework}: {len(results) - len(failed)} graded, {len(failed)} failed{kept}.")
    for result in failed:
        print(_printable(f"  {result.student}: {result.failure}"))
    if len(results) == 1 and not failed:
        print(f"Score: {results[0].score:g} of {results[0].max_score:g}.")
    if waiting := sum(any(q.score is None for q in r.questions) for r in results):
        print(f"{waiting} have written answers, which count 0 until marked. To mark them:")
        print(f"  rfedu lab {folder.root}    and then run this command again")
    if policy.percent_per_day:
        late = sum(result.penalty > 0 for result in results)
        print(f"{late} lose {policy.percent_per_day:g} % for each day late.")
    for name in set(policy.submitted) - {name for r in results for name in (r.student, r.key)}:
        print(_printable(f"  --submitted gives a time for {name}, who has no submission."))
    feedback = folder.feedback(results[0].student)
    print(f"Marks:    {folder.root / 'grades.csv'}")
    print(f"Feedback: {feedback if len(results) == 1 else feedback.parent}")
    print(f"Report:   {folder.report}")


def _printable(text: str) -> str:
    """File names are students' text, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)
