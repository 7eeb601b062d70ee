"""The instructor's page on how a class did."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from rfedu.grading._pages.markup import Html, page, table, tag
from rfedu.grading._records.results import Result

#: By a notebook's name and a cell's.
Titles = Mapping[tuple[str, str], str]


def shared_ids(results: Sequence[Result]) -> dict[str, list[str]]:
    """The students behind each id that was typed into more than one notebook."""
    users = defaultdict(list)
    for result in results:
        if result.typed_id and not result.failure:
            users[result.typed_id].append(result.student)
    return {typed: students for typed, students in users.items() if len(students) > 1}


def class_report(homework: str, results: Sequence[Result], titles: Titles) -> str:
    graded = [result for result in results if result.score is not None]
    failed = [(result.student, result.failure) for result in results if result.failure]
    parts = [tag("p", f"{len(graded)} graded, {len(failed)} failed.")]
    if graded:
        parts += [*_distribution(graded), *_difficulty(graded, titles), *_slips(graded, titles)]
    ids = [(typed, ", ".join(students)) for typed, students in shared_ids(graded).items()]
    if blank := [result.student for result in graded if result.typed_id == ""]:
        ids.append(("(blank)", ", ".join(blank)))
    parts += [tag("h2", "Shared ids"), table(["Id", "Used by"], ids) if ids else tag("p", "None.")]
    if failed:
        parts += [tag("h2", "Failed"), table(["Student", "Cause"], failed)]
    return page(f"{homework}: class report", *parts)


def _distribution(graded: Sequence[Result]) -> list[Html]:
    scores, top = [result.score or 0.0 for result in graded], graded[0].max_score
    tenths = Counter(min(9, int(10 * score / (top or 1))) for score in scores)
    rows = [
        (
            f"{top * tenth / 10:g} to {'' if tenth == 9 else 'under '}{top * (tenth + 1) / 10:g}",
            _bar(tenths[tenth] / max(tenths.values()), str(tenths[tenth])),
        )
        for tenth in reversed(range(10))
    ]
    waiting = sum(any(q.score is None for q in result.questions) for result in graded)
    summary = (
        f"Mean {statistics.mean(scores):.1f}, median {statistics.median(scores):.1f}, "
        f"from {min(scores):g} to {max(scores):g}, out of {top:g}."
    )
    if waiting:
        summary += f" {waiting} have written answers that count 0 until marked."
    return [tag("h2", "Score distribution"), tag("p", summary), table(["Score", "Students"], rows)]


def _difficulty(graded: Sequence[Result], titles: Titles) -> list[Html]:
    shares = defaultdict(list)
    for question in (q for result in graded for q in result.questions):
        if question.score is not None and question.points:
            shares[question.key].append(question.score / question.points)
    rows: list[tuple[object, ...]] = []
    for name, title in titles.items():
        if earned := shares[name]:
            mean = statistics.mean(earned)
            full, none = sum(share >= 1 for share in earned), earned.count(0)
            rows.append((title, _bar(mean, f"{mean:.0%}"), full, none, len(graded) - len(earned)))
        else:
            rows.append((title, "not marked yet", "", "", len(graded)))
    header = ["Question", "Mean share of the points", "Full", "Zero", "Unmarked"]
    return [tag("h2", "Difficulty of each question"), table(header, rows)]


def _slips(graded: Sequence[Result], titles: Titles) -> list[Html]:
    counts = Counter(
        (slip, titles.get(question.key, question.id), question.review)
        for result in graded
        for question in result.questions
        for slip in dict.fromkeys(question.slips)
    )
    rows = [(count, *what) for what, count in counts.most_common(15)]
    header = ["Students", "Possible cause", "Question", "Lesson section"]
    return [tag("h2", "Commonest slips"), table(header, rows) if rows else tag("p", "None found.")]


def _bar(share: float, label: str) -> Html:
    width = round(160 * min(share, 1))
    return tag("span", Html(f'<span class="bar" style="width:{width}px"></span>'), label)
