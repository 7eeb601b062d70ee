"""The numbers that chapter 11 quotes, its fit to a real flat, and its design problem."""

from functools import partial

import numpy as np
import pytest
from support import reference
from support.notebooks import STUDENTS, assert_quoted, shown, sit

from rfedu import widgets
from rfedu.models import channel, freespace, indoor, logdistance, materials, rooms, shadowing
from rfedu.widgets import _floor_plan as plan

says = partial(assert_quoted, "11")


def test_echoes_and_fades():
    concrete = materials.building_material(frequency_hz=5.2e9, material="concrete")
    gamma = materials.reflection_coefficient(
        frequency_hz=5.2e9, grazing_deg=90, polarization="horizontal", **concrete
    )
    says(r"\approx [5.2]$. Head on, it returns [0.39]", concrete["permittivity"], abs(gamma))
    room = widgets.room_echoes()
    small, large = (shown(room, r"is (\S+) ns", size_m=size)[0] for size in (10, 20))
    says("spread of [8] ns when it is 10 m long, and [16] ns at 20 m", small, large)
    assert shown(room, r"carry (\S+) times", material="metal")[0] > 5
    low_db, high_db = shown(widgets.fades_on_a_desk(), r"from (\S+) to (\S+) dB")
    assert high_db - low_db > 20
    says("only [1.7] million symbols", 1e-6 / (10 * 60e-9))
    says("about [25] Hz at a walk", 1.45 * 5.2e9 / 299_792_458)


def test_the_exponential_is_the_power_and_not_the_amplitude():
    delays_s = np.linspace(0, 2e-6, 4001)
    decay_db = 10 * np.log10(np.exp(-delays_s / 60e-9))
    spread = partial(channel.rms_delay_spread_s, delays_s=delays_s)
    assert spread(powers_db=decay_db) == pytest.approx(60e-9, rel=1e-3)
    assert spread(powers_db=2 * decay_db) == pytest.approx(30e-9, rel=1e-3)


def test_the_tables():
    for name in ["residential", "office", "commercial"]:
        spreads_ns = [
            1e9 * indoor.delay_spread_s(frequency_hz=f, environment=name, case=case, edition=e)
            for f, e in [(1.9e9, 2), (5.2e9, 13)]
            for case in ["low", "median", "high"]
        ]
        cell = "{:.0f}, **{:.0f}**, {:.0f}"
        says(f"| {name.title()} | {cell} | {cell} |".format(*spreads_ns))
    for name in ["grocery_store", "retail_store", "office_hard_partitions", "metal_factory"]:
        f_hz, exponent, sigma_db = indoor.BUILDINGS[name]
        says(f"| {f_hz / 1e6:.0f} | {exponent} | {sigma_db} |")
    for name in ["office", "corridor"]:
        for seen, word in [(True, "yes"), (False, "no")]:
            case = {"environment": name, "line_of_sight": seen}
            base, farther, higher = indoor.itu_loss_db(
                frequency_hz=[1e9, 1e9, 10e9], distance_m=[10, 20, 10], **case
            )
            alpha, gamma = (farther - base) / np.log10(2) / 10, (higher - base) / 10
            row = [alpha, base - 10 * alpha, gamma, indoor.itu_sigma_db(**case)]
            says(f"| {name.title()} | {word} | " + " | ".join(f"{x:.2f}" for x in row))
    z = shadowing.margin_db(coverage=[0.9, 0.95], sigma_db=1)
    says("$z$ = [1.282] for 90 % and [1.645] for 95 %", *z)
    for kind in plan.LOSSES_DB[2.4e9]:
        says(f"| {kind} | {plan.LOSSES_DB[2.4e9][kind]} dB | {plan.LOSSES_DB[5.2e9][kind]} dB |")
    cost_db = indoor.multi_wall_loss_db(frequency_hz=1.8e9, distance_m=9, floors=[0, 1, 2, 3])
    says("[18.3], [33.5] and [43.6] dB for", *(cost_db[1:] - cost_db[0]))


def test_site_general_models():
    def ranges_m(name):
        f_hz, exponent, sigma_db = indoor.BUILDINGS[name]
        return logdistance.range_m(
            loss_db=90 - shadowing.margin_db(coverage=[0.5, 0.95], sigma_db=sigma_db),
            exponent=exponent,
            reference_loss_db=freespace.path_loss_db(frequency_hz=f_hz, distance_m=1),
        )

    median, safe = ranges_m("office_hard_partitions")
    says("from [63] m to [26] m, so you need [5.9] times", median, safe, (median / safe) ** 2)
    assert "reaches 63 m" in widgets.building_survey().readout
    assert ranges_m("office_soft_partitions_1900")[1] < safe
    itu = partial(indoor.itu_loss_db, frequency_hz=900e6, distance_m=30, environment="office")
    says("differ by [15] dB", itu(edition=2) - itu())


def test_walls_and_interference():
    says("most loss allowed is [77] dB", plan.EIRP_DBM - plan.TARGET_DBM)
    walls = widgets.through_the_walls()
    served = [shown(walls, r"serves (\S+) %", frequency_hz=f)[0] for f in (5.2e9, 2.4e9)]
    says("serves [39] % of the floor at 5.2 GHz, and [66] % at 2.4 GHz", *served)
    says("It gains [6.7] dB", 20 * np.log10(5.2 / 2.4))
    gadget = widgets.interferer_next_door()
    holes_m = [shown(gadget, r"reaches (\S+) m", distance_m=d)[0] for d in (10, 20)]
    says("reaches [1.8] m from the gadget at 10 m, and [3.6] m at 20 m", *holes_m)


def test_intermodulation_in_a_cubic_amplifier():
    intercept, tone = 10 ** (np.array([-10, -30]) / 20)
    phase = 2 * np.pi * np.arange(2**15) / 2**15
    signal = tone * (np.cos(2412 * phase) + np.cos(2437 * phase))
    spectrum = np.abs(np.fft.rfft(signal - 4 / 3 * signal**3 / intercept**2)) / 2**14
    product = 2440 + np.argmax(spectrum[2440:2500])
    says("put it on [2462] MHz", product)
    says("make [−70] dBm", 20 * np.log10(spectrum[product]))


def test_the_real_flat(compare):
    def table(name):
        return np.genfromtxt(reference(f"ble_indoor/{name}.csv"), delimiter=",", skip_header=1)

    readings, anchors, outline = table("calibration_df"), table("anchors")[:, 1:], table("layout")
    tags, receivers, losses_db = readings[:, [2, 4]], anchors[:, np.newaxis, :2], -readings[:, 5:].T
    distances_m = np.hypot(np.linalg.norm(tags - receivers, axis=-1), anchors[:, 2:] - 1.3)
    heard = np.isfinite(losses_db)
    d, loss_db = distances_m[heard], losses_db[heard]
    says("logged [22,277] levels at [0.6] to [9.7] m", d.size, d.min(), d.max())
    says("[10] % of the readings are missing", 100 * np.mean(~heard))

    fit = logdistance.fit(distance_m=d, loss_db=loss_db)
    says("| Distance only | [1.99] | | [7.0] dB |", fit.exponent, fit.sigma_db)
    source = "Exponent of Kolakowski's Bluetooth measurements in a flat, by numpy.polyfit"
    slope = np.polyfit(10 * np.log10(d), loss_db, 1)[0]
    compare(logdistance.fit, source, fit.exponent, slope, relative=1e-9)
    singly = [
        logdistance.fit(distance_m=x[kept], loss_db=y[kept]).exponent
        for x, y, kept in zip(distances_m, losses_db, heard, strict=True)
    ]
    says("exponents from [1.5] to [3.1]", min(singly), max(singly))

    # The plan is the outline of the floor, so each wall has two faces.
    faces = rooms.crossings(tx_m=receivers, rx_m=tags, walls_m=np.c_[outline[:-1], outline[1:]])
    terms = np.c_[np.ones(d.size), 10 * np.log10(d), np.ceil(faces.sum(axis=-1)[heard] / 2)]
    found, *_ = np.linalg.lstsq(terms, loss_db)
    says("| [0.96] | [5.9] dB | [6.0] dB |", *found[1:], np.std(terms @ found - loss_db))


def test_the_challenge():
    challenge = widgets.library_wifi_challenge()
    assert shown(challenge, r"(\S+) % of")[0] > 95
    says("That serves [96] %", *shown(challenge, r"(\S+) % of", **challenge.solution))
    at = challenge.solution
    says("A at ({a_x}, {a_y}), B in a study room at ({b_x}, {b_y})".format(**at))
    says("C at ({c_x}, {c_y})".format(**at))
    places = np.mgrid[0.5:44, 0.5:20].transpose(1, 2, 0)
    allowed_db, tiles = plan.EIRP_DBM - plan.TARGET_DBM, plan.TILES_M[plan.IN_USE]
    missed = np.float32([plan.loss_db(5.2e9, x[:, np.newaxis], tiles) > allowed_db for x in places])
    anywhere, on_the_line = missed.reshape(-1, len(tiles)), missed[:, 10]
    says("better than [86] %", 100 * (1 - np.min(anywhere @ anywhere.T) / len(tiles)))
    fewest_missed = min(np.min((on_the_line * third) @ on_the_line.T) for third in on_the_line)
    assert fewest_missed / len(tiles) > 0.05


@pytest.mark.parametrize("student", STUDENTS)
def test_the_design_problem_has_many_answers_and_no_shortcut(student):
    sitting = sit("hw11", student)
    best = list(sitting.namespace["access_points_m"])

    def marked(places_m):
        return sitting.answer("q8", access_points_m=places_m)

    assert sum(marked([*best[:-1], x]).score == 14 for x in best[-1] - np.arange(0, 3, 0.25)) > 1
    assert marked([*best, 1.25]).score in (8, 14)
    assert marked([*best, 1.25, 2.25, 3.25]).score == 0
    assert "does not serve" in marked(best[1:]).text
    assert "from a wall" in marked([8.0, *best[1:]]).text
    assert marked(np.arange(4, 96, 8)).score == marked([48.5]).score == 0


@pytest.mark.parametrize("student", STUDENTS[:4])
def test_a_design_that_misses_narrowly_earns_three_quarters(student):
    sitting = sit("hw11", student)
    p, own = sitting.numbers("q8"), sitting.namespace
    best = list(own["access_points_m"])
    rows = np.searchsorted(own["spots_m"], best)
    excess_db = own["losses_db"] + abs(own["passed_db"][:, None] - own["passed_db"]) - p.allowed_db

    def score(places_m):
        return sitting.answer("q8", access_points_m=places_m).score

    # Move the first access point along the gallery, so that the first visitors lose it.
    found = set()
    for row in range(rows[0], min(rows[0] + 12, rows[1])):
        left_db = excess_db[[row, *rows[1:]]].min(axis=0)
        unserved = np.count_nonzero(left_db > 0.05)
        expected = 14 if not unserved else 10.5 if unserved == 1 or left_db.max() <= 1 else 0
        assert score([own["spots_m"][row], *best[1:]]) == expected
        found.add(expected)
    assert {14, 0} <= found

    assert score([*best, 8.3]) == 8
    assert score([*best, 8.15]) == 6
    assert score([*best, 8.05]) == 0
    blind = np.random.default_rng(11).integers(0, 96, (20, len(best))) + 0.5
    assert sum(score(places_m) > 0 for places_m in blind) <= 2
