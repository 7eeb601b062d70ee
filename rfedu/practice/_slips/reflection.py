"""Slips in reflection from the ground."""

from typing import Any

from rfedu.models import freespace
from rfedu.models.reflection import plane_earth_loss_db, two_slope_loss_db
from rfedu.practice._slips import Table


def _free_space_db(**x: Any) -> Any:
    return freespace.path_loss_db(frequency_hz=x["frequency_hz"], distance_m=x["distance_m"])


def _plane_earth_db(frequency_hz: Any, **path: Any) -> Any:
    return plane_earth_loss_db(**path)


SLIPS: Table = {
    two_slope_loss_db: {
        "The free-space loss was used. Beyond the crossover distance, use the plane-earth "
        "law.": _free_space_db,
        "The distance was used in kilometres. The plane-earth law needs all lengths in metres.": (
            lambda **x: _plane_earth_db(**x) - 120
        ),
        "The free-space loss and the plane-earth loss were added. Each is a complete path "
        "loss, so use only the one that holds at this distance.": (
            lambda **x: _free_space_db(**x) + _plane_earth_db(**x)
        ),
    },
}
