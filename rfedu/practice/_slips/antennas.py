"""Slips in the gain, area, pointing and matching of an antenna."""

from typing import Any

import numpy as np

from rfedu import units
from rfedu.models.antennas import (
    effective_area_m2,
    mismatch_loss_db,
    pointing_loss_db,
    reflection_coefficient,
)
from rfedu.practice._slips import Table


def _magnitude(**match: Any) -> Any:
    return np.abs(reflection_coefficient(**match))


def _reactance_ignored(load_ohm: Any, line_ohm: Any) -> Any:
    return mismatch_loss_db(load_ohm=np.real(load_ohm), line_ohm=line_ohm)


SLIPS: Table = {
    effective_area_m2: {
        "The division by 4π is missing. The effective area is Gλ²/(4π).": (
            lambda **x: 4 * np.pi * effective_area_m2(**x)
        ),
        "The factor 4π was squared. The effective area is Gλ²/(4π).": (
            lambda **x: effective_area_m2(**x) / (4 * np.pi)
        ),
    },
    pointing_loss_db: {
        "Half of the beamwidth was used. The formula with the factor 12 needs the full "
        "half-power beamwidth.": lambda **x: 4 * pointing_loss_db(**x),
        "The loss was taken as 3 dB at an error of one whole beamwidth. It is 3 dB at half "
        "of the beamwidth.": lambda **x: pointing_loss_db(**x) / 4,
        "The ratio of the pointing error to the beamwidth was not squared.": (
            lambda error_deg, beamwidth_deg: 12 * np.abs(error_deg) / beamwidth_deg
        ),
    },
    mismatch_loss_db: {
        "The reactance was ignored, but it also causes a reflection. Keep the impedance "
        "complex until you take the magnitude of Γ.": _reactance_ignored,
        "This is the return loss, which describes the reflected power. The mismatch loss "
        "describes the accepted power, whose share is 1 − |Γ|².": (
            lambda **x: -units.amplitude_to_db(_magnitude(**x))
        ),
        "The magnitude of Γ was not squared. The share of the power that is accepted is 1 − "
        "|Γ|².": lambda **x: -units.to_db(1 - _magnitude(**x)),
        "The share of the power that is accepted was taken as (1 − |Γ|)². It is 1 − |Γ|².": (
            lambda **x: -units.amplitude_to_db(1 - _magnitude(**x))
        ),
    },
}
