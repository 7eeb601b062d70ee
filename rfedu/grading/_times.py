"""Reading the times that an instructor types."""

import contextlib
import re
from datetime import datetime

from rfedu.grading._errors import GradingError


def parse_time(text: str, *, deadline: bool = False) -> datetime:
    """An ISO date and time. Without an offset it is in this computer's time zone.

    A `deadline` includes the whole of its last minute, or of its day if it names no time.
    """
    cleaned = re.sub(r"\s*(UTC|GMT)$", "+00:00", text.strip())
    with contextlib.suppress(ValueError, OverflowError, OSError):
        time = datetime.fromisoformat(cleaned)
        if deadline and ":" not in cleaned:
            time = time.replace(hour=23, minute=59)
        if deadline and not re.search(r"[T ]\d\d:\d\d:\d\d", cleaned):
            time = time.replace(second=59, microsecond=999_999)
        return time.astimezone()
    raise GradingError(f"{text!r} is not a time such as 2027-03-01 23:59 or 2027-03-01T23:59+01:00")
