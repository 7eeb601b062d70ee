"""Times as instructors and systems write them."""

from datetime import datetime

import pytest
from support import refuses

from rfedu.grading._records.late import LatePolicy, read_times
from rfedu.grading._times import parse_time, written_time


@pytest.mark.parametrize(
    "text",
    [
        "Mar 2, 2027 926 PM",
        "Tuesday, 2 March 2027, 9:26\u202fPM",
        "Tuesday, 2 March 2027, 21:26 PM",
        "mardi 2 mars 2027 à 21h26",
        "mar, 2 de mar de 2027, 9:26 p. m.",
        "terça-feira, 2 mar. 2027, 21:26",
        "2 maart 2027 2126",
        "вторник, 2 марта 2027, 21:26",
        "2027年03月2日(火曜日) 21:26",
        "2027年3月2日 星期二 下午 926",
        "2027년 3월 2일 화요일 오후 9:26",
        "2.3.2027 21.26",
        "2027-03-02 2126",
    ],
)
def test_written_times(text):
    assert written_time(text) == parse_time(text) == datetime(2027, 3, 2, 21, 26).astimezone()


@pytest.mark.parametrize(
    "text",
    [
        "02/03/2027 21:26",
        "2 listopada 2027 21:26",  # October in Croatian, and November in Polish
        "2 Mar 2027 926 nachm.",
        "2 Mar 2570 21:26",
        "2 Mar 27 21:26",
        "2 Mar 2027 21:26 -05",
        "30 Feb 2027 21:26",
        "2 Mar 2027",
        "-",
    ],
)
def test_a_doubtful_time_is_not_read(text):
    assert written_time(text) is None


@pytest.mark.parametrize(
    ("time", "days"),
    [
        ("2027-03-01 22:59:59 UTC", 0),
        ("2027-03-02T00:00:00+01:00", 1),
        ("2027-03-03 00:00+01:00", 2),
    ],
)
def test_days_late(time, days):
    policy = LatePolicy(parse_time("2027-03-01 23:59+01:00", deadline=True).isoformat(), 60)
    assert policy.days_late(["a"], time, False) == (days, "")
    assert policy.penalty(days, 70, 100) == min(70, 60 * days)


def test_an_ambiguous_time_is_refused_with_its_row(tmp_path):
    (tmp_path / "t.csv").write_text("Student ID;Time\na;2027-01-02 10:00\nb;01/02/2027\n")
    with refuses("row 3"):
        read_times(tmp_path / "t.csv")
