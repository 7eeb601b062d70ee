"""The numbers that chapter 04 quotes, and its design problem."""

from functools import partial

import numpy as np
import pytest
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import practice, widgets
from rfedu.models import ambient, antennas, freespace, interference, link, modulation, noise

says = partial(assert_quoted, "04")
GAIN = antennas.dish_gain_dbi(frequency_hz=5.8e9, diameter_m=0.6, efficiency=0.5)
LOSS = freespace.path_loss_db(frequency_hz=5.8e9, distance_m=12e3)
NOISE = noise.noise_power_dbm(bandwidth_hz=25e6, noise_figure_db=5)


def needed(name):
    return modulation.required_ebn0_db(error_rate=1e-6, modulation=name)


def test_the_signal():
    share = 10 ** ((2 * GAIN - LOSS) / 10)
    says("About [5] nW arrives, one part in [19] million", 0.1e9 * share, 1e-6 / share)
    says("The island path has [129.3] dB", LOSS)
    says("L_{bf} = [32.45] +", freespace.path_loss_db(frequency_hz=1e6, distance_m=1e3))
    says("gives [28.2] dBi: an EIRP of [44.2] dBm", GAIN, 16 + GAIN)
    says("would need [26] W", 10 ** ((GAIN - 14) / 10))
    says("[300] V for 1 kW EMRP", link.cymomotive_force_v(eirp_w=3000))
    says("G_r - [77.2]", -link.field_to_power_dbm(field_dbuv_m=0, frequency_hz=1e6))
    says("L_s = [72.8]$ dB", LOSS - 2 * GAIN)
    says("is [14] m for ours", 2 * 0.6**2 * 5.8e9 / 299_792_458)


def test_noise_from_outside():
    man_made = ambient.man_made_figure_db
    at_1_mhz = [man_made(frequency_hz=1e6, environment=e) for e in ("city", "residential", "rural")]
    says("[76.8] dB in a city, [72.5] dB among houses and [67.2] dB in the country", *at_1_mhz)
    says(r"- [27.7]\log_{10} f", at_1_mhz[0] - man_made(frequency_hz=10e6, environment="city"))
    figure_db = man_made(frequency_hz=30e6, environment="residential")
    kelvin = ambient.antenna_temperature_k(external_figure_db=figure_db)
    says(
        "$F_a$ is [31.6] dB, and the antenna is at [420],000 K", figure_db, round(kelvin, -4) / 1e3
    )
    poor, good = noise.noise_power_dbm(
        bandwidth_hz=1, noise_figure_db=[10, 1], antenna_temperature_k=kelvin
    )
    says("10 dB to 1 dB then gains [0.03] dB", poor - good)


def test_noise_and_errors():
    says("its noise is [−95.0] dBm", NOISE)
    orders = noise.cascade_noise_figure_db(
        noise_figures_db=[[4, 1, 5], [1, 4, 5]], gains_db=[[-4, 20, 0], [20, -4, 0]]
    )
    says("has [5.07] dB; with the amplifier first, [1.23] dB", *orders)
    says("stay [5.9] dB below", -interference.allowed_inr_db(margin_db=1))
    says(
        "of [10.5] dB, 16-QAM needs [14.4] dB and 64-QAM needs [18.8] dB",
        *map(needed, ["qpsk", "16qam", "64qam"]),
    )
    rates = modulation.bit_error_rate(ebn0_db=[10.5, 13.5], modulation="16qam")
    assert list(np.log10(rates).round()) == [-3, -5]


def test_the_budget_and_the_challenge():
    calm = 20 + 2 * GAIN - LOSS - 9 - (NOISE + needed("16qam") + 2 + 10 * np.log10(4))
    says("signal is [10.7] dB above", calm)
    says("Its margin is [−7.3] dB", calm - 18)
    says("Here that is [5.2] km", 12 * 10 ** ((calm - 18) / 20))
    says("QPSK would gain [3.9] dB", needed("16qam") - needed("qpsk"))
    challenge = widgets.island_link_challenge()
    assert "Margin -7.3 dB" in challenge.readout
    challenge.set(**challenge.solution)
    assert "Margin +2.2 dB" in challenge.readout
    says("a margin of 2.2 dB from [15] dBm", challenge.solution["power_dbm"])


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw04", student)
        power, size = (sitting.namespace[f"design_{n}"] for n in ("power_dbm", "diameter_m"))

        def score(power_dbm, diameter_m, sitting=sitting):
            return sitting.answer("q8", design_power_dbm=power_dbm, design_diameter_m=diameter_m)

        assert score(power - 20 * np.log10(1.03), size * 1.03).score == 16
        assert "over the limit" in score(power + 1, size).text
        assert "short" in score(power - 1, size).text
        assert score(30, 2.4).score == 0
        assert score(power - 20 * np.log10(2.4 / size), 2.4).score == 8


def test_a_wrong_noise_temperature_is_paid_for_once():
    sitting = sit("hw04", STUDENTS[0])
    before_k, after_k, amplifier_k = (
        sitting.namespace[f"{name}_k"] for name in ("before", "after", "amplifier")
    )
    doubled_db = 10 * np.log10((290 + 2 * before_k) / (290 + 2 * after_k - amplifier_k))
    for improvement_db, points in [(doubled_db, 5), (doubled_db + 9, 0)]:
        marked = sitting.answer("q5", before_k=2 * before_k, improvement_db=improvement_db)
        assert marked.parts[1].earned == points


def test_a_design_that_misses_narrowly_earns_three_quarters():
    for student in STUDENTS[:3]:
        sitting = sit("hw04", student)
        power, size = (sitting.namespace[f"design_{n}"] for n in ("power_dbm", "diameter_m"))

        def marked(power_dbm, diameter_m, sitting=sitting):
            return sitting.answer("q8", design_power_dbm=power_dbm, design_diameter_m=diameter_m)

        over_built = marked(power - 20 * np.log10(2.4 / size), 2.4)
        assert marked(power - 0.65, size).score == 12 > over_built.score
        assert marked(power + 0.65, size).score == 12
        assert "may not be used" in marked(power + 0.65, size).text
        assert marked(power - 1.5, size).score == marked(power + 1.5, size).score == 0
        # At one EIRP a larger dish only costs more, and below the limit less power is only worse.
        dearer = [marked(power - 20 * np.log10(f), f * size).score for f in np.arange(1, 1.5, 0.02)]
        weaker = [marked(power - less_db, size).score for less_db in np.arange(0, 2, 0.25)]
        assert dearer == sorted(dearer, reverse=True)
        assert weaker == sorted(weaker, reverse=True)
        assert 15 in dearer


def test_common_mistakes_in_numbers_are_named():
    sitting = sit("hw04")
    own, boat, sensor = sitting.namespace, sitting.numbers("q5"), sitting.numbers("q7")
    no_cable_db = noise.cascade_noise_figure_db(
        noise_figures_db=[boat.amplifier_figure_db, boat.radio_figure_db],
        gains_db=[boat.amplifier_gain_db, 0],
    )
    adjacent_only_db = interference.noise_rise_db(
        inr_db=own["adjacent_dbm"] - sitting.numbers("q6").noise_dbm
    )
    in_decibels = modulation.bit_error_rate(ebn0_db=10 * np.log10(sensor.ebn0_db))
    for question, name, wrong, cause in [
        ("q1", "free_space_db", own["free_space_db"] - 60, "the frequency was in GHz"),
        ("q2", "field_dbuv_m", own["field_dbuv_m"] + 3.01, "peak field strength"),
        ("q5", "improvement_db", own["before_db"] - no_cable_db, "The cable is missing"),
        ("q6", "rise_db", adjacent_only_db, "co-channel interference in mW is missing"),
        ("q7", "error_rate", in_decibels, "is in decibels"),
        ("q7", "reach_m", own["reach_m"] / 1e3, "kilometres and metres"),
    ]:
        (part,) = [p for p in sitting.answer(question, **{name: wrong}).parts if p.name == name]
        assert cause in part.message
        assert part.earned >= part.points / 2
    assert sitting.answer("q1", free_space_db=round(own["free_space_db"])).score >= 11


def test_common_mistakes_in_functions_are_named():
    sitting = sit("hw04")

    def in_dbw(**arguments):
        return right(**arguments) - 30

    def gain_updated_first(noise_figures_db, gains_db):
        added = (10 ** (np.array(noise_figures_db) / 10) - 1) / 10 ** (np.cumsum(gains_db) / 10)
        return 10 * np.log10(1 + added.sum())

    right = sitting.namespace["system_noise_dbm"]
    assert "dBm is dBW + 30" in sitting.answer("q3", system_noise_dbm=in_dbw).text
    assert "updated before" in sitting.answer("q4", chain_figure_db=gain_updated_first).text


@pytest.mark.parametrize(
    ("words", "expected_db"),
    [("whole noise factor", 3.764), ("Values in dB", 2.8), ("added in dB", 11), ("reverse", 9.309)],
)
def test_the_shared_slips_of_a_cascade(words, expected_db):
    slips = practice.slips_of(noise.cascade_noise_figure_db)
    (slip,) = [slip for message, slip in slips.items() if words in message]
    assert slip(noise_figures_db=[2, 9], gains_db=[10, 0]) == pytest.approx(expected_db, abs=1e-3)


def test_a_mistake_that_is_made_in_two_formulas_costs_every_student_the_same():
    for student in STUDENTS:
        sitting = sit("hw04", student)
        p = sitting.numbers("q6")
        adjacent_dbm = p.next_channel_dbm + np.log(sitting.namespace["leaked"])
        levels_dbm = np.array([adjacent_dbm, p.same_channel_dbm, p.noise_dbm])
        rise_db = np.log(np.sum(10 ** ((levels_dbm - p.noise_dbm) / 10)))
        marked = sitting.answer("q6", adjacent_dbm=adjacent_dbm, rise_db=rise_db)
        assert (marked.score, "natural logarithm" in marked.text) == (7.5, True)
