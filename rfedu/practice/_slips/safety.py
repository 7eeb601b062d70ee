"""Slips in the use of the limits on exposure."""

from typing import Any

import numpy as np

from rfedu.models.safety import (
    compliance_distance_m,
    exposure_ratio,
    fcc_electric_limit_v_m,
    fcc_limit_w_m2,
    fcc_magnetic_limit_a_m,
    worst_on_fraction,
)
from rfedu.practice._slips import Formula, Table

_WRONG_TIER = (
    "The limit for the wrong tier was used. The higher, controlled limit is only for people who "
    "know about their exposure and can control it. The public has the uncontrolled limit."
)
_LIMIT_UNIT = "The limit was taken in mW/cm², but it is needed in W/m². 1 mW/cm² is 10 W/m²."


def _other_tier(model: Formula) -> Formula:
    return lambda controlled, **x: model(controlled=np.logical_not(controlled), **x)


def _without_reflection(field_factor: float, **x: Any) -> Any:
    return compliance_distance_m(**x)


def _factor_not_squared(field_factor: float, **x: Any) -> Any:
    return np.sqrt(field_factor) * compliance_distance_m(**x)


def _factor_squared_twice(field_factor: float, **x: Any) -> Any:
    return field_factor**2 * compliance_distance_m(**x)


def _shares(power_density_w_m2: Any, **x: Any) -> Any:
    return np.divide(power_density_w_m2, fcc_limit_w_m2(**x))


def _densities_added(power_density_w_m2: Any, **x: Any) -> Any:
    return np.sum(power_density_w_m2) / np.min(fcc_limit_w_m2(**x))


def _limits_added(power_density_w_m2: Any, **x: Any) -> Any:
    return np.sum(power_density_w_m2) / np.sum(fcc_limit_w_m2(**x))


SLIPS: Table = {
    fcc_limit_w_m2: {
        _LIMIT_UNIT: lambda **x: fcc_limit_w_m2(**x) / 10,
        _WRONG_TIER: _other_tier(fcc_limit_w_m2),
    },
    fcc_electric_limit_v_m: {_WRONG_TIER: _other_tier(fcc_electric_limit_v_m)},
    fcc_magnetic_limit_a_m: {_WRONG_TIER: _other_tier(fcc_magnetic_limit_a_m)},
    worst_on_fraction: {
        "The on fraction was averaged over a long time. Use the worst averaging window, which "
        "begins when a transmission begins.": lambda on_s, off_s, controlled: on_s / (on_s + off_s),
        "The averaging window of the wrong tier was used. The window is 6 minutes for controlled "
        "exposure, and 30 minutes for uncontrolled exposure.": _other_tier(worst_on_fraction),
    },
    compliance_distance_m: {
        "The reflection from the ground is missing. Multiply the distance for free space by the "
        "field factor g.": _without_reflection,
        "The power density was multiplied by the field factor g. The factor multiplies the "
        "field, so the power density must be multiplied by g².": _factor_not_squared,
        "The distance was multiplied by g², the square of the field factor. The power density is "
        "multiplied by g², so the distance is multiplied by g.": _factor_squared_twice,
        _WRONG_TIER: _other_tier(compliance_distance_m),
        _LIMIT_UNIT: lambda **x: np.sqrt(10) * compliance_distance_m(**x),
    },
    exposure_ratio: {
        "The power densities were added and compared with one limit. Divide each density by the "
        "limit at its own frequency, and then add these shares.": _densities_added,
        "The sum of the power densities was divided by the sum of the limits. Divide each "
        "density by its own limit, and then add these shares.": _limits_added,
        "Only the source with the largest share of its limit was counted. The heating from all "
        "the sources adds, so add all their shares.": lambda **x: np.max(_shares(**x)),
        "The shares of the limits were averaged. The heating from all the sources adds, so add "
        "the shares.": lambda **x: np.mean(_shares(**x)),
        "Each share was squared. Only a ratio of fields is squared, and these shares are ratios "
        "of power densities.": lambda **x: np.sum(_shares(**x) ** 2),
        _WRONG_TIER: _other_tier(exposure_ratio),
        _LIMIT_UNIT: lambda **x: 10 * exposure_ratio(**x),
    },
}
