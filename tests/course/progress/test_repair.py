"""A damaged progress file loses only what cannot be read, and the original is kept."""

import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from damaging import PAGE, root_page, wipe_page

from lab.course.progress import database
from lab.course.progress.events import Event, EventKind
from lab.course.progress.repair import repair
from lab.course.progress.self_study import close_progress, open_progress
from lab.workshop.auth import accounts
from lab.workshop.auth.accounts import NewCode

FORMAT_1 = Path(__file__).parents[1] / "format-1" / "progress.sqlite3"
COUNT = 200


def answer(path, pages, learner=""):
    events = [
        Event.now(learner, EventKind.ANSWER, ("a", str(page)), answer=f"<{page}>", correct=True)
        for page in pages
    ]
    with closing(database.open_for_writing(path)) as connection:
        database.append_events(connection, events)


def answered(path):
    with closing(database.open_for_reading(path)) as connection:
        database.check_whole(connection)
        return [int(page) for (page,) in connection.execute("SELECT page FROM attempt")]


def answers_in(data):
    """Found by their bytes, without SQLite."""
    return [page for page in range(COUNT) if f'"<{page}>"'.encode() in data]


@pytest.fixture
def path():
    answer(database.progress_path(), range(COUNT))
    return database.progress_path()


def test_a_lost_page_costs_only_the_answers_on_it(path):
    wipe_page(path, path.read_bytes().index(b'"<100>"') // PAGE + 1)
    damaged = path.read_bytes()
    progress = open_progress(path)
    progress.attempt(("a", str(COUNT)), "new", True)
    assert close_progress(progress) == ""
    assert answered(path) == [*answers_in(damaged), COUNT]
    assert COUNT - 50 < len(answers_in(damaged)) < COUNT
    (original,) = path.parent.glob("*.damaged-*")
    assert original.read_bytes() == damaged
    assert f"{len(answers_in(damaged))} answers could be read" in progress.warning
    assert original.name in progress.warning
    assert {file.stat().st_mode & 0o777 for file in (path, original)} == {0o600}


@pytest.mark.parametrize("name", ["seat", "event_by_learner", "sqlite_autoindex_event_1"])
def test_damage_beside_the_answers_costs_none(path, name):
    wipe_page(path, root_page(path, name), 1)
    assert "damaged" in open_progress(path).warning
    assert answered(path) == list(range(COUNT))


@pytest.mark.parametrize("lost", ["the header", "the first page", "the root of the answers"])
def test_damage_on_the_way_to_the_answers_costs_none(path, lost):
    progress = open_progress(path)
    progress.keep_setup("longer than a page", long_text := "x" * 3 * PAGE)
    assert close_progress(progress) == ""
    page = root_page(path, "event") if lost == "the root of the answers" else 1
    wipe_page(path, page, 100 if lost == "the header" else PAGE)
    assert open_progress(path).setups == {"longer than a page": long_text}
    assert answered(path) == list(range(COUNT))


def test_a_file_of_format_1_without_its_first_page_keeps_everything(path):
    shutil.copy(FORMAT_1, path)
    with closing(database.open_for_reading(path)) as connection:
        whole = database.read_events(connection)
    wipe_page(path, 1)
    assert repair(path).without_code == []
    with closing(database.open_for_reading(path)) as connection:
        assert database.read_events(connection) == whole


def test_a_file_that_is_cut_short_keeps_its_start(path):
    path.write_bytes(start := path.read_bytes()[: -3 * PAGE])
    open_progress(path)
    assert answered(path) == answers_in(start) != []


def test_a_garbled_entry_costs_only_itself(path):
    path.write_bytes(path.read_bytes().replace(b'"<7>"', b'\xff<7>"').replace(b'"<9>"', b'{<9>"'))
    assert "198 answers" in open_progress(path).warning
    assert answered(path) == [page for page in range(COUNT) if page not in (7, 9)]


def test_what_is_no_database_is_kept_and_the_lab_starts_afresh(path):
    path.write_bytes(nonsense := b"not a database" * 99)
    assert "0 answers could be read" in open_progress(path).warning
    assert [file.read_bytes() for file in path.parent.glob("*.damaged-*")] == [nonsense]
    assert answered(path) == []


@pytest.mark.parametrize("seed", range(8))
def test_no_stray_bytes_keep_the_lab_from_saving(path, seed):
    chance, data = random.Random(seed), bytearray(path.read_bytes())
    for _ in range(10):
        data[chance.randrange(PAGE, len(data), PAGE) + chance.randrange(60)] = chance.randrange(256)
    path.write_bytes(data)
    progress = open_progress(path)
    progress.attempt(("new", "1"), "x", True)
    assert close_progress(progress) == ""
    again = open_progress(path)
    assert (again.warning, again.solved) == ("", progress.solved)


def test_a_damaged_file_of_format_1_keeps_the_rest(path):
    shutil.copy(FORMAT_1, path)
    whole = open_progress(path)
    wipe_page(path, root_page(path, "visit"))
    repaired = open_progress(path)
    assert (repaired.solved, repaired.setups) == (whole.solved, whole.setups)
    assert "damaged" in repaired.warning


def test_self_study_never_repairs_the_file_of_a_class(path):
    (path.parent / "workshop").mkdir()
    wipe_page(path, root_page(path, "seat"))
    damaged = path.read_bytes()
    assert "'python -m lab class' repairs it" in open_progress(path).warning
    assert path.read_bytes() == damaged
    assert not list(path.parent.glob("*.damaged-*"))


def test_a_repair_without_room_for_the_original_changes_nothing(path, monkeypatch):
    def no_room(*paths):
        raise OSError(28, "No space left on device")

    wipe_page(path, root_page(path, "seat"))
    damaged = path.read_bytes()
    monkeypatch.setattr(shutil, "copyfile", no_room)
    assert "no space left" in open_progress(path).warning
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], damaged)


def test_a_backup_fills_the_gaps_in_their_order(path, tmp_path):
    backup = shutil.copy(path, tmp_path / "backup")
    (unreadable := tmp_path / "unreadable").write_text("nonsense" * 99)
    answer(path, range(COUNT, COUNT + 5))
    wipe_page(path, path.read_bytes().index(b'"<100>"') // PAGE + 1)
    assert repair(path, [unreadable, backup]).backup == backup
    assert answered(path) == list(range(COUNT + 5))


def test_one_garbled_id_does_not_make_a_backup_that_of_another_class(path, tmp_path):
    backup = shutil.copy(path, tmp_path / "backup")
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE event SET id = 'X' || substr(id, 2) WHERE number = 1")
    wipe_page(path, path.read_bytes().index(b'"<100>"') // PAGE + 1)
    assert repair(path, [backup]).backup == backup
    assert answered(path) == list(range(COUNT))


def test_a_backup_of_another_class_is_not_mixed_in(path, tmp_path):
    answer(other := tmp_path / "last term", range(1000, 1300))
    assert repair(path, [other]).backup is None
    assert answered(path) == list(range(COUNT))


def test_a_lost_seat_gets_its_last_code_and_never_falls_free(path, tmp_path):
    stolen, present = NewCode.make(), NewCode.make()
    answer(path, [1], learner="unlucky")
    with closing(database.open_for_writing(path)) as connection:
        accounts.create_account(connection, "Ada", stolen)
        backup = shutil.copy(path, tmp_path / "backup")
        accounts.create_account(connection, "Ada", present)
    wipe_page(path, root_page(path, "seat"))
    assert repair(path, [backup]).without_code == ["unlucky"]
    with closing(sqlite3.connect(path)) as connection:
        ada, unlucky = (accounts.find_account(connection, name) for name in ("ada", "unlucky"))
    assert (ada.name, ada.has_code(present.code), ada.has_code(stolen.code)) == ("Ada", True, False)
    assert (unlucky.confirmed, unlucky.has_code("")) == (True, False)


@pytest.mark.parametrize("word", [b"CREATE TABLE event", b"details TEXT"])
def test_a_stray_byte_in_the_schema_that_is_no_text_costs_no_answer(path, word):
    path.write_bytes(path.read_bytes().replace(word, b"\xff" + word[1:], 1))
    progress = open_progress(path)
    close_progress(progress)
    assert "was damaged" in progress.warning
    assert answered(path) == list(range(COUNT))
