"""Brightspace's download and gradebook."""

import pytest
from support.downloads import read

HEAD = (
    "OrgDefinedId,Last Name,First Name,HW 4 Points Grade <Numeric MaxPoints:50 Weight:5>,"
    "HW 4 Scheme Symbol,Quiz Points Grade <Numeric MaxPoints:9 Category:HW 4>,"
    "End-of-Line Indicator\n"
)


def handed(user, name, time="Mar 1, 2027 926 PM"):
    return f"{user}-880 - {name} - {time}/a.ipynb"


@pytest.mark.parametrize("joint", ["/", " - "])
@pytest.mark.parametrize(
    "times",
    [
        ("Mar 2, 2027 1205 AM", "Mar 2, 2027 926 AM", "Apr 1, 2027 100 PM"),
        ("28 februari 2027 2359", "2 maart 2027 926", "2 maart 2027 1005"),
    ],
)
def test_dated_folders_are_attempts(tmp_path, joint, times):
    files = {f"41-880 - Ann Lee - {time}{joint}my - work.ipynb": time for time in times[::-1]}
    found = read(tmp_path, files | {"index.html": ""})
    assert found.files == {"Ann Lee_41": [{"my - work.ipynb": time} for time in times]}
    assert (found.system, found.remarks) == ("Brightspace", "")


def test_an_unreadable_time_leaves_the_order_unknown(tmp_path):
    files = [handed(41, "Ann Lee", time) for time in ("02-03-2027 926", "13-02-2027 926")]
    attempts = read(tmp_path, files).students["Ann Lee_41"].attempts
    assert [attempt.order for attempt in attempts] == [0, 0]
    assert "cannot be read" in attempts[0].notes[0]


def test_only_a_name_that_one_student_has_is_matched(tmp_path):
    rows = [("Lee", "Ann"), ("Kim", "Bo"), ("Kim", "Bo"), ("Fox", "Cy"), ("de la Cruz", "Zoë")]
    text = HEAD + "".join(f"#{n},{last},{first},,,,#\n" for n, (last, first) in enumerate(rows))
    people = ["Bo Kim", "Ann Lee", "Cy Fox", "Cy Fox", "Team 1 - Ann Lee", "Zoë de la Cruz"]
    found = read(tmp_path, [handed(n, name) for n, name in enumerate(people)], text)
    assert list(found.column(3).values()) == ["46", "", "", "", "46"]
    for remark in ("several rows have the name Bo Kim", "both match", "a group's members"):
        assert remark in found.remarks


def test_an_export_without_names_says_what_to_export(tmp_path):
    text = "OrgDefinedId,Username,HW 4 Points Grade <Numeric MaxPoints:50>,End-of-Line Indicator\n"
    text += "#41,#ann,,#\n"
    found = read(tmp_path, [handed(41, "Ann Lee")], text)
    assert found.column(2) == {"#41": ""}
    assert "Last Name and First Name" in found.remarks
    assert read(tmp_path, ["ann.ipynb"], text).column(2) == {"#41": "46"}


def test_headings_in_another_language(tmp_path):
    text = "Code,Nom,Prénom,HW 4 Note en points <Numérique PointsMax:20>,Fin\n#7,Lee,Ann,,#\n"
    assert read(tmp_path, [handed(41, "Ann Lee")], text).column(3) == {"#7": "18.4"}
