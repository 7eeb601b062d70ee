"""The numbers that chapter 02 quotes, and its design problem."""

from functools import partial

import numpy as np
import pytest
from support.notebooks import STUDENTS, assert_quoted, sit

from rfedu import units, widgets
from rfedu.models import freespace, materials, polarization, waves

says = partial(assert_quoted, "02")
DRY = {"frequency_hz": 433e6, "permittivity": 4, "conductivity_s_m": 0.002}
WET = {"frequency_hz": 433e6, "permittivity": 20, "conductivity_s_m": 0.09}
SEA = materials.GROUNDS["sea_water"]


def test_the_table_of_materials():
    for name, row in [
        ("very_dry", "Very dry ground | [3] | [0.0001] | [0.6] MHz"),
        ("poor", "Poor ground | [4] | [0.001] | [4.5] MHz"),
        ("average", "Average ground | [15] | [0.005] | [6.0] MHz"),
        ("good", "Good ground | [25] | [0.02] | [14] MHz"),
        ("fresh_water", "Fresh water | [81] | [0.01] | [2.2] MHz"),
        ("sea_water", "Sea water | [81] | [5] | [1,110] MHz"),
    ]:
        ground = materials.GROUNDS[name]
        says(row, *ground.values(), materials.loss_tangent(frequency_hz=1e6, **ground))
    for name, row in [("glass", "[6.31] | [0.079]"), ("concrete", "[5.24] | [0.28]")]:
        says(row, *materials.building_material(frequency_hz=1e10, material=name).values())
    for name, row in [("aluminium", "Aluminium | 1 | $[3.5]"), ("copper", "Copper | 1 | $[5.8]")]:
        says(row, materials.METALS[name]["conductivity_s_m"] / 1e7)


def test_absorption():
    loss = waves.attenuation_db_m
    says("takes [32.8] dB from every metre, and dry soil only [1.6] dB", loss(**WET), loss(**DRY))
    says(
        "from [2.03] to [2.11] dB/m", *loss(frequency_hz=[1e7, 1e8], **materials.GROUNDS["average"])
    )
    sea = {"frequency_hz": 20e3, **SEA}
    says("takes [54.6] dB from every wavelength", loss(**sea) * waves.wavelength_m(**sea))
    says("sea is just [1.6] m", waves.skin_depth_m(**sea))


def test_surfaces():
    says("into it at [77]°", materials.refraction_angle_deg(grazing_deg=0, permittivity=20))
    brewster = materials.brewster_angle_deg
    says("It is [26.6]° for dry soil", brewster(**DRY))
    says(
        "[12.5]° for wet soil and [3.8]° for", brewster(**WET), brewster(frequency_hz=433e6, **SEA)
    )
    says("cross [60]° to see it", materials.critical_angle_deg(incident_permittivity=4))
    h, v = (
        abs(materials.reflection_coefficient(grazing_deg=27, polarization=kind, **DRY)) ** 2
        for kind in materials.POLARIZATIONS
    )
    assert (h, v) == pytest.approx((1 / 3, 0), abs=0.03)
    same, opposite = np.abs(polarization.circular_reflection(grazing_deg=60, **DRY))
    assert opposite > 5 * same


def test_sheets():
    glass = materials.building_material(frequency_hz=1e10, material="glass")
    thin, thick = materials.slab_loss_db(frequency_hz=1e10, thickness_m=[3e-3, 6e-3], **glass)
    says("a 10 GHz wave [3.4] dB", thin)
    says('answer="[0.4] dB"', thick)
    foil = {"frequency_hz": 433e6, **materials.METALS["aluminium"]}
    absorbed = 16e-6 * waves.attenuation_db_m(**foil)
    says("skin depth of [4.1] µm", 1e6 * waves.skin_depth_m(**foil))
    whole = materials.slab_loss_db(thickness_m=16e-6, **foil)
    says("takes [80] dB by reflection and [34] dB by", whole - absorbed, absorbed)


def test_the_farm():
    def entry(depth_m, kind="horizontal", height_m=3):
        grazing = np.degrees(np.arctan(height_m / 400))
        return waves.ground_entry_loss_db(
            depth_m=depth_m, grazing_deg=grazing, polarization=kind, **WET
        )

    field = freespace.field_strength_v_m(eirp_w=units.dbm_to_watts(12), distance_m=400)
    air = units.v_m_to_dbuv_m(field)
    says("gives it [64.7] dB", air)
    for distance_m, soil, heard in [(400, DRY, False), (100, DRY, True), (100, WET, False)]:
        loss_db = waves.ground_entry_loss_db(
            depth_m=0.4, grazing_deg=np.degrees(3 / distance_m), polarization="horizontal", **soil
        )
        assert (air + units.amplitude_to_db(400 / distance_m) - loss_db >= 30) == heard
    says("which is [32] µV/m", 1e6 * units.dbuv_m_to_v_m(30))
    says("at only [0.43]°", np.degrees(3 / 400))
    says("| [−49.4] dB |", -entry(0))
    says("| [−13.4] dB | | At the probe | [1.9] dB", entry(0) - entry(0.4), air - entry(0.4))
    says("polarization gave [12.8] dB", entry(0) - entry(0, "vertical"))
    says("plough gave [3.4] dB", entry(0.4) - entry(0.3))
    says('answer="rises by [6] dB"', entry(0.4) - entry(0.4, height_m=6))
    approximate = -20 * np.log10(2 * 3 / 400 / np.sqrt([20, 1]))
    assert [entry(0), entry(0, "vertical")] == pytest.approx(approximate, abs=0.2)
    challenge = widgets.buried_probe_challenge()
    assert "has 1.9 dB" in challenge.readout
    challenge.set(**challenge.solution)
    assert "has 30.8 dB" in challenge.readout
    says("on [7] m masts give 30.8", challenge.solution["height_m"])
    challenge.set(depth_m=0.1)
    assert not challenge.verdict.met


def test_the_written_answer():
    sea = {"frequency_hz": 400e6, **SEA}
    same, opposite = np.abs(polarization.circular_reflection(grazing_deg=0.5, **sea))
    assert same > 0.85 > 0.15 > opposite
    assert round(materials.brewster_angle_deg(**sea)) == 4


def test_the_design_problem_has_many_answers_and_no_shortcut():
    for student in STUDENTS:
        sitting = sit("hw02", student)
        best, p = sitting.namespace["cover_thickness_m"], sitting.numbers("q9")

        def score(thickness_m, sitting=sitting, **material):
            return sitting.answer("q9", cover_thickness_m=thickness_m, **material).score

        assert score(best + 1e-5) == 16
        assert score(0.001, cover_material="plastic") == 0
        assert score(0.05, cover_material="fibreglass") == 0
        half_m = units.wavelength_m(p.frequency_hz) / 6
        assert score(2 * half_m, cover_material="ceramic") == 12
        assert score(2.5 * half_m, cover_material="ceramic") == 0


def test_a_design_that_misses_narrowly_earns_three_quarters():
    for student in STUDENTS[:3]:
        sitting = sit("hw02", student)
        p = sitting.numbers("q9")
        thicknesses_m = np.arange(0.0035, 0.0115, 3e-5)
        losses_db = materials.slab_loss_db(
            frequency_hz=p.frequency_hz * np.array([1, 0.98, 1.02]),
            thickness_m=thicknesses_m[:, None],
            permittivity=9.0,
            conductivity_s_m=0.005,
        )
        marked = [
            sitting.answer("q9", cover_material="ceramic", cover_thickness_m=thickness_m)
            for thickness_m in thicknesses_m
        ]
        strengths = 4e3 * thicknesses_m / p.strength
        for design, strength, loss_db in zip(marked, strengths, losses_db[:, 0], strict=True):
            met = strength >= 1 - 1e-9 and loss_db <= 0.355
            near = strength >= 0.95 and loss_db <= 0.455
            assert design.parts[0].earned == (8 if met else 6 if near else 0)
            assert ("may not be used" in design.text) == (strength < 1 - 1e-9)
        assert any(design.parts[0].earned == 6 for design in marked)

        # Each column is a fault or a cost, so less is better.
        faults = np.column_stack(
            [-strengths.clip(max=1), losses_db[:, 0], losses_db.max(axis=1), thicknesses_m]
        )
        scores = np.array([design.score for design in marked])
        for own, score in zip(faults, scores, strict=True):
            assert (scores[(faults <= own).all(axis=1)] >= score).all()
