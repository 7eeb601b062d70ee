"""Slips in log-normal shadowing."""

from rfedu.models.shadowing import margin_db
from rfedu.practice._slips import Table

SLIPS: Table = {
    margin_db: {
        "The failures were divided between the two tails of the Gaussian distribution. Only a "
        "weak signal is a failure, so put all the failures in one tail.": (
            lambda coverage, sigma_db: margin_db(coverage=(1 + coverage) / 2, sigma_db=sigma_db)
        ),
        "The result is z, the number of standard deviations. Multiply z by σ to find the margin.": (
            lambda coverage, sigma_db: margin_db(coverage=coverage, sigma_db=1)
        ),
        "z was multiplied by the variance σ². Multiply z by the standard deviation σ.": (
            lambda coverage, sigma_db: margin_db(coverage=coverage, sigma_db=sigma_db**2)
        ),
        "σ was multiplied by the fraction of locations that are served. First convert that "
        "fraction to z, with the inverse of the Gaussian CDF.": (
            lambda coverage, sigma_db: coverage * sigma_db
        ),
    },
}
