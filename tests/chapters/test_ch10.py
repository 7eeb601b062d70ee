"""The numbers that chapter 10 quotes, and its design problem."""

import itertools
import re
from functools import partial

import numpy as np
import pytest
from scipy.special import jn_zeros
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import units, widgets
from rfedu.models import channel, diversity, doppler, fading, modulation, shadowing

says = partial(assert_quoted, "10")
CELL = {"sigma_db": 8, "exponent": 3.5}
AREA_MARGIN = shadowing.area_margin_db(coverage=0.95, **CELL)
SHIFT = doppler.shift_hz(frequency_hz=900e6, speed_m_s=15)
CITY = channel.PROFILES["ETU"]


def radius_km(margin_db):
    return 10 ** ((155 - 126 - margin_db) / 35)


def masts(margin_db):
    return np.ceil(300 / (np.pi * radius_km(margin_db) ** 2))


def test_shadowing():
    says("a mast reaches [6.7] km, and three masts", radius_km(0))
    assert masts(0) == 3
    says("40 wavelengths, [13] m here", 40 * units.wavelength_m(900e6))
    city, suburb = (
        shadowing.location_variability_db(frequency_hz=900e6, environment=name)
        for name in ("urban", "suburban")
    )
    says("is [7.0] dB at 900 MHz. Suburbs have about [1.4] dB more", city, suburb - city)
    z = shadowing.margin_db(coverage=[0.5, 0.75, 0.9, 0.95, 0.99], sigma_db=1)
    says("| [0] | [0.674] | [1.282] | [1.645] | [2.326] |", *z)
    says("edge takes [10.3] dB", 8 * z[2])
    says("to [3.4] km", radius_km(8 * z[2]))
    says("[75] % of the area is served", 100 * shadowing.area_coverage(edge_margin_db=0, **CELL))
    edge = shadowing.coverage(margin_db=AREA_MARGIN, sigma_db=8)
    says("you need [8.7] dB, which serves [86] % of the edge", AREA_MARGIN, 100 * edge)
    assert shadowing.area_coverage(edge_margin_db=8 * z[2], **CELL) > 0.95


def test_multipath():
    median_db = fading.fade_depth_db(probability=0.5)
    says(
        "mean is [0.886] of its rms value, its median [0.833]",
        np.pi**0.5 / 2,
        10 ** (-median_db / 20),
    )
    says("median power is [1.6] dB below", median_db)
    says("spends [63] % of its time", 100 * fading.fade_probability(depth_db=0))
    says("where [0.061] is right", fading.fade_probability(depth_db=12))
    rayleigh, rice = fading.fade_depth_db(probability=0.01, k_factor=[0, 10])
    says("needs [20.0] dB at $K = 0$, but only [6.2] dB", rayleigh, rice)
    together = fading.suzuki_fade_depth_db(probability=0.01, sigma_db=8)
    apart = rayleigh + shadowing.margin_db(coverage=0.99, sigma_db=8)
    says("takes [27.0] dB, far less than the [38.6] dB", together, apart)
    matched = fading.nakagami_fade_probability(depth_db=30, m=fading.nakagami_m(k_factor=5))
    ratio = fading.fade_probability(depth_db=30, k_factor=5) / matched
    says("a 30 dB fade [50,000] times rarer", round(ratio, -4))


def test_five_waves_fade_about_as_often_as_forty():
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, (40, 20_000))
    few, many = (np.mean(abs(np.exp(1j * phases[:n]).sum(axis=0)) ** 2 < n / 10) for n in (5, 40))
    assert few == pytest.approx(many, rel=0.25)


def test_motion_and_echoes():
    says("shift $f_m$ is [45] Hz", SHIFT)
    says("after [0.38] wavelengths", jn_zeros(0, 1)[0] / (2 * np.pi))
    says("or [9.4] ms here", 1e3 * doppler.coherence_time_s(doppler_hz=SHIFT))
    link = {"depth_db": 20, "doppler_hz": SHIFT}
    rate, length_s = doppler.crossing_rate_per_s(**link), doppler.fade_duration_s(**link)
    says("meets [11] fades a second, of [0.89] ms each", rate, 1e3 * length_s)
    width_hz = channel.coherence_bandwidth_hz(delay_spread_s=channel.rms_delay_spread_s(**CITY))
    says("has about [200] kHz", round(width_hz / 1e3, -1))


def test_errors_and_cures():
    steady, faded = (m.required_ebn0_db(error_rate=1e-3) for m in (modulation, diversity))
    says("takes [6.8] dB on a steady signal and [24.0] dB", steady, faded)
    base, louder, paired = diversity.bit_error_rate(ebn0_db=[24, 34, 24], branches=[1, 1, 2])
    says("cut the errors [10] times. A second antenna cut them over 300 times", base / louder)
    assert 300 < base / paired < 400

    echoes = widgets.undoing_echoes()

    def wrong(**controls):
        echoes.set(**controls)
        return [int(n) for n in re.search(r": (\d+), (\d+) and (\d+)", echoes.readout).groups()]

    plain, *cured = wrong()
    assert plain > 500
    assert cured == [0, 0]
    assert wrong(snr_db=50)[0] == pytest.approx(plain, rel=0.05)
    assert wrong(prefix=0)[2] > 20
    mild, notched = (wrong(prefix=8, snr_db=22, echo_db=level)[1:] for level in (6, 0.5))
    assert np.all(np.array(notched) > np.array(mild) + 10)


def test_the_challenge():
    def fade_db(branches, combining="selection"):
        return diversity.fade_depth_db(probability=0.01, branches=branches, combining=combining)

    single = AREA_MARGIN + fade_db(1)
    says("needs [92] masts, since the two margins take [28.7] dB", masts(single), single)
    says("cut the radius to [1] km", radius_km(single))
    says("margin to [4.2] dB, and [12] masts will do", fade_db(4), masts(AREA_MARGIN + fade_db(4)))
    says("needs only [8], but", masts(AREA_MARGIN + fade_db(4, "maximal_ratio")))
    says("$f_m$ is [100] Hz", doppler.shift_hz(frequency_hz=900e6, speed_m_s=120 / 3.6))
    says("drops by [12] dB", 20 * np.log10(3.5 / 0.9))
    spacings = np.geomspace(1e3, 1e5, 500)
    signal = {"spacing_hz": spacings, "prefix_s": 1 / (14 * spacings), "doppler_hz": 350 / 0.9}
    assert channel.ofdm_sir_db(**signal, **CITY).max() < 30

    challenge = widgets.ambulance_network_challenge()
    passing = []
    for spacing in challenge.controls["spacing_khz"].options:
        challenge.set(**challenge.solution | {"spacing_khz": spacing[1]})
        passing += [spacing[1]] * challenge.verdict.met
    says("only [7.5] and [15] kHz pass", *passing)
    challenge.set(**challenge.solution | {"sites": 11})
    assert not challenge.verdict.met
    challenge.set(sites=8, receiver="Four combined, 1,500")
    assert challenge.verdict.met


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw10", student)
        p = sitting.numbers("q9")
        spacing, prefix = (sitting.namespace[f"design_{n}"] for n in ("spacing_hz", "prefix_s"))

        def score(spacing_hz, prefix_s, sitting=sitting):
            return sitting.answer("q9", design_spacing_hz=spacing_hz, design_prefix_s=prefix_s)

        assert score(spacing, 1.05 * prefix).score == 14
        assert score(spacing, 1.3 * prefix).score == 10
        assert "below the target" in score(0.8 * spacing, prefix).text
        # Covering every echo, with the spacing that Doppler then allows, always works.
        assert (
            score(np.pi * p.doppler_hz * (10 ** (p.target_db / 10) / 6) ** 0.5, p.hill_s).score >= 6
        )
        for lazy in [(1e3, 0), (1e3, 50e-6), (15e3, 0), (200e3, 0), (200e3, 50e-6)]:
            assert score(*lazy).score == 0


def test_a_design_that_misses_narrowly_earns_three_quarters_and_a_better_one_no_less():
    for student in STUDENTS[:4]:
        sitting = sit("hw10", student)
        p, own = sitting.numbers("q9"), sitting.namespace
        spacing, prefix = own["design_spacing_hz"], own["design_prefix_s"]
        line = {"doppler_hz": p.doppler_hz, "delays_s": own["delays_s"]}
        results = []
        for wider, longer in itertools.product([0.7, 0.95, 1, 1.3], [0.5, 1, 1.13, 1.4, 1.55, 9]):
            design = {"spacing_hz": wider * spacing, "prefix_s": min(longer * prefix, 50e-6)}
            ratio_db = channel.ofdm_sir_db(**design, **line, powers_db=own["powers_db"])
            marked = sitting.answer("q9", **{f"design_{n}": x for n, x in design.items()})
            results.append((ratio_db, design["spacing_hz"] * design["prefix_s"], marked.score))
            if ratio_db < p.target_db - 1:
                assert marked.score == 0
            elif ratio_db < p.target_db - 0.1 and wider * longer <= 1:
                assert marked.score == 10.5
        assert {0, 10, 10.5, 13, 14} <= {score for *_, score in results}
        for better, worse in itertools.permutations(results, 2):
            if better[0] >= worse[0] and better[1] <= worse[1]:
                assert better[2] >= worse[2]


def test_the_regime_follows_from_a_wrong_coherence_bandwidth():
    sitting = sit("hw10")
    width, speed = sitting.namespace["regime"].split()
    rate = sitting.numbers("q7").symbol_rate_hz
    wrong_hz, other = (rate / 2, "selective") if width == "flat" else (2 * rate, "flat")
    marked = sitting.answer("q7", coherence_hz=wrong_hz, regime=f"{other} {speed}")
    assert marked.parts[-1].earned == 3
    assert sitting.answer("q7", regime=f"{other} {speed}").score == 6
    assert sitting.answer("q7", coherence_hz=None).score == 6


def test_a_wrong_doppler_shift_is_paid_for_once():
    sitting = sit("hw10")
    shift, rate, length = (
        sitting.namespace[n] for n in ("doppler_hz", "fades_per_s", "fade_length_s")
    )
    for answers, score in [
        ({"doppler_hz": 3.6 * shift, "fades_per_s": 3.6 * rate, "fade_length_s": length / 3.6}, 10),
        ({"doppler_hz": 3.6 * shift, "fades_per_s": None, "fade_length_s": length / 3.6}, 6),
        ({"fades_per_s": 2 * rate, "fade_length_s": length / 2}, 10),
        ({"fades_per_s": 2 * rate}, 10),
        ({"doppler_hz": "fast", "fades_per_s": None}, 4),
        ({"fade_length_s": None}, 8),
        ({"fades_per_s": -7 * rate, "fade_length_s": -length / 7}, 8),
        (dict.fromkeys(["doppler_hz", "fades_per_s", "fade_length_s"], 0), 0),
    ]:
        assert sitting.answer("q5", **answers).score == score


def test_the_deep_fade_approximation_earns_the_duration():
    for student in STUDENTS:
        sitting = sit("hw10", student)
        length = units.from_db(-sitting.numbers("q5").depth_db) / sitting.namespace["fades_per_s"]
        assert sitting.answer("q5", fade_length_s=length).score == 12
