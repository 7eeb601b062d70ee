"""Deadlines and late penalties."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from rfedu.grading._errors import GradingError
from rfedu.grading._sheet import Sheet
from rfedu.grading._times import parse_time


@dataclass(frozen=True)
class LatePolicy:
    """Times are ISO text, so that a policy can be stored as it is."""

    due: str | None = None
    percent_per_day: float = 0.0
    #: Submission times by student, which override those in the download.
    submitted: Mapping[str, str] = field(default_factory=dict)

    def days_late(self, names: list[str], time: str | None, flagged: bool) -> tuple[int, str]:
        """Started days past the deadline, and a note if that rests on an assumption."""
        time = next((self.submitted[name] for name in names if name in self.submitted), time)
        if time is not None and self.due is not None:
            late_s = (parse_time(time) - parse_time(self.due)).total_seconds()
            return max(0, math.ceil(late_s / 86400)), ""
        if flagged:
            assumed = "; counted as one day" if self.percent_per_day else ""
            return 1, f"marked late by Canvas{assumed}"
        if self.percent_per_day and self.due is not None:
            return 0, "submission time unknown, so no late penalty"
        return 0, "no --due was given, so no late penalty" if self.percent_per_day and time else ""

    def penalty(self, days: int, score: float, max_score: float) -> float:
        return round(min(max(score, 0), days * self.percent_per_day / 100 * max_score), 2)


def read_times(path: Path) -> dict[str, str]:
    """A CSV file with the columns student_id and time."""
    rows = [
        [unicodedata.normalize("NFC", cell).strip() for cell in row]
        for row in Sheet.read(path).values(as_text=True)
    ]
    names = [[re.sub(r"[\s-]+", "_", cell.lower()) for cell in row] for row in rows]
    header = next((row for row in names if {"student_id", "time"} <= set(row)), None)
    if header is None:
        raise GradingError(f"{path} needs a header with the columns student_id and time")
    start, who, when = names.index(header), header.index("student_id"), header.index("time")
    times: dict[str, str] = {}
    for number, row in enumerate(rows[start + 1 :], start + 2):
        if any(row):
            padded = row + [""] * len(header)
            if not padded[who]:
                raise GradingError(f"{path}, row {number}: the student_id is missing")
            try:
                time = parse_time(padded[when]).isoformat()
            except GradingError as error:
                raise GradingError(f"{path}, row {number}: {error}") from None
            if times.setdefault(padded[who], time) != time:
                raise GradingError(f"{path}, row {number}: {padded[who]} has two different times")
    return times
