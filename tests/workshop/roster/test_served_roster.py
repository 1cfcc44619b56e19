"""A class with a roster, on a running server."""

import asyncio
import csv
import io
import shutil
import sqlite3
from contextlib import closing

import asyncssh
import pytest
from workshop.rig import Server, openssh, run_lab, until

from lab.errors import LabError
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.lecturer.students import Students

LONG = "augusta.ada.king-lovelace@students.mathematics.example.edu"


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    """Started with no --roster, after codes were issued. Each test uses names of its own."""
    home = tmp_path_factory.mktemp("term")
    roster = home / "class.csv"
    roster.write_text(f"email\n{LONG}\nbo@x.edu\ncy@x.edu\ndi@x.edu\n")
    table = run_lab(home, "class", "--roster", roster, "--issue-codes").stdout
    with roster.open("a") as file:
        file.write("Late@x.edu\nnew@x.edu\n")
    with Server(home, LAST_SAVE_SECONDS=0.5) as server:
        server.roster = roster
        server.codes = {row["login"]: row["code"] for row in csv.DictReader(io.StringIO(table))}
        yield server


@pytest.fixture(autouse=True)
def as_its_lecturer(term, monkeypatch):
    monkeypatch.setenv("LAB_HOME", str(term.home))


async def refusal(server, name, code=None):
    """Try a login that must fail, and return all that the client was told."""
    told = []

    class Listener(asyncssh.SSHClient):
        def auth_banner_received(self, msg, lang):
            told.append(msg)

    with pytest.raises(asyncssh.DisconnectError) as error:
        await server.connect(name, code, client_factory=Listener)
    return "".join([*told, str(error.value)]).replace(name, "NAME")


@pytest.mark.skipif(not shutil.which("ssh"), reason="OpenSSH's ssh is not installed")
async def test_a_long_address_gets_in_by_its_issued_code_alone(term, tmp_path):
    assert f"ssh -p {term.port} -l YOUR-EMAIL 127.0.0.1" in term.greeting
    with openssh(term.port, tmp_path, LONG.upper()) as client:
        await client.sees(r"(?s)your own seat code, not the class code.*\(the seat code\)")
        await client.press(f"{term.code}\r", r"(?s)not the seat code.*Password")
        await client.press(f"{term.codes[LONG]}\r", f"Welcome, {LONG}")
        await client.sees(f"(?s){term.codes[LONG]}.*I have noted it")
    await until(lambda: f"{LONG!r} left" in term.log)
    assert "Permission denied" in await refusal(term, LONG.upper())  # No second chance.
    assert [each.has_come for each in WorkshopClient().records() if each.name == LONG] == [True]


async def test_a_stranger_is_told_only_with_the_class_code_and_is_throttled(term):
    assert await refusal(term, "eve@x.edu", "guess") == await refusal(term, "new@x.edu", "guess")
    for _ in range(4):
        assert "not on the class list" in await refusal(term, "eve@x.edu")
    assert "Too many wrong codes" in await refusal(term, "eve@x.edu")


async def test_a_changed_file_ends_a_seat_and_a_mistake_does_not(term):
    whole = term.roster.read_text()
    async with term.learner("late@x.edu") as late:
        term.roster.write_text("email\nbo@x.edu\nbo@x.edu\n")
        await until(lambda: "line 3: the login 'bo@x.edu' is also in line 2" in term.log)
        client = WorkshopClient()
        assert client.connected() == {"late@x.edu"}
        assert "is also in line 2" in client.warning()
        term.roster.write_text(whole.replace("Late@", "added@"))
        farewell = await late.farewell()
    assert "no longer on the class list" in farewell
    await until(lambda: "The roster now has 6 students; logins from column 'email'" in term.log)
    assert "Your progress is saved" in farewell
    assert late.code not in farewell
    assert "not on the class list" in await refusal(term, "late@x.edu", late.code)
    async with term.connect("added@x.edu"):
        assert term.query("SELECT name FROM seat WHERE learner = 'late@x.edu'") == [("Late@x.edu",)]


async def test_a_rename_waits_for_unsaved_work_and_a_removal_bars_the_code(term):
    code = term.codes["bo@x.edu"]
    async with term.visit("bo@x.edu", code) as bo:
        await bo.settle_in()
        students = Students(WorkshopClient())
        with closing(sqlite3.connect(term.home / "progress.sqlite3")) as other_program:
            other_program.execute("BEGIN IMMEDIATE")
            await bo.press("n", "page 2 of 3")
            with pytest.raises(LabError, match="latest work is not saved yet"):
                await asyncio.to_thread(students.rename, "bo@x.edu", "cy@x.edu")
        assert WorkshopClient().connected() == {"bo@x.edu"}
        await asyncio.to_thread(students.rename, "bo@x.edu", "cy@x.edu")
        assert "changed your name to cy@x.edu" in await bo.farewell()
    assert not term.query("SELECT * FROM event WHERE learner = 'bo@x.edu'")
    async with term.visit("cy@x.edu", code) as cy:
        await cy.sees("page 2 of 3")
        await asyncio.to_thread(Students(WorkshopClient()).remove, "cy@x.edu")
        assert "removed you from the class" in await cy.farewell()
    assert "has removed this name" in await refusal(term, "cy@x.edu", code)


async def test_codes_are_issued_through_the_server_for_its_own_roster_only(term, lab, tmp_path):
    (tmp_path / "other.csv").write_text("eve\n")
    other = lab("class", "--roster", tmp_path / "other.csv", "--issue-codes")
    assert "the running server has another roster" in other.err
    table = csv.DictReader(io.StringIO(lab("class", "--reissue-codes").out))
    codes = {row["login"]: row["code"] for row in table}
    async with term.connect("di@x.edu", codes["di@x.edu"]):
        assert "Permission denied" in await refusal(term, "di@x.edu", term.codes["di@x.edu"])
