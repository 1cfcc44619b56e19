"""Class lists as Moodle, Canvas and spreadsheets save them."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest

from lab.errors import LabError
from lab.workshop.roster.reader import parse_roster, read_roster

SAMPLES = Path(__file__).with_name("samples")
TABLE = [
    ["Name", "User name", "E-mail", "Number"],
    ["Müller, Zoë", "zmuller", "zoe@example.edu", "007"],
    ["Ng, Bo", "007", "bo@example.edu", "1.50"],
    ["Roe – Cy", "CRoe", "cy@example.edu", ""],
]


def as_text(rows=TABLE, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def logins(data, login_column=None):
    data = data.encode() if isinstance(data, str) else data
    return list(parse_roster(data, login_column).logins.values())


@pytest.mark.parametrize(
    ("sample", "column", "second_login", "first_name"),
    [
        (
            "moodle-participants.csv",
            "Email address",
            "augusta.ada.king-lovelace@students.mathematics.example.edu",
            "Zoë Müller",
        ),
        ("moodle-grades.csv", "Email address", "bo.ng@example.edu", "Zoë Müller"),
        ("canvas-grades.csv", "SIS Login ID", "bng2", "Müller, Zoë"),
    ],
)
def test_an_export_gives_its_students_and_keeps_every_cell(
    sample, column, second_login, first_name
):
    roster = read_roster(SAMPLES / sample)
    first, second, _ = roster.students.values()
    assert (first.name, second.login) == (first_name, second_login)
    assert roster.header[roster.login_column] == column
    assert roster.logins_are_emails == (column == "Email address")
    with (SAMPLES / sample).open(encoding="utf-8-sig", newline="") as file:
        expected = [tuple(row) for row in csv.reader(file)]
    assert [roster.header, *(row.cells for row in roster.rows)] == expected


def test_canvas_with_first_and_last_names_apart():
    roster = parse_roster(
        b"LastName,FirstName,ID,SIS Login ID,Section\n    Points Possible,,,,\n"
        b"Ng,Bo,312,bng2,A\nStudent,Test,399,,A\n"
    )
    assert [(row.login, row.name) for row in roster.rows] == [("", ""), ("bng2", "Bo Ng"), ("", "")]


FORMS = {
    "semicolons": as_text(separator=";").encode(),
    "tabs in UTF-16": as_text(separator="\t").encode("utf-16"),
    "BOM": as_text().encode("utf-8-sig"),
    "cp1252": as_text(separator=";").encode("cp1252"),
    "old Mac": as_text().replace("\r\n", "\r").encode(),
    "sep=": ("sep=;\n" + as_text(separator=";")).encode(),
    "titles": as_text([["Optimisation, autumn"], ["Name:", "Dr Lee"], [], *TABLE]).encode(),
    "blank rows": as_text([*TABLE[:2], [], ["", " ", "", ""], *TABLE[2:], []]).encode(),
    "two lists pasted": as_text([*TABLE[:2], TABLE[0], *TABLE[2:]]).encode(),
    "empty columns": as_text([[*row, "", ""] for row in TABLE]).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_table_reads_the_same(form):
    roster = parse_roster(FORMS[form])
    assert [list(roster.header), *(list(row.cells) for row in roster.rows)] == TABLE
    assert roster.logins == {"zmuller": "zmuller", "007": "007", "croe": "CRoe"}
    assert roster.students["007"].email == "bo@example.edu"


def test_a_workbook_gives_the_sheet_with_logins_as_it_is_shown():
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    book.create_sheet("Empty")
    sheet = book.create_sheet("Class")
    for row in [["Autumn"], [], ["Name", "Login"], ["Roe – Cy", 7], ["Bo", 20231234]]:
        sheet.append(row)
    sheet["B4"].number_format = "000"
    file = io.BytesIO()
    book.save(file)
    roster = parse_roster(file.getvalue())
    assert [row.cells for row in roster.rows] == [("Roe – Cy", "007"), ("Bo", "20231234")]
    assert "Only the sheet 'Class' was read." in roster.notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ada\nstudent\nuser\n007", ["ada", "student", "user", "007"]),
        ("ada\n", ["ada"]),
        ("login\nada\n", ["ada"]),
        ("My class, autumn\n\n ada \n# late:\nbo\ncy\n", ["ada", "bo", "cy"]),
        ("Ada Lovelace\nBo Ng\n", ["Ada Lovelace", "Bo Ng"]),
        ("Ada,a@x.edu\nBo,b@x.edu\n", ["a@x.edu", "b@x.edu"]),
        ("Nimi;Sähköposti\nAda;a@x.edu\nBo;b@x.edu\n", ["a@x.edu", "b@x.edu"]),
        ('name, login\n"Ng, Bo", "bo"\n', ["bo"]),
    ],
)
def test_lists_that_were_typed(text, expected):
    assert logins(text) == expected


@pytest.mark.parametrize("column", ["3", "E-mail", " email "])
def test_the_lecturer_can_name_the_column(column):
    assert logins(as_text(), column) == ["zoe@example.edu", "bo@example.edu", "cy@example.edu"]


def test_a_named_column_shows_where_an_unknown_header_is():
    assert logins("Kurs;Herbst\nWer;Kürzel\nAda;al\n".encode("cp1252"), "Kürzel") == ["al"]


def test_the_guess_and_its_doubts_are_stated():
    assert parse_roster(b"o'neil@x.edu\nbo@x.edu\n").description() == [
        "2 students; logins from column 1",
        "No header was found, so line 1 is the first student.",
        'Newer versions of ssh take "o\'neil@x.edu" only as User in ~/.ssh/config,'
        " not on the command line.",
    ]


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("login\nada\n\nADA\n", None, "line 4: the login 'ADA' is also in line 2; delete one"),
        (
            "name,login\nAda,al\nBo Ng,\n",
            None,
            r"line 3 \('Bo Ng'\) has no login in column 'login'",
        ),
        ("a,b\nx@y.edu,x@z.edu\n", None, "not clear .* give --login 1 for 'a', 2 for 'b'"),
        ("Ada,al\nBo,bn\n", None, r"give --login 1 for 'Ada', 2 for 'al' \(as in line 1\)"),
        ("login\n2.02312E+11\n", None, "line 2: .* spoilt by a spreadsheet; format the column"),
        ("ada\nbo\ncy\nTotal: 3\n", None, "line 4: the login 'Total: 3' seems to be several"),
        ("name,login\nNg, Bo,bn\n", None, "line 2 has more cells than the header, up to 'bn'"),
        ('name,login\n"Bo,bn\nCy,cr\nDi,dd\n', None, "line 2: a cell runs on"),
        ("x" * 255, None, "line 1: .* has over 254 characters"),
        ("name,login\n", None, "lists no student"),
        (",,\n", None, "lists no student"),
        (as_text(), "Numbre", "no column 'Numbre'; did you mean --login 'Number'"),
        (as_text(), "5", "no column 5; give --login from 1 to 4"),
        ("id,id\n1,2\n", "id", "several columns are called 'id'; give --login 1 or 2"),
    ],
)
def test_a_mistake_is_named_with_its_fix(text, column, message):
    with pytest.raises(LabError, match=message):
        logins(text, column)
