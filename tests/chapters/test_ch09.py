"""The numbers that chapter 09 quotes, and its design problem."""

from functools import partial

import numpy as np
import pytest
from scipy import stats
from support import notebooks
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import widgets
from rfedu.models import freespace, lee, link, rooftops, urban
from rfedu.models._screens import field_over_screens_db

says = partial(assert_quoted, "09")
TOWN = {"frequency_hz": 868e6, "base_height_m": 30, "mobile_height_m": 1.5}
TOWN["environment"] = "medium_city"


def hata(distance_m=1e3, model=urban.hata_loss_db, **changes):
    return model(distance_m=distance_m, **TOWN | changes)


def radius_km(**changes):
    given = TOWN | changes
    return (
        urban.cell_radius_m(loss_model=urban.hata_loss_db, allowed_loss_db=135, given=given) / 1e3
    )


def shown(explorer, pattern, **controls):
    return np.squeeze(notebooks.shown(explorer, pattern, **controls))


SLOPE = hata(10e3) - hata()


def test_over_the_roofs():
    says("would reach [155] km", freespace.range_m(frequency_hz=868e6, loss_db=157 - 22) / 1e3)
    roofs = widgets.over_the_rooftops()
    level, low, higher, top = (
        shown(roofs, "# dB is lost over the roofs, and # dB", mast_m=h) for h in (15, 20, 25, 45)
    )
    says("gained [13.5] dB, and the next 5 m only [4.8] dB", level[0] - low[0], low[0] - higher[0])
    for _, bend_db in (level, low, higher, top):
        says("cost about [29] dB", bend_db)
    assert shown(roofs, "and # dB", frequency_mhz=1800) > top[1] + 2
    says("it serves [89] %", 100 * stats.norm.cdf(10 / 8))


def test_reuse():
    def sir_db(exponent):
        # The nearest like cell is two cells along and one aside, in steps of √3 radii.
        gap = np.sqrt(3) * abs(2 + np.exp(1j * np.pi / 3))
        return 10 * np.log10(gap**exponent / 6)

    says("it is [15.4] dB for $n = 3.5$, but would be only [5.4] dB", sir_db(3.5), sir_db(2))


def test_the_settled_field():
    x, z, level = field_over_screens_db(frequency_hz=868e6, clearance_m=20, spacing_m=40, rows=60)
    fraction = 0.1 * (20 / x[-1] * np.sqrt(40 / 0.3454) / 0.03) ** 0.9
    assert np.interp(0, z, level[-1]) == pytest.approx(20 * np.log10(fraction), abs=1)


def test_hata():
    says("$n = [3.52]$", SLOPE / 10)
    saved = [hata() - hata(environment=place) for place in ("suburban", "open")]
    says("they save [9.8] and [28.4] dB", *saved)
    says("$R$ is [1.80] km", radius_km())
    says("would need [12] gateways", np.ceil(96 / (2.598 * radius_km() ** 2)))
    says("losing only [5.3] dB", SLOPE * np.log10(2) / 2)
    taller, suburb = radius_km(base_height_m=60), radius_km(environment="suburban")
    says("from [1.80] to [2.49] km", radius_km(), taller)
    says("that is [1.4] times the radius, and [1.9] times", *(taller / radius_km()) ** np.r_[1, 2])
    says("[3.4] km in a suburb and [11.5] km", suburb, radius_km(environment="open"))
    says("a factor of [3.6] in", (suburb / radius_km()) ** 2)
    assert shown(widgets.hata_cells(), "medium city # km") == round(radius_km(), 2)
    high = hata(5e3, base_height_m=200, mobile_height_m=10, environment="open")
    assert high < freespace.path_loss_db(frequency_hz=868e6, distance_m=5e3)
    read = urban.okumura_factors(
        frequency_hz=600e6,
        distance_m=5e3,
        base_height_m=50,
        mobile_height_m=3,
        environment="large_city",
    )
    says("A_{mu} = [26.6]$ dB and $H_{tu} = [-11.1]$", *read[:2])


def test_stretching_hata():
    at_1800 = hata(model=urban.cost231_hata_loss_db, frequency_hz=1800e6)
    says("rises by [9.8] dB", at_1800 - hata(frequency_hz=900e6))
    says("gives [136.2] dB at 1 km", at_1800)
    constant = link.field_strength_dbuv_m(eirp_dbm=62.15, basic_loss_db=0, frequency_hz=1e6)
    says("= [139.37] + 20", constant)
    loss = hata(
        np.c_[[1e3, 10e3, 100e3]],
        urban.extended_hata_loss_db,
        frequency_hz=450e6,
        base_height_m=[30, 150],
    )
    says("station by [10] to [13] dB", *np.diff(loss, 2, axis=0)[0])


def test_streets_and_slopes():
    grid = widgets.street_grid()
    meter, corner = shown(grid, "meter: # dB.*mast: # dB")
    says("was [87.8] dB at the corner and [122.2] dB", corner, meter)
    says("the meter gains [21.6] dB", meter - shown(grid, "meter: # dB", mast_m=30))
    assert rooftops.street_canyon_loss_db(frequency_hz=868e6, distance_m=300) == pytest.approx(
        corner, abs=0.05
    )
    standard = lee.factors(frequency_hz=900e6, base_height_m=30.48, mobile_height_m=3)
    says("That adds [10.3] dB", -sum(standard))
    heights_m = lee.effective_height_m(
        distance_m=[2300, 3700],
        base_height_m=50,
        ground_rise_m=[16, 30],
        slope_deg=np.degrees(np.arctan([0.02, 0])),
    )
    facing_db, top_db = 20 * np.log10(heights_m / 50)
    says("gains [4.1] dB. The level top at B is higher, yet *loses* [8.0] dB", facing_db, -top_db)


def test_the_comparison():
    count, spread_db = shown(widgets.urban_model_comparison(), "the # models.*spread of # dB")
    assert count == 6
    says("they span [19.5] dB", spread_db)
    says("a factor of [13] in", 10 ** (2 * spread_db / SLOPE))


def test_the_drive_test():
    says("is [2.31] for 10 points, [2.00] for 60", *stats.t.ppf(0.975, [8, 58]))
    survey = widgets.drive_test()

    def width(**controls):
        return np.ptp(shown(survey, "interval, # to #,", **controls))

    start = width()
    assert width(nearest_km=2) / start == pytest.approx(4, abs=0.5)
    assert width(nearest_km=0.1, points=400) / start == pytest.approx(0.5, abs=0.05)
    says("the exponent fell to [2.7]", shown(survey, "exponent #,", limit_db=130))
    assert all(shown(survey, "to #,", survey=number) < 3.5 for number in range(1, 21))


def test_the_challenge():
    town = widgets.meter_network_challenge()
    cost = partial(shown, town, "costs # ")
    says("do it for [193] thousand", cost(**town.solution))
    assert town.verdict.met
    says("pass, at [212]", cost(columns=3, mast_m=30, spread_percent=70))
    assert town.verdict.met
    says("100 m tall, and costs [230]", cost(columns=1, rows=1, mast_m=100))
    assert min(shown(town, "# % of the city and # %")) >= 95
    assert min(shown(town, "# % of the city and # %", mast_m=95)) < 95


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw09", student)
        height_m, sites = (sitting.namespace[f"design_{n}"] for n in ("height_m", "sites"))
        design = partial(sitting.answer, "q8")
        assert design(design_height_m=height_m + 1).score == 14
        assert "more than is allowed" in design(design_sites=sites - 2).text
        assert "whole" in design(design_sites=sites + 0.5).text
        assert design(design_sites=500).score == 0
        assert design(design_sites=1, design_height_m=120).score == 0
        assert design(design_band_mhz=450, design_sites=120).score == 6


@pytest.mark.parametrize("student", STUDENTS[:3])
def test_a_design_that_misses_narrowly_earns_three_quarters(student):
    sitting = sit("hw09", student)
    sites = sitting.namespace["design_sites"]

    def score(share):
        return sitting.answer("q8", design_sites=round(share * sites)).score

    assert score(0.92) == 10.5
    assert score(0.75) == 0
    assert sitting.answer("q8", design_sites=sites + 0.5).score == 10.5
    # More sites only improve the coverage, until it is enough. After that they only cost more.
    scores = [score(share) for share in (0.8, 0.9, 0.95, 1, 1.1, 1.2, 1.4, 1.6, 2)]
    assert scores[:4] == sorted(scores[:4])
    assert scores[3:] == sorted(scores[3:], reverse=True)
