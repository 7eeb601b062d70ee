"""``rfedu grade``: from a download to marks, feedback and a file to upload."""

import contextlib
import functools
import itertools
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from pathlib import Path

from tqdm import tqdm

from rfedu.grading._case import Examiner, Graded
from rfedu.grading._errors import GradingError
from rfedu.grading._execution import execute, workers
from rfedu.grading._execution.job import Job, Limits
from rfedu.grading._lms import Mark, Roster, Student, collect
from rfedu.grading._notebooks.masters import Homework, find_homework, homeworks
from rfedu.grading._pages.marking import MarkingSheets
from rfedu.grading._pages.publish import publish
from rfedu.grading._records import flags, late, originals
from rfedu.grading._records.gradebook import Book
from rfedu.grading._records.late import LatePolicy
from rfedu.grading._records.names import Register
from rfedu.grading._records.results import Flag, Folder, Result, write
from rfedu.grading._records.store import Store
from rfedu.grading._summary import not_counted, printable, remark, summarise
from rfedu.grading._times import parse_time

#: A student of the download, or the earlier result of one who is not in it; and how to grade them.
_Task = tuple[Student | Result, Callable[[], Graded | None]]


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
    student: str | None = None
    accept: Sequence[str] = ()


def grade(options: Options) -> list[Result]:
    """Grade, write the output folder, and print a summary. Returns the whole class's results."""
    homework = find_homework(options.solutions, options.homework)
    folder = Folder(options.out, options.homework)
    _check_places(options)
    policy = _policy(options, folder.policy())
    roster = Roster(options.gradebook, homework.name, options.column) if options.gradebook else None
    job, names = _common_job(options, homework), list(homework.templates)
    others = set(homeworks(options.solutions)) - {homework.name}
    with contextlib.ExitStack() as stack:
        download = stack.enter_context(
            collect(
                options.path,
                out=options.out,
                homework=homework.name,
                others=others,
                notebooks=names,
                roster=roster,
            )
        )
        print(f"Recognised: {download.system}.")
        remark(download.remarks)
        run, threads = stack.enter_context(
            workers.runner(
                job, options.scheduler, options.jobs, require_sandbox=options.require_sandbox
            )
        )
        examiner = Examiner(homework, job, run, options.attempt, policy)
        book = stack.enter_context(contextlib.closing(Book(folder, options.solutions)))
        store = Store(homework, folder, book)
        store.upgrade()
        sheets = MarkingSheets(store)
        if changed := sheets.read():
            print(f"{changed} changed rows were read from the marking sheets.")
        store.follow_master()
        folder.save_policy(policy)
        register = Register(folder.results(), [homework.name, *names], str(options.path.resolve()))
        accepted = _accepted(options.accept, register)
        students = _current(download.students, register, options)
        tasks = _tasks(students, register, examiner, store, force=options.force)
        fresh = _grade_all(tasks, threads, register, store)
        for result in folder.results():
            store.flag_if_older(result, examiner.version, accepted=result.student in accepted)
        results = publish(store, sheets, policy, accepted=accepted, worked=options.worked)
        remark(sheets.write())
        remark(not_counted(results, book))
    summarise(results, fresh, folder, policy, sheets.home)
    if roster is not None:
        _fill(roster, results, options.out / f"upload_{homework.name}{roster.path.suffix}")
    elif fresh or changed:
        uploads = sorted(options.out.glob(f"upload_{homework.name}.*"))
        remark(f"{path} is from an earlier run. Add --gradebook to renew it." for path in uploads)
    if len(results) == 1 and not options.worked and not results[0].failure:
        print("Studying alone? Add --worked to put the solutions in the feedback.")
    return results


def _current(students: Sequence[Student], register: Register, options: Options) -> list[Student]:
    """The students under the names that the folder has for them, unless it has later work."""
    if options.student is None:
        register.match(students)
    else:
        register.name_as(students, options.student)
    outdated = [s.name for s in students if register.is_outdated(s, options.attempt)]
    remark(
        f"{name}: the folder has later work than this download, so that is kept. To go back, "
        "grade their file alone, with --student."
        for name in outdated
    )
    return [student for student in students if student.name not in outdated]


def _tasks(
    students: Sequence[Student],
    register: Register,
    examiner: Examiner,
    store: Store,
    *,
    force: bool,
) -> list[_Task]:
    """The download's students, and the folder's others whose marks came from an older master."""
    tasks: list[_Task] = []
    for student in students:
        earlier = register.results.get(student.name)
        reusable = (
            earlier
            and not force
            and not earlier.named_by_id
            and not earlier.failure
            and store.is_whole(earlier)
        )
        path = store.folder.original(student.name)
        own = earlier is not None and register.is_certain(student) and path.exists()
        kept = functools.partial(originals.reopen, path) if own else None
        job = functools.partial(examiner.grade, student, earlier if reusable else None, kept)
        tasks.append((student, job))
    present = {student.name for student in students}
    for name, result in register.results.items():
        path = store.folder.original(name)
        if name not in present and result.version != examiner.version and path.exists():
            reopen = functools.partial(originals.reopen, path)
            tasks.append((result, functools.partial(examiner.regrade, result, reopen)))
    return tasks


def _grade_all(tasks: Sequence[_Task], threads: int, register: Register, store: Store) -> int:
    """Store each result as it comes, so that a run can resume. Returns how many are new."""
    fresh: set[str] = set()
    replaced = []
    finished = _as_completed(tasks, threads)
    with (
        contextlib.closing(finished),
        tqdm(finished, "Grading", len(tasks), unit=" students", mininterval=1) as progress,
    ):
        for whose, graded in progress:
            if graded is None:
                continue
            result = graded.result
            if isinstance(whose, Student):
                earlier = register.place(whose, result)
            elif whose.student in fresh or (result.failure and not whose.failure):
                continue  # a newer submission has replaced it, or else it will be flagged
            else:
                earlier = whose
            other = earlier is not None and earlier.file_digest not in ("", result.file_digest)
            before = earlier.upload if earlier else ""
            register.results[result.student] = store.file(graded, earlier)
            if register.results[result.student] is result:
                fresh.add(result.student)
                replaced += [result.student] * (other and result.upload != before)
    if replaced:
        print(
            printable(
                f"New work has replaced the earlier submission of: {', '.join(sorted(replaced))}."
            )
        )
    return len(fresh)


def _as_completed(
    tasks: Sequence[_Task], threads: int
) -> Generator[tuple[Student | Result, Graded | None], None, None]:
    """Only a few submissions are in memory at a time, however large the class."""

    def carry_out(task: _Task) -> tuple[Student | Result, Graded | None]:
        return task[0], task[1]()

    with ThreadPoolExecutor(threads) as pool:
        waiting = (pool.submit(carry_out, task) for task in tasks)
        running = set(itertools.islice(waiting, threads + 1))
        try:
            while running:
                done, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
                running |= set(itertools.islice(waiting, len(done)))
                yield from (future.result() for future in done)
        finally:
            execute.stop.set()
            pool.shutdown(cancel_futures=True)


def _fill(roster: Roster, results: Sequence[Result], target: Path) -> None:
    def mark(result: Result) -> Mark:
        older = any(flag.reason == flags.OLDER_MASTER for flag in result.flags)
        held = "the mark came from an older version of the master" if older else ""
        if result.named_by_id:
            held = (
                "only the student_id in the notebook says that the work is theirs. "
                "If it is, grade that notebook again with --student NAME"
            )
        who = (result.student, result.key, result.system, result.identity)
        return Mark(*who, result.score, result.max_score, held)

    filled = roster.fill([mark(result) for result in results])
    print(f"{filled.count} marks filled in: {write(target, filled.content)}")
    remark(filled.remarks)


def _accepted(names: Sequence[str], register: Register) -> dict[str, list[Flag]]:
    """The flags that these students have now. One that this run raises has not been seen yet."""
    if list(names) == ["all"] and "all" not in register.results:
        names = list(register.results)
    if unknown := [name for name in names if name not in register.results]:
        raise GradingError(f"--accept names {unknown[0]!r}, but grades.csv has no such student_id")
    return {name: list(register.results[name].flags) for name in names}


def _common_job(options: Options, homework: Homework) -> Job:
    places = [options.solutions, options.out, options.path, options.gradebook, options.submitted]
    hidden = tuple(str(place.resolve()) for place in places if place is not None)
    return Job((), options.limits, homework.files, hidden, options.kernels)


def _check_places(options: Options) -> None:
    out, path = options.out.resolve(), options.path.resolve()
    written = [out / name for name in ("autograded", "feedback", "marking", "reports", "results")]
    if out == path or any(path.is_relative_to(place) for place in written):
        raise GradingError("--out must be apart from the submissions, which are never changed")
    if out.exists() and not out.is_dir():
        raise GradingError(f"--out must be a folder, but {options.out} is a file")
    if options.student is not None and not options.student.strip():
        raise GradingError("--student needs a name")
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
        times = late.read_times(options.submitted)
        remark(
            f"The earlier --submitted time for {name} no longer applies, because this file "
            "lacks it."
            for name in sorted(policy.submitted.keys() - times.keys())
        )
        policy = replace(policy, submitted=times)
    return policy
