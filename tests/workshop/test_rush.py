"""A whole room that logs in at once, with a term's history, leaves the seated their share."""

import asyncio
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing

import pytest
from workshop.rig import ROOT, until
from workshop.storage.test_saving import an_answer, answers, save, writing

from lab.workshop import limits
from lab.workshop.seats import fork_client, turnstile
from lab.workshop.seats.protocol import SeatAssignment
from lab.workshop.seats.seat import Seat
from lab.workshop.storage import class_writer
from lab.workshop.storage.backups import RotatingBackups


@pytest.fixture
def path(tmp_path):
    (tmp_path / "workshop").mkdir()
    return tmp_path / "progress.sqlite3"


@pytest.fixture
def two_turns(monkeypatch):
    monkeypatch.setattr(turnstile, "_usable_cores", lambda: 1)
    monkeypatch.setattr(limits, "START_SECONDS", 1000)
    return turnstile.Turnstile()


async def test_a_turn_that_ends_lets_just_the_next_one_in(two_turns):
    turns = [asyncio.create_task(two_turns.take_turn()) for _ in range(4)]
    end_turn = await turns[0]
    assert [turn.done() for turn in turns] == [True, True, False, False]
    end_turn()
    end_turn()
    await turns[2]
    assert not turns[3].done()
    turns[3].cancel()


@pytest.mark.parametrize("limit", ["START_SECONDS", "LOGIN_SECONDS"])
async def test_seats_that_never_start_keep_nobody_out(two_turns, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 0.01)
    turns = [asyncio.create_task(two_turns.take_turn()) for _ in range(6)]
    await until(lambda: all(turn.done() for turn in turns))
    assert all(callable(turn.result()) for turn in turns)


async def test_a_seat_reports_its_first_frame(monkeypatch):
    monkeypatch.setattr(fork_client, "PRELOADS", False)
    forks, started = fork_client.ForkClient(ascii_only=False), []
    await forks.start()
    seat = Seat(lambda frame: None, lambda event: None)
    seat.on_started = lambda: started.append(True)
    try:
        await seat.start(forks, SeatAssignment("ada", "abcd-2345", True, {"TERM": "xterm"}))
        await until(lambda: started)
        assert not seat.is_leaving
    finally:
        seat.close()
        await forks.stop()


async def test_a_save_does_not_queue_behind_all_logins(path):
    def count_events(connection):
        may_go_on.wait()
        return connection.execute("SELECT count(*) FROM event").fetchone()[0]

    may_go_on = threading.Event()
    async with writing(path) as writer:
        await asyncio.sleep(0)  # The first check of the file begins.
        submitted, submit = [], writer._database_thread.submit
        writer._database_thread.submit = lambda *job: (submit(*job), submitted.append(job))[0]
        logins = asyncio.gather(*(writer.run(count_events) for _ in range(5)))
        await until(lambda: submitted)
        writer.saver.submit(an_answer("first"))
        await until(lambda: any(len(job) == 2 for job in submitted))
        may_go_on.set()
        assert await logins == [0, 1, 1, 1, 1]


async def test_a_file_that_is_costly_to_scan_is_scanned_less_often(path, monkeypatch):
    scans, rounds = [], []
    monkeypatch.setattr(limits, "CHECK_SECONDS", 0.001)
    monkeypatch.setattr(limits, "CHECK_SHARE", 1e-12)
    async with writing(path) as writer:
        await save(writer, "first")
        await until(RotatingBackups(path.with_name("workshop")).newest_first)
        monkeypatch.setattr(class_writer, "is_damaged", lambda *_, **__: scans.append(1))
        monkeypatch.setattr(writer._database, "checkpoint", lambda: rounds.append(1))
        await until(lambda: len(rounds) > 3)
        assert not scans


async def test_a_backup_that_meets_a_garbled_event_has_the_file_repaired(path):
    async with writing(path) as writer:
        await save(writer, "garbled")
        with closing(sqlite3.connect(path)) as other, other:
            other.execute("UPDATE event SET details = '{'")
        await save(writer, "whole")
    assert list(path.parent.glob("*.damaged-*.txt"))
    assert answers(RotatingBackups(path.with_name("workshop")).newest_first()[0])[-1] == "whole"


def test_a_plain_gateway_does_without_numpy():
    check = "import sys, lab.workshop.server; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", check], cwd=ROOT).strip() == b"False"
