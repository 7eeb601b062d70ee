"""Slips in receiver noise."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rfedu import units
from rfedu.models.noise import cascade_noise_figure_db, noise_power_dbm
from rfedu.practice._slips import Formula, Table


def _antenna_at_290_k(antenna_temperature_k: ArrayLike, **receiver: Any) -> Any:
    return noise_power_dbm(**receiver)


def _figure_on_top(antenna_temperature_k: ArrayLike, **receiver: Any) -> Any:
    return noise_power_dbm(**receiver) + units.to_db(np.divide(antenna_temperature_k, 290))


def _without_minus_one(noise_figures_db: ArrayLike, gains_db: ArrayLike) -> Any:
    ahead_db = np.cumsum(gains_db) - np.asarray(gains_db)
    return units.power_sum_db(np.asarray(noise_figures_db) - ahead_db)


def _friis_in_decibels(noise_figures_db: ArrayLike, gains_db: ArrayLike) -> Any:
    figures, gains = np.asarray(noise_figures_db, float), np.asarray(gains_db, float)
    with np.errstate(all="ignore"):
        return figures[0] + np.sum((figures[1:] - 1) / np.cumprod(gains[:-1]))


def _dividing_by(divisors: Callable[[Any], Any]) -> Formula:
    """Friis's formula, where `divisors` turns the gains in dB into each later stage's divisor."""

    def figure_db(noise_figures_db: ArrayLike, gains_db: ArrayLike) -> Any:
        factors = units.from_db(np.atleast_1d(noise_figures_db))
        with np.errstate(all="ignore"):
            added = (factors[1:] - 1) / divisors(np.atleast_1d(gains_db))
            return 10 * np.log10(factors[0] + added.sum())

    return figure_db


def _with_stages(stages: slice) -> Formula:
    def figure_db(noise_figures_db: ArrayLike, gains_db: ArrayLike) -> Any:
        return cascade_noise_figure_db(
            noise_figures_db=np.atleast_1d(noise_figures_db)[stages],
            gains_db=np.atleast_1d(gains_db)[stages],
        )

    return figure_db


def _without_last_stage(noise_figures_db: ArrayLike, gains_db: ArrayLike) -> Any:
    kept = max(np.size(gains_db) - 1, 1)
    return _with_stages(slice(kept))(noise_figures_db, gains_db)


SLIPS: Table = {
    noise_power_dbm: {
        "The antenna was taken to be at 290 K. Use the noise temperature of the antenna.": (
            _antenna_at_290_k
        ),
        "The noise figure was added in dB to the noise of the antenna. That is correct only "
        "for an antenna at 290 K. Add the noise temperatures of the antenna and the "
        "receiver.": _figure_on_top,
        "The noise of the receiver is missing. Include its noise figure, or its equivalent "
        "noise temperature.": lambda noise_figure_db, **x: noise_power_dbm(**x),
        "The bandwidth was converted with 20 log. Noise power is proportional to bandwidth, "
        "so use 10 log B.": lambda **x: noise_power_dbm(**x) + units.to_db(x["bandwidth_hz"]),
    },
    cascade_noise_figure_db: {
        "The whole noise factor F of each later stage was used. A later stage adds only its "
        "own noise, so use F − 1.": _without_minus_one,
        "Values in dB were put into Friis's formula. Convert each noise figure and each "
        "gain to a linear ratio first.": _friis_in_decibels,
        "The noise figures were added in dB. Use Friis's formula, in which the noise of "
        "each stage is divided by the gain before that stage.": (
            lambda noise_figures_db, gains_db: np.sum(noise_figures_db)
        ),
        "The noise of each stage was divided only by the gain of the previous stage. Divide "
        "by the product of all the gains before the stage.": (
            _dividing_by(lambda db: units.from_db(db[:-1]))
        ),
        "The noise of each later stage was divided by the gain of the first stage only. "
        "Divide by the product of all the gains before the stage.": (
            _dividing_by(lambda db: units.from_db(db[0]))
        ),
        "The noise of each later stage was divided by the gain of that same stage. Divide "
        "by the product of the gains before the stage.": (
            _dividing_by(lambda db: units.from_db(db[1:]))
        ),
        "The product of the gains includes the gain of the stage itself. It must include "
        "only the gains before the stage.": (
            _dividing_by(lambda db: units.from_db(np.cumsum(db)[1:]))
        ),
        "The product of the gains starts at the second stage. It must start at the first "
        "stage, and end just before the stage whose noise is divided.": (
            _dividing_by(lambda db: units.from_db(np.cumsum(db[1:])))
        ),
        "The linear gains were added. Linear gains must be multiplied, and only gains in dB "
        "are added.": _dividing_by(lambda db: np.cumsum(units.from_db(db[:-1]))),
        "The total gain before each stage was left in dB. Convert it to a linear ratio "
        "before you divide by it.": _dividing_by(lambda db: np.cumsum(db[:-1])),
        "The negative gain of a lossy stage was made positive. Keep the sign, so that the "
        "linear gain of that stage is less than 1.": (
            _dividing_by(lambda db: units.from_db(np.cumsum(abs(db[:-1]))))
        ),
        "The stages were taken in the reverse order. The first stage is the one at the "
        "antenna.": _with_stages(slice(None, None, -1)),
        "Only the first two stages were used. Every stage adds noise.": _with_stages(slice(2)),
        "Only the first three stages were used. Every stage adds noise.": _with_stages(slice(3)),
        "The noise of the last stage is missing. Every stage adds noise.": _without_last_stage,
    },
}
