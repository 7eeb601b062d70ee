"""A mistake in a rubric stops the release."""

import pytest
from support.classes import cell, hand_in, notebook, solution

from rfedu.cli import main

SOUND = 'lambda a_m: 2 * a_m, given={"a_m": 3}, carry=["a_m"]'
FAULTS = {
    'lambda a_m: 2 * a_m, given={"a_m": 3}, carry=["c_m"]': "which is not in given",
    'lambda x: 2 * x, given={"x": 3}, carry=["x"]': "the solution sets no such number",
    'lambda x: 2 * x, given={"x": 3}, carry={"x": 3}': "the solution sets no such number",
    '6, given={"a_m": 3}, carry=["a_m"]': "must be a formula",
    'lambda a_m: 6, given={"a_m": 3}, carry=["a_m"]': "gives no other value",
    'lambda a_m: {3: 6}[a_m], given={"a_m": 3}, carry=["a_m"]': "KeyError",
    '6, slips={"Oops.": lambda wrong_name: 1}': "TypeError",
    '6, slips={"Oops.": 2 * 3}': "gives the right answer",
    "6, slip_credit=50": "slip_credit",
    "6, relative=2": "so 2 % is 0.02",
    "6 if marks else misspelt": "'misspelt'",
    'lambda x: x, given={"x": 6}, carry={"x": "a_m"}': "the solution's value is 3",
    "7": "the model solution loses points",
    "np.float64(6)": "NameError",
    '6); marks.award("More", 1, True, ""': "add up to 11 points",
}


def master(rubric, points=10):
    test = (
        "practice.check(a_m=(0, 9), b_m=(0, 9))\n### BEGIN HIDDEN TESTS\ndef _rubric(marks, p):\n"
        f'    marks.number("a_m", 4, 3)\n    marks.number("b_m", 6, {rubric})\n'
        'practice.mark("q1", 10, _rubric)\n### END HIDDEN TESTS'
    )
    return notebook(
        cell("id", 'student_id = ""', "answer"),
        cell("setup", 'from rfedu import practice\npractice.start("quiz")', "locked"),
        cell("q1-answer", solution("a_m = 3\nb_m = 2 * a_m"), "answer"),
        cell("q1-test", test, "test", points=points),
    )


def release(root, masters):
    hand_in(
        root / "solutions", {f"{name}/quiz.ipynb": content for name, content in masters.items()}
    )
    return main(["release", "--solutions", str(root / "solutions")])


def test_each_fault_is_named_and_nothing_is_released(tmp_path, capsys):
    masters = {f"h{number}": master(rubric) for number, rubric in enumerate(FAULTS)}
    assert release(tmp_path, masters | {"sound": master(SOUND), "points": master(SOUND, 12)}) == 1
    lines = capsys.readouterr().err.replace("\\", "/").splitlines()
    for name, message in [*zip(masters, FAULTS.values(), strict=True), ("points", "cell has 12")]:
        assert any(f"/{name}/quiz.ipynb, cell q1-test" in s and message in s for s in lines), (
            message
        )
    assert not any("/sound/" in line for line in lines)
    assert not (tmp_path / "exercises").exists()


@pytest.mark.parametrize("carry", ['["a_m"]', '{"a_m": 3}'])
def test_a_sound_rubric_is_released_without_its_solution(tmp_path, carry):
    assert release(tmp_path, {"quiz": master(SOUND.replace('["a_m"]', carry))}) == 0
    assert "2 * a_m" not in (tmp_path / "exercises" / "quiz" / "quiz.ipynb").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"BEGIN HIDDEN TESTS", b"BEGIN HIDDEN TEST", "would be handed out"),
        (b"practice.mark(", b"# practice.mark(", "never calls practice.mark"),
        (b'number(\\"b_m\\", 6, 6)', b'number(\\"a_m\\", 6, 3)', "does not mark it"),
    ],
)
def test_a_test_that_would_leak_or_pass_everything_is_refused(tmp_path, capsys, old, new, message):
    assert old in master("6")
    assert release(tmp_path, {"quiz": master("6").replace(old, new)}) == 1
    assert message in capsys.readouterr().err
