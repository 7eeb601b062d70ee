"""Moodle's download and offline grading worksheet."""

from datetime import datetime

import pytest
from support.downloads import NB, fill, mark, read

GROUPS = [(11, "Ana Alba", "Red_1"), (12, "Ben Bo", "Red_1"), (13, "Cy Cole", "Blue")]
ENGLISH = 'Identifier,"Full name",Status,Group,Grade,"Maximum Grade"\n', "Participant "
FRENCH = 'Identifiant,"Nom complet",Statut,Groupe,Note,"Note maximale"\n', "Participant"


def folder(name, number):
    return f"{name}_{number}_assignsubmission_file/{NB}"


def worksheet(language, rows=GROUPS):
    return language[0] + "".join(f"{language[1]}{i},{n},S,{g},,100.00\n" for i, n, g in rows)


def grades(found, column=4):
    return list(found.column(column).values())


def test_every_layout(tmp_path):
    files = [
        "Zoë O_Neil_7_assignsubmission_file_/sub/a.ipynb",
        "Zoë O_Neil_7_assignsubmission_onlinetext_/text.html",
        "x_Ann_8_assignsubmission_file_a_1_2_b.ipynb",
        "x_Ann_8_assignsubmission_file_helpers.py",
        "Default group_assignsubmission_file/a.ipynb",
    ]
    found = read(tmp_path, files)
    assert found.system == "Moodle"
    assert {name: list(*attempts) for name, attempts in found.files.items()} == {
        "Zoë O_Neil_7": ["sub/a.ipynb", "text.html"],
        "x_Ann_8": ["a_1_2_b.ipynb", "helpers.py"],
        "Default group": ["a.ipynb"],
    }
    assert found.students["x_Ann_8"].key == "8"


@pytest.mark.parametrize("language", [ENGLISH, FRENCH])
def test_a_groups_number_is_not_a_participants(tmp_path, language):
    files = [folder("Red 1", 13), folder("Blue", 11)]
    found = read(tmp_path, files, worksheet(language), scores={"Blue_11": 5})
    assert grades(found) == ["92", "92", "5"]


def test_an_anonymous_groups_members(tmp_path):
    text = "ID,Status,Gruppe,Bewertung,Bestwertung\n"
    text += "Teilnehmer/in1,A,Rot,,10\nTeilnehmer/in2,A,Blau,,10\n"
    assert grades(read(tmp_path, [folder("Rot", 2), folder("Grün", 1)], text), 3) == ["9.2", ""]


def test_version_3_gives_each_member_a_copy(tmp_path):
    files = [folder("Red 1-Ana Alba", 11), folder("Red 1-Participant", 12)]
    assert grades(read(tmp_path, files, worksheet(ENGLISH))) == ["92", "92", ""]


@pytest.mark.parametrize(("name", "number"), [("Green", 11), ("Ben Bo", 11), ("Ana Alba", 99)])
def test_the_number_and_the_name_must_agree(tmp_path, name, number):
    found = read(tmp_path, [folder(name, number)], worksheet(ENGLISH))
    assert grades(found) == ["", "", ""]
    assert f"No mark is filled in for {name}_{number}" in found.remarks


def test_a_worksheet_in_another_language(tmp_path):
    head = "ID,Name,Abteilung,Matrikel,Status,Bewertung,Bestwertung,Änderbar,Abgabe,Bewertet\n"
    row = 'Teilnehmer/in{},{},,77{},Abgegeben,,"200,00",{},"Montag, 1. März 2027, 21:26",-\n'
    text = head + row.format(1, "Jörg O'Neil", 1, "Ja") + row.format(2, "Bo Kim", 2, "Nein")
    found = read(tmp_path, [folder("Jörg ONeil", 1), folder("Teilnehmerin", 2)], text)
    assert grades(found, 5) == ["184", ""]
    assert "cannot be changed" in found.remarks
    time = found.students["Jörg ONeil_1"].attempts[0].time
    assert time == datetime(2027, 3, 1, 21, 26).astimezone()


def test_the_time_of_the_grade_is_not_the_submissions(tmp_path):
    text = 'ID,Nom,Note,Max,Modifiable,Notée\nParticipant1,Bo Kim,,20,Oui,"1 mars 2027, 21:26"\n'
    found = read(tmp_path, [folder("Bo Kim", 1)], text)
    assert (grades(found, 2), found.students["Bo Kim_1"].attempts[0].time) == (["18.4"], None)


@pytest.mark.parametrize("head", ["Identifier,Full name,Grade,Scale", "ID,Nom,Note,Barème"])
def test_a_scale_is_not_filled_with_points(tmp_path, head):
    found = read(tmp_path, [folder("Bo Kim", 1)], f'{head}\nParticipant 1,Bo Kim,,"Fail\nPass"\n')
    assert grades(found, 2) == [""]
    assert "scale of words" in found.remarks


def test_an_unreadable_maximum_in_another_language(tmp_path):
    text = "ID,Nom,Note,Note maximale\nParticipant 1,Bo Kim,,vingt\n"
    found = read(tmp_path, [folder("Bo Kim", 1)], text, column="Note")
    assert grades(found, 2) == [""]
    assert "'vingt', cannot be read" in found.remarks


def test_results_without_an_identity_still_match(tmp_path):
    stored = [mark("Blue_11", "11", "moodle", 5), mark("Ben Bo_12", "12", "moodle")]
    assert grades(fill(tmp_path, worksheet(ENGLISH), *stored)) == ["", "92", "5"]
