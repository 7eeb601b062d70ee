"""Slips in Rayleigh and Rice fading."""

import numpy as np

from rfedu import units
from rfedu.models.fading import fade_probability
from rfedu.practice._slips import Table

SLIPS: Table = {
    fade_probability: {
        "The fade depth was measured from a level 3 dB too low, which puts a factor of ½ in the "
        "exponent. Measure it from the mean power, which includes both Gaussian components.": (
            lambda depth_db, **x: fade_probability(depth_db=depth_db + units.to_db(2), **x)
        ),
        "The fade depth was divided by 20, which gives the envelope ρ. The formula needs the "
        "power ratio x = ρ², so divide the depth by 10.": (
            lambda depth_db, **x: fade_probability(depth_db=depth_db / 2, **x)
        ),
        "The power ratio x was squared. Only the envelope ρ is squared, because x = ρ².": (
            lambda depth_db, **x: fade_probability(depth_db=2 * depth_db, **x)
        ),
        "The fade depth has the wrong sign. The threshold is below the mean power, so the depth "
        "is positive and the power ratio x is less than 1.": (
            lambda depth_db, **x: fade_probability(depth_db=-depth_db, **x)
        ),
        "The result is the probability that the link works. The outage probability is 1 minus "
        "that probability.": lambda **x: 1 - fade_probability(**x),
        "The Rice factor K was used in decibels. Convert it to a linear ratio first.": (
            lambda k_factor, **x: fade_probability(k_factor=10 * np.log10(k_factor), **x)
        ),
        "The Rice factor in decibels was divided by 20. K is a power ratio, so divide by 10.": (
            lambda k_factor, **x: fade_probability(k_factor=np.sqrt(k_factor), **x)
        ),
        "The formula for Rayleigh fading was used. This channel has a steady wave, so include "
        "its Rice factor K.": lambda k_factor, **x: fade_probability(**x),
    },
}
