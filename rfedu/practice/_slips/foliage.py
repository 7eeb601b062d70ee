"""Slips in the loss through foliage."""

from typing import Any

from rfedu.models.foliage import early_itu_loss_db, weissberger_loss_db, woodland_loss_db
from rfedu.practice._slips import Table


def _linear_piece(frequency_hz: Any, depth_m: Any) -> Any:
    return weissberger_loss_db(frequency_hz=frequency_hz, depth_m=1) * depth_m


def _exponents_exchanged(frequency_hz: Any, depth_m: Any) -> Any:
    return 1.33 * (frequency_hz / 1e9) ** 0.588 * depth_m**0.284


SLIPS: Table = {
    weissberger_loss_db: {
        "The linear part of Weissberger's formula was used. It holds only to a depth of 14 "
        "m, so use the part for greater depths.": _linear_piece,
        "The early ITU formula, 0.2 f^0.3 d^0.6, was used. Use Weissberger's formula.": (
            early_itu_loss_db
        ),
        "The exponents of the frequency and of the depth are exchanged.": _exponents_exchanged,
    },
    woodland_loss_db: {
        "The loss was taken as γ times the depth. In a wood the loss approaches the limit "
        "A_m, so use the formula with the exponential.": (
            lambda **x: x["specific_attenuation_db_m"] * x["depth_m"]
        ),
        "This is the maximum loss A_m, which is approached only very deep in the wood. Use "
        "the formula with the exponential.": lambda **x: x["maximum_loss_db"],
        "A_m was multiplied by the exponential. It must be multiplied by 1 minus the "
        "exponential.": lambda **x: x["maximum_loss_db"] - woodland_loss_db(**x),
    },
}
