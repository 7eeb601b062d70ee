"""Slips in the models of irregular terrain."""

from typing import Any

import numpy as np

from rfedu.models import diffraction
from rfedu.models.terrain import average_terrain_loss_db, horizon_distance_m
from rfedu.practice._slips import Table


def _radii(clearance_m: Any, **place: Any) -> Any:
    """The clearance in first Fresnel radii."""
    return clearance_m / diffraction.fresnel_radius_m(**place)


def _smooth_horizon_m(**x: Any) -> Any:
    return horizon_distance_m(**x | {"terrain_irregularity_m": 0})


def _horizon_without_lower_limit(**x: Any) -> Any:
    ratio = np.divide(x["terrain_irregularity_m"], x["effective_height_m"])
    return _smooth_horizon_m(**x) * np.exp(-0.07 * np.sqrt(ratio))


def _horizon_with_lower_limit_twice(**x: Any) -> Any:
    return horizon_distance_m(**x | {"effective_height_m": np.maximum(x["effective_height_m"], 5)})


SLIPS: Table = {
    average_terrain_loss_db: {
        "The clearance has the wrong sign in the terrain formula. An obstacle above the line "
        "of sight (LOS) has a negative clearance, which increases the loss.": (
            lambda **x: 10 + 20 * _radii(**x)
        ),
        "The loss of a knife edge was found. Use the ITU formula for average terrain.": (
            lambda **x: diffraction.knife_edge_loss_db(v=-(2**0.5) * _radii(**x))
        ),
        "The factor √2 of the diffraction parameter v was included. The terrain formula uses "
        "the clearance divided by R₁, with no other factor.": (
            lambda **x: 10 - 20 * 2**0.5 * _radii(**x)
        ),
        "The clearance was divided by 0.6 R₁. The terrain formula divides it by the whole "
        "first Fresnel radius R₁.": lambda **x: 10 - 20 * _radii(**x) / 0.6,
    },
    horizon_distance_m: {
        "The horizon distance of a smooth earth was used. Multiply it by the exponential "
        "factor for the terrain irregularity.": _smooth_horizon_m,
        "A height below 5 m was used inside the exponential. There, use 5 m for any lower "
        "antenna.": _horizon_without_lower_limit,
        "The lower limit of 5 m was also applied to the height in √(2kah). It applies only "
        "inside the exponential.": _horizon_with_lower_limit_twice,
    },
}
