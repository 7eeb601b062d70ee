"""The rules that each hand-out states hold in every question."""

import ast
import contextlib
import io
import json
import warnings

import pytest
from support import ROOT
from support.mistakes import make
from support.notebooks import MASTERS, Sitting, as_graded, cells, exercise, master, run, sit

from rfedu.practice import _homework

each_master = pytest.mark.parametrize("homework", [path.parent.name for path in MASTERS])

#: How a student goes on from an earlier answer, where the model solution takes another route.
OTHER_ROUTES = {
    ("hw01", "geometric_m"): "contact_m = geometric_m * np.sqrt(4 / 3) + ferry_m",
    ("hw02", "inside_deg"): "inside_v_m = along_v_m / np.cos(np.radians(inside_deg))",
    ("hw03", "iced_vswr"): "mismatch_db = 10 * np.log10((iced_vswr + 1) ** 2 / (4 * iced_vswr))",
    ("hw03", "step_deg"): "ghost_deg = np.degrees(np.arcsin((step_deg - 360) / (360 * spacing)))",
    ("hw05", "threshold_db"): """
level = 10 ** (threshold_db / 10)
kayak_probability = np.exp(-level / (1 + snr))
shortfall_db = 10 * np.log10((-level / np.log(p.wanted_probability) - 1) / snr)""",
    ("hw07", "last_null_m"): "crossover_m = 2 * np.pi * last_null_m",
    ("hw07", "crossover_m"): """
at_crossover_db = 20 * np.log10(4 * np.pi * crossover_m / wavelength_m)
plain_db = at_crossover_db + 40 * np.log10(p.distance_m / crossover_m)""",
    ("hw12", "xpd_db"): "deepest_db = p.fade_db * 10 ** ((xpd_db - p.needed_db) / v)",
    ("hw09", "roofs_db"): """
lamp_post_db += roofs_db - (shadow_db + 54 + 18 * np.log10(d_km) + shared_db)""",
    ("hw13", "elevation_deg"): """
tilt = np.radians(elevation_deg)
range_m = np.sqrt(r**2 - (a * np.cos(tilt)) ** 2) - a * np.sin(tilt)
free_space_db = 20 * np.log10(4 * np.pi * range_m * p.frequency_hz / 299_792_458)""",
    ("hw13", "period_s"): "doppler_hz *= 2 * np.pi * radius_m / period_s / speed_m_s",
    ("hw14", "fewest_hops"): """
half = p.distance_m / fewest_hops / (2 * 6371e3)
phi = np.arctan2(np.sin(half), 1 + p.virtual_height_m / 6371e3 - np.cos(half))
working_hz = 0.85 * p.critical_hz / np.cos(phi)""",
    ("hw14", "absorbed_db"): """
scaled = absorbed_db * ((p.frequency_hz / 1e6 + 1.2) ** 1.98 + 10.2)
lowest_usable_hz = 1e6 * ((scaled / p.allowed_db - 10.2) ** (1 / 1.98) - 1.2)""",
    ("hw14", "peak_per_m3"): "peak_index = np.sqrt(1 - 80.6 * peak_per_m3 / p.frequency_hz**2)",
    ("hw15", "head_sar_w_kg"): "allowed_field_v_m = rms_v_m * np.sqrt(1.6 / head_sar_w_kg)",
    ("project", "foot_ratio"): "keep_out_m = (p.mast_m - 2) * np.sqrt(foot_ratio / 0.95 - 1)",
}


def number_parts(sitting):
    """Each question's answers that are marked as numbers, in order."""
    return {
        question: [part for part in marked.parts if part.is_number]
        for question, marked in sitting.marked.items()
    }


def going_on_from(homework, sitting, question, name, value):
    """The variables of a student who finds a wrong `value` for `name`, and is right after that."""
    (cell,) = [cell for cell in cells(master(homework)) if cell.id == f"{question}-answer"]
    body = ast.parse(cell.source).body
    sets = [
        index
        for index, statement in enumerate(body)
        for node in ast.walk(statement)
        if isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Store)
    ]
    body[sets[-1] + 1 : sets[-1] + 1] = ast.parse(f"{name} = {value!r}").body
    body = [statement for statement in body if not isinstance(statement, ast.Assert)]
    body += ast.parse(OTHER_ROUTES.get((homework, name), "")).body
    namespace = dict(sitting.namespace)
    _homework._sitting = sitting._state
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        run(ast.unparse(ast.Module(body, [])), namespace)
    return namespace


@each_master
def test_every_later_answer_follows_through_from_every_earlier_one(homework):
    sitting = sit(homework)
    for question, parts in number_parts(sitting).items():
        names = [part.name for part in sitting.marked[question].parts]
        promised = {(earlier, part.name) for part in parts for earlier in part.carried}
        for earlier in {part.name for part in parts} | {earlier for earlier, _ in promised}:
            right = sitting.namespace[earlier]
            wrong = right + 1 if isinstance(right, int) else float(right) * 0.873
            own = going_on_from(homework, sitting, question, earlier, wrong)
            marked = sitting.answer(question, **{n: own[n] for n in names if n in own})
            for part in marked.parts:
                if part.is_number and part.name != earlier:
                    assert part.earned == part.points, (question, earlier, marked.text)
                    if own[part.name] != sitting.namespace[part.name]:
                        promised.discard((earlier, part.name))
        assert not promised, f"{question} carries an answer that its solution does not use"


@each_master
def test_every_rubric_passes_the_checks_of_a_release(homework, monkeypatch):
    monkeypatch.setattr(_homework, "auditing", True)
    marked = Sitting(master(homework), "s1001").marked
    assert all(question.score == question.points for question in marked.values())


@each_master
def test_a_value_that_is_only_rounded_earns_a_good_share(homework):
    sitting = sit(homework)
    for question, parts in number_parts(sitting).items():
        for name in (part.name for part in parts):
            right = float(sitting.namespace[name])
            level = name.endswith(("_db", "_dbm", "_dbi", "_dbsm", "_dbuv_m"))
            rounded = round(right) if level and round(right) else float(f"{right:.2g}")
            (part,) = [
                p for p in sitting.answer(question, **{name: rounded}).parts if p.name == name
            ]
            if part.earned < part.points:
                assert part.earned >= 0.75 * part.points - 0.01, (name, part.message)
                assert "close" in part.message


@each_master
def test_the_solution_can_be_run_with_mistakes_in_it(homework):
    """Otherwise a wrong answer would get no cause, and nothing else would show that."""
    sitting = sit(homework)
    for cell in as_graded(master(homework)):
        question = cell.id.removesuffix("-test")
        if not cell.is_test:
            continue
        for part in sitting.marked[question].parts:
            own = sitting.namespace.get(part.name)
            if not (part.is_number or callable(own)):
                continue
            _homework._sitting = sitting._state
            run(next(line for line in cell.source.splitlines() if "model_solution(" in line), {})
            solution = sitting._state.solutions[question]
            if callable(own):
                assert solution.function(part.name), part.name
            else:
                assert solution.value(part.name, {}) == pytest.approx(own), part.name
            assert next(solution.mutants(part.name), None), part.name


@each_master
def test_a_failing_function_is_shown_a_call_that_runs(homework):
    import numpy as np

    sitting = sit(homework)
    for question, marked in sitting.marked.items():
        for name in (p.name for p in marked.parts if callable(sitting.namespace.get(p.name))):

            def spoilt(own=sitting.namespace[name], **arguments):
                return 1.37 * np.asarray(own(**arguments)) + 1.7

            lines = sitting.answer(question, **{name: spoilt}).text.splitlines()
            (at,) = [n for n, line in enumerate(lines) if line.startswith(f"    {name}(")]
            returned = np.ravel(eval(lines[at].strip(), {name: spoilt, "np": np}))[0]
            assert lines[at + 1].startswith("It returned")
            assert f"{returned:.6g}" in lines[at + 1]


@each_master
def test_the_hand_out_states_the_rules(homework):
    text = " ".join(" ".join(cell.source for cell in cells(exercise(homework))).split())
    for rule in ("three quarters of its points", "the later answer earns all", "up to 90 %"):
        assert rule in text


@each_master
def test_most_of_a_readers_mistakes_are_given_a_cause(homework):
    listed = json.loads((ROOT / "tests" / "data" / "mistakes" / f"{homework}.json").read_bytes())
    marked = [make(listed, mistake) for mistake in listed["mistakes"]]
    assert all(question.score < question.points for question in marked)
    assert "Marking stopped" not in "".join(question.text for question in marked)
    explained = sum(any(part.causes for part in question.parts) for question in marked)
    assert explained >= 0.85 * len(marked)
