"""Slips in free-space propagation."""

import math

from rfedu import units
from rfedu.models.freespace import density_to_field_v_m, path_loss_db, power_density_w_m2
from rfedu.practice._slips import Table

SLIPS: Table = {
    path_loss_db: {
        "The constant 32.45 dB needs the frequency in MHz, but the frequency was in GHz.": (
            lambda **x: path_loss_db(**x) - 60
        ),
        "The constant 92.45 dB needs the frequency in GHz, but the frequency was in MHz.": (
            lambda **x: path_loss_db(**x) + 60
        ),
        "The constant 32.45 dB needs the frequency in MHz and the distance in km, but hertz "
        "and metres were used.": lambda **x: path_loss_db(**x) + 180,
        "The constant 32.45 dB is missing from the formula for MHz and km.": (
            lambda **x: path_loss_db(**x) - 32.45
        ),
        "The factor 4π is missing. The free-space loss is 20 log(4πd/λ).": (
            lambda **x: path_loss_db(**x) - units.amplitude_to_db(4 * math.pi)
        ),
        "The factor 4π was not squared. As a power ratio, the free-space loss is (4πd/λ)².": (
            lambda **x: path_loss_db(**x) - units.to_db(4 * math.pi)
        ),
    },
    power_density_w_m2: {
        "The area of the sphere was taken as πd². The distance d is the radius of the "
        "sphere, so the area is 4πd².": lambda **x: 4 * power_density_w_m2(**x),
        "The factor 4π is missing. The power spreads over a sphere, whose area is 4πd².": (
            lambda **x: 4 * math.pi * power_density_w_m2(**x)
        ),
        "The whole of 4πd was squared. In the area of a sphere, only the distance d is squared.": (
            lambda **x: power_density_w_m2(**x) / (4 * math.pi)
        ),
    },
    density_to_field_v_m: {
        "This is the square of the field strength. Take the square root of S Z₀.": (
            lambda **x: density_to_field_v_m(**x) ** 2
        ),
        "This is the peak field strength. The rms field strength is needed, and for it S = "
        "E²/Z₀ has no factor of ½.": lambda **x: density_to_field_v_m(**x) * math.sqrt(2),
        "The rms field strength was divided by √2. The formula S = E²/Z₀ already gives the "
        "rms value.": lambda **x: density_to_field_v_m(**x) / math.sqrt(2),
        "The constant 30 Ω was used with the power density. It belongs to the formula with "
        "the EIRP. With the power density, use the impedance of free space, Z₀.": (
            lambda power_density_w_m2: (30 * power_density_w_m2) ** 0.5
        ),
        "An impedance of 50 Ω was used. A wave in air needs the impedance of free space, Z₀.": (
            lambda power_density_w_m2: (50 * power_density_w_m2) ** 0.5
        ),
    },
}
