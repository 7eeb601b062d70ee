"""Slips in multipath fading on line-of-sight (LOS) links."""

from rfedu import units
from rfedu.models.multipath import fade_margin_db, transition_depth_db
from rfedu.practice._slips import Table

SLIPS: Table = {
    fade_margin_db: {
        "The outage was used as a fraction, but p₀ is in percent. Use both in percent.": (
            lambda **x: fade_margin_db(**x) + 20
        ),
        "p₀ was used as a fraction, but the outage is in percent. Use both in percent.": (
            lambda **x: fade_margin_db(**x) - 20
        ),
        "The availability was used in the deep-fade law. The law needs the outage, which is "
        "100 % minus the availability.": (
            lambda time_percent, occurrence_percent: units.to_db(
                occurrence_percent / (100 - time_percent)
            )
        ),
        "This is the transition depth A_t, at which the deep-fade law begins to hold. Find "
        "the fade depth that is exceeded for the allowed outage.": (
            lambda occurrence_percent, **_: transition_depth_db(
                occurrence_percent=occurrence_percent
            )
        ),
    },
}
