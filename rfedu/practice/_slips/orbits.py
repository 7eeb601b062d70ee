"""Slips in the geometry of a satellite link."""

from typing import Any

from rfedu.models.orbits import EQUATORIAL_RADIUS_M, Look, look_angles
from rfedu.practice._slips import Table


def _from_the_centre(**place: Any) -> Look:
    right = look_angles(**place)
    radius_m = EQUATORIAL_RADIUS_M + place["altitude_m"]
    return right._replace(elevation_deg=90 - right.central_angle_deg, range_m=radius_m)


SLIPS: Table = {
    look_angles: {
        "The station was placed at the centre of the earth. Include the earth's radius a in the "
        "formula.": _from_the_centre,
        "The difference in longitude is missing. The central angle depends on it as well as on "
        "the latitude.": (
            lambda **x: look_angles(**x | {"satellite_longitude_deg": x["longitude_deg"]})
        ),
        "The latitude is missing. The central angle depends on it as well as on the difference "
        "in longitude.": lambda **x: look_angles(**x | {"latitude_deg": 0}),
        "The satellite's altitude was used as the radius of its orbit. The radius r is the "
        "altitude plus the earth's radius.": (
            lambda altitude_m, **x: look_angles(altitude_m=altitude_m - EQUATORIAL_RADIUS_M, **x)
        ),
        "The earth's radius was added to the radius of the orbit. The radius r is already "
        "measured from the centre of the earth.": (
            lambda altitude_m, **x: look_angles(altitude_m=altitude_m + EQUATORIAL_RADIUS_M, **x)
        ),
    },
}
