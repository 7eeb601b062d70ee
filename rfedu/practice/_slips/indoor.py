"""Slips in indoor path loss. A slip gives NaN for a case in which it cannot be made."""

import math
from typing import Any

from rfedu import units, validity
from rfedu.models import freespace
from rfedu.models.indoor import itu_loss_db, multi_wall_loss_db
from rfedu.practice._slips import Formula, Table


def _itu(path: dict[str, Any], **changes: Any) -> float:
    with validity.extrapolating():
        return float(itu_loss_db(**path | changes))


def _in_edition(edition: int, slip: Formula) -> Formula:
    return lambda **x: slip(x) if x["edition"] == edition else math.nan


def _floors_db(path: dict[str, Any], floors: int) -> float:
    return _itu(path, floors=floors) - _itu(path, floors=0)


def _further_floor_db(path: dict[str, Any]) -> float:
    """The loss of each floor after the first, in the one band that has a formula for it."""
    has_formula = 1.8e9 <= path["frequency_hz"] <= 2e9
    return _floors_db(path, 2) - _floors_db(path, 1) if has_formula else math.nan


def _one_floor_too_many(path: dict[str, Any]) -> float:
    return _itu(path) + _further_floor_db(path) if path["floors"] else math.nan


def _formula_at_no_floors(path: dict[str, Any]) -> float:
    if path["floors"]:
        return math.nan
    return _itu(path) + _floors_db(path, 1) - _further_floor_db(path)


def _with_slope(path: dict[str, Any], slope: float) -> float:
    return _itu(path, distance_m=1) + slope * math.log10(path["distance_m"])


def _slope(path: dict[str, Any]) -> float:
    return _itu(path, distance_m=10) - _itu(path, distance_m=1)


def _with_floor_term(term_db: Formula) -> Formula:
    """The multi-wall loss, with another function of the number of floors."""
    return lambda floors, **x: multi_wall_loss_db(**x) + term_db(floors)


def _free_space_db(path: dict[str, Any]) -> float:
    return float(
        freespace.path_loss_db(frequency_hz=path["frequency_hz"], distance_m=path["distance_m"])
    )


SLIPS: Table = {
    itu_loss_db: {
        "The rows of the table for line of sight (LOS) and for no line of sight were confused. "
        "Check which case this path has.": (
            _in_edition(13, lambda x: _itu(x, line_of_sight=not x["line_of_sight"]))
        ),
        "The coefficients for a corridor were used. Use the row for this kind of room.": (
            _in_edition(13, lambda x: _itu(x, environment="corridor"))
        ),
        "The frequency was used in MHz. Edition 13 needs the frequency in GHz.": (
            _in_edition(13, lambda x: _itu(x, frequency_hz=1e3 * x["frequency_hz"]))
        ),
        "The formula of edition 2 was used. Use the formula of edition 13, with α, β and γ.": (
            _in_edition(13, lambda x: _itu(x, edition=2, line_of_sight=False))
        ),
        "The formula of edition 13 was used. Use the formula of edition 2, with N.": (
            _in_edition(2, lambda x: math.nan if x["floors"] else _itu(x, edition=13))
        ),
        "The frequency was used in GHz. Edition 2 needs the frequency in MHz.": (
            _in_edition(2, lambda x: _itu(x) - 60)
        ),
        "The constant 27.55 of free space was used. Edition 2 uses the constant 28.": (
            _in_edition(2, lambda x: _itu(x) + 0.45)
        ),
        "The distance term of free space, 20 log d, was used. Use N log d, with N from the "
        "table.": _in_edition(2, lambda x: _with_slope(x, 20)),
        "N was multiplied by 10. N is already 10 times the path-loss exponent.": (
            _in_edition(2, lambda x: _with_slope(x, 10 * _slope(x)))
        ),
        "The row for a residential building was used. Use the row for this kind of building.": (
            _in_edition(2, lambda x: _itu(x, environment="residential"))
        ),
        "The row for a commercial building was used. Use the row for this kind of building.": (
            _in_edition(2, lambda x: _itu(x, environment="commercial"))
        ),
        "The floor loss is missing. Add it for a path that crosses floors.": (
            _in_edition(2, lambda x: _itu(x, floors=0))
        ),
        "Every floor was given the loss of the first floor. Each further floor adds less loss.": (
            _in_edition(2, lambda x: _itu(x, floors=0) + x["floors"] * _floors_db(x, 1))
        ),
        "Only the first floor was counted. Add the loss of each further floor.": (
            _in_edition(2, lambda x: _itu(x, floors=min(x["floors"], 1)))
        ),
        "The loss for each further floor was multiplied by the number of floors m. It applies "
        "only after the first floor, so multiply it by m − 1.": _in_edition(2, _one_floor_too_many),
        "The formula for the floor loss was used with m = 0. When the path crosses no floor, the "
        "floor loss is zero.": _in_edition(2, _formula_at_no_floors),
    },
    multi_wall_loss_db: {
        "Every floor was given a loss of 18.3 dB. Raise the number of floors to the power in the "
        "formula, so that each further floor adds less loss.": _with_floor_term(lambda m: 18.3 * m),
        "The 0.46 was subtracted from the loss. It belongs inside the exponent of the number of "
        "floors.": _with_floor_term(lambda m: 18.3 * m ** ((m + 2) / (m + 1)) - 0.46),
        "The 0.46 was subtracted in the denominator of the exponent. Subtract it after the "
        "division.": _with_floor_term(lambda m: 18.3 * m ** ((m + 2) / (m + 1 - 0.46))),
        "The product of 18.3 and the number of floors was raised to the power. Raise only the "
        "number of floors to the power.": (
            _with_floor_term(lambda m: (18.3 * m) ** ((m + 2) / (m + 1) - 0.46))
        ),
        "The losses of the light walls and the heavy walls were exchanged.": (
            lambda light_walls, heavy_walls, **x: multi_wall_loss_db(
                light_walls=heavy_walls, heavy_walls=light_walls, **x
            )
        ),
        "The result is the loss of the walls and floors only. Add the free-space loss.": (
            lambda **x: multi_wall_loss_db(**x) - _free_space_db(x)
        ),
        "The term 20 log d was added to the free-space loss of the whole path, so the distance "
        "was counted twice. L₁ is the free-space loss at 1 m.": (
            lambda **x: multi_wall_loss_db(**x) + units.amplitude_to_db(x["distance_m"])
        ),
        "The constant 32.45 dB was used with the distance in metres. It needs kilometres.": (
            lambda **x: multi_wall_loss_db(**x) + 60
        ),
        "The factor 4π is missing. The free-space loss is 20 log(4πd/λ).": (
            lambda **x: multi_wall_loss_db(**x) - units.amplitude_to_db(4 * math.pi)
        ),
    },
}
