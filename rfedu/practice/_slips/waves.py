"""Slips in fields at a boundary, and in plane waves inside a material."""

from typing import Any

import numpy as np

from rfedu.models.waves import skin_depth_m, static_field_angle_deg, wavelength_m
from rfedu.practice._slips import Table


def _permittivities_exchanged(angle_deg: Any, permittivity: Any, incident_permittivity: Any) -> Any:
    return static_field_angle_deg(
        angle_deg=angle_deg, permittivity=incident_permittivity, incident_permittivity=permittivity
    )


def _snell(angle_deg: Any, permittivity: Any, incident_permittivity: Any) -> Any:
    cosine = np.cos(np.radians(angle_deg)) * np.sqrt(incident_permittivity / permittivity)
    with np.errstate(invalid="ignore"):
        return np.degrees(np.arccos(cosine))


def _with_indices(angle_deg: Any, permittivity: Any, incident_permittivity: Any) -> Any:
    index = np.sqrt(permittivity / incident_permittivity)
    return static_field_angle_deg(angle_deg=angle_deg, permittivity=index)


def _good_conductor(frequency_hz: Any, conductivity_s_m: Any, permeability: Any, **_: Any) -> Any:
    return 1 / np.sqrt(np.pi * frequency_hz * 4e-7 * np.pi * permeability * conductivity_s_m)


def _low_loss(permittivity: Any, conductivity_s_m: Any, permeability: Any, **_: Any) -> Any:
    return 2 * np.sqrt(permittivity / permeability) / (376.73 * conductivity_s_m)


def _without_two_pi(frequency_hz: Any, **material: Any) -> Any:
    return skin_depth_m(frequency_hz=frequency_hz / (2 * np.pi), **material)


SLIPS: Table = {
    static_field_angle_deg: {
        "The ratio of the permittivities is inverted. The normal component of the field is "
        "weaker in the material with the higher permittivity.": _permittivities_exchanged,
        "Snell's law was used, but it is for the direction of a ray. For a static field, "
        "use the boundary conditions on the tangential and normal components.": _snell,
        "The square root of the permittivity was used. The boundary condition on the normal "
        "component uses the permittivity itself.": _with_indices,
        "This angle is measured from the normal. Give the angle from the surface.": (
            lambda **x: 90 - static_field_angle_deg(**x)
        ),
    },
    skin_depth_m: {
        "The formula for a good conductor was used. It is valid only if the loss tangent is "
        "much larger than 1.": _good_conductor,
        "The formula for a low-loss dielectric was used. It is valid only if the loss "
        "tangent is much smaller than 1.": _low_loss,
        "This is 1/β, where β is the phase constant. The skin depth is 1/α, where α is the "
        "real part of the propagation constant.": lambda **x: wavelength_m(**x) / (2 * np.pi),
        "This is the attenuation constant α, in nepers per metre. The skin depth is 1/α.": (
            lambda **x: 1 / skin_depth_m(**x)
        ),
        "The frequency f was used where the angular frequency, ω = 2πf, is needed.": (
            _without_two_pi
        ),
        "This is the depth at which the power falls to 1/e. The skin depth is the depth at "
        "which the field falls to 1/e.": lambda **x: skin_depth_m(**x) / 2,
        "The attenuation was in dB per metre. The skin depth is 1/α, with α in nepers per "
        "metre.": lambda **x: skin_depth_m(**x) / 8.686,
    },
}
