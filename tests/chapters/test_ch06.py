"""The numbers that chapter 06 quotes, and the fairness of its homework."""

from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import widgets
from rfedu.models import (
    atmosphere,
    clouds,
    ducts,
    freespace,
    gases,
    multipath,
    refraction,
    troposcatter,
)
from rfedu.widgets._explorers.ch06_refraction import _gulf_design, _gulf_occurrence_percent

says = partial(assert_quoted, "06")
MONTH_MINUTES = 30 * 24 * 60
NIGHT = {"temperature_k": 301.15}
DENSITY = atmosphere.vapour_density_g_m3(humidity_percent=80, **NIGHT)
VAPOUR = atmosphere.vapour_pressure_hpa(vapour_density_g_m3=DENSITY, **NIGHT)


def test_refraction():
    dry, moist = refraction.refractivity(
        pressure_hpa=1010, vapour_pressure_hpa=[0, VAPOUR], **NIGHT
    )
    says("is [3] % of this air, and gives [32] %", VAPOUR / 10.1, 100 * (1 - dry / moist))
    says("drop of [40] N-units", 315 - refraction.exponential_refractivity(height_m=1e3))
    says("$r$ is [25,000] km", refraction.ray_radius_m(gradient_n_km=-40) / 1e3)
    k = refraction.k_factor_from_gradient(gradient_n_km=[-40, 80])
    np.testing.assert_allclose(k, [4 / 3, 2 / 3], atol=0.01)
    bulge = refraction.earth_bulge_m(distance_m=40e3, position_m=20e3, k_factor=k)
    says("grows from [23] m to [47] m", *bulge)
    says("clears the sea by [12] m", 35 - bulge[0])
    rays = widgets.bending_rays()
    rays.set(gradient_n_km=80)
    assert "blocked" in rays.readout


def test_the_scatter_formula_and_the_reuse_distance():
    says(r"190.1 + 25\log_{10} f - 2.5\left(\log_{10}\frac f2\right)^2")
    says(r"+ 20\log_{10} d + 10\,\theta_s")
    printed_db = 190.1 + 25 * np.log10(5) - 2.5 * np.log10(2.5) ** 2 + 20 * np.log10(300) + 10 * 2
    loss_db = troposcatter.path_loss_db(frequency_hz=5e9, distance_m=300e3, angle_deg=2)
    says(r"- [0.15]\,N_s", (printed_db - loss_db) / 315)
    far_km = 0.5 * 10 ** (25 / 20)
    near_km = brentq(lambda d: 20 * np.log10(d / 0.5) + 15 * (d - 0.5) - 25, 0.5, 10)
    says("stand [8.9] km away", far_km)
    says("gives only [1.5] km", near_km)
    assert 30 < (far_km / near_km) ** 2 < 40


def test_ducts_and_scatter():
    rays = widgets.duct_rays()
    assert "A surface duct. Rays within ±0.35°" in rays.readout
    says("within ±[0.35]° were caught", ducts.trapping_angle_deg(deficit=25 - 0.118 * 50))
    rays.set(base_m=400)
    assert "An elevated duct. No ray" in rays.readout
    rays.set(antenna_m=400)
    assert "are trapped" in rays.readout
    lowest_hz = ducts.lowest_trapped_frequency_hz(thickness_m=200, deficit=20)
    says("everything above [133] MHz", lowest_hz / 1e6)
    sea = widgets.evaporation_duct()
    assert "No ray" in sea.readout
    sea.set(antenna_m=5)
    assert "are trapped" in sea.readout
    says("antenna's [9] km horizon", refraction.radio_horizon_m(height_m=5) / 1e3)

    path = {"frequency_hz": 2e9, "distance_m": 200e3}
    angle = troposcatter.scatter_angle_deg(distance_m=200e3)
    loss, steeper = troposcatter.path_loss_db(**path, angle_deg=[angle, angle + 1])
    says("is [65] dB more than free space", loss - freespace.path_loss_db(**path))
    says("about [10] dB for each degree", steeper - loss)


def test_fading():
    p0 = _gulf_occurrence_percent(40e3, 35, 35)
    says("with [29] dB to spare", _gulf_design(35, 35, 1.2).margin_db)
    outage = multipath.fade_percent(depth_db=29, occurrence_percent=p0)
    says("down for [87] minutes", outage / 100 * MONTH_MINUTES)
    says("or [4.3] minutes in 30 days", 1e-4 * MONTH_MINUTES)
    says("needs [42] dB", multipath.fade_margin_db(time_percent=0.01, occurrence_percent=p0))
    says("path saves [10] dB", 10 * np.log10(p0 / _gulf_occurrence_percent(20e3, 35, 35)))
    clinic = multipath.occurrence_percent(
        frequency_hz=5.8e9,
        distance_m=12e3,
        tx_height_m=30,
        rx_height_m=30,
        geoclimatic_factor=multipath.geoclimatic_factor(gradient_n_km=-400, roughness_m=10),
        edition="P.530-17",
    )
    outage = multipath.fade_percent(depth_db=17, occurrence_percent=clinic)
    says("clinic [99.96] %, or [17] minutes", 100 - outage, outage / 100 * MONTH_MINUTES)


def test_absorption():
    air = {"dry_pressure_hpa": 1010 - VAPOUR, "vapour_density_g_m3": DENSITY, **NIGHT}
    loss = gases.horizontal_path_loss_db(frequency_hz=7.5e9, distance_m=40e3, **air)
    says("the gulf loses [0.7] dB", loss)
    says("they take [15] dB from", gases.specific_attenuation_db_km(frequency_hz=60e9))
    e, cold = 7.5 * 288.15 / 216.7, 300 / 288.15
    strength = 0.01079 * e * cold**3.5 * np.exp(2.144 * (1 - cold))
    width = 26.38e-4 * (1013.25 * cold**0.76 + 5.087 * e * cold)
    line = 0.182 * 22.235 * strength * (1 / width + width / (44.47**2 + width**2))
    says("gives [89] % of", 100 * line / gases.vapour_attenuation_db_km(frequency_hz=22.235e9))
    up, level = gases.slant_path_loss_db(frequency_hz=30e9, elevation_deg=[90, 0])
    says("straight up is [0.23] dB", up)
    says("about [17] dB", level)
    path = {"frequency_hz": np.array([[4e9], [12e9], [30e9], [45e9]]), "elevation_deg": [5, 20, 90]}
    shortcut = gases.approximate_slant_path_loss_db(**path, dry_pressure_hpa=1013.25 - e)
    np.testing.assert_allclose(shortcut, gases.slant_path_loss_db(**path), rtol=0.11)
    heights = np.array(gases.equivalent_heights_m(frequency_hz=30e9)) / 1e3
    says("$h_o = [5]$ km for oxygen and $h_w = [2]$ km", *heights)
    fog = clouds.attenuation_coefficient(frequency_hz=80e9, temperature_k=283.15)
    says("$K_l$ is [3.34] (dB/km)", fog)


def test_the_challenge():
    level, tilted = _gulf_design(55, 55, 2.4), _gulf_design(40, 70, 2.4)
    says("have [41.4] dB. Equal masts of 55 m need [41.9] dB", level.margin_db, level.needed_db)
    says("needs only [39.5] dB", tilted.needed_db)
    challenge = widgets.gulf_hop_challenge()
    challenge.set(west_m=20, east_m=125, diameter_m=1.8)
    assert challenge.verdict.met


def test_leaving_out_the_vapour_at_both_heights_is_a_recognised_slip():
    sitting = sit("hw06", STUDENTS[0])
    p = sitting.numbers("q1")
    sea = 77.6 * p.sea_pressure_hpa / p.sea_temperature_k
    gradient = (77.6 * p.upper_pressure_hpa / p.upper_temperature_k - sea) / 0.5
    answers = {"gradient_n_km": gradient, "k_factor": 157 / (157 + gradient)}
    assert sitting.answer("q1", sea_refractivity=sea, **answers).score == 10  # paid for once


@pytest.mark.parametrize("student", STUDENTS)
def test_the_design_problem_has_many_answers_and_no_shortcut(student):
    sitting = sit("hw06", student)
    best = {name: sitting.namespace[name] for name in ("west_mast_m", "east_mast_m", "dish_m")}

    def marked(**changes):
        return sitting.answer("q9", **best | changes)

    assert marked(dish_m=best["dish_m"] * 1.01).score == 14
    assert 8 <= marked(dish_m=np.sqrt(best["dish_m"] ** 2 + 2.5)).score < 14
    assert "margin is" in marked(dish_m=best["dish_m"] * 0.98).text
    assert "clearance is" in marked(west_mast_m=10, east_mast_m=10).text
    assert marked(west_mast_m=120, east_mast_m=120, dish_m=3.7).score == 0


@pytest.mark.parametrize("student", STUDENTS[:3])
def test_a_design_that_misses_narrowly_earns_three_quarters(student):
    sitting = sit("hw06", student)
    west, east, dish = (sitting.namespace[n] for n in ("west_mast_m", "east_mast_m", "dish_m"))
    design = partial(sitting.answer, "q9")
    weak = design(dish_m=dish * 10 ** (-0.6 / 40))
    assert weak.score == 10.5
    assert "0.60 dB less" in weak.text
    assert design(dish_m=dish * 10 ** (-1.2 / 40)).score == 0
    assert design(west_mast_m=west + 10, east_mast_m=east + 10, dish_m=dish + 0.5).score < 10.5

    # A larger dish only improves the margin, until the link works. After that it only costs more.
    scores = [design(dish_m=dish * 10 ** (db / 40)).score for db in np.arange(-1.5, 6, 0.5)]
    assert scores[:4] == sorted(scores[:4])
    assert scores[3:] == sorted(scores[3:], reverse=True)
    assert 13.25 in scores


def test_a_wrong_pressure_at_sea_level_is_paid_for_once():
    sitting = sit("hw06")
    sea = (
        sitting.namespace["sea_refractivity"] + 77.6 * 31 / sitting.numbers("q1").sea_temperature_k
    )
    gradient = (sitting.namespace["upper_refractivity"] - sea) / 0.5
    answers = {"gradient_n_km": gradient, "k_factor": 157 / (157 + gradient)}
    assert sitting.answer("q1", sea_refractivity=sea, **answers).score == 8


def test_leaving_out_the_cloud_is_paid_for_once():
    sitting = sit("hw06")
    p = sitting.numbers("q8")
    zenith_db = 5 * p.oxygen_db_km + 2 * p.vapour_db_km
    lowest_deg = np.degrees(np.arcsin(zenith_db / p.allowance_db))
    assert sitting.answer("q8", zenith_db=zenith_db, lowest_deg=lowest_deg).score == 4.5


def test_a_trapping_angle_in_radians_earns_half():
    sitting = sit("hw06")
    right = sitting.namespace["steepest_trapped_deg"]
    marked = sitting.answer("q3", steepest_trapped_deg=lambda **x: np.radians(right(**x)))
    assert marked.score == 5
    assert "radians" in marked.text
