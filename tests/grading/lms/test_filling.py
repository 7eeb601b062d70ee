"""What holds for every gradebook."""

import codecs

import pytest
from support import refuses
from support.downloads import fill, mark, opened


@pytest.mark.parametrize(
    ("start", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (b"", "cp1252"),
    ],
)
@pytest.mark.parametrize(
    ("text", "column", "key", "system", "written"),
    [
        (
            'Identifier,Full name,Grade,Maximum Grade\n"Participant 17",X,,20.00\n'
            '"Participant 7","Zoë\nO",{},20.00',
            None,
            "7",
            "moodle",
            "17.5",
        ),
        (
            "ID;Name;Bewertung;Höchstwert\nTeilnehmer/in7;Zoë;{};100,00\n",
            "bewertung",
            "7",
            "moodle",
            "87,5",
        ),
        (
            '"Last Name"\t"First"\t"Username"\t"HW 4 [Total Pts: 50 Score] |12"\t"HW 40"\r\n'
            '"A"\t"é"\t"doe"\t""\t""\r\n"B"\t"é"\t"j_doe"\t"{}"\t""\r\n',
            None,
            "HW_4_j_doe",
            "blackboard",
            "43.75",
        ),
        ("Student,ID,HW 4\né,101.0,{}\n", None, "101", "canvas", "87.5"),
        ("Marks for spring\n\nStudent ID,Name,hw04\nAB12,é,{}\n", None, "ab12", "", "87.5"),
    ],
)
def test_only_the_mark_changes(tmp_path, start, encoding, text, column, key, system, written):
    roster = opened(tmp_path, start + text.format("").encode(encoding), column)
    filled = roster.fill([mark("someone", key, system, 87.5)])
    assert filled.content == start + text.format(written).encode(encoding)


@pytest.mark.parametrize(
    ("maximum", "score", "cell", "remark"),
    [
        ("50", 92, "46", "scaled to the maximum, 50"),
        ("50", 104, "50", "52 is capped"),
        ("6.6667", 100, "6.66", "scaled"),
        ("0.00", 92, "", "the maximum is 0"),
        ("ten", 92, "", "'ten', cannot be read"),
        ("1,000", 92, "", "cannot be read as one number"),
        ("", 92, "92", "states no maximum"),
    ],
)
@pytest.mark.parametrize("head", ["Username,Name", "Student,ID"])
def test_the_maximum(tmp_path, head, maximum, score, cell, remark):
    text = f'{head},Login,HW 4\nPoints Possible,,,"{maximum}"\nAnn,1,ann,\n'
    found = fill(tmp_path, text, mark("ann", score=score))
    assert found.rows["Ann"][3] == cell
    assert remark in found.remarks


def test_a_mark_in_a_row_without_an_id_is_not_the_maximum(tmp_path):
    found = fill(tmp_path, "Name,Username,HW 4\nBo,,7\nAnn,ann,\n", mark("ann"))
    assert found.rows["Ann"][2] == ""
    assert "may be the maximum or a mark" in found.remarks


BOOKS = {
    "canvas": "Student,ID,SIS Login ID,HW 4 (7)\nAnn Lee,11,11,\n",
    "moodle": "Identifier,Full name,ID number,Grade\nParticipant 11,Ann Lee,11,\n",
    "blackboard": "Last Name,First Name,Username,HW 4 |9\nLee,Ann,11,\n",
    "brightspace": "OrgDefinedId,Username,Email,HW 4 <Numeric MaxPoints:100>\n#11,#11,,\n",
}


@pytest.mark.parametrize("book", BOOKS)
@pytest.mark.parametrize("system", ["canvas", "moodle", "blackboard", "newer"])
def test_an_id_counts_only_in_its_own_system(tmp_path, book, system):
    stored = (
        mark("11", "HW 4_11", system)
        if system == "blackboard"
        else mark("Ann Lee_11", "11", system)
    )
    assert list(fill(tmp_path, BOOKS[book], stored).column(3).values()) == ["92" * (book == system)]


def test_a_plain_name_is_a_canvas_id_only_if_most_are(tmp_path):
    text = "Student,ID,SIS User ID,HW 4\nAnn,1,71,\nBo,2,72,\nCy,3,73,\n"
    assert list(fill(tmp_path, text, mark("71"), mark("2")).column(3).values()) == ["92", "", ""]
    assert list(fill(tmp_path, text, mark("1"), mark("2")).column(3).values()) == ["92", "92", ""]


def test_doubtful_and_held_marks_are_left_alone(tmp_path):
    text = "Username,Email,HW 4\nann,a@x,\nbob,,\ncy,,\ndi,,5\n"
    marks = [mark("ann"), mark("a@x"), mark("bob", held="it waits"), mark("cy", score=None)]
    found = fill(tmp_path, text, *marks, mark("di"))
    assert found.column(2) == {"ann": "", "bob": "", "cy": "", "di": "92"}
    for remark in ("ann and a@x both match", "it waits", "grading failed", "replaced: 5 in row 5"):
        assert remark in found.remarks


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (None, "from: 'Student', 'ID', 'Homework 3 (70)'"),
        ("Homework 1", "no column"),
        ("Homework", "several columns"),
        ("ID", "identifies students"),
    ],
)
def test_a_doubtful_column_is_refused(tmp_path, column, message):
    with refuses(message):
        opened(tmp_path, "Student,ID,Homework 3 (70),Homework 14 (71)\nAnn,1,,\n", column)
