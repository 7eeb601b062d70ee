"""Learning management systems: who handed in what, and how each gradebook is filled in."""

from rfedu.grading._lms.download import collect
from rfedu.grading._lms.model import Attempt, Download, Mark, Student
from rfedu.grading._lms.roster import Filled, Roster
from rfedu.grading._lms.sources import Entry

__all__ = ["Attempt", "Download", "Entry", "Filled", "Mark", "Roster", "Student", "collect"]
