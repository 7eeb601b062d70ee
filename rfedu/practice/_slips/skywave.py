"""Slips in the geometry of a sky wave."""

from typing import Any

import numpy as np

from rfedu.models.skywave import elevation_deg, muf_hz
from rfedu.practice._slips import Table


def _flat_earth(
    critical_frequency_hz: float, distance_m: float, virtual_height_m: float, hops: int
) -> Any:
    return critical_frequency_hz * np.hypot(distance_m / hops / 2 / virtual_height_m, 1)


def _complement_of_elevation(critical_frequency_hz: float, **path: Any) -> Any:
    return critical_frequency_hz / np.sin(np.radians(elevation_deg(**path)))


def _secant_of_elevation(critical_frequency_hz: float, **path: Any) -> Any:
    return critical_frequency_hz / np.cos(np.radians(elevation_deg(**path)))


SLIPS: Table = {
    muf_hz: {
        "The angle of incidence φ at the layer was found for a flat earth. Use the formulas for "
        "a round earth.": _flat_earth,
        "The angle of incidence at the layer was taken as 90° − θ. On a round earth it is "
        "φ = 90° − θ − ξ.": _complement_of_elevation,
        "The elevation θ was used in the secant law. The secant law needs the angle of incidence "
        "φ at the layer.": _secant_of_elevation,
    },
}
