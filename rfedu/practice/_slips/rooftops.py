"""Slips in the roof-to-street loss of Walfisch and Ikegami. Each gives all three terms."""

from rfedu.models.rooftops import walfisch_ikegami_terms
from rfedu.practice._slips import Table

SLIPS: Table = {
    walfisch_ikegami_terms: {
        "The constant −8.2 dB of ITU-R P.1411 was used. COST 231 has −16.9 dB.": (
            lambda **x: walfisch_ikegami_terms(**x | {"variant": "p1411"})
        ),
        "The height of the roofs above the ground was used. The roof-to-street loss needs "
        "their height above the antenna in the street, h_B − h_r.": (
            lambda **x: walfisch_ikegami_terms(**{**x, "mobile_height_m": 1e-6})
        ),
    },
}
