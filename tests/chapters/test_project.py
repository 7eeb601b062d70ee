"""The capstone: every student can earn full marks, in many ways, and only by meeting the brief."""

import ast
import contextlib
import functools
import io
import itertools
import random
import re
from decimal import Decimal

import numpy as np
import pytest
from support.notebooks import STUDENTS, Sitting, cells, exercise, master, run, sit

from rfedu.models import coverage, rain
from rfedu.practice import _homework
from rfedu.practice._personal import Numbers

CELLS = {cell.id: cell for cell in cells(master("project"))}
DESIGN = {"q6": 20, "q7": 8, "q8": 8, "q9": 6, "q10": 14}

(_GIVEN,) = [
    cell for cell in CELLS.values() if re.match(r'practice.given\(\s*"district"', cell.source)
]
OFFERS = {k.arg: ast.literal_eval(k.value) for k in ast.parse(_GIVEN.source).body[0].value.keywords}
PLACES = {name: offer for name, offer in OFFERS.items() if name.endswith("_km")}
LAYOUTS = [dict(zip(PLACES, row, strict=True)) for row in itertools.product(*PLACES.values())]
# More noise, a higher threshold, more rain and stronger tenants are each harder.
HARDEST = {name: offer[1] for name, offer in OFFERS.items() if name not in PLACES}
EASIEST = {name: offer[0] for name, offer in OFFERS.items() if name not in PLACES}

CHOICES = (
    *("hub_km", "hub_mast_m", "repeater_km", "repeater_mast_m", "centre_mast_m"),
    *("band_ghz", "dish_m", "power_dbm", "polarization", "fence_m"),
)


def plan(*choices):
    return dict(zip(CHOICES, choices, strict=True))


#: One of the dearest districts, and plans for it that share no site.
DEAR = LAYOUTS[0] | dict(gauge_6_km=(0.2, 2.5), centre_km=(9.0, 1.0))
RIVALS = [
    plan((-1.2, -1.4), 15, (-2.6, 12.4), 15, 15, 18, 0.9, 20, "vertical", 35.1),
    plan((-1.9, -0.4), 15, (-5.0, 10.9), 15, 14, 15, 0.6, 27, "horizontal", 35.1),
    plan((4.8, -9.8), 15, (-9.9, 0.8), 15, 18, 15, 0.6, 24, "vertical", 35.1),
    plan((9.2, 8.5), 15, (-4.7, 5.1), 29, 10, 18, 0.6, 17, "vertical", 35.1),
]
GOOD = RIVALS[0]


class Desk:
    """The master, moved to any district. Its solutions and its hidden tests are the real cells."""

    def __init__(self):
        self.sitting = Sitting(master("project"), "desk")
        self.names = self.sitting.namespace
        self.names.update(draw_plan=lambda *_: None, draw_hop=lambda *_: None)

    def move(self, layout, numbers):
        district = self.sitting._state.numbers["district"] = Numbers(layout | numbers, "")
        gauges = [layout[f"gauge_{n}_km"] for n in range(1, 9)]
        self.names.update(district=district, gauges_km=gauges)
        self.solve("q1", "q5")

    def solve(self, *questions):
        _homework._sitting = self.sitting._state
        with contextlib.redirect_stdout(io.StringIO()):
            for question in questions:
                run(CELLS[f"{question}-answer"].source, self.names)

    def marked(self, design=None):
        """The marks for a design that is priced correctly, or for the master's own."""
        self.names.update(design or {})
        self.solve("q10")
        marked = {question: self.sitting.answer(question) for question in DESIGN}
        assert not any("Marking stopped" in found.text for found in marked.values())
        return marked

    def scores(self, design=None):
        return {question: found.score for question, found in self.marked(design).items()}


_desk = functools.cache(Desk)


@pytest.fixture
def desk():
    _desk().move(DEAR, HARDEST)
    return _desk()


@pytest.mark.parametrize("centre", PLACES["centre_km"], ids=str)
def test_every_layout_has_a_full_marks_plan_at_the_hardest_numbers(desk, centre):
    """With the next test, this covers every id: an id picks a layout, and numbers no harder."""
    assert len(LAYOUTS) == 64
    for layout in (layout for layout in LAYOUTS if layout["centre_km"] == centre):
        desk.move(layout, HARDEST)
        desk.solve("q6", "q7", "q8", "q9")
        assert desk.scores() == DESIGN, layout


def test_easier_numbers_never_spoil_a_plan(desk):
    """Each number moves one limit one way, whatever the sites. Only the fence must be refitted,
    and it shrinks, so the price falls. The clearance depends on none of them."""
    assert len(HARDEST) == 6
    hops = dict(
        frequency_hz=np.reshape([11e9, 15e9, 18e9, 23e9], (4, 1, 1, 1)),
        distance_m=np.reshape(np.linspace(1e3, 32e3, 32), (32, 1, 1)),
        tilt_deg=np.reshape([0, 90], (2, 1)),
        time_percent=np.reshape([0.05, 0.005], (2, 1, 1, 1, 1)),
    )

    def slack(numbers):
        desk.move(DEAR, numbers)
        fades = rain.terrestrial_loss_db(**hops, rain_rate_mm_h=numbers["rain_rate_mm_h"])
        fences = desk.names["least_fence_m"](np.arange(15, 31))
        assert np.all(fences > 0)
        return np.hstack(
            [desk.names["allowed_db"], -numbers["threshold_dbm"] - fades.ravel(), -fences]
        )

    for name in HARDEST:
        low, high, step = OFFERS[name]
        steps = np.diff(
            [slack(HARDEST | {name: x}) for x in np.arange(low, high + step / 2, step)], axis=0
        )
        assert np.all(steps <= 0), name
        assert np.any(steps < 0), name

    desk.move(DEAR, EASIEST)
    assert desk.scores(GOOD | dict(fence_m=desk.names["least_fence_m"](15))) == DESIGN


@pytest.mark.parametrize("design", RIVALS, ids=lambda design: str(design["hub_km"]))
def test_different_plans_earn_full_marks(desk, design):
    assert desk.scores(design) == DESIGN


def test_a_plan_does_not_carry_over_to_another_district(desk):
    desk.move(LAYOUTS[-1] | dict(gauge_6_km=(-13.0, 3.7)), HARDEST)
    assert sum(desk.scores(GOOD).values()) < 45


SUMMIT = (1.4, -11.6)
DEGENERATE = {
    "the most of everything": plan(SUMMIT, 30, SUMMIT, 30, 40, 11, 1.8, 27, "vertical", 100),
    "the least of everything": plan(SUMMIT, 15, SUMMIT, 15, 10, 23, 0.3, 10, "horizontal", 0),
    "beside the centre": plan((9.0, 1.3), 15, (9.0, 1.3), 15, 20, 23, 0.3, 10, "horizontal", 0),
    "on the centre": plan((9.0, 1.0), 15, (9.0, 1.0), 15, 10, 23, 0.3, 10, "horizontal", 0),
    "on two gauges": plan((-9.2, -4.2), 15, (-7.3, 2.2), 15, 10, 23, 0.3, 10, "horizontal", 0),
    "in the corners": plan((-14, -14), 15, (14, 14), 15, 10, 23, 0.3, 10, "horizontal", 0),
}


@pytest.mark.parametrize("name", DEGENERATE)
def test_a_degenerate_plan_earns_nothing_but_for_adding_up_its_bill(desk, name):
    for layout in LAYOUTS[::21]:  # each control centre, and each place of each gauge
        desk.move(layout, EASIEST)
        assert desk.scores(DEGENERATE[name]) == dict.fromkeys(DESIGN, 0) | dict(q10=2), layout


def test_the_summit_hears_too_few_gauges_to_earn_a_mark_in_any_district(desk):
    desk.move(DEAR, EASIEST)
    loss_db, limit_db = desk.names["vhf_loss_db"], desk.names["allowed_db"] + 0.1
    gauges = [offer for name, offer in PLACES.items() if name != "centre_km"]
    heard = [any(loss_db(SUMMIT, g, (15, 22, 30), 4).min() <= limit_db for g in x) for x in gauges]
    assert sum(heard) <= 3


@pytest.mark.parametrize(
    ("fault", "left", "message"),
    [
        (dict(repeater_km=(-1.2, -1.0)), dict(q6=3, q10=2), "between the masts"),
        (dict(centre_mast_m=10), dict(q7=0, q10=6), "least clearance ratio"),
        (dict(centre_mast_m=20), dict(q7=4), "above the needed height"),
        (dict(power_dbm=17), dict(q8=3, q10=6), "smaller than the rain fade"),
        (dict(polarization="horizontal"), dict(q8=3, q10=6), "smaller than the rain fade"),
        (dict(power_dbm=23), dict(q8=0, q10=6), "The EIRP is"),
        (dict(fence_m=33), dict(q9=0, q10=6), "too small to be safe"),
        (dict(fence_m=37), dict(q9=3), "too large"),
        (dict(repeater_mast_m=27), dict(q10=6), "more than the limit of 44,000"),
        (
            dict(band_ghz=11, dish_m=1.8, power_dbm=10, centre_mast_m=16),
            dict(q10=2),
            "more than the limit of 48,000",
        ),
    ],
    ids=str,
)
def test_one_fault_costs_its_own_marks_and_is_named(desk, fault, left, message):
    marked = desk.marked(GOOD | fault)
    assert {question: found.score for question, found in marked.items()} == DESIGN | left
    assert message in marked[next(iter(left))].text


@pytest.mark.parametrize(
    ("fault", "left", "message"),
    [
        (dict(power_dbm=19), dict(q8=6.75, q10=12), "0.6 dB smaller than the rain fade"),
        (dict(power_dbm=22.5), dict(q8=6, q10=12), "this hop may not be used"),
        (dict(fence_m=34.5), dict(q9=4.5, q10=12), "this fence may not be used"),
        (dict(fence_m=36.5), dict(q9=5.25), "m too large"),
        (dict(centre_mast_m=18), dict(q7=7), "more than these points allow"),
        (dict(repeater_mast_m=24), dict(q10=12), "more than the limit of 44,000"),
    ],
    ids=str,
)
def test_a_narrow_miss_earns_three_quarters_of_each_item_that_it_affects(
    desk, fault, left, message
):
    marked = desk.marked(GOOD | fault)
    assert {question: found.score for question, found in marked.items()} == DESIGN | left
    assert message in marked[next(iter(left))].text


def test_a_gauge_that_is_nearly_heard_earns_three_quarters_of_its_points(desk):
    found = set()
    for noise_figure_db in np.arange(7, 16, 0.5):
        desk.move(DEAR, HARDEST | dict(noise_figure_db=noise_figure_db))
        scores = desk.scores(GOOD)
        found.add((scores["q6"], scores["q10"]))
    assert {(20, 14), (18.5, 12)} <= found


@pytest.mark.parametrize(
    ("choice", "question", "improving"),
    [
        ("centre_mast_m", "q7", np.arange(10, 15.1, 0.5)),
        ("power_dbm", "q8", np.arange(16, 20.1, 0.5)),
        ("fence_m", "q9", np.arange(32.1, 35.2, 0.5)),
        ("fence_m", "q9", np.arange(43.1, 35, -1)),
    ],
)
def test_a_choice_that_comes_nearer_to_its_limit_never_earns_less(
    desk, choice, question, improving
):
    marked = [desk.scores(GOOD | {choice: value}) for value in improving]
    for name in (question, "q10"):
        scores = [found[name] for found in marked]
        assert scores == sorted(scores)
    assert len({found[question] for found in marked}) >= 3


def test_a_missing_answer_leaves_the_parts_that_do_not_need_it(desk):
    desk.marked(GOOD)
    scores = {q: desk.sitting.answer(q, repeater_km=None).score for q in DESIGN}
    assert scores == DESIGN | dict(q6=3, q10=0)
    assert desk.sitting.answer("q10", plan_cost=None).score == 12


def test_the_bill_judges_each_duty_as_its_own_question_does(desk):
    rng, seen = random.Random(1), set()
    for _ in range(20):
        design = GOOD | dict(
            repeater_km=(-2.6 + rng.choice([0, 0, 0.5, 1]), 12.4),
            centre_mast_m=rng.uniform(13, 16),
            power_dbm=rng.uniform(18.5, 22.5),
            fence_m=rng.uniform(34.8, 35.2),
        )
        marked = desk.marked(design)
        for duty, question in dict(
            gauges="q6", clearance="q7", availability="q8", fence="q9"
        ).items():
            failed = marked[question].score < DESIGN[question]
            assert (duty in marked["q10"].parts[-1].message) == failed, (duty, design)
            seen.add((duty, failed))
    assert len(seen) == 8


def test_each_named_slip_loses_marks_and_gets_its_message():
    tried = 0
    for student in STUDENTS[: max(3, len(STUDENTS) - 6)]:
        sitting = sit("project", student)
        for question, right in sitting.marked.items():
            for part in right.parts:
                for message, wrong in part.slips.items():
                    if not callable(wrong):
                        marked = sitting.answer(question, **{part.name: wrong})
                        assert marked.score < right.score, (student, message)
                        assert message in marked.text, (student, marked.text)
                        tried += 1
    assert tried >= 30


def test_the_cases_for_testing_tools_are_right(desk):
    text = " ".join(" ".join(cell.source for cell in CELLS.values()).split())

    def quoted(pattern, *values):
        printed = re.search(pattern.replace("#", r"(\d+\.?\d*)"), text).groups()
        for number, value in zip(map(Decimal, printed), values, strict=True):
            assert abs(float(number) - value) <= 0.5 * 10.0 ** number.as_tuple().exponent, pattern

    numbers = dict(noise_figure_db=10, antenna_temperature_k=5000, threshold_dbm=-75)
    desk.move(DEAR, HARDEST | numbers | dict(fm_eirp_w=5000, pager_eirp_w=1000))
    own = desk.names
    quoted("at 5000 K, it would be # dB", own["allowed_db"])
    quoted("the loss is # dB", own["vhf_loss_db"]((-2, 3), (-11, -2), 20, 4))
    quoted("at 15 GHz, give #", own["least_clearance"]([600, 520, 450, 400], 3000, 25, 20, 15e9))
    margin_db = own["clear_margin_db"](23e9, 8e3, 0.3, 25)
    hop = dict(frequency_hz=23e9, distance_m=8e3, rain_rate_mm_h=40, tilt_deg=0)
    fade_db = rain.terrestrial_loss_db(**hop, time_percent=0.005)
    outage = rain.terrestrial_outage_percent(**hop, margin_db=margin_db)
    quoted("gives # dB, # dB and # %", margin_db, fade_db, outage)
    quoted("12 m mast, give # and # m", own["ratio_at_1_m"] / 100, own["least_fence_m"](12))
    quoted("allows # minutes", 365.25 * 24 * 60 * 0.005 / 100)


def test_the_hinted_map_from_a_gauge_shows_where_it_is_heard(desk):
    own, gauge = desk.names, (-7.3, 2.2)
    latitude, longitude = own["degrees"](gauge)
    fan = coverage.radial_map(
        terrain=own["hills"],
        latitude_deg=latitude,
        longitude_deg=longitude,
        frequency_hz=170e6,
        tx_height_m=4,
        rx_height_m=15,
        radius_m=15e3,
        steps=150,
        off_terrain="blank",
        time_percent=99,
    )
    sites = [*own["hubs_km"], *own["repeaters_km"]]
    latitudes, longitudes = own["degrees"](np.transpose(sites))
    exact = [own["vhf_loss_db"](site, gauge, 15, 4) for site in sites]
    assert np.median(abs(fan.at(latitude_deg=latitudes, longitude_deg=longitudes) - exact)) < 2


def test_has_the_parts_of_a_project():
    graded = [cell for cell in CELLS.values() if cell.role["grade"]]
    assert sum(cell.role["points"] for cell in graded) == 100
    assert sum(cell.role["points"] for cell in graded if not cell.is_test) == 10
    for cell in graded:
        heading = CELLS[f"{cell.id.rsplit('-', 1)[0]}-text"].source.splitlines()[0]
        assert heading.endswith(f"({cell.role['points']:g} points)")
    for link in re.findall(r"\]\((\.\./[^)]+)\)", " ".join(c.source for c in CELLS.values())):
        assert (exercise("project").parent / link).exists()


def test_locked_cells_survive_a_student_who_overwrites_every_name():
    sitting = sit("project")
    locked = [c for c in CELLS.values() if c.kind == "code" and c.role["locked"]]
    for cell in locked[1:]:
        outside = [s for s in ast.parse(cell.source).body if not isinstance(s, ast.FunctionDef)]
        names = {n.id for s in outside for n in ast.walk(s) if isinstance(n, ast.Name)}
        assert names <= {"practice", "_rubric"}, cell.id
    spoiled = dict.fromkeys(["np", "hills", "district", "profile", "dict", "range", "min"], 0)
    assert {q: sitting.answer(q, **spoiled).score for q in DESIGN} == DESIGN
