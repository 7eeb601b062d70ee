"""Slips in the fade margin of a receiver with several branches."""

from rfedu import units
from rfedu.models import fading
from rfedu.models.diversity import fade_depth_db
from rfedu.practice._slips import Table

_OTHER = {"selection": "maximal_ratio", "maximal_ratio": "selection"}

SLIPS: Table = {
    fade_depth_db: {
        "The margin for one branch was found. With diversity, the link fails only when all the "
        "branches fade at the same time.": (
            lambda probability, **_: fading.fade_depth_db(probability=probability)
        ),
        "The outage probability was multiplied by the number of branches N. The probabilities of "
        "independent branches multiply, so take the Nth root.": (
            lambda probability, branches, **_: fading.fade_depth_db(
                probability=probability * branches
            )
        ),
        "The outage probability was divided by the number of branches N. The probabilities of "
        "independent branches multiply, so take the Nth root.": (
            lambda probability, branches, **_: fading.fade_depth_db(
                probability=probability / branches
            )
        ),
        "The outage probability was raised to the power N. To find the probability for one "
        "branch, raise it to the power 1/N.": (
            lambda probability, branches, **_: -branches * units.to_db(probability)
        ),
        "The margin for one branch was reduced by 10 log N. Diversity changes the probability of "
        "a fade, so start from the outage probability of each branch.": (
            lambda probability, branches, **_: (
                fading.fade_depth_db(probability=probability) - units.to_db(branches)
            )
        ),
        "The formulas for selection and for maximal-ratio combining were confused. Check which "
        "method this receiver uses.": (
            lambda combining, **x: fade_depth_db(combining=_OTHER[combining], **x)
        ),
    },
}
