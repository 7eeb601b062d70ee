"""The numbers that chapter 08 quotes, and its design problems."""

import math
import re
from functools import partial

import numpy as np
import pytest
from scipy.special import ndtri
from support.notebooks import STUDENTS, assert_quoted, cells, master, shown, sit

from rfedu import widgets
from rfedu.files import elevation
from rfedu.models import diffraction, foliage, freespace, itm, obstacles, p1546, terrain
from rfedu.widgets import _district as district
from rfedu.widgets._explorers.ch08_terrain_and_foliage import _walks

says = partial(assert_quoted, "08")
RADIO = {"frequency_hz": 160e6, "tx_height_m": 15, "rx_height_m": 1.5}
STATION, CAMPSITE = district.PLACES["Station"], district.PLACES["Campsite"]
PATH = elevation.jacksboro().profile(start_deg=(36.3299, -84.1844), end_deg=(36.3254, -84.3463))


def test_the_district():
    says("campsite [14.5] km away", math.dist(STATION, CAMPSITE))
    np.testing.assert_allclose(
        PATH.heights_m, district.profile(STATION, CAMPSITE).heights_m, atol=4
    )
    says("only [99.8] dB", freespace.path_loss_db(frequency_hz=160e6, distance_m=14.5e3))
    says("37 - 5 + 3 + 115 - 10 = [140]", district.ALLOWED_DB)
    says("ridge, [7.5] km to the west", math.dist(STATION, district.RIDGE))
    assert district.ground_m(*district.RIDGE) - district.ground_m(*STATION) == pytest.approx(
        600, abs=5
    )
    assert 950 < terrain.irregularity_m(**PATH._asdict()) < 1100
    assert np.ptp(PATH.heights_m) < 600
    assert itm.point_to_point_loss_db(**RADIO, **PATH._asdict()) > district.ALLOWED_DB
    found = itm.point_to_point_details(**RADIO, **PATH._asdict())
    assert found.doubtful
    shadow_db = obstacles.delta_bullington_loss_db(
        **RADIO, distances_m=PATH.distances_m, heights_m=PATH.heights_m
    )
    assert found.free_space_db + shadow_db > district.ALLOWED_DB
    assert found.rx_horizon_m < 500
    says("every [93] m", elevation.jacksboro().resolution_m)


def test_the_clearance_angle():
    added_db = p1546.clearance_correction_db(frequency_hz=600e6, rx_clearance_deg=3)
    says("a horizon 3° up costs [13] dB", -added_db)


def test_foliage():
    rates, most = foliage.woodland_constants(frequency_hz=[106e6, 949e6, 2.1e9, 160e6]).values()
    says("[0.04] dB/m at 106 MHz, [0.17] dB/m at 949 MHz and [0.34] dB/m", *rates[:3])
    says("is about [11] dB. At 2.1 GHz it is [34] dB", most[3], most[2])
    wood = foliage.woodland_constants(frequency_hz=950e6)
    near, far = foliage.woodland_loss_db(depth_m=[200, 400], **wood)
    says("costs you [19] dB", near)
    says('answer="[24] dB"', far)
    says("toward [27] dB", wood["maximum_loss_db"])
    says("span [18] dB", foliage.early_itu_loss_db(frequency_hz=950e6, depth_m=200) - near)
    first = foliage.dual_slope_loss_db(frequency_hz=28e9, depth_m=1, illuminated_area_m2=4)
    says("first metre costs [5] dB", first)


def test_the_quick_estimates():
    median, most = terrain.egli_loss_db(**RADIO, distance_m=14.5e3, location_percent=[50, 90])
    says("campsite [11] dB out of reach", median - 140)
    reach_km = 14.5 * 10 ** ((140 - np.array([median, most])) / 40)
    says("used up at [7.5] km, and at [3.9] km", *reach_km)
    z = ndtri([0.01, 0.1, 0.9, 0.95, 0.99])
    says("| [−2.326] | [−1.282] | 0 | [1.282] | [1.645] | [2.326] |", *z)
    grazing = terrain.average_terrain_loss_db(frequency_hz=1e9, d1_m=1e3, d2_m=1e3, clearance_m=0)
    says("[10] dB at grazing, against [6] dB", grazing, diffraction.knife_edge_loss_db(v=0))
    says("| [0] | [30] | [90] | [200] | [500] |", *terrain.IRREGULARITY_M.values())


def test_area_mode():
    link = {
        "frequency_hz": 160e6,
        "tx_height_m": 30,
        "rx_height_m": 10,
        "terrain_irregularity_m": 90,
    }

    def loss(km, **promise):
        return itm.area_loss_db(**link, distance_m=np.multiply(km, 1e3), **promise)

    first, second = np.diff(loss([50, 100, 200]))
    says("adds [20] dB of loss", first)
    says('answer="[14] dB"', second)
    found = itm.area_details(**link, distance_m=[100e3, 115e3, 125e3])
    assert found.region.tolist() == ["diffraction", "diffraction", "scatter"]
    diffracted = (found.reference_db[1] - found.reference_db[0]) * 100 / 15 + 20 * np.log10(2)
    says("alone would add about [37] dB", diffracted)
    says("ranges over [37] dB", np.ptp(loss(100, time_percent=[1, 99])))
    says("then [24] dB below", np.ptp(loss(150, time_percent=[1, 50])))
    field = p1546.field_strength_dbuv_m(frequency_hz=160e6, distance_m=20e3, effective_height_m=30)
    curves = p1546.path_loss_db(field_dbuv_m=field, frequency_hz=160e6)
    says("predicts [12] dB more", curves - loss(20))

    shares = {"time_percent": [50, 90, 50], "location_percent": [50, 50, 90]}
    short = itm.area_loss_db(**RADIO, distance_m=14.5e3, terrain_irregularity_m=500, **shares)
    assert short[1] - short[0] == pytest.approx(0.5, abs=0.1)
    assert 12 < short[2] - short[0] < 13
    _, in_time, in_place = loss(200, **shares)
    assert in_time == pytest.approx(in_place, abs=2.5)


def test_the_walk_and_the_coarse_grid():
    valley, slope, behind = _walks(160e6)[1][5, [29, 49, 59]]
    assert valley - slope == pytest.approx(30, abs=1)
    assert slope == pytest.approx(
        freespace.path_loss_db(frequency_hz=160e6, distance_m=5e3), abs=0.1
    )
    says("grows by [58] dB", behind - slope)
    says("grows to [95] dB", np.ptp(_walks(1800e6)[1][5, [49, 59]]))
    second_opinion = obstacles.delta_bullington_loss_db(
        frequency_hz=[160e6, 1800e6],
        distances_m=100 * np.arange(61),
        heights_m=_walks(160e6)[0][5, :61],
        tx_height_m=20,
        rx_height_m=1.5,
    )
    says("shadow at [40] dB for 160 MHz, and [50] dB", *second_opinion)
    ground = {"heights_m": _walks(160e6)[0][5, :61], "spacing_m": 100}
    seen = terrain.horizons(**ground, tx_height_m=20, rx_height_m=1.5)
    says("is [200] m away and [24]° up", seen.rx_distance_m, seen.rx_angle_deg)
    explorer, figures = widgets.coarse_terrain(), r"by (\S+) dB on average, and by (\S+) dB"
    mean, rms = shown(explorer, figures, factor=11)
    says("loses [5] dB too little on average, and single points are out by [15] dB", -mean, rms)
    says("moves them by [4] dB rms", shown(explorer, figures, factor=2)[1])
    assert shown(explorer, figures, frequency_hz=450e6)[1] > 5


def test_the_maps():
    serves = partial(shown, widgets.mast_on_the_hills(), r"serves (\d+) %")
    says("mast serves [46] %", *serves())
    says("tower serves [57] %", *serves(mast_m=100))
    says("on the ridge [82] %", *serves(mast_m=15, east_km=-2, north_km=3.25))
    says("reaches only [27] %", *serves(frequency_hz=900e6))
    says("falls to [64] %", *serves(frequency_hz=160e6, east_km=-1.5))


def test_the_challenge():
    challenge, figures = widgets.rescue_mast_challenge(), r"(\S+) % .*site (\S+) dB.* (\S+) m high"
    share, margin, summit = shown(challenge, figures)
    assert summit > elevation.jacksboro().heights_m.max() - 10
    says("summit serves [72] %, and misses the campsite by [28] dB", share, -margin)
    share, margin, ridge = shown(challenge, figures, **challenge.solution)
    says("stands [142] m lower, yet serves [82] %", summit - ridge, share)
    says("with [26] dB to spare", margin)
    for east_km, north_km in [(-2, 1), (-2.5, 4)]:
        challenge.set(east_km=east_km, north_km=north_km)
        assert challenge.verdict.met


def test_the_homeworks_table_is_the_recommendations():
    (text,) = [cell.source for cell in cells(master("hw08")) if cell.id == "q7-text"]
    printed = np.array(re.findall(r"MHz \| (\S+) \| (\S+) \|", text), dtype=float)
    curves = p1546.field_strength_dbuv_m(
        frequency_hz=[[100e6], [600e6]], distance_m=60e3, effective_height_m=[75, 150]
    )
    np.testing.assert_allclose(printed, curves, atol=0.005)


def test_the_horizon_may_be_found_with_an_arctangent():
    def horizon_deg(heights_m, spacing_m, mast_m):
        x = spacing_m * np.arange(1, len(heights_m))
        y = np.subtract(heights_m[1:], heights_m[0] + mast_m) - x**2 / 17e6
        return np.degrees(np.arctan(y / x).max())

    for student in STUDENTS:
        assert sit("hw08", student).answer("q5", horizon_deg=horizon_deg).score == 12


def test_the_relay_has_many_answers_and_no_shortcut():
    for student in STUDENTS[: max(3, len(STUDENTS) - 6)]:
        sitting = sit("hw08", student)
        latitude = sitting.namespace["relay_latitude_deg"]
        assert 8 <= sitting.answer("q9", relay_mast_m=40).score <= 12
        assert sitting.answer("q9", relay_latitude_deg=latitude + 0.0005).score >= 8
        assert sitting.answer("q9", relay_mast_m=400).score == 0
        for north, east in [(36.17, -84.33), (36.44, -84.17), (36.3, -84.17), (36.3, -84.33)]:
            site = {"relay_latitude_deg": north, "relay_longitude_deg": east, "relay_mast_m": 40}
            assert sitting.answer("q9", **site).score == 0


@pytest.mark.parametrize(
    ("here_db", "nearby_db", "mast_m", "score"),
    [
        (0, 0, 12, 16),
        (0, 0, 13, 15),
        (0, 0, 14, 12),
        (0, 0.9, 12, 14),
        (0, 1.1, 12, 8),
        (0.9, 0.9, 13, 12),
        (0.9, 0.9, 14, 9),
        (0.9, 1.1, 12, 6),
        (1.1, 0, 12, 0),
    ],
)
def test_a_relay_that_misses_narrowly_earns_three_quarters(
    monkeypatch, here_db, nearby_db, mast_m, score
):
    """The two hops from the site itself are judged first, and lose `here_db` too much."""
    sitting = sit("hw08")
    allowed_db, excess_db = sitting.numbers("q9").allowed_db, iter([here_db] * 2 + [nearby_db] * 8)
    monkeypatch.setattr(itm, "point_to_point_loss_db", lambda **_: allowed_db + next(excess_db))
    assert sitting.answer("q9", relay_mast_m=mast_m).score == score
