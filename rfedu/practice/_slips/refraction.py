"""Slips in refraction."""

from typing import Any

from rfedu.models.refraction import refractivity
from rfedu.practice._slips import Formula, Table


def _with_temperature_shifted(shift_k: float) -> Formula:
    """The model refuses such temperatures, so this is its two-term formula."""

    def slip(**x: Any) -> Any:
        temperature = x["temperature_k"] + shift_k
        wet_hpa = 4810 * x["vapour_pressure_hpa"] / temperature
        return 77.6 / temperature * (x["pressure_hpa"] + wet_hpa)

    return slip


def _with_vapour_in_pressure(sign: int) -> Formula:
    def slip(**x: Any) -> Any:
        pressure_hpa = x["pressure_hpa"] + sign * x["vapour_pressure_hpa"]
        return refractivity(**x | {"pressure_hpa": pressure_hpa})

    return slip


def _vapour_as_density(**x: Any) -> Any:
    converted_hpa = x["vapour_pressure_hpa"] * x["temperature_k"] / 216.7
    return refractivity(**x | {"vapour_pressure_hpa": converted_hpa})


SLIPS: Table = {
    refractivity: {
        "Only the dry term of the refractivity was used. Add the term for water vapour.": (
            lambda **x: refractivity(**{**x, "vapour_pressure_hpa": 0})
        ),
        "The temperature was used in °C. The formula for the refractivity needs kelvins.": (
            _with_temperature_shifted(-273.15)
        ),
        "273.15 was added to a temperature that is already in kelvins.": (
            _with_temperature_shifted(273.15)
        ),
        "The vapour pressure was subtracted from the pressure P. In the formula for the "
        "refractivity, P is the total pressure.": _with_vapour_in_pressure(-1),
        "The vapour pressure was added to the pressure P. The total pressure already "
        "includes it.": _with_vapour_in_pressure(1),
        "The vapour pressure was converted with e = ρT/216.7, as if it were a vapour "
        "density. It is already a pressure in hPa.": _vapour_as_density,
    },
}
