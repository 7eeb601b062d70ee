"""The numbers that chapter 14 quotes, and the fairness of its homework."""

import itertools
from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq
from support.mistakes import make
from support.notebooks import STUDENTS, assert_quoted, cells, master, sit

from rfedu import widgets
from rfedu.models import _example_ionosphere as example
from rfedu.models import ambient, groundwave, refraction, skywave, vlf
from rfedu.models.materials import GROUNDS
from rfedu.widgets._explorers.ch14_sky_wave import _trace, _window_mhz

says = partial(assert_quoted, "14")
LAND, SEA = GROUNDS["medium_dry"], GROUNDS["sea_water"]


def rough_db(p):
    return -20 * np.log10((2 + 0.3 * p) / (2 + p + 0.6 * p**2))


def test_the_ground_wave():
    def reach_km(frequency_hz, ground):
        field = partial(groundwave.field_dbuv_m, frequency_hz=frequency_hz, **ground)
        return brentq(lambda km: field(distance_m=km * 1e3) - 40, 1, 2000)

    says("horizon is [23] km", refraction.radio_horizon_m(height_m=30) / 1e3)
    says("is [109.5] dB(µV/m)", groundwave.field_dbuv_m(frequency_hz=1e5, distance_m=1e3, **SEA))
    says("stops the wave, at [517] km", reach_km(2e6, SEA))
    says("stops it at [36] km", reach_km(2e6, LAND))
    says("allows [272] km", reach_km(200e3, LAND))
    says("gives [47] dB(µV/m)", groundwave.field_dbuv_m(frequency_hz=2e6, distance_m=4e5, **SEA))
    path = {"frequency_hz": 1e6, "distance_m": np.linspace(1e3, 79e3, 40), **GROUNDS["wet"]}
    exact_db = groundwave.flat_earth_attenuation_db(**path)
    assert np.abs(rough_db(groundwave.numerical_distance(**path)) - exact_db).max() < 1


def test_the_usable_field():
    field = ambient.field_dbuv_m(external_figure_db=80, frequency_hz=2e6, bandwidth_hz=3e3)
    says("that is [25] dB(µV/m), so 40 leaves an SNR of [15] dB", field, 40 - field)


def test_the_coast_and_the_guide():
    shore, offshore, beach, near, inland = groundwave.mixed_path_field_dbuv_m(
        frequency_hz=2e6,
        lengths_m=1e3 * np.array([[30, 0], [30, 15], [0, 150], [1, 150], [30, 150]]),
        **{name: [LAND[name], SEA[name]] for name in LAND},
    )
    says("by [10] dB in the first 15 km", offshore - shore)
    says("is [22] dB weaker", beach - inland)
    says("land costs [5] dB", beach - near)
    says("cut-off is [2.1] kHz", vlf.cutoff_frequency_hz(height_m=70e3) / 1e3)
    far = {"frequency_hz": 20e3, "distance_m": 5000e3}
    gain = vlf.field_dbuv_m(**far, attenuation_db_km=0.0025) - groundwave.field_dbuv_m(**far, **SEA)
    says("worth [40] dB", gain)


def test_the_sky_wave():
    pulse = _trace(7.8e6, 90, example.density_per_m3(12, 60))
    heights_km = pulse.apex_m / 1e3, pulse.virtual_height_m / 1e3
    says("turns at [288] km, and seems to come from [450] km", *heights_km)
    says("from [7.9] MHz to [3.7] MHz", *example.f2_critical_hz([12, 2], 60) / 1e6)
    rays = widgets.sky_wave_rays()
    assert "lands 1,190 km" in rays.readout
    says("[1,190] km at first", 1190)
    assert _trace(14e6, 2, example.density_per_m3(12, 60)).apex_m < 120e3
    rays.set(hour=2)
    assert rays.readout == "Every ray escapes."
    angle = skywave.incidence_deg(elevation_deg=0, height_m=300e3)
    says("pass [73]°, so the MUF is at most [3.4] times", angle, 1 / np.cos(np.radians(angle)))
    longest = skywave.hop_distance_m(elevation_deg=0, virtual_height_m=[300e3, 110e3]) / 1e3
    says("[3,836] km from that height, and [2,351] km", *longest)


@pytest.mark.parametrize("hour", [2, 12, 18])
def test_the_challenges_mirror_agrees_with_traced_rays(hour):
    frequencies = np.arange(5e6, 18e6, 0.25e6)
    rays = _trace(frequencies[:, None], np.arange(10, 35.0), example.density_per_m3(hour, 60))
    traced_hz = frequencies[rays.ground_range_m.min(axis=1) <= 1500e3].max()
    assert _window_mhz(100)[1][4 * hour] * 1e6 == pytest.approx(traced_hz, rel=0.1)


def test_the_challenge():
    luf, muf = _window_mhz(1000)
    says("ceiling of [6.4] MHz", 0.85 * muf.min())
    assert luf.max() > 0.85 * muf.min()
    solution = widgets.round_the_clock_challenge().solution
    says("With [6.25] MHz and [9.75] MHz, [200] W", *solution.values())
    luf, muf = _window_mhz(125)
    channels = np.array([[6.25], [9.0], [11.0]])
    is_open = (luf <= channels) & (channels <= 0.85 * muf)
    assert is_open.any(axis=0).all()
    shut_hours = np.flatnonzero(~is_open[[0, 2]].any(axis=0)) / 4
    assert 6 < shut_hours.min() < shut_hours.max() < 12


def test_the_rough_formula_and_the_round_earth_both_earn_the_beacons_marks():
    for f, d, sigma in itertools.product([400e3, 440e3, 480e3], [40e3, 55e3], [0.004, 0.005]):
        path = {"frequency_hz": f, "distance_m": d, "permittivity": 15, "conductivity_s_m": sigma}
        flat_db = groundwave.flat_earth_attenuation_db(**path)
        assert rough_db(groundwave.numerical_distance(**path)) == pytest.approx(flat_db, abs=0.75)
        assert groundwave.attenuation_db(**path) == pytest.approx(flat_db, abs=0.75)


@pytest.mark.parametrize("student", STUDENTS)
def test_the_design_problem_has_many_answers_and_no_shortcut(student):
    sitting = sit("hw14", student)
    low, high, power = (sitting.namespace[name] for name in ("first_hz", "second_hz", "power_w"))

    def score(first_hz, second_hz, power_w):
        return sitting.answer("q9", first_hz=first_hz, second_hz=second_hz, power_w=power_w).score

    assert score(high, 0.97 * low, 1.15 * power) == 14
    assert score(low, 0.98 * high, 1.8 * power) == 11
    assert score(low, high, 1000) == 8
    assert score(low, high, 0.9 * power) == 10.5
    assert score(1.02 * low, high, power) == 10.5
    assert score(low, high, 1.25 * power) == 13.25
    assert score(low, high, 0.7 * power) == 0
    assert score(1.06 * low, high, 1000) == 0
    assert score(low, low, 1000) == 0


def test_a_schedule_that_misses_narrowly_is_told_by_how_much():
    sitting = sit("hw14")
    low, power = sitting.namespace["first_hz"], sitting.namespace["power_w"]
    assert "0.46 dB too much absorption" in sitting.answer("q9", power_w=0.9 * power).text
    assert "2.0 % above the highest" in sitting.answer("q9", first_hz=1.02 * low).text


def test_a_schedule_that_is_better_in_every_respect_never_earns_less():
    sitting = sit("hw14")
    low, power = sitting.namespace["first_hz"], sitting.namespace["power_w"]
    for watts in power * np.array([0.85, 1, 1.3, 2.1]):
        designs = [dict(first_hz=over * low, power_w=watts) for over in (1.08, 1.04, 1.02, 1)]
        scores = [sitting.answer("q9", **design).score for design in designs]
        assert scores == sorted(scores)
    scores = [sitting.answer("q9", power_w=x * power).score for x in (2.3, 2.1, 1.9, 1.3, 1.1)]
    assert scores == [8, 10.25, 11, 13.25, 14]


def answers_after(question, old, new):
    """The marks for the model solution with one change in it."""
    (cell,) = [cell for cell in cells(master("hw14")) if cell.id == f"{question}-answer"]
    assert old in cell.source
    listed = {"homework": "hw14", "solved": {question: cell.source}}
    return make(listed, {"question": question, "old": old, "new": new})


@pytest.mark.parametrize(
    ("question", "old", "new", "later_points"),
    [
        ("q1", "np.pi * ", "", 7),
        ("q2", "= land_1_dbuv_m -", "= land_whole_dbuv_m -", 6),
        ("q4", "(p.critical_hz / 8.98) ** 2", "p.critical_hz**2 / 8.98", 4),
        ("q7", "range(1, 10)", "[1]", 6),
        ("q8", "0.881 * ", "", 4),
    ],
)
def test_one_mistake_is_paid_for_once(question, old, new, later_points):
    first, *_, last = answers_after(question, old, new).parts
    assert first.earned < first.points
    assert last.earned == later_points


def test_a_missing_special_case_earns_more_than_a_flat_earth():
    def flat(frequency_hz, critical_frequency_hz, virtual_height_m):
        ratio = frequency_hz / critical_frequency_hz
        return 2 * virtual_height_m * np.sqrt(max(ratio**2 - 1, 0))

    nan = answers_after("q6", "return np.inf", "return np.nan")
    assert "returns NaN when no ray comes back" in nan.text
    assert (nan.score, sit("hw14").answer("q6", skip_m=flat).score) == (9, 5)


@pytest.mark.parametrize(
    ("question", "old", "new", "cause"),
    [
        ("q7", "np.pi / 2 - xi - theta", "np.pi / 2 - theta", "taken as 90° − θ"),
        ("q5", " / hops", "", "`hops` is missing"),
        (
            "q2",
            "(outward_dbuv_m + backward_dbuv_m) / 2",
            "20 * np.log10((10 ** (outward_dbuv_m / 20) + 10 ** (backward_dbuv_m / 20)) / 2)",
            "averaged as fields",
        ),
    ],
)
def test_a_common_mistake_is_named(question, old, new, cause):
    assert cause in answers_after(question, old, new).text
