"""Slips in free-space propagation."""

import math

from rfedu import units
from rfedu.models.freespace import path_loss_db
from rfedu.practice._slips import Table

SLIPS: Table = {
    path_loss_db: {
        "The constant 32.45 dB needs the frequency in MHz, but the frequency was in GHz.": (
            lambda **x: path_loss_db(**x) - 60
        ),
        "The constant 92.45 dB needs the frequency in GHz, but the frequency was in MHz.": (
            lambda **x: path_loss_db(**x) + 60
        ),
        "The factor 4π is missing. The free-space loss is 20 log(4πd/λ).": (
            lambda **x: path_loss_db(**x) - units.amplitude_to_db(4 * math.pi)
        ),
    },
}
