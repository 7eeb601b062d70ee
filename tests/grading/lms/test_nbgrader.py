"""nbgrader's submitted folder, and its exchange."""

from datetime import UTC, datetime

import pytest
from support.downloads import NB, read


@pytest.mark.parametrize("inside", ["", "submitted"])
@pytest.mark.parametrize(
    "stamp", ["2027-03-01 21:26:00.000000 UTC", "2027-03-01 21:26", "2027-03-01 22:26:00 CET"]
)
def test_submitted(tmp_path, inside, stamp):
    files = {
        f"source/hw04/{NB}": "",
        f"submitted/ann/hw04/{NB}": "mine",
        "submitted/ann/hw04/timestamp.txt": stamp,
        "submitted/ann/quiz/timestamp.txt": stamp,
        "submitted/ann/quiz/quiz.ipynb": "",
        "submitted/bob/hw01/a.ipynb": "",
    }
    found = read(tmp_path, files, unzipped=True, inside=inside)
    assert (found.system, found.files) == ("nbgrader's folders", {"ann": [{NB: "mine"}]})
    ann = found.students["ann"]
    assert (ann.key, ann.system) == ("ann", "")
    assert ann.attempts[0].time == datetime(2027, 3, 1, 21, 26, tzinfo=UTC)


def test_the_exchange_keeps_every_attempt(tmp_path):
    files = {
        f"rf/inbound/ann+hw04+2027-03-02 10:00:00.5 UTC+aB-_/{NB}": "new",
        f"rf/inbound/ann+hw04+2027-03-01 10:00:00.5 UTC+zz/{NB}": "old",
        f"rf/inbound/ann+hw01+2027-03-03 10:00:00.5 UTC/{NB}": "other",
        f"rf/outbound/hw04/{NB}": "blank",
    }
    found = read(tmp_path, files, "Username,HW 4\nann,\n")
    assert found.files == {"ann": [{NB: "old"}, {NB: "new"}]}
    assert found.column(1) == {"ann": "92"}


def test_an_unreadable_timestamp_is_noted(tmp_path):
    found = read(tmp_path, {f"ann/hw04/{NB}": "", "ann/hw04/timestamp.txt": "soon"})
    assert found.students["ann"].attempts[0].notes == ("the timestamp 'soon' cannot be read",)
