"""Slips in the cross-polar discrimination (XPD) during rain."""

import math

from rfedu.models.depolarization import terrestrial_xpd_db
from rfedu.practice._slips import Table


def _xpd_db(frequency_hz: float, loss_db: float, slope: float) -> float:
    at_1_db = float(terrestrial_xpd_db(frequency_hz=frequency_hz, loss_db=1))
    return at_1_db - slope * math.log10(loss_db)


def _other_band(frequency_hz: float, loss_db: float) -> float:
    f_ghz = frequency_hz / 1e9
    return _xpd_db(frequency_hz, loss_db, 22.6 if f_ghz <= 20 else 12.8 * f_ghz**0.19)


def _power_of_the_product(frequency_hz: float, loss_db: float) -> float:
    return _xpd_db(frequency_hz, loss_db, (12.8 * frequency_hz / 1e9) ** 0.19)


SLIPS: Table = {
    terrestrial_xpd_db: {
        "V was taken for the wrong range of frequency. V is 12.8 f^0.19 up to 20 GHz, and 22.6 "
        "above 20 GHz.": _other_band,
        "In V, the product 12.8 f was raised to the power 0.19. Raise only f to that power.": (
            _power_of_the_product
        ),
        "The fade was converted to a linear ratio. This empirical formula takes the logarithm of "
        "the fade in decibels.": (
            lambda loss_db, **x: terrestrial_xpd_db(loss_db=10 ** (loss_db / 10), **x)
        ),
        "The frequency term was taken as 20 log f. This formula has 30 log f.": (
            lambda **x: terrestrial_xpd_db(**x) - 10 * math.log10(x["frequency_hz"] / 1e9)
        ),
    },
}
