"""What ``rfedu grade`` prints when it has finished."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rfedu.grading._pages.publish import to_check
from rfedu.grading._records.gradebook import Book
from rfedu.grading._records.late import LatePolicy
from rfedu.grading._records.results import Folder, Result


def summarise(
    results: Sequence[Result], fresh: int, folder: Folder, policy: LatePolicy, sheets: Path
) -> None:
    failed = [result for result in results if result.failure]
    kept = f" ({len(results) - fresh} kept from before)" if len(results) > fresh else ""
    print(f"{folder.homework}: {len(results) - len(failed)} graded, {len(failed)} failed{kept}.")
    remark(f"{result.student}: {result.failure}" for result in failed)
    if len(results) == 1 and not failed:
        print(f"Score: {results[0].score:g} of {results[0].max_score:g}.")
    if flagged := [result for result in results if to_check(result)]:
        print(f"{len(flagged)} flagged. Enter each mark again, or keep it with --accept STUDENT:")
        remark(f"{result.student}: {'; '.join(to_check(result))}" for result in flagged)
    if waiting := sum(any(q.score is None for q in r.questions) for r in results):
        print(f"{waiting} have written answers, which count 0 until marked. To mark them:")
        print(f"  fill in the marking sheets in {sheets}, or use formgrader with")
        print(f"  rfedu lab {folder.root}    and then run this command again")
    if policy.percent_per_day:
        late = sum(result.penalty > 0 for result in results)
        print(f"{late} lose {policy.percent_per_day:g} % for each day late.")
    absent = set(policy.submitted) - {name for r in results for name in (r.student, r.key)}
    remark(
        f"--submitted gives a time for {name}, who has no submission." for name in sorted(absent)
    )
    feedback = folder.feedback(results[0].student)
    print(printable(f"Marks:    {folder.root / 'grades.csv'}"))
    print(printable(f"Feedback: {feedback if len(results) == 1 else feedback.parent}"))
    print(printable(f"Report:   {folder.report}"))


def not_counted(results: Sequence[Result], book: Book) -> list[str]:
    aside = (kept for result in results for kept in book.set_aside(result.student))
    cells = ", ".join(sorted({kept.cell for kept in aside if kept.score is not None}))
    return [f"Marks by hand are not counted for the cells that were removed: {cells}."] * bool(
        cells
    )


def remark(lines: Iterable[str]) -> None:
    for line in lines:
        print(f"  {printable(line)}")


def printable(text: str) -> str:
    """File names are students' text, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)
