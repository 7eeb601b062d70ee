"""One module for each system. To add one, follow `system.System` and list it here."""

from rfedu.grading._lms.gradebook import Gradebook
from rfedu.grading._lms.system import System
from rfedu.grading._lms.systems import (
    blackboard,
    brightspace,
    canvas,
    gradescope,
    moodle,
    nbgrader,
)

#: Those whose names are hardest to mistake come first. What none of them takes is `plain`.
SYSTEMS: tuple[System, ...] = (gradescope, moodle, brightspace, blackboard, canvas, nbgrader)
GRADEBOOKS: tuple[type[Gradebook], ...] = (
    brightspace.Export,
    blackboard.GradeCenter,
    moodle.Worksheet,
    canvas.Export,
    gradescope.Export,
    Gradebook,
)
