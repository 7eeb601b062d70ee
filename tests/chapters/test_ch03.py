"""The numbers that chapter 03 quotes, and its design problem."""

import warnings
from functools import partial

import numpy as np
import pytest
from scipy.signal.windows import chebwin
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import units, widgets
from rfedu.models import antennas, apertures, arrays, patterns, polarization, wires

says = partial(assert_quoted, "03")
ANGLE = np.linspace(-90, 90, 3601)


def test_wires():
    says("holds [41,253] square degrees", 4 * np.pi * np.degrees(1) ** 2)
    gain, resistance = wires.dipole_gain_dbi, wires.dipole_resistance_ohm
    short, half = gain(length_wavelengths=[0.05, 0.5])
    says('answer="[0.4] dB"', half - short)
    says("[0.5] Ω against [73] Ω", *resistance(length_wavelengths=[0.05, 0.5]))
    lengths = np.arange(0.05, 2, 0.05)
    gains = gain(length_wavelengths=lengths)
    says("peaks at [5.2] dBi, near [1.25] wavelengths", gains.max(), lengths[gains.argmax()])
    quarter, stub = wires.monopole_gain_dbi(height_wavelengths=[0.25, 0.001])
    ohms = wires.monopole_resistance_ohm(height_wavelengths=0.25)
    says("[5.16] dBi and [36.5] Ω for a quarter wave, and [4.77] dBi", quarter, ohms, stub)
    says("a [47] cm whip", 25 * units.wavelength_m(160e6))
    areas = antennas.effective_area_m2(frequency_hz=[299_792_458, 160e6], gain_dbi=half)
    says(r"from $[0.131]\,\lambda^2$, however thin its wire. At 160 MHz that is [0.46] m²", *areas)
    says("costs only [0.5] dB", antennas.mismatch_loss_db(load_ohm=100))
    says("at least [0.3] m from", antennas.reactive_field_m(frequency_hz=160e6))
    trimmed = wires.dipole_impedance_ohm(length_wavelengths=0.478, radius_wavelengths=0.001)
    assert abs(trimmed.imag) < 1


def test_the_null():
    # Taking out a beam costs the share of the power that the two beams have in common.
    overlap = arrays.array_factor(
        weights=np.ones(8), spacing_wavelengths=0.5, angle_deg=5, steer_deg=30
    )
    says("costs the drone only [0.15] dB", -10 * np.log10(1 - abs(overlap) ** 2))


def test_the_yagi():
    yagi = widgets.yagi_builder()

    def forward(**controls):
        yagi.set(**controls)
        return float(yagi.readout.split()[2])

    says("raise the gain to [9.0] dBi", forward())
    says("give [11.0] dBi and seven [12.8] dBi", forward(directors=3), forward(directors=7))
    assert forward(director_length=0.47) < 3
    assert forward(directors=1, director_length=0.49, reflector_length=0.43) < -5


def test_apertures():
    dish = {"frequency_hz": 5.8e9, "diameter_m": np.array([0.6, 1.2])}
    for taper, phrase, sign in [(0, "sidelobes [17.6] dB below", -1), (10, "to [−22.3] dB", 1)]:
        for gain in apertures.circular_gain_dbi(
            angle_deg=ANGLE[:, None], edge_taper_db=taper, **dish
        ).T:
            level = patterns.sidelobe_level_db(angle_deg=ANGLE, gain_db=gain)
            says(phrase, sign * level)
    says("for [0.4] dB of gain", -units.to_db(apertures.taper_efficiency(edge_taper_db=10)))
    says("cost $[686]", 1e4 * apertures.surface_loss_db(frequency_hz=299_792_458, rms_error_m=0.01))
    width = antennas.dish_beamwidth_deg(**dish)
    gain = antennas.dish_gain_dbi(efficiency=0.55, **dish)
    says("has [28.6] dBi and a beam of [6.0]°", gain[0], width[0])
    small, large = antennas.pointing_loss_db(error_deg=2, beamwidth_deg=width)
    says("costs [1.3] dB. A 1.2 m dish has [6] dB more gain", small, gain[1] - gain[0])
    says("would lose [5.3] dB", large)
    says("dish it is [14] m", antennas.far_field_m(frequency_hz=5.8e9, size_m=0.6))
    horns = apertures.horn_gain_dbi(
        frequency_hz=5.8e9, length_m=0.3, width_m=[0.11, 0.22, 0.33], height_m=[0.09, 0.18, 0.27]
    )
    assert horns.argmax() == 1


def test_polarization():
    worst = {"wave_axial_ratio_db": 3, "antenna_axial_ratio_db": 3, "tilt_deg": 90}
    says("worst tilt costs [0.5] dB", polarization.loss_db(**worst))
    says("XPD of only [9.1] dB", polarization.discrimination_db(**worst))


def test_arrays():
    row = {"weights": np.ones(8), "steer_deg": 30}
    gains = arrays.gain_dbi(spacing_wavelengths=[0.5, 1, 1], angle_deg=[30, 30, -30], **row)
    assert gains == pytest.approx(units.to_db(8))
    gain = arrays.gain_dbi(
        weights=np.ones(30), spacing_wavelengths=0.5, steer_deg=30, angle_deg=ANGLE
    )
    width = patterns.beamwidth_deg(angle_deg=ANGLE, gain_db=gain)
    says(r"\frac{[51]^\circ", width * 15 * np.cos(np.radians(30)))
    says("arrive at [0.61] wavelengths", arrays.max_spacing_wavelengths(steer_deg=40))
    challenge = widgets.tracking_array_challenge()
    count, spacing, taper = challenge.solution.values()
    assert count == 17
    says("Seventeen elements, [0.55] wavelengths apart, with the ends [13] dB", spacing, taper)
    says("a row [1.1] m long", 16 * spacing * units.wavelength_m(2.4e9))
    challenge.set(count=16, spacing=0.56, taper_db=11)
    assert challenge.verdict.met


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw03", student)
        weights, spacing = (sitting.namespace[f"design_{n}"] for n in ("weights", "spacing"))

        def score(weights, spacing, sitting=sitting):
            return sitting.answer("q9", design_weights=weights, design_spacing=spacing).score

        assert score(weights**1.03, 0.98 * spacing) == 16
        assert score(weights, 0.5) == 12
        assert score(weights, 1.0) == 0
        assert score(np.ones(weights.size), spacing) == 0
        assert score(np.hanning(60), 0.5) == 0
        for degenerate in ([1], [0, 0], [1, 1], [0.5, 1, 0.5]):
            assert score(degenerate, 0.3) == score(degenerate, 0.5) == 0


def test_a_design_that_misses_narrowly_earns_three_quarters():
    for student in STUDENTS[:3]:
        sitting = sit("hw03", student)
        weights, spacing = (sitting.namespace[f"design_{n}"] for n in ("weights", "spacing"))
        p = sitting.numbers("q9")

        def marked(weights, spacing, sitting=sitting):
            return sitting.answer("q9", design_weights=weights, design_spacing=spacing)

        def chebyshev(excess_db, p=p):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about the use of this window for spectra
                return chebwin(p.elements, -p.sidelobe_db - excess_db)

        scores = [marked(chebyshev(x), 0.97 * spacing).score for x in (-0.5, 0.6, 1.5)]
        assert scores == [16, 12, 0]
        assert "0.6 dB too high" in marked(chebyshev(0.6), 0.97 * spacing).text
        assert marked([*weights, 0], spacing).score == 12
        assert marked([*weights, 0, 0], spacing).score == 0
        assert marked(weights, 1.015 * spacing).score == 12
        # A smaller spacing only widens the beam.
        scores = [marked(weights, f * spacing).score for f in np.arange(1, 0.6, -0.02)]
        assert scores == sorted(scores, reverse=True)
        assert 15 in scores
