"""Finding the cause of a wrong answer by making one mistake at a time in the model solution."""

from rfedu.practice._mistakes.solution import Solution

__all__ = ["Solution"]
