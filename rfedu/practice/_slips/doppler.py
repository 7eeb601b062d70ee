"""Slips in the fading that a moving receiver sees."""

import math

from rfedu import units
from rfedu.models.doppler import crossing_rate_per_s
from rfedu.models.fading import fade_probability
from rfedu.practice._slips import Table

SLIPS: Table = {
    crossing_rate_per_s: {
        "The fade depth was divided by 10. ρ is a ratio of envelopes, so divide the depth by 20.": (
            lambda depth_db, **x: crossing_rate_per_s(depth_db=2 * depth_db, **x)
        ),
        "Both crossings of the threshold were counted. Each fade crosses the threshold twice, so "
        "count only the downward crossings.": lambda **x: 2 * crossing_rate_per_s(**x),
        "The square root covers only the 2. The factor in the level crossing rate is √(2π).": (
            lambda **x: math.sqrt(math.pi) * crossing_rate_per_s(**x)
        ),
        "The square root also covers the Doppler shift. It must cover only 2π.": (
            lambda doppler_hz, **x: crossing_rate_per_s(doppler_hz=doppler_hz**0.5, **x)
        ),
        "The Doppler shift was multiplied by the probability of a fade. Use the formula for the "
        "level crossing rate.": lambda doppler_hz, **x: doppler_hz * fade_probability(**x),
        "The envelope ρ was squared in both places. It is squared only in the exponent.": (
            lambda **x: crossing_rate_per_s(**x) * units.amplitude_from_db(-x["depth_db"])
        ),
    },
}
