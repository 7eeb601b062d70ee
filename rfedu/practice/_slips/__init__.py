"""The slips that lessons and homework share: one module for each module of ``rfedu.models``.

Each has a table ``SLIPS``, from a model to its slips. A slip is a message and a formula, which
takes all the model's arguments by name and returns the wrong value.
"""

import functools
import importlib
import importlib.util
import inspect
from collections.abc import Callable
from typing import Any

Formula = Callable[..., Any]
Table = dict[Formula, dict[str, Formula]]


def slips_of(model: Formula | None) -> dict[str, Formula]:
    """The known mistakes in the use of a model: each message, with the formula that it gives.

    A self-check or a rubric whose answer is the model itself gets these without asking. Call this
    where the answer is only built from the model. Each formula takes the model's own arguments.

    Examples
    --------
    >>> from rfedu.models import freespace
    >>> path = dict(frequency_hz=1e9, distance_m=1e3)
    >>> right = freespace.path_loss_db(**path)
    >>> all(slip(**path) != right for slip in slips_of(freespace.path_loss_db).values())
    True
    """
    package = str(getattr(model, "__module__", "")).split(".")
    if model is None or package[:2] != ["rfedu", "models"] or len(package) < 3:
        return {}
    slips = _table(package[2]).get(model, {})
    return {message: _with_defaults(model, slip) for message, slip in slips.items()}


@functools.cache
def _table(module: str) -> Table:
    name = f"{__name__}.{module}"
    table: Table = importlib.import_module(name).SLIPS if importlib.util.find_spec(name) else {}
    return table


def _with_defaults(model: Formula, slip: Formula) -> Formula:
    def formula(**given: Any) -> Any:
        call = inspect.signature(model).bind(**given)
        call.apply_defaults()
        return slip(**call.arguments)

    return formula
