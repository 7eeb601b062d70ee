"""The numbers that chapter 13 quotes, and its design problem."""

import re
from functools import partial

import numpy as np
import pytest
from support import optional
from support.notebooks import STUDENTS, assert_quoted, cells, lesson, run, sit

from rfedu import units, widgets
from rfedu.files import maps
from rfedu.models import (
    depolarization,
    orbits,
    satellite,
    scintillation,
    skynoise,
    transionospheric,
)
from rfedu.widgets._explorers._ch13_stations import ADELAIDE, LAE, performance

says = partial(assert_quoted, "13")
ELEVATION = LAE.look().elevation_deg
RARE = LAE.losses(20e9, ELEVATION, 0.1, 1.2)


def test_orbits():
    both_m = LAE.look().range_m + ADELAIDE.look().range_m
    assert round(both_m / 1e6) == 76
    says("takes [253] ms", 1e3 * both_m / units.SPEED_OF_LIGHT_M_S)
    low, medium, high = orbits.period_s(altitude_m=[550e3, 20_200e3, 35_786e3]) / 60
    says("| 550 km | [96] minutes", low)
    says("| 20,200 km | [12] hours", medium / 60)
    says("| [35,786] km | [23.93] hours", orbits.GEOSTATIONARY_ALTITUDE_M / 1e3, high / 60)
    edge_m, under_m = orbits.slant_range_m(elevation_deg=[0, 90])
    says("grows by [1.3] dB", 20 * np.log10(edge_m / under_m))
    says("Beyond [81]° of latitude", np.degrees(np.arctan(edge_m / orbits.EQUATORIAL_RADIUS_M)))
    duration_s = orbits.pass_duration_s(altitude_m=550e3)
    says("pass lasts [12] minutes", duration_s / 60)
    rising = orbits.satellite_pass(altitude_m=550e3, time_s=-duration_s / 2)
    shift_hz = orbits.doppler_shift_hz(frequency_hz=2.2e9, range_rate_m_s=rising.range_rate_m_s)
    says("arrives [51] kHz high", shift_hz / 1e3)
    says("swings by [14] dB", 20 * np.log10(rising.range_m / 550e3))


def test_ionospheric_scintillation():
    swings_db = scintillation.ionospheric_peak_to_peak_db(s4=[0.5, 0.5 * (4 / 1.6) ** -1.5])
    says("a swing of [11] dB, is only [2] dB at 4 GHz", *swings_db)


def test_the_ionosphere():
    turn = partial(transionospheric.faraday_rotation_deg, magnetic_field_t=40e-6)
    says("1.6 GHz wave by [13]°", turn(frequency_hz=1.6e9, content_per_m2=6e17))
    assert turn(frequency_hz=12e9, content_per_m2=1e18) < 0.5
    slant = transionospheric.slant_content_per_m2(vertical_content_per_m2=1, elevation_deg=0)
    assert round(slant) == 3


def test_the_stations_are_as_the_maps_have_them():
    optional("itur")
    for station in (LAE, ADELAIDE):
        site = {"latitude_deg": station.latitude_deg, "longitude_deg": station.longitude_deg}
        for name in maps.__all__:
            assert getattr(station, name) == pytest.approx(getattr(maps, name)(**site), rel=0.01)
    says("[5.1] km over Lae and [3.1] km", LAE.rain_height_m / 1e3, ADELAIDE.rain_height_m / 1e3)
    says("is [87] and [31] mm/h", LAE.rain_rate_mm_h, ADELAIDE.rain_rate_mm_h)
    says("[105] at Lae", LAE.wet_refractivity)


def test_the_weather():
    says("they take [0.9] dB at 20 GHz", RARE.gas_db)
    says("takes [18.9] dB for 0.1 %", RARE.rain_db)
    total_db = satellite.total_attenuation_db(**RARE._asdict())
    says("rare_db = [20.6]", total_db)
    assert total_db - RARE.rain_db < 2
    assert LAE.losses(20e9, ELEVATION, 0.01, 1.2).rain_db > 40
    low = LAE.losses(4e9, 5, 0.1, 1.2)
    assert max(low) == low.scintillation_db
    circular, linear = depolarization.slant_path_xpd_db(
        frequency_hz=20e9,
        loss_db=RARE.rain_db,
        elevation_deg=ELEVATION,
        tilt_deg=[45, 90],
        time_percent=0.1,
    )
    says("XPD falls to [13] dB", circular)
    says("would keep [26] dB", linear)
    says("takes [5.6] dB", satellite.water_film_loss_db(frequency_hz=20e9, thickness_m=1e-4))
    path = {"frequency_hz": 30e9, "elevation_deg": ADELAIDE.look().elevation_deg}
    near, far = 20 - satellite.diversity_gain_db(**path, loss_db=20, separation_m=[10e3, 20e3])
    says("into [10.6] dB", near)
    assert near - far < 0.1


def test_noise():
    sky_k = skynoise.sky_temperature_k(loss_db=RARE.gas_db)
    says("is [68] K", skynoise.antenna_temperature_k(sky_temperature_k=sky_k, ground_fraction=0.05))
    fall_db = skynoise.snr_loss_db(loss_db=3, system_temperature_k=80, sky_temperature_k=15)
    says("to [210] K, and cost [7.2] dB", 80 * units.from_db(fall_db - 3), fall_db)
    says("dish gives [4.1] dB", 20 * np.log10(1.2 / 0.75))
    says("gives only [0.7] dB", units.to_db((275 + 120) / (275 + 60)))


def test_the_lesson_and_the_challenge_describe_the_same_link():
    names = {}
    for cell in cells(lesson("13")):
        if cell.kind == "code" and not re.search(
            r"(practice|widgets|drawings)\.\w+\(", cell.source
        ):
            run(cell.source, names)
    down_db = names["downlink"]("Clear", names["gas_down_db"]).snr_db
    up_db = names["uplink"].snr_db
    clear_db = satellite.end_to_end_snr_db(uplink_snr_db=up_db, downlink_snr_db=down_db)
    assert performance(0.1, 0.75, 120, 0, False).clear_db == pytest.approx(clear_db, abs=0.01)
    says("the link has [13.9] dB", clear_db)
    assert names["a_001"] == pytest.approx(LAE.losses(20e9, ELEVATION, 0.01, 1).rain_db, rel=1e-5)


def test_the_challenge():
    challenge = widgets.flood_warning_challenge()

    def hours(**choices):
        challenge.set(**choices)
        return float(re.search(r"([\d.]+) hours", challenge.readout)[1])

    says("out for [61] hours", hours())
    assert hours(receiver_k=60) > hours(receiver_k=120, diameter_m=1.2)
    assert hours(diameter_m=1.8) > 20
    says("total to [18.8] hours", hours(**challenge.solution))
    says("costs [16] hours", 87.66 * float(re.search(r"([\d.]+) % from Lae", challenge.readout)[1]))
    assert "Cost 2,680" in challenge.readout


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw13", student)
        size, kelvin = (sitting.namespace[f"design_{n}"] for n in ("diameter_m", "receiver_k"))
        sizes = {design[2]: design[1] for design in sitting.namespace["designs"]}

        def score(diameter_m, receiver_k, sitting=sitting):
            return sitting.answer("q8", design_diameter_m=diameter_m, design_receiver_k=receiver_k)

        assert score(sizes[kelvin + 15], kelvin + 15).score == 14
        assert score(size * 1.08, kelvin).score == 8
        assert "below the required SNR" in score(size * 0.98, kelvin).text
        for lazy in [(3, 40), (3, 400), (0.5, 40), (0.5, 400)]:
            assert score(*lazy).score == 0


@pytest.mark.parametrize("student", STUDENTS)
def test_a_design_that_misses_narrowly_earns_three_quarters(student):
    sitting = sit("hw13", student)
    p = sitting.numbers("q8")
    cost, size, kelvin = min(sitting.namespace["designs"])

    def score(diameter_m, receiver_k=kelvin):
        return sitting.answer(
            "q8", design_diameter_m=diameter_m, design_receiver_k=receiver_k
        ).score

    def size_for(short_db):
        down = 1 / (units.from_db(short_db - p.needed_db) - units.from_db(-p.uplink_snr_db))
        return size * np.sqrt(down / units.from_db(sitting.namespace["down_db"]))

    scores = [score(size_for(short_db)) for short_db in (0, 0.65, 0.95, 1.1)]
    assert scores == [14, 10.5, 10.5, 0]
    assert scores[1] >= score(1.9, 120)

    # A larger dish only adds cost, and a dearer design never earns more.
    costs = [1.02 * cost, 1.06 * cost, 1.1 * cost, 1.04 * p.spending_limit, 1.06 * p.spending_limit]
    assert [score(np.sqrt((c - 60_000 / kelvin) / 900)) for c in costs] == [14, 12.5, 8, 6, 0]


def test_a_nearly_right_function_earns_more_than_one_with_the_wrong_physics():
    sitting = sit("hw13")
    system_k, fade_db = (sitting.namespace[n] for n in ("system_temperature_k", "slant_fade_db"))

    def at_the_antenna(**station):
        return system_k(**station) * 10 ** (station["feed_db"] / 10)

    def unguarded(**path):
        return fade_db(**path) if path["depth_m"] >= 0 else np.nan

    rounded = sitting.answer("q6", system_temperature_k=lambda **x: round(system_k(**x)))
    assert rounded.score >= 10.8
    assert sitting.answer("q6", system_temperature_k=at_the_antenna).score == 6
    assert sitting.answer("q4", slant_fade_db=unguarded).score == 12.6
