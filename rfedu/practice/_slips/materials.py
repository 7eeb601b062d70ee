"""Slips in reflection and refraction at a flat surface."""

from typing import Any

import numpy as np

from rfedu.models.materials import critical_angle_deg
from rfedu.practice._slips import Table


def _without_root(**permittivities: Any) -> Any:
    return critical_angle_deg(**{name: np.square(value) for name, value in permittivities.items()})


def _brewster_deg(**permittivities: Any) -> Any:
    """The grazing angle of no reflection, inside the material that the wave is leaving."""
    index_ratio = np.cos(np.radians(critical_angle_deg(**permittivities)))
    return np.degrees(np.arctan2(1, index_ratio))


SLIPS: Table = {
    critical_angle_deg: {
        "This angle is measured from the normal. Give the grazing angle, which is measured "
        "from the surface.": lambda **x: 90 - critical_angle_deg(**x),
        "The permittivity was used as the refractive index. The refractive index is the "
        "square root of the permittivity.": _without_root,
        "This is Brewster's angle, at which a vertically polarized wave is not reflected. "
        "Total internal reflection starts at the critical angle.": _brewster_deg,
    },
}
