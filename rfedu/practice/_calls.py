"""Writing a call of a student's function so that they can paste it into a cell and run it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np


def call_text(name: str, arguments: Mapping[str, Any], *, by_name: bool) -> str:
    written = (f"{key}={_literal(v)}" if by_name else _literal(v) for key, v in arguments.items())
    return f"{name}({', '.join(written)})"


def shortened(value: Any) -> Any:
    """The same value with four significant digits, which is easier to read and to work by hand."""
    if isinstance(value, Mapping):
        return {key: shortened(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return np.array(shortened(value.tolist()), dtype=value.dtype)
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(shortened, value))
    if isinstance(value, complex):
        return complex(shortened(value.real), shortened(value.imag))
    return float(f"{value:.4g}") if isinstance(value, float) else value


def result_text(value: Any) -> str:
    """What a function returned. It is the student's object, so it may be anything."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        value = value.item()
    if isinstance(value, np.ndarray) and value.size <= 6:
        value = value.tolist()
    if isinstance(value, tuple | list) and len(value) <= 6:
        items = ", ".join(map(result_text, value))
        return f"({items})" if isinstance(value, tuple) else f"[{items}]"
    text = f"{value:.6g}" if isinstance(value, float | complex) else " ".join(repr(value).split())
    return text if len(text) <= 200 else f"{text[:200]} ..."


def _literal(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"np.array({_literal(value.tolist())})"
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))}{',' * (len(value) == 1)})"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if isinstance(value, float) and abs(value) >= 1e5 and float(f"{value:g}") == value:
        return np.format_float_scientific(value, trim="-", exp_digits=1).replace("+", "")
    return repr(value)
