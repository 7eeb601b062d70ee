"""The two ways in which grading fails."""


class GradingError(ValueError):
    """A command cannot go on. The message names the cause."""


class Ungradable(Exception):
    """One submission cannot be graded. The message names the cause."""
