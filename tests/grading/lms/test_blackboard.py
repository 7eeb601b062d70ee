"""Blackboard's download and Grade Center export."""

import pytest
from support.classes import Work, grade, zipped
from support.downloads import fill, mark, read


def attempt(who, day, receipt=None, word="attempt", **files):
    start = f"{who}_{word}_2027-03-{day:02}-10-00-00"
    named = {f"{start}_{name}.py": text for name, text in files.items()}
    return named | {f"{start}_a.ipynb": ""} | ({f"{start}.txt": receipt} if receipt else {})


def book(*users, heading="HW 4 [Total Pts: 50 Score] |991", first="Username,Last Name,First Name"):
    return f'{first},"{heading}"\n' + "".join(f"{user},L,F,\n" for user in users)


def test_attempts_and_lateness(tmp_path):
    def named(day, rest):
        return f"HW_4_j_doe_attempt_2027-03-{day}-00{rest}"

    files = {
        named("01-23-59", ".txt"): b"Name: J (j_doe)\nAssignment: HW 4",
        named("01-23-59", "_a.ipynb"): Work().delete("q2-answer"),
        named("03-00-01", "_a.ipynb"): Work(),
    }
    download, out = zipped(tmp_path / "all.zip", files), tmp_path / "out"
    late = ["--due", "2027-03-01", "--late-penalty", "10"]
    assert grade(download, out, *late)["j_doe"]["score"] == "72"
    assert "2 days late" in grade(download, out)["j_doe"]["note"], "the policy is remembered"
    assert grade(download, out, "--attempt", "best")["j_doe"]["score"] == "82"
    assert grade(download, out, "--attempt", "first")["j_doe"]["score"] == "82"
    (tmp_path / "times.csv").write_text("student_id,time\nj_doe,2027-03-01 12:00\n")
    assert grade(download, out, "--submitted", tmp_path / "times.csv")["j_doe"]["score"] == "92"


@pytest.mark.parametrize("word", ["attempt", "poging", "尝试", "forsøk"])
def test_each_attempt_has_its_own_files(tmp_path, word):
    receipt = "Naam: Ann Lee (ann)\n"
    files = attempt("HW 4_ann", 2, receipt, word, b="new") | attempt(
        "HW 4_ann", 1, receipt, word, b="old"
    )
    found = read(tmp_path, files)
    assert found.files == {"ann": [{"b.py": text, "a.ipynb": ""} for text in ("old", "new")]}
    assert (found.system, found.students["ann"].key) == ("Blackboard", "HW 4_ann")


def test_the_receipt_restores_a_files_name(tmp_path):
    stored = "HW 4_ann_attempt_2027-03-01-10-00-00_donnc3a9es.py"
    receipt = f"Name: A (ann)\nFiles:\n\tOriginal filename: données.py\n\tFilename: {stored}\n"
    found = read(tmp_path, attempt("HW 4_ann", 1, receipt, donnc3a9es="x"))
    assert found.files["ann"] == [{"données.py": "x", "a.ipynb": ""}]


def test_usernames_without_receipts(tmp_path):
    students = read(tmp_path, attempt("H_4_a_b", 1) | attempt("H_4_c", 1)).students
    assert {name: s.key for name, s in students.items()} == {"a_b": "H_4_a_b", "c": "H_4_c"}


@pytest.mark.parametrize(
    ("who", "receipt", "users", "filled"),
    [
        ("Links_j_doe", "Name: J (j_doe)", ["doe", "j_doe"], ["j_doe"]),
        ("Links_j_doe", "Name: J (j_doe)", ["doe"], []),
        ("HW_4_j_doe", None, ["doe", "j_doe"], ["j_doe"]),
        ("HW_4_j_doe", None, ["doe"], []),
        ("Links_j_doe", None, ["doe", "j_doe"], []),
        ("Links_Team_kim", "Name: Team_kim\nAssignment: Links", ["kim"], []),
    ],
)
def test_a_username_is_never_the_end_of_another(tmp_path, who, receipt, users, filled):
    found = read(tmp_path, attempt(who, 1, receipt), book(*users))
    assert [user for user, cell in found.column(3).items() if cell == "46"] == filled


def test_anonymous_attempts_are_not_one_students(tmp_path):
    files = attempt("HW 4_Anonymous", 1) | attempt("HW 4_Anonymous", 2)
    found = read(tmp_path, files, book("ann"))
    assert (len(found.students), found.column(3)) == (2, {"ann": ""})
    assert "anonymous one does not give" in found.remarks


def test_similar_plain_names_are_not_attempts(tmp_path):
    names = [f"hw_ann_{family}_2027-03-01-10-00-00_a" for family in ("kim", "lee")]
    assert list(read(tmp_path, [f"{name}.ipynb" for name in names]).students) == names


def test_headings_in_another_language(tmp_path):
    text = "Achternaam;Voornaam;Gebruikersnaam;HW 4 [Totaal punten: 12,5 Score] |9\nLee;Ann;ann;\n"
    assert fill(tmp_path, text, mark("ann", "Taak_ann", "blackboard")).rows["Lee"][3] == "11,5"


@pytest.mark.parametrize(
    ("points", "cell"), [("1,000 Score", "920"), ("up to 50 Score", ""), ("50 Letter", "")]
)
def test_the_columns_points(tmp_path, points, cell):
    text = book("ann", heading=f"HW 4 [Total Pts: {points}] |9")
    assert fill(tmp_path, text, mark("ann", "HW 4_ann", "blackboard")).column(3) == {"ann": cell}
