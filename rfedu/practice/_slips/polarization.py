"""Slips in polarization."""

from rfedu import units
from rfedu.models.polarization import discrimination_db
from rfedu.practice._slips import Table

SLIPS: Table = {
    discrimination_db: {
        "The cross-polar power was compared with the total power. The XPD compares it with "
        "the co-polar power.": lambda **x: units.to_db(1 + units.from_db(discrimination_db(**x))),
        "This is the polarization loss of the wanted signal. The XPD is the ratio of the "
        "co-polar power to the cross-polar power.": (
            lambda **x: units.to_db(1 + units.from_db(-discrimination_db(**x)))
        ),
    },
}
