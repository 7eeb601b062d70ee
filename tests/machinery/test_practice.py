import contextlib
import decimal
import hashlib
import io
import json
import runpy

import numpy as np
import pytest
from support import refuses

from rfedu import practice
from rfedu.models import freespace

PATH = {"frequency_hz": 2.4e9, "distance_m": 800}
LOSS = {"answer": freespace.path_loss_db, "given": PATH, "unit": "dB"}


def height(distance_m, angle_deg):
    return distance_m * np.sin(np.radians(angle_deg))


@pytest.mark.parametrize(
    ("question", "response", "hint"),
    [
        (LOSS, -98.1, "sign"),
        (LOSS, 49.05, "10 log instead of 20 log"),
        (LOSS, 38.1, "kilometres and metres"),
        (LOSS, -21.9, "MHz"),
        (LOSS, 6.48e9, "linear value"),
        (LOSS, 225.9, "natural logarithm"),
        (LOSS, 99, "too high"),
        ({"answer": -60, "unit": "dBm"}, -90, "dBW"),
        ({"answer": -60, "unit": "dBm"}, 1e-9, "linear value"),
        ({"answer": -60, "unit": "dBm"}, 0, "too high"),
        ({"answer": 200, "unit": "W"}, 23, "in decibels"),
        ({"answer": 30, "unit": "°"}, 0.5236, "radians"),
        ({"answer": 4500, "unit": "m"}, 4.5, "kilometres"),
        ({"answer": 4500, "unit": "m", "tolerance": 10}, 0, "too low"),
        ({"answer": 0.02}, 2, "percentage"),
        (
            {"answer": height, "given": {"distance_m": 10, "angle_deg": 30}, "unit": "m"},
            -9.88,
            "radians",
        ),
        (LOSS, "1,000", "could mean"),
        (LOSS, "nan", "Type one number in dB"),
        (LOSS, "__import__('os')", "Type one number"),
    ],
)
def test_slips_are_recognised_without_being_declared(question, response, hint):
    check = practice.ask("?", worked="", **question)
    assert hint in check.submit(response)
    assert not check.solved


@pytest.mark.parametrize("typed", ["-98.1", " −98,1 dBm", "-9.81e1", "-9.81 x 10^1", "-98.2"])
def test_numbers_as_people_type_them(typed):
    check = practice.ask("?", answer=-98.1, unit="dBm", worked="")
    check.submit(typed)
    assert check.solved


def test_a_slip_that_is_right_is_the_authors_error():
    with refuses("gives the right answer"):
        practice.ask("?", answer=1, worked="", slips={"Oops": 1.001})


def test_a_prediction_keeps_its_answer_back_until_committed():
    guess = practice.predict("?", ["up", "down"], answer="up", why="Because $a\n+ 0<b$.")
    assert guess._folded.layout.display == "none"
    assert "down" in guess.submit("down")
    assert guess._folded.layout.display is None
    assert r"\(a + 0&lt;b\)" in guess._repr_mimebundle_()["text/html"]


def begin(student_id, **answers):
    namespace = {"practice": practice, "student_id": student_id, **answers}
    exec("practice.start('hw')", namespace)
    return namespace


def test_personal_numbers_follow_the_published_recipe():
    seed = int(hashlib.sha256("hw\nzoë 7\nq\nx_m".encode()).hexdigest(), 16)
    for typed in ("Zoë 7", " ZOE\u0308 ７\n"):
        begin(typed)
        with decimal.localcontext(prec=1):
            assert practice.given("q", x_m=(0.1, 99.9, 0.1)).x_m == (1 + seed % 999) / 10
        assert practice.given("q", other=[1, 2], x_m=list("abcdefg")).x_m == "abcdefg"[seed % 7]


def test_personal_numbers_cover_their_range_evenly():
    drawn = []
    for student in range(600):
        begin(student)
        drawn.append(practice.given("q", n=(1, 3, 1)).n)
    assert all(abs(drawn.count(n) - 200) < 4 * (600 * 2 / 9) ** 0.5 for n in (1, 2, 3))


def test_numbers_cannot_be_overwritten(capsys):
    namespace = begin("a")
    p = practice.given("q", x_m=5, table=[[1, 2]])
    with pytest.raises(AttributeError, match="cannot be changed"):
        p.x_m = 1
    assert p.table == (1, 2)
    namespace["student_id"] = "b"
    practice.check()
    assert "student_id has changed" in capsys.readouterr().out
    assert practice.numbers("q") is p


def marked(rubric, **answers):
    begin("a", **answers)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        return practice.mark("q", 10, rubric), printed.getvalue()


@pytest.mark.parametrize(
    ("value", "score"),
    [
        (np.float32(20), 10),
        (np.array([20.05]), 10),
        (decimal.Decimal(20), 10),
        (20 + 0j, 10),
        (-20, 5),
        (20.2, 7.5),
        (20.6, 0),
        (np.nan, 0),
        (np.array([20, 20]), 0),
        ("20", 0),
        (20 + 1j, 0),
    ],
)
def test_a_score_is_a_plain_finite_number_and_the_answer_stays_secret(value, score):
    got, text = marked(lambda marks, p: marks.number("x_db", 10, 20), x_db=value)
    assert (got, json.loads(repr(got))) == (score, score)
    assert "20" not in text


@pytest.mark.parametrize(
    ("a_m", "b_m", "score"), [(3, 6, 10), (4, 8, 6), (4, 6, 6), (0, 0, 0), (4, 8e3, 0)]
)
def test_one_mistake_is_paid_for_once(a_m, b_m, score):
    def rubric(marks, p):
        marks.number("a_m", 4, 3)
        marks.number("b_m", 6, lambda a_m: 2 * a_m, given={"a_m": 3}, carry=["a_m"])

    assert marked(rubric, a_m=a_m, b_m=b_m)[0] == score


def test_an_answer_that_only_claims_to_be_equal_earns_nothing():
    class Agreeable:
        def __eq__(self, other):
            return True

    def rubric(marks, p):
        marks.choice("a", 4, "yes")
        marks.choice("a", 3, True)
        marks.function("f", 3, lambda x: x, draw=lambda rng: {"x": rng.random()})

    assert marked(rubric, a=Agreeable(), f=lambda x: Agreeable())[0] == 0


def test_a_score_never_exceeds_the_cell_and_a_broken_rubric_is_flagged():
    assert marked(lambda marks, p: marks.award("a", 99, True, ""))[0] == 10
    score, text = marked(lambda marks, p: {}["the secret"])
    assert (score, "by hand" in text, "secret" in text) == (0, True, False)


def loss_rubric(marks, p):
    from rfedu.models import freespace

    def draw(rng):
        return {"frequency_hz": rng.uniform(1e8, 1e10), "distance_m": rng.uniform(1e3, 1e4)}

    marks.function("loss_db", 10, freespace.path_loss_db, draw=draw)


def own(f, d):
    return 20 * np.log10(f * d) - 147.55


def noisy(f, d):
    runpy.run_module("rfedu.models.noise", run_name="rfedu.models.noise")  # as an import would
    print(np.log(0.0))
    return own(f, d)


@pytest.mark.parametrize(
    ("function", "low", "high", "hint"),
    [
        (own, 10, 10, ""),
        (noisy, 10, 10, ""),
        (lambda f, d: own(f, d / 1e3), 5, 5, "kilometres"),
        (lambda f, d: own(f, d) if d < 5e3 else 1 / 0, 1, 4, "ZeroDivisionError"),
        (
            lambda f, d: freespace.path_loss_db.__wrapped__(frequency_hz=f, distance_m=d),
            0,
            0,
            "earns nothing",
        ),
        (lambda f, d: 110.0, 0, 0, "same result"),
        (lambda f, d: print(own(f, d)), 0, 0, "return statement"),
        (3.0, 0, 0, "must be a function"),
    ],
)
def test_functions(function, low, high, hint):
    score, text = marked(loss_rubric, loss_db=function)
    assert low <= score <= high
    assert hint in text


def test_the_visible_check_raises_only_for_nbgrader_validate(monkeypatch, capsys):
    begin("a", x_m=5)
    practice.check(x_m=(10, 20), y_m=(0, 1))
    assert [line[0] for line in capsys.readouterr().out.splitlines()[-2:]] == ["✗", "○"]
    monkeypatch.setenv("NBGRADER_EXECUTION", "validate")
    with pytest.raises(AssertionError):
        practice.check(x_m=(10, 20))
