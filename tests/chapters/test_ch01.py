"""The numbers that chapter 01 quotes, and its design problem."""

from functools import partial

import numpy as np
import pytest
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import units, widgets
from rfedu.models import freespace, obstacles, refraction, skywave
from rfedu.widgets._explorers.ch01_modes import _ground_dbuv_m, _sky_dbuv_m

says = partial(assert_quoted, "01")


def horizon_km(height_m):
    return refraction.radio_horizon_m(height_m=height_m) / 1e3


def test_wavelengths_and_fields():
    says('answer="[34] m"', units.wavelength_m(2.182e6) / 4)
    says("is [72] times lower", 156.8 / 2.182)
    says("boat is [45] wavelengths", 15 / units.wavelength_m(900e6))
    spare = units.v_m_to_dbuv_m(freespace.field_strength_v_m(eirp_w=25, distance_m=40e3)) - 20
    says(
        "have [37] dB to spare, and would reach [2,700] km",
        spare,
        round(40 * 10 ** (spare / 20), -2),
    )


def test_horizons():
    says(r"= [4.12]\sqrt{h", horizon_km(1))
    gains = horizon_km(14) - horizon_km(4), horizon_km(35) - horizon_km(25)
    says("gains [7.2] km, and the station [3.8] km", *gains)
    says("reaches [28.9] km", horizon_km(25) + horizon_km(4))
    says("gives [15] % for free", 100 * ((4 / 3) ** 0.5 - 1))
    says("nearly [7] km tall", refraction.horizon_height_m(distance_m=342e3) / 1e3)
    says("masts [5] km tall", refraction.horizon_height_m(distance_m=300e3) / 1e3)


def test_the_horizon_is_not_a_wall():
    launch_db, farther_db = obstacles.smooth_earth_loss_db(
        frequency_hz=156.8e6,
        distance_m=[40e3, 50e3],
        tx_height_m=25,
        rx_height_m=4,
        permittivity=80,
        conductivity_s_m=5,
        polarization="vertical",
    )
    says("costs the launch [37] dB", launch_db)
    says("costs another [4] dB", farther_db - launch_db)


def test_sky_and_ground_waves():
    mirror = {"critical_frequency_hz": 1, "virtual_height_m": 300e3}
    assert skywave.muf_hz(distance_m=700e3, **mirror) == pytest.approx(np.hypot(1, 7 / 6), rel=0.04)
    assert 3500e3 < skywave.hop_distance_m(elevation_deg=0, virtual_height_m=300e3) < 4000e3
    assert _sky_dbuv_m(14e6, 1200e3, 1e3, "Noon") > 20
    assert (
        max(_sky_dbuv_m(14e6, 600e3, 1e3, "Noon"), _ground_dbuv_m(14e6, 600e3, 1e3, "sea_water"))
        < 0
    )
    assert _sky_dbuv_m(3e6, 3400e3, 1e3, "Midnight") > 20
    modes = widgets.reach_of_each_mode()
    modes.set(hour="Midnight")
    assert "Sky wave: nowhere" in modes.readout


def test_the_challenge():
    f_hz = np.arange(2e6, 26e6, 0.5e6)
    worse = np.minimum(
        _ground_dbuv_m(f_hz, 350e3, 1e3, "sea_water"), _sky_dbuv_m(f_hz, 1500e3, 1e3, "Noon")
    )
    says("cross, near [13] MHz", f_hz[worse.argmax()] / 1e6)
    assert worse.max() >= 20
    assert 10e6 < 1e3 * units.from_db(20 - _sky_dbuv_m(4e6, 1500e3, 1e3, "Noon")) < 100e6
    assert _sky_dbuv_m(13e6, 1500e3, 1e3, "Midnight") < 0
    assert horizon_km(58) < 40 - horizon_km(4) < horizon_km(60)


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw01", student)
        west, east = sitting.namespace["west_mast_m"], sitting.namespace["east_mast_m"]
        for masts, score in [
            ((west + 0.5, east + 0.3), 15),
            ((150, 150), 7),
            ((west, east - 0.6), 11.25),
            ((0.9 * west, east), 11.25),
            ((0.8 * west, 0.8 * east), 0),
        ]:
            assert sitting.answer("q8", west_mast_m=masts[0], east_mast_m=masts[1]).score == score


def test_a_design_that_misses_narrowly_earns_three_quarters():
    for student in STUDENTS[:3]:
        sitting = sit("hw01", student)
        west, east = sitting.namespace["west_mast_m"], sitting.namespace["east_mast_m"]

        def marked(factor, sitting=sitting, west=west, east=east):
            return sitting.answer("q8", west_mast_m=factor * west, east_mast_m=factor * east)

        assert marked(0.98).score == 11.25 > marked(1.3).score == 7
        assert "km too short" in marked(0.98).text
        assert marked(1.04).score == 14
        assert marked(1.15).score == 10
        # Masts that are too short only get worse when cut, and long ones only cost more.
        for factors in (np.arange(1, 0.85, -0.01), np.arange(1, 1.3, 0.02)):
            scores = [marked(factor).score for factor in factors]
            assert scores == sorted(scores, reverse=True)


def test_whether_the_sky_wave_returns_follows_from_the_students_own_muf():
    sitting = sit("hw01")
    right, trial_hz = sitting.namespace["returns"], sitting.numbers("q6").trial_frequency_hz
    own_muf_hz = trial_hz * (0.8 if right else 1.2)
    assert sitting.answer("q6", muf_hz=own_muf_hz, returns=not right).parts[-1].earned == 2
    assert sitting.answer("q6", returns=not right).parts[-1].earned == 0
    assert sitting.answer("q6", muf_hz=None).score == 7
