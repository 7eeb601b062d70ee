"""Slips in Lee's model."""

from typing import Any

import numpy as np

from rfedu import units
from rfedu.models.lee import area_loss_db, factors
from rfedu.practice._slips import Table


def _adjustment_added(distance_m: Any, environment: Any, **radio: Any) -> Any:
    loss_db = area_loss_db(distance_m=distance_m, environment=environment, **radio)
    return loss_db + 2 * sum(factors(**radio))


def _low_mobile_as_20_log(**x: Any) -> Any:
    return area_loss_db(**x) - units.to_db(np.minimum(x["mobile_height_m"] / 3, 1))


SLIPS: Table = {
    area_loss_db: {
        "The reference distance was taken as 1 km. Lee's reference distance is one mile, "
        "which is 1.609 km.": (
            lambda **x: area_loss_db(**x | {"distance_m": x["distance_m"] * units.MILE_M / 1e3})
        ),
        "The antenna gains were used in dBi. Lee's adjustment needs them in dBd, so subtract "
        "2.15 dB from each.": lambda **x: area_loss_db(**x) - 4.3,
        "2.15 dB was added to each antenna gain. To convert dBi to dBd, subtract 2.15 dB.": (
            lambda **x: area_loss_db(**x) - 8.6
        ),
        "20 log was used for the height of the mobile. Below 3 m, use 10 log.": (
            _low_mobile_as_20_log
        ),
        "Both antenna gains were taken as 0 dBi. Include the given gains in the adjustment.": (
            lambda **x: area_loss_db(**{**x, "base_gain_dbi": 0, "mobile_gain_dbi": 0})
        ),
        "The terms for the two antenna gains are missing from the adjustment G_adj.": (
            lambda **x: area_loss_db(**{**x, "base_gain_dbi": 8.17, "mobile_gain_dbi": 2.15})
        ),
        "The antenna gains were subtracted from the loss a second time. The adjustment G_adj "
        "already includes them.": (
            lambda **x: area_loss_db(**x) - x["base_gain_dbi"] - x["mobile_gain_dbi"]
        ),
        "The adjustment G_adj was added to the loss. It is a gain, so subtract it.": (
            _adjustment_added
        ),
    },
}
