"""The possible causes of a wrong answer, and how they are put to the student.

A number cannot prove how it was reached. So a cause is offered as a possibility, and when several
mistakes give the same number, all of them are offered.
"""

from collections.abc import Iterable
from typing import NamedTuple

LENGTH_UNIT = "Check the length unit: kilometres and metres may have been mixed."
FREQUENCY_UNIT = "Check the frequency unit: hertz may have been mixed with kHz, MHz or GHz."
ANGLE_UNIT = "Check the angle unit: degrees and radians may have been mixed."
POWER_UNIT = "Check the power unit: watts may have been mixed with milliwatts or kilowatts."
POWER_REFERENCE = "Check the power reference: dBm is dBW + 30, because one watt is 1000 mW."
NATURAL_LOGARITHM = "The natural logarithm, np.log, was used instead of np.log10."
_GENERAL = (LENGTH_UNIT, FREQUENCY_UNIT, ANGLE_UNIT, POWER_UNIT, POWER_REFERENCE)


class Slip(NamedTuple):
    """A mistake, and the wrong value that it gives."""

    message: str
    value: float


def decibels_as_ratio(name: str) -> str:
    return f"The value of {name} is in decibels. It was used without conversion to a linear ratio."


def in_detail(general: str, detail: str) -> str:
    """One of the general causes above, followed by the place where it applies."""
    return f"{general} {detail}"


def distinct(messages: Iterable[str]) -> tuple[str, ...]:
    """Each cause once. A general cause is stated once too, with all its details."""
    listed = list(dict.fromkeys(messages))
    for general in _GENERAL:
        if same := [message for message in listed if message.startswith(general)]:
            details = [text for message in same if (text := message.removeprefix(general).strip())]
            whole = " ".join([general, " ".join(details)]).strip()
            listed = [whole if m == same[0] else m for m in listed if m not in same[1:]]
    return tuple(listed)


def offered(causes: Iterable[str]) -> str:
    """The causes as sentences for the student, or "" if there are none."""
    listed = distinct(causes)
    if len(listed) < 2:
        return f"A possible cause: {listed[0]}" if listed else ""
    numbered = " ".join(f"({number}) {cause}" for number, cause in enumerate(listed, 1))
    return f"Each of these possible causes gives your result, so check them all. {numbered}"
