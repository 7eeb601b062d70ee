"""What runs for the instructor: releasing homework, grading it, and reporting the marks.

Use it through ``rfedu release`` and ``rfedu grade``, and through :func:`configure` in an
``nbgrader_config.py``.
"""

from typing import Any

__all__ = ["configure"]


def configure(config: Any) -> None:
    """Set stock nbgrader up for this course: pass the ``c`` of an ``nbgrader_config.py``."""
    from rfedu.grading._notebooks import stock  # nbgrader takes seconds to import

    stock.configure(config)
