"""The numbers that chapter 15 quotes, and its design problem."""

import re
from functools import partial

import numpy as np
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import units, widgets
from rfedu.models import antennas, arrays, exposure, materials, safety, tissue, waves

says = partial(assert_quoted, "15")
SIZE = {"frequency_hz": 14.25e9, "diameter_m": 1.2, "efficiency": 0.6}
DISH = SIZE | {"power_w": 40}


def percentages(explorer, **values):
    explorer.set(**values)
    return [int(number) for number in re.findall(r"(\d+)%", explorer.readout)]


def test_it_says_that_it_certifies_nothing():
    says("teaches a method, and certifies nothing")


def test_tissue():
    says("at 100 GHz has [0.0004] eV", 4.1357e-15 * 100e9)
    band = {"frequency_hz": np.array([0.9e9, 28e9])}
    muscle = band | tissue.properties(tissue="muscle", **band)
    says("in [42] mm at 900 MHz, but in [0.8] mm", *(1e3 * waves.skin_depth_m(**muscle)))
    gamma = materials.reflection_coefficient(grazing_deg=90, polarization="vertical", **muscle)
    says("[4.1] and [4.8] W/m², of the 10", *(10 * (1 - np.abs(gamma) ** 2)))
    assert "in all: 4.1 W/m²" in widgets.wave_into_tissue().readout


def test_the_tables_are_the_package_s():
    both = {"controlled": [True, False]}

    def limits(mhz, model=safety.fcc_limit_w_m2):
        return model(frequency_hz=mhz * 1e6, **both)

    for row, region in [
        ("| Whole body | [0.4] | [0.08] |", "whole_body"),
        ("tissue | [8] | [1.6] |", "local"),
        ("ears | [20] | [4] |", "extremities"),
    ]:
        says(row, *safety.fcc_sar_limit_w_kg(region=region, **both))
    says("| 0.3 to 1.34 | [1000] | [1000] |", *limits(1))
    says("| 1.34 to 3 | [1000] | $[1800]/f^2$ |", *limits(2) * [1, 4])
    says("| 3 to 30 | $[9000]/f^2$ | $[1800]/f^2$ |", *limits(10) * 100)
    says("| 30 to 300 | [10] | [2] |", *limits(100))
    says("| 300 to 1,500 | $f/[30]$ | $f/[150]$ |", *900 / limits(900))
    says("| 1,500 to 100,000 | [50] | [10] |", *limits(5000))
    for model, rows in {
        safety.fcc_electric_limit_v_m: [
            "[614], to 3 MHz | $[1842]/f$ | [61.4]",
            "[614], to 1.34 MHz | $[824]/f$ | [27.5]",
        ],
        safety.fcc_magnetic_limit_a_m: [
            "[1.63], to 3 MHz | $[4.89]/f$ | [0.163]",
            "[1.63], to 1.34 MHz | $[2.19]/f$ | [0.073]",
        ],
    }.items():
        columns = [limits(1, model), 10 * limits(10, model), limits(100, model)]
        for row, values in zip(rows, np.transpose(columns), strict=True):
            says(row, *values)


def test_averaging():
    window = widgets.sliding_average()
    assert percentages(window)[-1] < 100 < percentages(window, on_min=10, off_min=10)[-1]


def test_the_mast():
    station = {"eirp_w": 12e3, "field_factor": 1.6}
    says("it gives [9.5] W/m²", exposure.far_field_w_m2(distance_m=16, **station))
    slant_m = safety.compliance_distance_m(frequency_hz=98e6, controlled=False, **station)
    says("reaches [31] m along", np.sqrt(slant_m**2 - 16**2))
    zone = widgets.zone_round_a_mast()
    says("peaks at [526] % of the limit", *percentages(zone))
    says("it peaks at [21] %", *percentages(zone, spacing=0.5))
    assert "out to 31 m" in (zone.set(bays=1) or zone.readout)


def test_the_dish():
    surface, near, end_m, start_m = exposure.dish_regions(**DISH)
    gain_dbi = antennas.dish_gain_dbi(**SIZE)
    at_1_m = exposure.far_field_w_m2(eirp_w=40 * units.from_db(gain_dbi), distance_m=1)
    says("of [42.8] dBi. At 1 m the law gives [61],000 W/m²", gain_dbi, at_1_m / 1e3)
    says("| [141] W/m² |", surface)
    says("| [85] W/m², to [17] m |", near, end_m)
    says("| to [41] m |", start_m)
    says("[36] W/m² at first", exposure.dish_density_w_m2(**DISH, distance_m=start_m))
    reach_m = safety.dish_compliance_distance_m(**DISH, controlled=[True, False])
    says("out to [29] m, and the public's out to [78] m", *reach_m)
    path = DISH | {"distance_m": np.geomspace(2, 500, 1000)}
    excess = exposure.dish_diffraction_w_m2(**path, edge_taper_db=20)
    says("by up to [35] %", 100 * np.max(excess / exposure.dish_density_w_m2(**path)) - 100)
    says("that is [0.85] W/m²", exposure.dish_density_w_m2(**DISH, distance_m=5, offset_m=1.2))
    beside = DISH | {"distance_m": np.linspace(4, 0.999 * start_m, 200), "offset_m": 1.2}
    ratio = exposure.dish_diffraction_w_m2(**beside) / exposure.dish_density_w_m2(**beside)
    says("gives [2.5] times what the rule says", ratio.max())
    assert ratio[beside["distance_m"] < end_m].max() < 0.5
    weak = widgets.beam_of_a_dish()
    weak.set(power_w=2, diameter_m=0.9)
    assert "limit at the surface only, and the workers' nowhere" in weak.readout


def test_several_sources_and_the_challenge():
    site = {"frequency_hz": [98e6, 600e6, 1900e6], "controlled": False}
    says("reach [110] %", 100 * safety.exposure_ratio(power_density_w_m2=[1.2, 1.4, 1.5], **site))
    worst = exposure.far_field_w_m2(
        eirp_w=[12e3, 6e3, 4e3], distance_m=np.hypot(30, [6, 15, 12]), field_factor=1.6
    )
    says("worst case gives [166] %", 100 * safety.exposure_ratio(power_density_w_m2=worst, **site))

    challenge = widgets.hilltop_site_challenge()
    says("the flats at [73] %", percentages(challenge, **challenge.solution)[1])
    says("a cost of 9,232")
    assert "Cost 9,232" in challenge.readout
    path, flats, _ = percentages(challenge, height_m=14)
    assert path < 100 < flats
    assert max(percentages(challenge, bays=1, height_m=28, fence_m=25)) > 100
    half, wider = arrays.gain_dbi(weights=np.ones(4), spacing_wavelengths=[0.5, 0.8], angle_deg=0)
    assert wider > half


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw15", student)

        def scaled(sitting=sitting, **factors):
            design = {
                f"design_{k}": v * sitting.namespace[f"design_{k}"] for k, v in factors.items()
            }
            return sitting.answer("q8", **design)

        assert scaled(diameter_m=1.02, power_w=1.02**-2, distance_m=1.03).score == 15
        assert scaled(diameter_m=1.15, power_w=1.15**-2, distance_m=1.03).score in (7, 10, 11, 14)
        assert "0.46 dB too low" in scaled(power_w=0.9).text
        assert "at the cab" in scaled(power_w=1.1).text
        assert "at the surface" in scaled(diameter_m=0.7, power_w=0.7**-2).text
        extreme = {"design_diameter_m": 2.4, "design_distance_m": 60, "design_power_w": 4}
        assert sitting.answer("q8", **extreme).score == 0


def scaled_design(sitting, **factors):
    design = {f"design_{k}": v * sitting.namespace[f"design_{k}"] for k, v in factors.items()}
    return sitting.answer("q8", **design)


def test_a_station_that_misses_narrowly_earns_three_quarters():
    for student in STUDENTS:
        scaled = partial(scaled_design, sit("hw15", student))
        assert scaled(power_w=0.85).score == 11.25
        assert scaled(power_w=0.75).score == 0
        too_strong = scaled(power_w=1.07)
        assert too_strong.score == 11.25
        assert "% above its limit, so this station may not be used" in too_strong.text
        assert scaled(power_w=1.2).score == 0


def test_a_station_that_is_better_in_every_respect_never_earns_less():
    """These dishes all meet the limits, and each is cheaper than the one before."""
    scaled = partial(scaled_design, sit("hw15"))
    sizes = np.linspace(1.4, 1, 21)
    scores = [scaled(diameter_m=x, power_w=x**-2, distance_m=1.03).score for x in sizes]
    assert scores == sorted(scores)
    assert {10, 14, 15} <= set(scores)
