"""Slips in the attenuation by rain."""

from typing import Any

from rfedu.models.rain import (
    distance_factor,
    power_law,
    specific_attenuation_db_km,
    terrestrial_loss_db,
)
from rfedu.practice._slips import Formula, Table


def _with_law(law: Formula) -> Formula:
    """The specific attenuation, by another function of k, α and the rain rate."""
    return lambda rain_rate_mm_h, **wave: law(*power_law(**wave), rain_rate_mm_h)


def _factor(hop: dict[str, Any], **changes: Any) -> float:
    path = {name: hop[name] for name in hop.keys() - {"time_percent", "latitude_deg"}}
    return float(distance_factor(**path | changes))


def _other_editions_factor(**hop: Any) -> float:
    other = "P.530-18" if hop["edition"] == "P.530-9" else "P.530-9"
    return float(terrestrial_loss_db(**hop)) * _factor(hop, edition=other) / _factor(hop)


SLIPS: Table = {
    specific_attenuation_db_km: {
        "The coefficients for horizontal and for vertical polarization were confused. Use k and "
        "α for the polarization of this wave.": (
            lambda tilt_deg, **x: specific_attenuation_db_km(tilt_deg=90 - tilt_deg, **x)
        ),
        "The product kR was raised to the power α. Raise only the rain rate R to that power.": (
            _with_law(lambda k, alpha, rate: (k * rate) ** alpha)
        ),
        "The rain rate R was multiplied by α. Raise R to the power α.": (
            _with_law(lambda k, alpha, rate: k * rate * alpha)
        ),
        "The coefficients k and α were exchanged. k is the factor, and α is the exponent.": (
            _with_law(lambda k, alpha, rate: alpha * rate**k)
        ),
    },
    terrestrial_loss_db: {
        "The distance factor r is missing. Heavy rain does not cover the whole hop, so multiply "
        "the length by r.": lambda **x: terrestrial_loss_db(**x) / _factor(x),
        "The distance factor of another edition of P.530 was used. Editions 9 and 18 have "
        "different formulas for r.": _other_editions_factor,
        "The result is the fade for 0.01 % of the year. Scale it to the required percentage.": (
            lambda time_percent, **x: terrestrial_loss_db(**x)
        ),
    },
}
