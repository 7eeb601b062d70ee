"""Reading the times that an instructor types, and those that a system writes in any language."""

import contextlib
import functools
import re
import time
import unicodedata
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from babel import Locale

from rfedu.grading._errors import GradingError

#: Abbreviations with one meaning. CST, IST and BST each have several.
_ZONES = {"UTC": 0, "GMT": 0, "Z": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2}
_ZONES |= {"EEST": 3, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
_ZONES |= {"EDT": -4, "EST": -5, "MDT": -6, "MST": -7, "PDT": -7}
_LANGUAGES = (
    "en en_GB ar bg ca cs cy da de de_AT el es es_MX et eu fi fr fr_CA ga gl he hi hr hu id is it "
    "ja ko lt lv ms nb nl pl pt ro ru sk sl sr sr_Latn sv tr uk zh zh_Hant"
)
_FILLERS = re.compile(
    "a|à|alle|as|às|at|d|de|del|h|kl|klo|las|o|om|ore|r|t|u|uhr|um|uur|st|nd|rd|th|er|в|г|р|ч|_"
)
_MORNING = re.compile(r"(?<![^\W\d])a\.? ?m\b\.?|上午|午前|오전")
_AFTERNOON = re.compile(r"(?<![^\W\d])p\.? ?m\b\.?|下午|午後|오후")


def parse_time(text: str, *, deadline: bool = False, utc: bool = False) -> datetime:
    """A date and time that has one reading. Without a zone it is in this computer's, or in `utc`.

    A `deadline` includes the whole of its last minute, or of its day if it names no time.
    """
    if named := re.fullmatch(r"(.*\d) +([A-Z]\w+/[\w/+-]+)", text.strip()):  # as in Europe/Oslo
        with contextlib.suppress(ZoneInfoNotFoundError, ValueError):
            clock = parse_time(named[1], deadline=deadline, utc=True).astimezone(UTC)
            return clock.replace(tzinfo=ZoneInfo(named[2])).astimezone()
    cleaned, offset = _without_zone(text.strip())
    with contextlib.suppress(ValueError, OverflowError, OSError):
        if not re.fullmatch(r"\d{4}-?\d\d-?\d\d([T ]\d\d[\d:.,]* ?(Z|[+-][\d:]+)?)?", cleaned):
            cleaned = _as_iso(cleaned)
        if offset and len(cleaned) <= len("2027-03-01"):
            cleaned += " 23:59" if deadline else " 00:00"
        found = datetime.fromisoformat(re.sub(r" (?=[+-])", "", cleaned) + offset)
        if deadline and len(cleaned) <= len("2027-03-01"):
            found = found.replace(hour=23, minute=59)
        if deadline and not re.search(r"[T ]\d\d:\d\d:\d\d", cleaned):
            found = found.replace(second=59, microsecond=999_999)
        return (found.replace(tzinfo=UTC) if utc and not found.tzinfo else found).astimezone()
    unsure = " Write the year first, because the day could be the month." * ("/" in text)
    raise GradingError(
        f"{text!r} is not a time such as 2027-03-01 23:59 or 2027-03-01T23:59+01:00.{unsure}"
    )


def written_time(text: str) -> datetime | None:
    """A time as a system shows it, in this computer's zone. None unless it has one reading.

    >>> written_time("Mar 1, 2027 926 PM").strftime("%F %R")
    '2027-03-01 21:26'
    >>> written_time("01-03-2027 2126") is None
    True
    """
    try:
        iso = _as_iso(text)
        return datetime.fromisoformat(iso).astimezone() if ":" in iso else None
    except (ValueError, OverflowError, OSError):
        return None


def _without_zone(text: str) -> tuple[str, str]:
    """Split off a zone's abbreviation, and give it as an offset."""
    found = re.fullmatch(r"(.*[\d ])([A-Z]{1,4})", text)
    local = dict(zip(time.tzname[::-1], (-time.altzone, -time.timezone), strict=True))
    seconds = {name: hours * 3600 for name, hours in _ZONES.items()} | local
    if not found or found[2] not in seconds:
        return text, ""
    hours, minutes = divmod(abs(seconds[found[2]]) // 60, 60)
    return found[1].strip(), f"{'-' if seconds[found[2]] < 0 else '+'}{hours:02}:{minutes:02}"


def _as_iso(text: str) -> str:
    """Raises ValueError unless every word is understood, and the day cannot be the month."""
    text = unicodedata.normalize("NFKC", text).casefold()
    if re.search(r"(\s|:\d\d)-\d", text):
        raise ValueError("an offset")
    text, morning = _MORNING.subn(" ", text)
    text, afternoon = _AFTERNOON.subn(" ", text)
    numbers = re.findall(r"\d+", text)
    if month := _named_month(text):
        day, year = sorted(numbers[:2], key=len)
        found, clock = date(int(year), month, int(day)), numbers[2:]
    else:
        found = _numeric_date(numbers[:3], dotted=bool(re.search(r"\d\. ?\d+\. ?\d{4}", text)))
        clock = numbers[3:]
    if not 2000 <= found.year < 2100:
        raise ValueError("another calendar")
    if len(clock) == 1 and len(clock[0]) in (3, 4):  # a file's name cannot hold a colon
        clock = [clock[0][:-2], clock[0][-2:]]
    if not clock:
        return found.isoformat()
    hour, *rest = clock
    if (
        len(rest) not in (1, 2)
        or {len(part) for part in rest} != {2}
        or (morning and int(hour) > 12)
    ):
        raise ValueError("not a time of day")
    hours = int(hour) % 12 + 12 * afternoon if morning or afternoon else int(hour)
    return f"{found} {hours:02}:" + ":".join(f"{int(part):02}" for part in rest)


def _numeric_date(numbers: list[str], *, dotted: bool) -> date:
    first, second, third = map(int, numbers)
    if first > 31:
        return date(first, second, third)
    if dotted or first > 12 or first == second:
        return date(third, second, first)
    if second > 12:
        return date(third, first, second)
    raise ValueError("the day could be the month")


def _named_month(text: str) -> int | None:
    words = re.findall(
        r"[^\s\d,،.:/()'’年月日時时分-]+", re.sub(r"(?<=\d)[년월일시분]|星期.|.曜日", " ", text)
    )
    words = [word for word in words if not _FILLERS.fullmatch(word)]
    if not words:
        return None
    months, weekdays = _calendar()
    # "mar" is a month in English, and a day of the week in Spanish.
    named = [word for word in words if word not in weekdays] or [w for w in words if w in months][
        -1:
    ]
    if not named:
        return None
    if len(named) > 1 or len(months.get(named[0], ())) != 1:
        raise ValueError("an unknown word")
    return min(months[named[0]])


@functools.cache
def _calendar() -> tuple[dict[str, set[int]], set[str]]:
    """The names of the months and of the days of the week, from the Unicode locale data."""
    months: dict[str, set[int]] = {}
    weekdays: set[str] = set()
    for locale in map(Locale.parse, _LANGUAGES.split()):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in locale.months[context][width].items():
                    word = re.split(r"[ ’]", name.casefold().strip("."))[-1]
                    months.setdefault(word, set()).add(number)
                for name in locale.days[context][width].values():
                    weekdays |= set(re.split(r"[ .-]", name.casefold()))
    return months, weekdays
