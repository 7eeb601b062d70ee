"""What runs in a student's kernel: self-checks in lessons, and numbers and marks in homework.

Lessons use :func:`predict` and :func:`ask`. A homework uses :func:`start`, :func:`given`,
:func:`numbers`, :func:`check` and, in its hidden tests, :func:`mark`.
"""

from rfedu.practice._answers import Array
from rfedu.practice._homework import check, given, mark, numbers, start
from rfedu.practice._marks import Marks
from rfedu.practice._selfcheck import Prediction, SelfCheck, ask, predict
from rfedu.practice._slips import slips_of

__all__ = [
    "Array",
    "Marks",
    "Prediction",
    "SelfCheck",
    "ask",
    "check",
    "given",
    "mark",
    "numbers",
    "predict",
    "slips_of",
    "start",
]
