"""Slips in the statistics of a power delay profile."""

import numpy as np
from numpy.typing import ArrayLike

from rfedu import units
from rfedu.models.channel import mean_delay_s, rms_delay_spread_s
from rfedu.practice._slips import Table


def _about_the_plain_mean(delays_s: ArrayLike, powers_db: ArrayLike) -> float:
    delays = np.asarray(delays_s, dtype=float)
    offsets = delays - delays.mean()
    return float(np.sqrt(np.average(offsets**2, weights=units.from_db(powers_db))))


def _not_normalized(delays_s: ArrayLike, powers_db: ArrayLike) -> float:
    spread_s = rms_delay_spread_s(delays_s=delays_s, powers_db=powers_db)
    return float(spread_s * np.sqrt(np.sum(units.from_db(powers_db))))


SLIPS: Table = {
    rms_delay_spread_s: {
        "The delays were measured from the first arrival. Measure them from the mean delay.": (
            lambda **x: np.hypot(rms_delay_spread_s(**x), mean_delay_s(**x))
        ),
        "The delays were weighted by amplitude. Weight them by power, so divide the decibels "
        "by 10.": lambda delays_s, powers_db: rms_delay_spread_s(
            delays_s=delays_s, powers_db=np.divide(powers_db, 2)
        ),
        "All the delays were given the same weight. Weight each delay by its power.": (
            lambda delays_s, powers_db: np.std(delays_s)
        ),
        "The mean delay was found without weights. Weight each delay by its power in the mean "
        "delay too.": _about_the_plain_mean,
        "The weighted sum of the squared delays was not divided by the total power. Divide by "
        "the total power before you take the square root.": _not_normalized,
        "The result is the mean excess delay. The rms delay spread is the standard deviation of "
        "the delays about their mean.": mean_delay_s,
        "The result is the time from the first arrival to the last. The rms delay spread is the "
        "standard deviation of the delays, weighted by power.": (
            lambda delays_s, powers_db: np.ptp(delays_s)
        ),
    },
}
