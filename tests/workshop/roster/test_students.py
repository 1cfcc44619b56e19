"""Issuing codes, and resetting, renaming and removing students, while no server runs."""

import csv
import io
import itertools
import re
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from lab.cli import main
from lab.course.progress import database
from lab.course.progress.events import Event, EventKind
from lab.course.progress.repair import repair
from lab.workshop.auth import accounts, codes
from lab.workshop.lecturer.advance_codes import AdvanceCodes
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.storage.folder import workshop_folder
from lab.workshop.storage.options import ServerOptions

ROSTER = "Name,Username,Email\nAda King,Ada,ada@example.edu\n=Bo Ng,007,bo@example.edu\n"


@pytest.fixture(autouse=True)
def roster(tmp_path, monkeypatch):
    monkeypatch.setattr(codes, "_HASH_ROUNDS", 1)
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text(ROSTER)
    return tmp_path / "class.csv"


def class_file():
    return closing(database.open_for_writing(database.progress_path()))


def attend(name, *answers):
    """Claim a name and answer, as through a seat. Returns the seat code."""
    workshop_folder().mkdir(parents=True, exist_ok=True)
    new = accounts.NewCode.make()
    learner = accounts.learner_of(name)
    with class_file() as connection:
        accounts.create_account(connection, name, new)
        database.append_events(
            connection,
            [
                Event.now(learner, EventKind.ANSWER, ("a", "b"), answer=answer, correct=False)
                for answer in answers
            ],
        )
    return new.code


def opens(code, learner):
    with class_file() as connection:
        account = accounts.find_account(connection, learner)
        is_removed = accounts.is_removed(connection, learner)
    return bool(account and account.has_code(code) and not is_removed)


def answers_by_name(client=None):
    client = client or WorkshopClient()
    return {
        record.name: [event.details["answer"] for event in client.attempts(record.learner)]
        for record in client.records()
    }


def issued(printed):
    assert printed.status == 0, printed.err
    return {row["login"]: row["code"] for row in csv.DictReader(io.StringIO(printed.out))}


def test_codes_are_issued_once_before_the_first_serve(lab, roster):
    first = lab("class", "--roster", "class.csv", "--issue-codes")
    assert re.sub(r"\w{4}-\w{4}", "CODE", first.out).splitlines() == [
        "login,name,email,code",
        "Ada,Ada King,ada@example.edu,CODE",
        "007,'=Bo Ng,bo@example.edu,CODE",
    ]
    assert "2 students; logins from column 'Username'" in first.err
    assert ServerOptions.remembered(workshop_folder()).roster == roster
    roster.write_text(ROSTER + "Cy,cy,cy@example.edu\n")
    second = lab("class", "--issue-codes")
    assert list(issued(second)) == ["cy"]
    assert "2 earlier codes not used yet; if you have lost that list, --reissue" in second.err
    assert all(opens(code, login.lower()) for login, code in issued(first).items())
    stored = b"".join(path.read_bytes() for path in database.home().rglob("*") if path.is_file())
    assert issued(first)["Ada"].encode() not in stored


def test_a_lost_list_is_replaced_except_for_those_who_came(lab):
    lost = issued(lab("class", "--roster", "class.csv", "--issue-codes"))
    with class_file() as connection:
        accounts.confirm(connection, accounts.find_account(connection, "ada"))
    ((login, code),) = issued(lab("class", "--reissue-codes")).items()
    assert login == "007"
    assert [opens(code, "007"), opens(lost["007"], "007"), opens(lost["Ada"], "ada")] == [1, 0, 1]


@pytest.mark.parametrize("error", [OSError(28, "No space left"), BrokenPipeError(32, "Broken")])
def test_a_list_that_cannot_be_written_issues_nothing(monkeypatch, capsys, error):
    class Failing(io.StringIO):
        def flush(self):
            raise error

    monkeypatch.setattr(sys, "stdout", Failing())
    assert main(["class", "--roster", "class.csv", "--issue-codes"]) == 2
    assert "no code was issued" in capsys.readouterr().err
    assert [record.has_code for record in WorkshopClient().records()] == [False, False]


def test_who_comes_while_the_list_is_written_keeps_their_own_code(roster):
    attend("cy")
    client = WorkshopClient(ServerOptions(roster=roster))
    advance = AdvanceCodes(client, client.roster(), replace_unused=False)
    own_code = attend("ada")
    assert "their rows are void: Ada" in advance.store()[1]
    assert opens(own_code, "ada")


def test_records_know_the_roster_and_outlast_its_mistakes(lab, roster):
    attend("ada", "1")
    attend("guest", "2")
    lab("class", "--roster", "class.csv", "--issue-codes")
    expected = [
        ("007", "=Bo Ng", False, True),
        ("Ada", "Ada King", True, True),
        ("guest", "", True, False),
    ]
    for text, warning in [
        (ROSTER, ""),
        (ROSTER + "Ada Two,ADA,\n", "line 4: the login 'ADA' is also in line 2"),
        ("Name,Email\nAda,ada@example.edu\n", "were in column 'Username', and now seem to be in"),
    ]:
        roster.write_text(text)
        client = WorkshopClient()
        records = client.records()
        assert [(r.name, r.real_name, r.has_come, r.is_on_roster) for r in records] == expected
        assert warning in client.warning()


def test_a_reset_keeps_the_answers(lab):
    old = attend("Ada", "1")
    new = lab("class", "--reset", "ADA").out.removeprefix("Ada has the new seat code ")
    assert (opens(old, "ada"), opens(new, "ada")) == (False, True)
    assert answers_by_name() == {"Ada": ["1"]}


def test_a_rename_takes_work_and_code_along_also_in_an_open_view(lab):
    code = attend("adda", "1", "2")
    other_code = attend("Ada")
    view = WorkshopClient()
    view.records()
    assert "Any code that Ada had before no longer" in lab("class", "--rename", "adda", "Ada").out
    assert answers_by_name(view) == {"Ada": ["1", "2"]}
    assert view.records()[0].attempt_count == 2
    assert [opens(code, "ada"), opens(other_code, "ada"), opens(code, "adda")] == [1, 0, 0]
    lab("class", "--rename", "ada", "ADA")
    assert answers_by_name() == {"ADA": ["1", "2"]}


def test_a_removal_is_undone_by_the_command_that_it_names(lab):
    code = attend("Ada", "1")
    lab("class", "--roster", "class.csv", "--issue-codes")
    undo = lab("class", "--remove", "ada").out.partition("python -m lab ")[2]
    assert not opens(code, "ada")
    for table in ("csv", "grades"):
        printed = lab("class", "--format", table).out
        assert ("007" in printed, "Ada" in printed) == (True, False)
    assert issued(lab("class", "--reissue-codes")).keys() == {"007"}
    assert "back in the class" in lab(*undo.split()).out
    assert answers_by_name() == {"007": [], "Ada": ["1"]}


def test_a_removed_student_stays_removed_under_a_new_name(lab):
    code = attend("ada", "1")
    lab("class", "--remove", "ada")
    assert "still removed" in lab("class", "--rename", "ada", "aside").out
    assert (opens(code, "aside"), answers_by_name()) == (False, {})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--reset lovelaec", "nobody is called 'lovelaec'; did you mean 'lovelace'"),
        ("--roster class.csv --remove Ada-King", "did you mean 'Ada'"),
        ("--rename zz y", "nobody is called 'zz'; 'class --format csv' lists"),
        ("--rename lovelace Bo", "'Bo' has work of its own"),
        ("--rename bo \x1b", "1 to 40 printable characters"),
        ("--roster class.csv --rename 007 cy", "neither work nor a code"),
        ("--issue-codes", "give --roster FILE"),
    ],
)
def test_a_refusal_changes_nothing(lab, arguments, message):
    attend("lovelace", "1")
    attend("bo", "2")
    printed = lab("class", *arguments.split())
    assert (printed.status, printed.out) == (2, "")
    assert message in printed.err
    assert answers_by_name() == {"bo": ["2"], "lovelace": ["1"]}


def test_no_two_actions_go_together(lab):
    actions = ["--backup b", "--import i", "--issue-codes", "--rename a b", "--remove a"]
    for first, second in itertools.pairwise([*actions, "--format csv"]):
        error = lab("class", *first.split(), *second.split()).err
        assert f"give {first.split()[0]} without {second.split()[0]}" in error


@pytest.mark.parametrize("seats_are", ["lost", "out of date"])
def test_changes_survive_a_repair_from_an_older_backup(lab, seats_are):
    ada, bo, cy, di = (attend(name, f"of {name}") for name in ("ada", "bo", "cy", "di"))
    path = database.progress_path()
    backup = Path(shutil.copy(path, "older.sqlite3"))
    for old, new in [("ada", "aside"), ("bo", "ada"), ("aside", "eve")]:
        lab("class", "--rename", old, new)
    lab("class", "--remove", "cy")
    new_code = lab("class", "--reset", "di").out.split()[-1]
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("ATTACH 'older.sqlite3' AS older")
        connection.execute("DELETE FROM event WHERE kind = 'answer'")
        connection.execute("DELETE FROM seat")
        if seats_are == "out of date":
            connection.execute("INSERT INTO seat SELECT * FROM older.seat")
    assert repair(path, [backup]).without_code == []
    assert answers_by_name() == {"ada": ["of bo"], "di": ["of di"], "eve": ["of ada"]}
    assert all([opens(bo, "ada"), opens(ada, "eve"), opens(new_code, "di")])
    assert not any([opens(ada, "ada"), opens(bo, "bo"), opens(cy, "cy"), opens(di, "di")])


def test_a_saved_list_of_codes_is_private(monkeypatch):
    path = Path("codes.csv")
    with path.open("w") as file, monkeypatch.context() as redirected:
        path.chmod(0o644)
        redirected.setattr(sys, "stdout", file)
        assert main(["class", "--roster", "class.csv", "--issue-codes"]) == 0
    assert (path.stat().st_mode & 0o777, len(path.read_text().splitlines())) == (0o600, 3)


def test_a_folder_that_was_made_by_hand_is_closed_to_others(lab):
    workshop_folder().mkdir(parents=True)
    workshop_folder().chmod(0o755)
    lab("class", "--roster", "class.csv", "--issue-codes")
    assert workshop_folder().stat().st_mode & 0o777 == 0o700
