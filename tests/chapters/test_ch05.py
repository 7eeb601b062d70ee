"""The numbers that chapter 05 quotes, and its homework's less obvious marks."""

from functools import partial

import numpy as np
import pytest
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import units, widgets
from rfedu.models import antennas, gases, pulses, radar, rcs

says = partial(assert_quoted, "05")
BAND = {"frequency_hz": 9.5e9}
WATCH = BAND | {"range_m": 4e3, "power_w": 200, "gain_dbi": 30, "rcs_m2": 0.01}
AIR = gases.specific_attenuation_db_km(frequency_hz=[9.5e9, 94e9])
SNR = radar.snr_db(
    **WATCH, pulse_width_s=2e-6, noise_figure_db=4, loss_db=4, attenuation_db_km=AIR[0]
)


def needed(case, count=1, false_alarms=1e-6):
    return radar.required_snr_db(
        detection_probability=0.9, false_alarm_probability=false_alarms, swerling=case, pulses=count
    )


def test_the_echo():
    beam = antennas.beamwidth_gain_dbi(azimuth_beamwidth_deg=3, elevation_beamwidth_deg=9)
    says("for a gain of [30] dBi", beam)
    says("The echo is [−114.1] dBm", radar.received_power_dbm(**WATCH))
    says("One pulse gives [−5.2] dB", SNR)
    says("only [0.1] dB of that, out and back; at 94 GHz it would take [3.3] dB", *(8 * AIR))
    says("about [430] pulses", round(units.from_db(needed(1) - SNR), -1))
    says("ours is [209] m wide", 4e3 * np.radians(3))


def test_cross_sections():
    size = np.linspace(0.5, 10, 2000)
    ripple = rcs.sphere_m2(frequency_hz=size * 299_792_458 / (2 * np.pi), radius_m=1) / np.pi
    says("between [3.65] and [0.29] times", ripple.max(), ripple.min())
    square, turned = rcs.plate_m2(**BAND, width_m=0.3, height_m=0.3, angle_deg=[0, 3])
    says("has [102] m² and the sphere [0.07] m²", square, rcs.sphere_m2(**BAND, radius_m=0.15))
    assert turned < square / 1000


def test_range_and_compression():
    average_w = 200 * pulses.duty_cycle(pulse_width_s=2e-6, prf_hz=10e3)
    fold_km = pulses.unambiguous_range_m(prf_hz=10e3) / 1e3
    says("unambiguous to [15] km, and averages only [4] W", fold_km, average_w)
    says("from [300] m to [15] m", *pulses.range_resolution_m(bandwidth_hz=[0.5e6, 10e6]))

    def compressed(width_s):
        echo = pulses.chirp(time_s=np.arange(2000) / 200e6, pulse_width_s=width_s, bandwidth_hz=1e7)
        return np.abs(pulses.compress(samples=echo, pulse=echo[: round(width_s * 200e6)])) ** 2

    short, long = compressed(2e-6), compressed(4e-6)
    assert long[0] / short[0] == pytest.approx(2)
    assert np.sum(long > long[0] / 2) == np.sum(short > short[0] / 2)
    assert units.to_db(long[0] / long[22:900].max()) == pytest.approx(13, abs=1)


def test_detection():
    threshold = radar.detection_threshold(false_alarm_probability=1e-6)
    says("stands [11.4] dB above", units.to_db(threshold))
    says("needs [21.1] dB, where the steady one needs [13.2] dB", needed(1), needed(0))
    says("it needs [17.3] dB", needed(3))
    says("only [1.0] dB", needed(0, false_alarms=1e-8) - needed(0))
    says("ten pulses give [7.9] dB", needed(0) - needed(0, 10))
    says("each burst needs [9] dB less", needed(1) - needed(2, 3))


def test_speed():
    says("that is [1.6] kHz", pulses.doppler_shift_hz(**BAND, closing_speed_m_s=25) / 1e3)
    says("spans ±[79] m/s", pulses.unambiguous_speed_m_s(**BAND, prf_hz=10e3))
    seen = pulses.apparent_speed_m_s(**BAND, prf_hz=10e3, closing_speed_m_s=100)
    says("appeared at [−58] m/s", seen)
    says("try [118] m/s at 7.5 kHz", 2 * pulses.unambiguous_speed_m_s(**BAND, prf_hz=7.5e3))


def test_clutter_and_tracking():
    cell = {"range_m": 4e3, "resolution_m": 15, "two_way_azimuth_deg": 3 / 2**0.5}
    grass = units.to_db(1e-3 * rcs.surface_cell_m2(grazing_deg=0.3, **cell) / 0.01)
    rain = rcs.volume_cell_m3(two_way_elevation_deg=9 / 2**0.5, **cell)
    rain *= rcs.rain_reflectivity_m2_m3(**BAND, rain_rate_mm_h=4)
    says("by [23] dB, and moderate rain by [16] dB", grass, units.to_db(rain / 0.01))
    says("also [18] dB above", SNR + grass)
    says("The error was 0.17°")
    beams = widgets.monopulse_beams()
    assert "0.17° rms" in beams.readout
    beams.set(snr_db=40)
    assert "0.02° rms" in beams.readout


def test_the_challenge():
    challenge = widgets.drone_watch_challenge()
    says("With three, [100] W will do", challenge.solution["power_w"])
    says("averages [2.8] W", 100 * 2e-6 * 14e3)
    says("an echo [8] dB under", -(SNR + units.to_db(0.5)))
    says("still needs 250 W")
    for power_w, enough in [(240, False), (250, True)]:
        challenge.set(**challenge.solution | {"carriers": 1, "power_w": power_w})
        assert ("(at least 0.9)." in challenge.readout) == enough


def test_other_ways_to_write_the_functions_earn_full_marks():
    def by_fourier(samples, pulse, sample_rate_hz):
        spectrum = np.fft.fft(samples) * np.fft.fft(pulse, len(samples)).conj()
        return 1.5e8 * np.abs(np.fft.ifft(spectrum)).argmax() / sample_rate_hz

    def loudest_sample(samples, pulse, sample_rate_hz):
        return 1.5e8 * np.abs(samples).argmax() / sample_rate_hz

    def by_rounding(frequency_hz, prf_hz, closing_speed_m_s):
        span = 3e8 / frequency_hz * prf_hz / 2
        return closing_speed_m_s - span * round(closing_speed_m_s / span)

    for student in STUDENTS[:3]:
        sitting = sit("hw05", student)
        assert sitting.answer("q4", target_range_m=by_fourier).score == 10
        assert sitting.answer("q4", target_range_m=loudest_sample).score < 1
        assert sitting.answer("q5", reported_speed_m_s=by_rounding).score == 9


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw05", student)

        def scaled(sitting=sitting, **factors):
            design = {
                f"design_{k}": v * sitting.namespace[f"design_{k}"] for k, v in factors.items()
            }
            return sitting.answer("q9", **design)

        assert scaled(length_m=1.15, power_w=1 / 1.15).score == 15
        assert scaled(pulse_s=0.9, power_w=1 / 0.9).score == 15
        assert scaled(power_w=1.3).score == 11
        assert scaled(power_w=1.6).score == 7
        assert "short" in scaled(power_w=0.9).text
        assert "blind" in scaled(pulse_s=2, power_w=0.5).text
        assert "unambiguous" in scaled(prf_hz=2, power_w=0.5).text
        assert sitting.answer("q9", design_power_w=2000, design_length_m=4).score == 0


def test_a_design_that_misses_narrowly_earns_three_quarters():
    for student in STUDENTS[:3]:
        sitting = sit("hw05", student)

        def scaled(sitting=sitting, **factors):
            design = {
                f"design_{k}": v * sitting.namespace[f"design_{k}"] for k, v in factors.items()
            }
            return sitting.answer("q9", **design).score

        for narrow in (dict(power_w=0.85), dict(pulse_s=1.04), dict(prf_hz=1.04)):
            assert scaled(**narrow) == 11.25 > scaled(power_w=1.6)
        for wide in (dict(power_w=0.75), dict(pulse_s=1.07), dict(prf_hz=1.07)):
            assert scaled(**wide) == 0
        assert scaled(power_w=1.19) == 14
        assert scaled(power_w=1.49) == 10
        # Too little power only gets worse when it is reduced, and more than enough only costs more.
        for factors in (np.arange(1, 0.7, -0.03), np.arange(1, 3, 0.1)):
            scores = [scaled(power_w=factor) for factor in factors]
            assert scores == sorted(scores, reverse=True)
