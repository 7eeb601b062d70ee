"""The numbers that chapter 12 quotes, and its design problem."""

from functools import partial

import numpy as np
import pytest
from support import optional
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import units, widgets
from rfedu.files import maps
from rfedu.models import antennas, clouds, crane, freespace, gases, rain, rainfall
from rfedu.validity import extrapolating

says = partial(assert_quoted, "12")
HOP = {"frequency_hz": 38e9, "distance_m": 2500}


def margin_db(frequency_hz=38e9, system_db=88, diameter_m=0.3):
    path = HOP | {"frequency_hz": frequency_hz}
    dish = antennas.dish_gain_dbi(frequency_hz=frequency_hz, diameter_m=diameter_m, efficiency=0.55)
    clear_db = freespace.path_loss_db(**path) + gases.horizontal_path_loss_db(**path)
    return system_db + 2 * dish - clear_db


def fade_db(rate, percent=0.001, **changes):
    hop = HOP | changes
    return rain.terrestrial_loss_db(**hop, rain_rate_mm_h=rate, tilt_deg=90, time_percent=percent)


def test_uniform_rain():
    gamma = partial(rain.specific_attenuation_db_km, rain_rate_mm_h=30)
    says("The hop has [33.6] dB in hand", margin_db())
    says(
        "loses [8.0] dB/km, where vertical loses [7.0]", *gamma(frequency_hz=38e9, tilt_deg=[0, 90])
    )
    low, middle, high, top = gamma(frequency_hz=[10e9, 30e9, 100e9, 300e9], tilt_deg=0)
    assert [round(middle / low), round(top / high)] == [7, 1]
    fog = {"temperature_k": 283.15, "liquid_water_g_m3": 0.5}
    says("about [0.5] dB/km", clouds.specific_attenuation_db_km(frequency_hz=38e9, **fog))
    says(
        "k, alpha = 38, 2.5, 0.001, [0.3844], [0.8552]",
        *rain.power_law(frequency_hz=38e9, tilt_deg=90),
    )
    says("+ [0.12] * (length_m", gases.specific_attenuation_db_km(frequency_hz=38e9))


def test_frequency_scaling():
    scaled_db = rain.frequency_scaled_loss_db(loss_db=20, frequency_hz=18e9, new_frequency_hz=38e9)
    says("as likely as one of [55] dB at 38 GHz", scaled_db)


def test_statistics():
    year, three, four, five = rainfall.minutes_per_year(time_percent=[100, 0.1, 0.01, 0.001])
    says("A year has [525,960] minutes", year)
    says("| [8.8] hours |", three / 60)
    says("| [53] minutes |", four)
    says("| [5.3] minutes |", five)
    says("out for [0.052] % of its worst", rainfall.worst_month_percent(annual_percent=0.01))
    says("The ITU had [15],", len(rainfall.ZONES))
    for zone, region, row in [
        ("A", "A", "| A | [8] | A | [9.9] |"),
        ("E", "F", "| E | [22] | F | [22.2] |"),
        ("K", "D2", "| K | [42] | D2 | [46.8] |"),
        ("N", "E", "| N | [95] | E | [91.5] |"),
    ]:
        theirs = crane.rain_rate_mm_h(region=region, time_percent=0.01)
        says(row, rainfall.zone_rate_mm_h(zone=zone), theirs)


def test_the_two_cities_are_as_the_map_has_them():
    optional("itur")
    rates = maps.rain_rate_mm_h(latitude_deg=[53.3, 1.35], longitude_deg=[-6.3, 103.8])
    says("[30] mm/h for Dublin and [100] mm/h for Singapore", *rates)


def test_the_hop():
    storm = widgets.passing_storm()
    assert "fade is 25 dB" in storm.readout
    storm.set(length_km=10)
    assert "fade is 26 dB" in storm.readout
    says("Dublin needs [31.5] dB, and the hop has [33.6] dB", fade_db(30), margin_db())
    says("Singapore needs [78] dB", fade_db(100))
    says("grow to [2] kW", units.dbm_to_watts(18 + fade_db(100) - margin_db()) / 1e3)
    three, four, five = fade_db(32, [0.1, 0.01, 0.001])
    says("multiplies them by [2.7], and the fifth by [1.8]", four / three, five / four)
    says("a margin of [18] dB for four nines", four)
    says('answer="[33] dB"', five)
    outage = rain.terrestrial_outage_percent(
        **HOP, rain_rate_mm_h=100, tilt_deg=90, margin_db=margin_db()
    )
    says("for [99] minutes a year", rainfall.minutes_per_year(time_percent=outage))
    link = {"frequency_hz": 38e9, "tilt_deg": 90, "time_percent": 0.001, "gas_db_km": 0.116}
    km = rain.range_m(**link, link_gain_db=[166, 172, 166], rain_rate_mm_h=[30, 30, 100]) / 1e3
    says("from [2.7] km to only [3.3] km", *km[:2])
    says("reaches [0.8] km", km[2])
    assert km[1] / km[0] == pytest.approx(1.2, abs=0.03)


def test_the_challenge():
    says("The dishes give [12] dB", margin_db(diameter_m=0.6) - margin_db())
    says("takes [25] dB off", fade_db(100) - fade_db(100, frequency_hz=26e9))
    says("only about [1] dB of margin", margin_db() - margin_db(26e9, 90))
    challenge = widgets.two_climates_challenge()
    challenge.set(**challenge.solution)
    for phrase in ("2.76 km", "3.11 km", "5,300"):
        says(phrase)
        assert phrase in challenge.readout
    for change in [{"tilt": 0}, {"fallback": False}, {"singapore_m": 0.3}, {"singapore_ghz": 38}]:
        challenge.set(**challenge.solution | change)
        assert not challenge.verdict.met
    assert np.degrees(1.22 * units.wavelength_m(80e9) / 0.6) < 0.5


def test_the_written_answer():
    hop = {"frequency_hz": 23e9, "distance_m": 9e3, "rain_rate_mm_h": 36, "tilt_deg": 90}
    designed_db = rain.terrestrial_loss_db(**hop, time_percent=0.001)
    assert designed_db == pytest.approx(45, abs=1)
    with extrapolating():
        outage = rain.terrestrial_outage_percent(**hop, margin_db=designed_db + 3)
    assert 1 - outage / 0.001 == pytest.approx(0.25, abs=0.05)


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw12", student)
        designs = sorted(sitting.namespace["designs"])

        def score(hops, ghz, diameter_m, sitting=sitting):
            chosen = {"design_hops": hops, "design_band_ghz": ghz, "design_diameter_m": diameter_m}
            return sitting.answer("q8", **chosen)

        _, hops, ghz, size = designs[0]
        assert score(hops, ghz, min(size * 1.02, 1.2)).score == 16
        assert "less than its rain fade" in score(hops, ghz, size * 0.98).text
        assert score(*designs[2][1:]).score >= 10
        for lazy in [(8, 18, 1.2), (8, 38, 1.2), (8, 18, 0.2), (1, 38, 0.2), (1, 18, 1.2)]:
            assert score(*lazy).score == 0


@pytest.mark.parametrize("student", STUDENTS)
def test_a_design_that_misses_narrowly_earns_three_quarters(student):
    sitting = sit("hw12", student)
    cost, hops, ghz, size = min(sitting.namespace["designs"])

    def score(diameter_m, hops=hops, ghz=ghz):
        chosen = {"design_hops": hops, "design_band_ghz": ghz, "design_diameter_m": diameter_m}
        return sitting.answer("q8", **chosen).score

    # The margin changes by 40 log D, because there are two dishes.
    scores = [score(size * 10 ** (-short_db / 40)) for short_db in (0, 0.43, 0.95, 1.1)]
    assert scores == [16, 12, 12, 0]
    assert scores[1] >= score(0.75, hops=5, ghz=26) or 1.08 * cost >= 31_250

    # Larger dishes only add cost, and a dearer design never earns more.
    sizes = [np.sqrt(size**2 + extra * cost / hops / 4000) for extra in (0.05, 0.07, 0.09)]
    for diameter_m, expected in zip(sizes, [16, 14.5, 10], strict=True):
        assert diameter_m > 1.2 or score(diameter_m) == expected
