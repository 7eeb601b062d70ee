"""The numbers that chapter 07 quotes, and its design problem."""

from functools import partial

import numpy as np
import pytest
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import units, widgets
from rfedu.models import diffraction, materials, obstacles, reflection, refraction
from rfedu.widgets import _reservoir

says = partial(assert_quoted, "07")
edge_db = diffraction.knife_edge_loss_db
RIDGE = {"frequency_hz": 6e9, "d1_m": 5e3, "d2_m": 19e3}


def gain_db(**link):
    return units.amplitude_to_db(abs(reflection.two_ray_field(**link)))


def test_flat_ground():
    soil, sea = materials.GROUNDS["average"], materials.GROUNDS["sea_water"]
    sensor = {"frequency_hz": 900e6, "tx_height_m": 20, "rx_height_m": 2}
    losses_db = reflection.two_ray_loss_db(**sensor, **soil, distance_m=[5e3, 10e3])
    says("is [116.0] dB at 5 km and [128.0] dB at 10 km", *losses_db)
    says("which is [1,509] m for the sensor", reflection.crossover_distance_m(**sensor))
    near, far = (
        [gain_db(**sensor, **soil, distance_m=d, polarization=p) for p in materials.POLARIZATIONS]
        for d in (np.linspace(40, 130, 900), 5e3)
    )
    assert near[1].min() > near[0].min() + 10
    assert far[0] == pytest.approx(far[1], abs=0.5)
    lowest = partial(reflection.minimum_effective_height_m, polarization="vertical")
    says(
        "only [1.3] m, but over the sea at 30 MHz it is [87] m",
        lowest(frequency_hz=150e6, **soil),
        lowest(frequency_hz=30e6, **sea),
    )


def test_the_corrections_for_two_edges():
    def correction_db(method, first_m, second_m, height_m):
        ridges = {
            "distances_m": [0, first_m, second_m, 20e3],
            "heights_m": [0, height_m, height_m, 0],
        }
        hop = {"frequency_hz": 3e9, "tx_height_m": 1, "rx_height_m": 1, "k_factor": 1e9, **ridges}
        return method(**hop, corrected=True) - method(**hop)

    says(r"10\log_{10}\frac{(s_1 + s_2)(s_2 + s_3)}{s_2\,d}")
    added_db = correction_db(obstacles.epstein_peterson_loss_db, 5e3, 12e3, 150)
    assert added_db == pytest.approx(10 * np.log10(12 * 15 / (7 * 20)))
    says("a term of up to [6] dB", -correction_db(obstacles.deygout_loss_db, 9990, 10010, 150))


def test_the_passive_repeater():
    plate = {"frequency_hz": 6e9, "area_m2": 20, "included_angle_deg": 90}
    losses_db = diffraction.passive_repeater_loss_db(
        **plate, d1_m=[1e3, 10.5e3], d2_m=[20e3, 10.5e3]
    )
    says("costs [10.5] dB when it is 1 km along a 21 km path, and [25.4] dB in the", *losses_db)


def test_the_lake():
    says("bumps of [1.4] m", reflection.rayleigh_height_m(frequency_hz=6e9, grazing_deg=0.25))
    lake = partial(gain_db, frequency_hz=6e9, distance_m=18e3, tx_height_m=60)
    says(
        "enjoys [+5.5] dB in ordinary weather. At $k = 0.8$ it has [−14.5] dB, "
        "and at $k = 3$, [−22.5] dB",
        *lake(rx_height_m=33, k_factor=[1.35, 0.8, 3]),
    )
    assert "Main antenna +5.5 dB" in widgets.lobes_over_water().readout
    k = np.linspace(0.75, 3, 200)
    better_db = [lake(rx_height_m=[[33], [33 - s]], k_factor=k).max(axis=0).min() for s in (4.5, 9)]
    assert better_db[0] > 0 > -10 > better_db[1]
    ray = reflection.bounce(distance_m=18e3, tx_height_m=60, rx_height_m=33, k_factor=4 / 3)
    reduced_m = 60 - refraction.horizon_height_m(distance_m=ray.point_m)
    assert units.wavelength_m(6e9) * 18e3 / (4 * reduced_m) == pytest.approx(4.5, abs=0.25)


def test_zones_and_edges():
    says("$R_1$ = [14.1] m", diffraction.fresnel_radius_m(**RIDGE))
    says(
        "light it is [5] cm", 100 * diffraction.fresnel_radius_m(**RIDGE | {"frequency_hz": 5.6e14})
    )
    says("It is [5.6] m at the ridge", refraction.earth_bulge_m(distance_m=24e3, position_m=5e3))
    says(r"2\sin(0.18\pi) = [1.07]", 2 * np.sin(0.18 * np.pi))
    says("costs [6.0] dB at any frequency", edge_db(v=0))
    says("*gives* you [1.4] dB", -edge_db(v=-1.2))
    says("only as $[0.225]/v$", 100 * abs(diffraction.knife_edge_field(v=100)))
    assert edge_db(v=-0.85) < 0 < edge_db(v=-0.75)
    v = np.linspace(-0.77, 50, 5000)
    says("within about [0.1] dB", np.abs(edge_db(v=v, method="itu") - edge_db(v=v)).max())


def test_blunt_obstacles():
    top = np.argmax(_reservoir.HEIGHTS_M)
    radius_m = -(100**2) / np.diff(_reservoir.HEIGHTS_M[top - 1 : top + 2], 2)[0]
    assert radius_m == pytest.approx(15e3, rel=0.1)
    hill = partial(diffraction.rounded_obstacle_loss_db, **RIDGE, height_m=10)
    says("would cost [13.9] dB, and the real ridge [18.4] dB", *hill(radius_m=[0, 15e3]))
    says("make that [43] dB", hill(radius_m=15e3, method="square_root"))
    link = {"frequency_hz": 1e9, "tx_height_m": 30, "rx_height_m": 30}
    horizon_m = refraction.line_of_sight_range_m(tx_height_m=30, rx_height_m=30)
    sphere = partial(obstacles.smooth_earth_loss_db, **link)
    says("has already lost [18] dB", sphere(distance_m=horizon_m))
    says("by about $[0.09]", (sphere(distance_m=151e3) - sphere(distance_m=150e3)) / 10)
    says(
        "has [20] km, against a horizon of [45] km",
        diffraction.clearance_distance_m(**link) / 1e3,
        horizon_m / 1e3,
    )


def test_the_two_rules_for_a_hill_on_the_earth_itself():
    radius_m = refraction.effective_earth_radius_m(k_factor=4 / 3)
    masts = {"tx_height_m": 30, "rx_height_m": 30}
    sphere_db = obstacles.smooth_earth_loss_db(frequency_hz=1e9, distance_m=[150e3, 151e3], **masts)
    says("it costs [0.9] dB for each kilometre", np.diff(sphere_db)[0])

    # The ray turns by 1/radius for each metre that it creeps.
    half_m = 100e3
    vertex = {"frequency_hz": 1e9, "d1_m": half_m, "d2_m": half_m}
    vertex["height_m"] = np.array([150e3, 151e3]) / radius_m * half_m / 2
    sharp_db = edge_db(v=diffraction.fresnel_parameter(**vertex))
    hill = partial(diffraction.rounded_obstacle_loss_db, **vertex, radius_m=radius_m)
    says("term gives [0.8] dB", np.diff(hill() - sharp_db)[0])
    says("rule gives [13] dB", np.diff(hill(method="square_root") - sharp_db)[0])


def test_odd_zones_reinforce_and_even_zones_cancel():
    masts_m = diffraction.fresnel_radius_m(frequency_hz=6e9, d1_m=5e3, d2_m=5e3, zone=[1, 2, 3, 4])
    link = {"frequency_hz": 6e9, "distance_m": 10e3, "tx_height_m": masts_m, "rx_height_m": masts_m}
    np.testing.assert_allclose(abs(reflection.two_ray_field(**link)), [2, 0, 2, 0], atol=1e-3)
    # So the larger of free space and plane earth is no worst case.
    assert (reflection.two_ray_loss_db(**link) - reflection.two_slope_loss_db(**link))[1] > 40


def test_two_ridges():
    explorer = widgets.two_ridges()

    def errors_db(**values):
        explorer.set(**values)
        return np.array([float(w) for w in explorer.readout.split() if w[0] in "+-"])

    bullington, epstein, deygout = errors_db()
    says("is [9.5] dB too hopeful. Deygout is [3.3] dB too gloomy", -bullington, deygout)
    assert abs(epstein) < 1
    assert set(abs(errors_db(gap_km=1)).round()) == {4, 5}
    assert errors_db(first_m=0, second_m=0)[1:].min() > 4
    unequal = abs(errors_db(gap_km=7, first_m=80, second_m=40))
    says("Bullington is still [5.9] dB short", unequal[0])
    assert unequal.argmin() == 2


def test_the_challenge():
    link = {
        "frequency_hz": 6e9,
        "distances_m": _reservoir.DISTANCES_M,
        "heights_m": _reservoir.HEIGHTS_M,
    }
    surveyed = link | {"tx_height_m": 22, "rx_height_m": 22}
    says("ridge by [0.05] of a", np.floor(100 * obstacles.clearance_ratio(**surveyed)) / 100)
    losses_db = obstacles.delta_bullington_loss_db(**surveyed, k_factor=[4 / 3, 2 / 3])
    says("at [11.5] dB, and at [18.7] dB when", *losses_db)
    a, b = np.mgrid[5:61, 5:61]
    usual, low = (
        obstacles.clearance_ratio(**link, tx_height_m=a, rx_height_m=b, k_factor=k)
        for k in (4 / 3, 2 / 3)
    )
    clear = usual >= 1
    assert low[clear].min() > 0.3
    best = np.argmin((a**2 + b**2)[clear])
    says("cheapest answer, [38] m and [27] m", a[clear][best], b[clear][best])
    says("would need [36] m each", a[clear & (a == b)].min())
    assert 2 * 36**2 > 2400
    assert np.sum(clear & (a**2 + b**2 <= 2400)) > 10


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw07", student)
        depot, junction = (sitting.namespace[f"{site}_mast_m"] for site in ("depot", "junction"))

        def marked(depot_m, junction_m, sitting=sitting):
            return sitting.answer("q8", depot_mast_m=depot_m, junction_mast_m=junction_m)

        assert marked(depot + 0.8, junction + 0.3).score == 14
        assert marked(1.05 * depot, 1.05 * junction).score == 8
        assert "too small" in marked(depot - 1, junction - 1).text
        assert marked(120, 120).score == marked(120, 5).score == marked(5, 5).score == 0


@pytest.mark.parametrize("student", STUDENTS[:3])
def test_a_design_that_misses_narrowly_earns_three_quarters(student):
    sitting = sit("hw07", student)
    depot, junction = (sitting.namespace[f"{site}_mast_m"] for site in ("depot", "junction"))

    def score(change_m):
        masts = {"depot_mast_m": depot + change_m, "junction_mast_m": junction + change_m}
        return sitting.answer("q8", **masts).score

    assert score(-0.7) == 10.5
    assert score(-2.5) == 0
    # Higher masts only improve the clearance, until it is enough. After that they only cost more.
    scores = [score(change_m) for change_m in (-2, -1, -0.5, 0, 1, 1.5, 2, 4, 8, 16)]
    assert scores[:4] == sorted(scores[:4])
    assert scores[3:] == sorted(scores[3:], reverse=True)
    assert 12.5 in scores


def test_the_law_for_the_plain_follows_from_the_students_crossover():
    sitting = sit("hw07")
    p = sitting.numbers("q1")
    free_db = 20 * np.log10(4 * np.pi * p.distance_m / units.wavelength_m(p.frequency_hz))
    assert sitting.answer("q1", crossover_m=1.7 * p.distance_m, plain_db=free_db).score == 8
