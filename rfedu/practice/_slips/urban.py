"""Slips in Hata's model. A slip that does not concern an environment gives its correct loss."""

from typing import Any

import numpy as np

from rfedu.models.urban import hata_loss_db
from rfedu.practice._slips import Formula, Table


def _loss_in(place: str, **x: Any) -> Any:
    return hata_loss_db(**x | {"environment": place})


def _misread(**places: str) -> Formula:
    return lambda **x: _loss_in(places.get(x["environment"], x["environment"]), **x)


def _log_f(**x: Any) -> Any:
    return np.log10(x["frequency_hz"] / 1e6)


def _large_city_excess_db(**x: Any) -> Any:
    return _loss_in("large_city", **x) - _loss_in("medium_city", **x)


def _mobile_gain_db(**x: Any) -> Any:
    log_f = _log_f(**x)
    medium_db = (1.1 * log_f - 0.7) * x["mobile_height_m"] - (1.56 * log_f - 0.8)
    return medium_db - (_large_city_excess_db(**x) if x["environment"] == "large_city" else 0)


def _correction_db(**x: Any) -> Any:
    """What a suburb or open land subtracts from the loss of a medium city."""
    if x["environment"] == "large_city":
        return 0
    return _loss_in("medium_city", **x) - hata_loss_db(**x)


def _large_city_gain_everywhere(**x: Any) -> Any:
    return _loss_in("large_city", **x) - _correction_db(**x)


def _uhf_gain_only(**x: Any) -> Any:
    if x["environment"] != "large_city":
        return hata_loss_db(**x)
    return hata_loss_db(**{**x, "frequency_hz": 1e9}) + 26.16 * (_log_f(**x) - 3)


def _argument_squared(**x: Any) -> Any:
    if x["environment"] != "suburban":
        return hata_loss_db(**x)
    return _loss_in("medium_city", **x) - 2 * np.log10((x["frequency_hz"] / 28e6) ** 2) - 5.4


def _suburban_constant_added(**x: Any) -> Any:
    return hata_loss_db(**x) + (2 * 5.4 if x["environment"] == "suburban" else 0)


def _open_signs_kept(**x: Any) -> Any:
    last_terms_db = 18.33 * _log_f(**x) - 40.94 if x["environment"] == "open" else 0
    return hata_loss_db(**x) - 2 * last_terms_db


def _both_corrections(**x: Any) -> Any:
    if x["environment"] != "open":
        return hata_loss_db(**x)
    return _loss_in("suburban", **x) - _correction_db(**x)


def _cost231_constants(**x: Any) -> Any:
    return hata_loss_db(**x) + (46.3 - 69.55) + (33.9 - 26.16) * _log_f(**x)


SLIPS: Table = {
    hata_loss_db: {
        "The height gain a(h_r) of a large city was used. A medium city, a suburb and open "
        "land use the a(h_r) of a medium city.": _large_city_gain_everywhere,
        "The height gain a(h_r) of a medium city was used for a large city, which has its "
        "own formula for a(h_r).": _misread(large_city="medium_city"),
        "In a large city, the a(h_r) for 400 MHz and above was used at every frequency. Up "
        "to 200 MHz, use the other formula, and compare the frequency in MHz.": _uhf_gain_only,
        "The height gain of the mobile, a(h_r), is missing. Subtract it from the loss.": (
            lambda **x: hata_loss_db(**x) + _mobile_gain_db(**x)
        ),
        "The height gain a(h_r) was added to the loss. It is a gain, so subtract it.": (
            lambda **x: hata_loss_db(**x) + 2 * _mobile_gain_db(**x)
        ),
        "The constants 46.3 and 33.9 of COST-231 Hata were used. Up to 1500 MHz, use the "
        "constants of Hata's original formula.": _cost231_constants,
        "This is the loss in a medium city. Apply the correction for the environment.": _misread(
            suburban="medium_city", open="medium_city"
        ),
        "The correction for open land was used for a suburb, or the reverse. The correction "
        "that contains f/28 is the one for a suburb.": _misread(suburban="open", open="suburban"),
        "The correction for the environment was added. A suburb or open land has less loss "
        "than a city, so subtract the correction.": (
            lambda **x: hata_loss_db(**x) + 2 * _correction_db(**x)
        ),
        "In the suburban correction, f/28 was squared before the logarithm was taken. Take "
        "the logarithm first, and then square it.": _argument_squared,
        "In the suburban correction, 5.4 dB was added to the loss. Both terms of the "
        "correction must be subtracted.": _suburban_constant_added,
        "The last two terms of the correction for open land have the wrong signs. If you "
        "subtract the correction as one bracket, change the signs inside it.": _open_signs_kept,
        "The suburban correction was also applied to open land. Apply only the correction "
        "for open land.": _both_corrections,
    },
}
