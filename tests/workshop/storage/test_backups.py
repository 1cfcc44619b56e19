"""Backups, restoring one by the manual, and a class that format 1 stored."""

import csv
import os
import re
import shutil
import signal
import sqlite3
import subprocess
import textwrap
from contextlib import closing
from pathlib import Path

import asyncssh
import pytest
from damaging import root_page, wipe_page
from workshop.rig import LESSONS, ROOT, Server

from lab.course.progress import database
from lab.course.progress.events import Event, EventKind
from lab.workshop.auth import accounts
from lab.workshop.auth.accounts import NewCode
from lab.workshop.storage import backups
from lab.workshop.storage.backups import RotatingBackups
from lab.workshop.storage.class_database import ClassDatabase
from lab.workshop.storage.folder import locked
from lab.workshop.storage.options import ServerOptions

FORMAT_1_CLASS = Path(__file__).parents[1] / "format-1-class"
DAY = 24 * 3600


def answer(path, text):
    event = Event.now("ada", EventKind.ANSWER, ("a", text), answer=text, correct=True)
    with closing(database.open_for_writing(path)) as connection:
        database.append_events(connection, [event])


def answers(path):
    with closing(sqlite3.connect(path)) as connection:
        return [text for (text,) in connection.execute("SELECT answer FROM attempt")]


def gradebook(lab):
    rows = csv.DictReader(lab("class", "--format", "csv").out.splitlines())
    return {row["name"]: (row["rehearsal/guess"], row["rehearsal/sum"]) for row in rows}


@pytest.fixture
def path(lab_home):
    """The file of a class whose server is not running."""
    (lab_home / "workshop").mkdir(parents=True)
    with closing(database.open_for_writing(database.progress_path())) as connection:
        accounts.create_account(connection, "Ada", NewCode.make())
    answer(database.progress_path(), "first")
    return database.progress_path()


@pytest.fixture
def rotation(path):
    return RotatingBackups(path.with_name("workshop"))


async def test_a_class_of_format_1_is_served_backed_up_killed_and_restored(lab, lab_home, tmp_path):
    shutil.copytree(FORMAT_1_CLASS, lab_home)
    backup, results = tmp_path / "week 3", {"Ada": ("1", "0"), "max": ("", ""), "Zoë": ("", "1")}
    assert gradebook(lab) == results
    with Server(lab_home, code=None) as server:
        assert server.code == "open-sesame"
        assert "SHA256:+juCtPWhEBhMuCMEytnnYoFsx3bWu3skHgDD8K6uFIs" in server.greeting
        assert server.query("PRAGMA user_version") == [(2,)]
        assert gradebook(lab) == results
        with pytest.raises(asyncssh.PermissionDenied):
            await server.connect("MAX")  # The name of someone who quit at the welcome.
        for name, code in [("max", "weru-25an"), ("zoë", "wpdv-pybf")]:
            (await server.connect(name, code)).close()
        async with server.visit("ada", "nd6f-46x4") as ada:
            await ada.sees("page 2 of 3  2◐○")
            await ada.press("s", "Sandbox")
            await ada.press("l", "mine")
            await ada.press("\x1b", "Sandbox")
            await ada.press("\x1b", "page 2 of 3")
            await ada.press("a7\r", "too large")
            assert lab("class", "--backup", backup).status == 0
            await ada.press("1/5\r", "Right")
            server.stop(signal.SIGKILL)
    assert backup.stat().st_mode & 0o777 == 0o600
    assert len(RotatingBackups(lab_home / "workshop").newest_first()) == 1

    manual = (ROOT / "docs" / "workshop.md").read_text("utf-8")
    steps = textwrap.dedent(re.search(r"(?s)### Going back.*?```sh\n(.*?)```", manual)[1])
    subprocess.run(["sh", "-ec", steps], env={**os.environ, "BACKUP": str(backup)}, check=True)
    assert answers(database.progress_path()) == ["1", "2", "0,125", "1/5", "7"]
    assert answers(next(lab_home.glob("before-restore-*/progress.sqlite3")))[-2:] == ["7", "1/5"]
    with Server(lab_home) as server:
        async with server.visit("ada", "nd6f-46x4") as ada:
            await ada.sees("page 2 of 3  2◐○")
    assert "damaged" not in server.log


def test_a_backup_needs_no_server_and_overwrites_nothing(lab, path, tmp_path):
    backup = tmp_path / "copy"
    assert lab("class", "--backup", backup).status == 0
    answer(path, "second")
    for arguments, complaint in [
        ([backup], "exists; give the backup a new name"),
        ([path], "exists"),
        ([tmp_path / "nowhere" / "copy"], "there is no folder"),
        ([tmp_path / "other", "--format", "csv"], "without --format"),
    ]:
        printed = lab("class", "--backup", *arguments)
        assert (printed.status, complaint in printed.err) == (2, True)
    assert answers(backup) == ["first"]
    assert {file.name for file in tmp_path.iterdir()} == {"copy", "home"}


def test_the_latest_backups_are_kept_and_one_for_each_of_some_days(path, rotation, monkeypatch):
    for day in range(7):
        for hour in range(4):
            monkeypatch.setattr(backups.time, "time", lambda now=day * DAY + hour * 3600.0: now)
            answer(path, f"{day} {hour}")
            rotation.update(path)
    rotation.update(path)  # Nothing has changed.
    last_answers = [answers(backup)[-1] for backup in rotation.newest_first()]
    assert last_answers == ["6 3", "6 2", "6 1", "5 3", "4 3", "3 3", "2 3"]
    assert {backup.stat().st_mode & 0o777 for backup in rotation.newest_first()} == {0o600}


def test_neither_a_damaged_file_nor_a_new_one_rotates_a_good_backup_away(path, rotation):
    rotation.update(path)
    (good,) = rotation.newest_first()
    answer(path, "second")
    wipe_page(path, root_page(path, "seat"))
    with pytest.raises((database.DamagedFileError, sqlite3.DatabaseError)):
        rotation.update(path)
    assert list(rotation.folder.iterdir()) == [good]
    path.unlink()
    for count in range(backups.KEPT_LATEST + 2):
        answer(path, str(count))
        rotation.update(path)
    assert answers(good) == ["first"]
    assert len(rotation.newest_first()) == backups.KEPT_LATEST + 1


@pytest.mark.parametrize("content", [b"", b"nonsense" * 999], ids=["emptied", "overwritten"])
def test_class_repairs_from_a_backup_and_says_so_until_told(lab, path, rotation, content):
    rotation.update(path)
    path.write_bytes(content)
    for _ in range(2):
        printed = lab("class", "--format", "csv")
        assert "\nAda,1,1," in printed.out
        assert "was damaged" in printed.err
    original, report = sorted(path.parent.glob("*.damaged-*"))
    assert original.read_bytes() == content
    assert rotation.newest_first()[0].name in report.read_text()
    report.unlink()
    assert lab("class", "--format", "csv").err == ""


def test_a_missing_file_is_rebuilt_from_the_backup_and_the_log_of_a_killed_server(
    lab, path, rotation
):
    rotation.update(path)
    wal = Path(f"{path}-wal")
    with closing(database.open_for_writing(path)) as server:
        database.use_write_ahead_log(server)
        event = Event.now("ada", EventKind.ANSWER, ("a", "b"), answer="second", correct=True)
        database.append_events(server, [event])
        left_by_a_kill = wal.read_bytes()
    path.unlink()
    wal.write_bytes(left_by_a_kill)
    assert "damaged or lost" in lab("class", "--format", "csv").err
    assert answers(path) == ["first", "second"]
    assert "was missing" in next(path.parent.glob("*.txt")).read_text()


def test_a_server_that_finds_no_file_leaves_no_name_free(path, rotation):
    rotation.update(path)
    path.unlink()
    with closing(ClassDatabase(path, rotation)) as served:
        served.open()
        assert served.run(lambda connection: accounts.find_account(connection, "ada"))


@pytest.mark.parametrize("file_is", ["whole", "lost"])
def test_a_restore_keeps_later_answers_and_revives_no_code(lab, path, tmp_path, file_is):
    lab("class", "--backup", tmp_path / "old")
    answer(path, "second")
    new_code = lab("class", "--reset", "ada").out.splitlines()[0].split()[-1]
    if file_is == "lost":
        path.unlink()
    assert "is kept, with 1 answer" in lab("class", "--restore", tmp_path / "old").out
    assert answers(path) == ["first", "second"]
    with closing(database.open_for_reading(path)) as connection:
        assert accounts.find_account(connection, "ada").has_code(new_code)


def test_a_restore_adds_what_the_servers_own_backups_lack(lab, path, rotation, tmp_path):
    rotation.update(path)
    answer(path, "second")
    lab("class", "--backup", tmp_path / "new")
    path.unlink()
    assert "Restored 1 answer " in lab("class", "--restore", tmp_path / "new").out
    assert answers(path) == answers(rotation.newest_first()[0]) == ["first", "second"]


def test_a_restore_brings_back_the_files_that_are_gone(lab, lab_home, path, rotation, tmp_path):
    folder, roster, term = rotation.folder.parent, tmp_path / "class.csv", tmp_path / "term.toml"
    roster.write_text("login\nada\n")
    term.write_text("old")
    lessons = shutil.copytree(LESSONS, tmp_path / "lessons")
    options = ServerOptions(port=22, roster=roster, assignments=term, lessons=lessons)
    options.remember(folder)
    (folder / "host-key").write_text("the known key")
    lab("class", "--issue-codes")
    roster.unlink()  # The backup has to take its last good copy.
    lab("class", "--backup", tmp_path / "backup")
    term.write_text("new")
    shutil.rmtree(lessons)
    shutil.rmtree(lab_home)
    folder.mkdir(parents=True)
    (folder / "host-key").write_text("of a server that was started before the restore")

    assert "No roster" not in lab("class", "--restore", tmp_path / "backup").out
    restored = ServerOptions.remembered(folder)
    assert (restored.port, restored.assignments.read_text()) == (22, "new")
    assert restored.roster.read_text() == "login\nada\n"
    assert [file.name for file in restored.lessons.iterdir()] == ["rehearsal.md"]
    assert (folder / "host-key").read_text() == "the known key"
    assert answers(path) == ["first"]


def test_a_backup_without_options_warns_of_the_roster(lab, lab_home, path, tmp_path):
    shutil.rmtree(lab_home)
    backup = shutil.copy(FORMAT_1_CLASS / "progress.sqlite3", tmp_path)
    assert "No roster is remembered" in lab("class", "--restore", backup).out
    assert answers(path) == ["1", "2", "0,125", "1/5"]


def test_a_restore_that_is_refused_changes_nothing(lab, path, rotation, tmp_path):
    (tmp_path / "text").write_text("nonsense" * 99)
    (tmp_path / "empty").touch()
    answer(tmp_path / "another", "theirs")
    lab("class", "--backup", tmp_path / "ours")
    before = path.read_bytes()
    for name, complaint in [
        ("nowhere", "there is no file"),
        ("text", "cannot read the backup"),
        ("empty", "not the backup of a class"),
        ("another", "another history"),
    ]:
        printed = lab("class", "--restore", tmp_path / name)
        assert (printed.status, complaint in printed.err) == (2, True)
    with locked(rotation.folder.parent):
        assert "stop it before you restore" in lab("class", "--restore", tmp_path / "ours").err
    assert path.read_bytes() == before
