"""The numbers that chapter 16 quotes, and its design problem."""

import re
from functools import partial

import numpy as np
import pytest
from scipy import stats
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import widgets
from rfedu.models import fading, probability

says = partial(assert_quoted, "16")
q = probability.q_function
FIVE_NINES = probability.inverse_q(probability=1e-5)


def test_densities_and_sums():
    says("its mean for [5] % of the time", 100 * stats.expon.sf(3))
    says("they are 0, [0.69] and 1", stats.expon.median())
    skewed = stats.gamma(30).sf(30 + 4 * 30**0.5)
    says("still [12] times as likely", skewed / q(z=4))
    explorer = widgets.adding_obstacles()
    explorer.set(kind="Usually small, at times large", count=30)
    assert float(re.search(r"mean is (\S+);", explorer.readout)[1]) == pytest.approx(
        skewed, rel=0.03
    )


def test_gaussian_tails():
    says("So [68] % lies within $\\pm\\sigma$ of the mean, and [95] %", *(100 - 200 * q(z=[1, 2])))
    z = probability.inverse_q(probability=10.0 ** -np.arange(1, 6))
    says("| [1.28] | [2.33] | [3.09] | [3.72] | [4.26] |", *z)
    says(
        "fails at [2.3] % of places, and five nines would take [34] dB",
        100 * q(z=2),
        8 * FIVE_NINES,
    )
    z = np.linspace(3, 30, 50)
    np.testing.assert_allclose(stats.norm.pdf(z) / z, q(z=z), rtol=0.1)


def test_bayes_and_correlation():
    trust = probability.posterior(priors=[0.99, 0.01], likelihoods=q(z=[2, -2]))[1]
    best = probability.best_threshold(low=0, high=1, sigma=0.25, high_probability=0.01)
    says("only [30] % of the ones", 100 * trust)
    says("which is [0.79] V here", best)
    assert re.search("true 30 %.* 0.79 V", widgets.believing_a_bit().readout)
    both = probability.joint_q(z=[2, 3], correlation=0.5)
    says('answer="[0.4] %"', 100 * both[0])
    says("would fail at [0.05] %", 100 * q(z=2) ** 2)
    factors = both / q(z=[2, 3]) ** 2
    says("happens [8] times as often", factors[0])
    assert factors[1] > factors[0]


def test_averages_and_paper():
    says("whose mean is [−73.0] dBm", probability.mean_power_db(levels_db=[-70, -90]))
    says("That is [7.4] dB more", probability.lognormal_mean_db(median_db=0, sigma_db=8))
    says("+ [0.115]\\,\\sigma^2", probability.lognormal_mean_db(median_db=0, sigma_db=1))
    rayleigh_db = stats.gumbel_l(scale=10 / np.log(10))  # the level of an exponential power
    says("averages differ by [2.5] dB", -rayleigh_db.mean())
    says("a deviation of [5.6] dB", rayleigh_db.std())
    deep_db = fading.fade_depth_db(probability=1e-5) + rayleigh_db.mean()
    says(
        "a margin of [24] dB below the mean of the decibels, and Rayleigh fading needs [47] dB",
        5.6 * FIVE_NINES,
        deep_db,
    )


def test_how_much_data():
    says("Of [2.88] million packets", 8 * 3600 * 100 / 1e6)
    says("takes [246] readings", (8 * probability.inverse_q(probability=0.025)) ** 2)
    for worth in (probability.effective_count(count=1000, correlation=0.9), 1000 * 0.1 / 1.9):
        says("worth about [53]", worth)
    clean = probability.trials_needed(failure_probability=1e-5)
    says("needs [300,000] clean", round(clean, -3))
    trials = 8 * 3600 * 2
    says("but [57,600]", trials)
    says("of [5.2] in 100,000", 1e5 * probability.failure_bound(trials=trials))
    passes = probability.pass_probability
    says("such a trial [56] %", 100 * passes(trials=trials, failure_probability=1e-5))
    rejected = 100 - 100 * passes(trials=42 * 7200, failure_probability=2e-6)
    says(
        "run of [42] hours stops the borderline link, but rejects [45] %",
        np.ceil(clean / 7200),
        rejected,
    )
    assert 2.7 < clean * 5 / (365.25 * 24 * 60) < 3


def test_the_challenge_needs_three_failures():
    challenge = widgets.five_nines_challenge()
    says("[108] hours, with up to [3]", challenge.solution["hours"], challenge.solution["failures"])
    for change in [
        {"hours": 107},
        {"interval_s": 0.01},
        {"interval_s": 1},
        {"hours": 88, "failures": 2},
    ]:
        challenge.set(**challenge.solution | change)
        assert not challenge.verdict.met


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw16", student)
        p = sitting.numbers("q9")
        trials, failures = (sitting.namespace[f"design_{n}"] for n in ("trials", "failures"))

        def score(trials, failures, sitting=sitting):
            return sitting.answer("q9", design_trials=trials, design_failures=failures)

        def shortest(failures, p=p):
            """By Poisson's formula, which the question allows."""
            return np.ceil(stats.gamma.isf(p.hospital_risk, failures + 1) / p.borderline)

        assert score(shortest(failures), failures).score == 12
        assert score(shortest(failures + 2), failures + 2).score in (9, 11.25, 12)
        assert score(shortest(2 * failures + 3), 2 * failures + 3).score in (6, 8.25)
        assert "borderline" in score(0.9 * trials, failures).text
        assert "good system" in score(shortest(0), 0).text
        for lazy in [(1, 0), (1, 200), (400_000, 0), (400_000, 200)]:
            assert score(*lazy).score == 0


def test_either_route_from_a_wrong_value_is_paid_for_once():
    sitting = sit("hw16")
    p, own = sitting.numbers("q7"), sitting.namespace
    sigma = 0.8 * own["survey_sigma_db"]
    for level, z in [(p.weak_dbm, own["z_weak"]), (p.strong_dbm, own["z_strong"])]:
        median = level - sigma * z
        answers = {"survey_median_dbm": median, "survey_power_dbm": median + 0.115 * sigma**2}
        assert sitting.answer("q7", survey_sigma_db=sigma, **answers).score == 8
    copied = dict.fromkeys(["survey_median_dbm", "survey_power_dbm"], p.weak_dbm)
    marked = sitting.answer("q7", survey_sigma_db=0, **copied)
    assert "follows from" not in marked.text
    assert marked.score <= 2
    losses, chances = own["losses_db"], own["chances"]
    for variance in [chances @ (losses - 0.5) ** 2, chances @ losses**2 - 0.25]:
        assert sitting.answer("q1", mean_loss_db=0.5, loss_sigma_db=variance**0.5).score == 5


def test_missing_or_senseless_values_are_not_carried_forward():
    sitting = sit("hw16")
    mean_db = sitting.namespace["walls_mean_db"]
    for question, answers, score in [
        ("q1", {"mean_loss_db": None}, 5),
        ("q1", {"loss_sigma_db": "wide"}, 5),
        ("q1", {"mean_loss_db": 1e20, "loss_sigma_db": 1e20}, 0),
        # The mean alone is a known mistake, so it earns half of its part, but not all.
        ("q2", {"walls_sigma_db": 0, "walls_allowance_db": mean_db}, 2.5),
        ("q7", {"survey_sigma_db": None}, 8),
        ("q7", {"survey_median_dbm": np.nan}, 8),
        ("q7", {"survey_median_dbm": 1e20, "survey_power_dbm": 1e20}, 4),
    ]:
        assert sitting.answer(question, **answers).score == score


def test_an_acceptance_test_that_misses_narrowly_earns_three_quarters():
    for student in STUDENTS:
        sitting = sit("hw16", student)
        trials, failures = (sitting.namespace[f"design_{n}"] for n in ("trials", "failures"))
        for change in [{"design_trials": round(0.97 * trials)}, {"design_failures": failures + 1}]:
            marked = sitting.answer("q9", **change)
            assert marked.score == 9
            assert "above the limit" in marked.text
        assert sitting.answer("q9", design_trials=round(0.9 * trials)).score == 0
        assert sitting.answer("q9", design_failures=failures + 2).score == 0


def test_a_shorter_test_that_is_fair_never_earns_less():
    sitting = sit("hw16")
    p, fewest = sitting.numbers("q9"), sitting.namespace["design_failures"]
    counts = np.arange(3 * fewest, fewest - 1, -1)
    lengths = probability.trials_needed(
        failure_probability=p.borderline, failures=counts, confidence=1 - p.hospital_risk
    )
    scores = [
        sitting.answer("q9", design_trials=n, design_failures=m).score
        for n, m in zip(lengths, counts, strict=True)
    ]
    assert scores == sorted(scores)
    assert (scores[0], scores[-1]) == (6, 12)
