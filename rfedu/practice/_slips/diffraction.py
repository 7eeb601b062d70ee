"""Slips in Fresnel zones and knife-edge diffraction."""

from typing import Any

from rfedu.models.diffraction import fresnel_parameter, fresnel_radius_m
from rfedu.practice._slips import Table


def _radius_at_midpoint(d1_m: Any, d2_m: Any, **x: Any) -> Any:
    half_m = (d1_m + d2_m) / 2
    return fresnel_radius_m(d1_m=half_m, d2_m=half_m, **x)


def _parameter_from_whole_path(**x: Any) -> Any:
    d1_m, d2_m = x["d1_m"], x["d2_m"]
    return fresnel_parameter(**x) * (d1_m * d2_m) ** 0.5 / (d1_m + d2_m)


SLIPS: Table = {
    fresnel_radius_m: {
        "The length of the whole path was used as d₂. The distance d₂ runs from the obstacle "
        "to the far end of the path.": (
            lambda **x: fresnel_radius_m(**x | {"d2_m": x["d1_m"] + x["d2_m"]})
        ),
        "The Fresnel radius was found at the middle of the path. Find it at the obstacle, "
        "from the distances d₁ and d₂.": _radius_at_midpoint,
        "The diameter of the Fresnel zone was used. The radius is needed.": (
            lambda **x: 2 * fresnel_radius_m(**x)
        ),
    },
    fresnel_parameter: {
        "The ratio h/R₁ was used as v. The diffraction parameter v is √2 times h/R₁.": (
            lambda **x: fresnel_parameter(**x) / 2**0.5
        ),
        "The factor √2 was applied twice in v. The formula with 2/λ under the square root "
        "already includes it.": lambda **x: fresnel_parameter(**x) * 2**0.5,
        "1/(d₁ + d₂) was used in v. The formula needs 1/d₁ + 1/d₂.": _parameter_from_whole_path,
    },
}
