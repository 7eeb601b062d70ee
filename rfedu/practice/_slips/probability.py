"""Slips in probability."""

from typing import Any

import numpy as np

from rfedu import units
from rfedu.models.probability import (
    mean_power_db,
    posterior,
    q_function,
    trials_needed,
    uniform_sigma,
)
from rfedu.practice._slips import Table


def _mean_voltage_db(levels_db: Any) -> Any:
    return 2 * mean_power_db(levels_db=np.divide(levels_db, 2))


def _without_priors(priors: Any, likelihoods: Any) -> Any:
    return np.divide(likelihoods, np.sum(likelihoods))


def _rule_of_three(**x: Any) -> Any:
    return 3 / x["failure_probability"]


def _one_expected_failure(**x: Any) -> Any:
    return 1 / x["failure_probability"]


def _other_confidence(**x: Any) -> Any:
    return trials_needed(**x | {"confidence": 1 - x["confidence"]})


SLIPS: Table = {
    uniform_sigma: {
        "The variance of the uniform density, w²/12, was used as its standard deviation. Take "
        "the square root of the variance.": lambda width: uniform_sigma(width=width) ** 2,
        "Half of the width was used in the formula for the uniform density. In w²/12, w is the "
        "full width.": lambda width: uniform_sigma(width=width) / 2,
        "The width of the uniform density was divided by 12. The variance is w²/12, so the "
        "standard deviation is w/√12.": lambda width: width / 12,
    },
    q_function: {
        "1 − Q(z) was used where Q(z) is needed. Check on which side of the limit the required "
        "area lies.": lambda z: 1 - q_function(z=z),
        "Both tails of the Gaussian were counted, or the factor 1/2 before erfc is missing. Q(z) "
        "is the area of one tail.": lambda z: 2 * q_function(z=z),
        "Q(z) was calculated with erfc(z). It needs erfc(z/√2).": (
            lambda z: q_function(z=np.sqrt(2) * z)
        ),
    },
    posterior: {
        "This is the probability of the observation, given the cause. Use Bayes' rule to find the "
        "probability of the cause, given the observation.": lambda priors, likelihoods: likelihoods,
        "This is the joint probability of the cause and the observation. Divide it by the total "
        "probability of the observation.": (
            lambda priors, likelihoods: np.multiply(priors, likelihoods)
        ),
        "The prior probabilities are missing from Bayes' rule. Multiply each conditional "
        "probability by the prior probability of its cause.": _without_priors,
    },
    mean_power_db: {
        "The powers were added, but not averaged. Divide their sum by the number of readings.": (
            lambda levels_db: units.power_sum_db(levels_db)
        ),
        "The readings were averaged as voltages, with 20 log. Average them as powers, with "
        "10 log.": _mean_voltage_db,
    },
    trials_needed: {
        "The rule of three, n = 3/q, was used. That rule holds only for a confidence of 95 % and "
        "a test with no failures.": _rule_of_three,
        "The number of trials was taken as 1/q, which gives one failure on average. The number "
        "of trials must also depend on the confidence C.": _one_expected_failure,
        "The confidence C was used where 1 − C is needed. A link at the limit may pass the test "
        "with a probability of only 1 − C.": _other_confidence,
    },
}
