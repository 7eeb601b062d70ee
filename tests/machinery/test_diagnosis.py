"""Partial credit, and finding the cause of a wrong answer in the model solution."""

import contextlib
import io
import math
import random

import numpy as np
import pytest

from rfedu import practice
from rfedu.models import freespace
from rfedu.practice import _homework

CONTEXT = "import numpy as np\nfrom rfedu import practice"
GIVEN = {"frequency_hz": 2.4e9, "distance_m": 730.0, "tilt_deg": 26.0, "feeder_db": 1.7}
SOLUTION = """p = practice.numbers("q")
# Find the wavelength.
w = 299_792_458 / p.frequency_hz
path_m = p.distance_m / np.cos(np.radians(p.tilt_deg))
loss_db = 20 * np.log10(4 * np.pi * path_m / w) + 2 * p.feeder_db
zone_m = np.sqrt(w * path_m / 4)
"""
CHAIN = """def total_db(losses_db, floor_db):
    total = 1.0
    for loss_db in losses_db:
        total += 0.633 * 10 ** (loss_db / 10)
    return max(10 * np.log10(total), floor_db)
"""


def sit(rubric, solution, names, work):
    """Each part of a question, for a student whose answer cell is `work`."""
    namespace = {"student_id": "a"}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(f"{CONTEXT}\npractice.start('hw')\npractice.given('q', **{GIVEN})\n{work}", namespace)
        _homework.model_solution("q", solution, CONTEXT, names)
        practice.mark("q", 100, rubric)
    return {part.name: part for part in _homework.current().parts["q"]}


def calculation(old, new):
    path_m, wavelength_m = 730 / math.cos(math.radians(26)), 299_792_458 / 2.4e9
    loss_db = freespace.path_loss_db(frequency_hz=2.4e9, distance_m=path_m) + 3.4
    zone_m = math.sqrt(wavelength_m * path_m) / 2

    def rubric(marks, p):
        marks.number("path_m", 4, path_m)
        marks.number("loss_db", 4, loss_db)
        marks.number("zone_m", 4, zone_m)

    assert old in SOLUTION
    return sit(rubric, SOLUTION, ["path_m", "loss_db", "zone_m"], SOLUTION.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "part", "cause"),
    [
        ("np.cos", "np.sin", "path_m", "the sine was used instead of the cosine"),
        ("np.radians(p.tilt_deg)", "p.tilt_deg", "path_m", "degrees and radians"),
        ("2 * p.feeder_db", "p.feeder_db", "loss_db", "The factor 2 is missing"),
        ("+ 2 *", "- 2 *", "loss_db", "has the wrong sign"),
        ("np.pi * ", "", "loss_db", "The factor π is missing"),
        ("20 *", "10 *", "loss_db", "10 log was used instead of 20 log"),
        ("log10", "log", "loss_db", "natural logarithm"),
        ("np.sqrt", "", "zone_m", "square root is missing"),
        ("path_m / 4", "p.distance_m / 4", "zone_m", "`p.distance_m` was used instead of `path_m`"),
        ("299_792_458 / p.frequency_hz", "p.frequency_hz / 3e8", "loss_db", "of the wavelength"),
    ],
)
def test_one_mistake_is_named_and_paid_for_once(old, new, part, cause):
    parts = calculation(old, new)
    assert cause in parts[part].message
    assert "possible cause" in parts[part].message
    assert parts.pop(part).earned in (2, 3)
    assert [other.earned for other in parts.values()] == [4, 4]


def test_mistakes_with_one_value_are_all_offered():
    def rubric(marks, p):
        from rfedu.models import freespace

        path = {"frequency_hz": p.frequency_hz, "distance_m": p.distance_m}
        marks.number("loss_db", 4, freespace.path_loss_db, given=path)

    message = sit(rubric, "", [], "loss_db = 37.32")["loss_db"].message
    assert all(cause in message for cause in ("kilometres", "hertz", "32.45"))


def test_a_logarithm_is_blamed_only_where_there_is_one():
    def rubric(marks, p):
        marks.number("both_db", 4, 3.4)

    part = sit(rubric, "both_db = 2 * 1.7\n", ["both_db"], "both_db = 6.8")["both_db"]
    assert (part.earned, "twice" in part.message, "log" in part.message) == (2, True, False)


def test_a_nearer_value_never_earns_less_than_a_close_one():
    rng = random.Random(1)
    for _ in range(200):
        right, unit = rng.uniform(20, 150), rng.choice(["db", "m"])
        errors = sorted(rng.uniform(0, 0.5 if unit == "db" else 0.05 * right) for _ in range(3))
        earned = [
            sit(
                lambda marks, p, u=unit, r=right: marks.number(f"x_{u}", 4, r),
                "",
                [],
                f"x_{unit} = {right + error}",
            )[f"x_{unit}"].earned
            for error in errors
        ]
        assert earned == sorted(earned, reverse=True)
        assert earned[-1] >= 3


def function(work):
    namespace = {"np": np}
    exec(CHAIN, namespace)

    def rubric(marks, p, right=namespace["total_db"]):
        def draw(rng):
            losses_db = [rng.uniform(0, 20) for _ in range(rng.randint(2, 4))]
            return {"losses_db": losses_db, "floor_db": rng.choice([0, 0, 0, 0, 0, 30])}

        marks.function("total_db", 10, right, draw=draw)

    return sit(rubric, CHAIN, ["total_db"], work)["total_db"]


@pytest.mark.parametrize(
    ("old", "new", "cause", "least"),
    [
        ("total +=", "total =", "must be accumulated", 5),
        ("1.0", "0.0", "wrong starting value", 5),
        ("0.633", "0.363", "in place of the constant 0.633", 5),
        ("max(10 * np.log10(total), floor_db)", "10 * np.log10(total)", "the largest value", 7),
        ("10 * np.log10(total)", "round(10 * np.log10(total))", "rounded too coarsely", 7.5),
    ],
)
def test_a_function_with_one_mistake(old, new, cause, least):
    part = function(CHAIN.replace(old, new))
    assert cause in part.message
    assert least <= part.earned <= 9


def test_a_function_that_is_right_more_often_never_earns_less():
    guards = (
        f"    if losses_db[0] < {limit}: return -7.0\n    total = 1.0" for limit in range(0, 20, 2)
    )
    earned = [function(CHAIN.replace("    total = 1.0", guard)).earned for guard in guards]
    assert earned == sorted(earned, reverse=True)
    assert earned[0] == 10 > earned[1] >= 8


def test_a_mistake_that_makes_the_solution_endless_is_passed_over():
    solution = "n = 1.0\nwhile n < 50:\n    n = n * 2\nx_m = np.arange(n).size * 1e3 / 7\n"
    part = sit(lambda marks, p: marks.number("x_m", 4, 64e3 / 7), solution, ["x_m"], "x_m = 64e3")
    assert "division by 7 is missing" in part["x_m"].message


def test_a_design_that_is_close_is_told_so():
    def rubric(marks, p):
        for label, met, close in [("met", 1, 1), ("close", 0, 1), ("far", 0, 0)]:
            assert marks.award(label, 8, met, "It is 0.4 dB short.", close=close) == met

    parts = sit(rubric, "", [], "")
    assert [part.earned for part in parts.values()] == [8, 6, 0]
    assert "close" in parts["close"].message


def test_a_choice_follows_from_an_earlier_number():
    def rubric(marks, p):
        marks.choice("long", 4, lambda x_m: x_m > 5, given={"x_m": 3}, carry=["x_m"])

    works = ["x_m, long = 9, True", "x_m, long = 3, True", "long = False"]
    assert [sit(rubric, "", [], work)["long"].earned for work in works] == [4, 0, 4]


def test_lessons_and_homework_share_a_models_slips():
    path = {"frequency_hz": 2.4e9, "distance_m": 800}
    check = practice.ask("?", answer=freespace.path_loss_db, given=path, unit="dB", worked="")
    assert "4π is missing" in check.submit(98.11 - 21.98)


def outage(work):
    def rubric(marks, p):
        def draw(rng):
            return {"margin_db": rng.uniform(0, 50)}

        marks.function("outage", 10, lambda margin_db: 10 ** (-margin_db / 10), draw=draw)

    solution = "def outage(margin_db):\n    return 10 ** (-margin_db / 10)\n"
    return sit(rubric, solution, ["outage"], f"def outage(x): return {work}")["outage"]


@pytest.mark.parametrize(
    ("work", "least", "most", "advice"),
    [
        ("0 if x < 9 else 0.0", 0, 0, ""),
        ("1e-20 * x", 0, 0, ""),
        ("round(10 ** (-x / 10), 3)", 7.5, 9, "rounded too coarsely"),
        ("10 ** (-x / 10), 'dB'", 0, 0, "must return one number"),
        ("str(10 ** (-x / 10))", 0, 0, "no text"),
    ],
)
def test_results_that_are_tiny_rounded_or_in_the_wrong_form(work, least, most, advice):
    part = outage(work)
    assert least <= part.earned <= most
    assert (advice in part.message, part.causes) == (True, ())
