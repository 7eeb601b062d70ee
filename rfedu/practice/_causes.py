"""The possible causes of a wrong answer, and how they are put to the student.

A number cannot prove how it was reached. So a cause is offered as a possibility, and when several
mistakes give the same number, all of them are offered.
"""

from collections.abc import Iterable
from typing import NamedTuple

LENGTH_UNIT = "Check the length unit: kilometres and metres may have been mixed."
FREQUENCY_UNIT = "Check the frequency unit: hertz may have been mixed with kHz, MHz or GHz."
ANGLE_UNIT = (
    "Check the angle unit: degrees and radians may have been mixed. NumPy's trigonometric "
    "functions use radians, and a name that ends in _deg is in degrees."
)
POWER_REFERENCE = "Check the power reference: dBm is dBW + 30, because one watt is 1000 mW."
POWER_UNIT = "Check the power unit: watts may have been mixed with milliwatts or kilowatts."
PERCENTAGE = "Check the percentages. A percentage must be divided by 100 to give a fraction."
NATURAL_LOGARITHM = "The natural logarithm, np.log, was used where np.log10 is needed."


class Slip(NamedTuple):
    """A mistake, and the wrong value that it gives."""

    message: str
    value: float


def decibels_as_ratio(name: str) -> str:
    return f"The value of {name} is in decibels. It was used without conversion to a linear ratio."


def distinct(messages: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(messages))


def offered(causes: Iterable[str]) -> str:
    """The causes as sentences for the student, or "" if there are none."""
    listed = distinct(causes)
    if len(listed) < 2:
        return f"A possible cause: {listed[0]}" if listed else ""
    numbered = " ".join(f"({number}) {cause}" for number, cause in enumerate(listed, 1))
    return f"Each of these possible causes gives your result, so check them all. {numbered}"
