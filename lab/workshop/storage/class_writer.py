"""The one writer of a class's file, as the gateway's event loop sees it."""

import asyncio
import logging
import sqlite3
import time
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from lab.course.progress import database
from lab.course.progress.events import Event, count_with_noun
from lab.course.progress.saver import BackgroundSaver
from lab.workshop import limits
from lab.workshop.json_lines import json_line
from lab.workshop.storage.backups import RotatingBackups
from lab.workshop.storage.class_database import ClassDatabase
from lab.workshop.storage.damage import is_damaged

log = logging.getLogger(__name__)
Result = TypeVar("Result")


class DatabaseFailure(Exception):
    """The class's file cannot be used just now. The message is the reason."""


class ClassWriter:
    """Commits the events of all seats in groups, and checks and backs up the file."""

    def __init__(self, path: Path, workshop_folder: Path) -> None:
        self.saver = BackgroundSaver(self._commit)
        self.listeners: set[Callable[[], object]] = set()
        """Called on the event loop after each attempt to save."""
        self._path = path
        self._backups = RotatingBackups(workshop_folder)
        self._database = ClassDatabase(path, self._backups)
        self._database_thread = ThreadPoolExecutor(max_workers=1)  # First come, first served.
        self._job_lock = asyncio.Lock()
        self._loop = asyncio.get_running_loop()
        self._checking_task: asyncio.Task[None] | None = None
        self._stopping = asyncio.Event()
        self._backup_due = time.monotonic()
        self._scan_due = time.monotonic()
        self._is_report_due = False
        self._failures: dict[str, str] = {}
        """Why each kind of work failed last time, if it did."""
        self.saver.on_change = self._schedule_report

    @property
    def warning(self) -> str:
        """What the lecturer should know now, if anything."""
        return " ".join(f"Cannot {work}: {reason}." for work, reason in self._failures.items())

    async def open(self) -> None:
        await self._on_database_thread(self._database.open)
        self._checking_task = asyncio.create_task(self._check_and_back_up_until_stopped())

    async def close(self) -> None:
        """Save what is left or else log it, make a last backup, and close the file."""
        await asyncio.to_thread(self.saver.close)
        self.saver.on_change = lambda: None
        if unsaved := self.saver.unsaved:
            log.error(
                "%s could not be saved (%s); the log lists them\n%s",
                count_with_noun(len(unsaved), "change"),
                self.saver.failure,
                b"".join(map(json_line, unsaved)).decode(),
            )
        if self._checking_task:
            self._stopping.set()
            await self._checking_task
        await self._on_database_thread(self._database.close)
        self._database_thread.shutdown()

    async def run(self, job: Callable[[sqlite3.Connection], Result]) -> Result:
        """Do a job between two commits. Raises DatabaseFailure."""
        async with self._job_lock:  # They queue here, so that a commit waits for one at most.
            return await self._on_database_thread(partial(self._database.run, job))

    async def history(self, learner: str) -> list[Event]:
        """All of a learner's events, with those that are still waiting to be saved."""
        waiting = [event for event in self.saver.unsaved if event.learner == learner]
        stored = await self.run(partial(database.read_events, learner=learner))
        return list({event.id: event for event in (*stored.values(), *waiting)}.values())

    async def wait_until_saved(self, learners: Collection[str]) -> None:
        """Wait a while for these learners' events to be on disk. Raises DatabaseFailure."""
        deadline = time.monotonic() + limits.LAST_SAVE_SECONDS
        self.saver.retry_now()
        while any(event.learner in learners for event in self.saver.unsaved):
            if time.monotonic() > deadline:
                reason = self.saver.failure or "the disk is slow"
                raise DatabaseFailure(f"the student's latest work is not saved yet ({reason})")
            await asyncio.sleep(0.05)

    def back_up_soon(self) -> None:
        """Make a backup at the next check of the file."""
        self._backup_due = time.monotonic()

    async def repair_if_damaged(self) -> None:
        await self._on_database_thread(self._database.checkpoint)  # Notices a deleted file.
        await self._on_database_thread(self._database.repair_if_damaged)

    def _commit(self, events: list[Event]) -> None:
        """Write a group of events, on behalf of the saver's thread."""
        append = partial(database.append_events, events=events)
        self._database_thread.submit(self._database.run, append).result()

    async def _on_database_thread(self, work: Callable[[], Result]) -> Result:
        try:
            return await self._loop.run_in_executor(self._database_thread, work)
        except database.FAILURES as error:
            raise DatabaseFailure(database.reason_for(error)) from None

    def _schedule_report(self) -> None:
        """Have the event loop report soon. One report covers all that has changed until then."""
        if not self._is_report_due:
            self._is_report_due = True
            self._loop.call_soon_threadsafe(self._report)

    def _report(self) -> None:
        self._is_report_due = False
        self._note_outcome("save the class's answers", self.saver.failure)
        for listener in list(self.listeners):
            listener()

    def _note_outcome(self, work: str, failure: str) -> None:
        """Tell the lecturer once when work begins to fail, and once when it succeeds again."""
        if failure:
            if work not in self._failures:
                log.error("cannot %s: %s; the server keeps trying", work, failure)
            self._failures[work] = failure
        elif self._failures.pop(work, ""):
            log.error("the server can %s again", work)

    async def _check_and_back_up_until_stopped(self) -> None:
        """Check it often, and back it up at the start, now and then, and at the end."""
        while True:
            is_last_round = self._stopping.is_set()
            wants_backup = is_last_round or time.monotonic() >= self._backup_due
            if wants_backup:
                self._backup_due = time.monotonic() + limits.BACKUP_SECONDS
            failure = ""
            try:
                await self._check_and_back_up(wants_backup)
            except (DatabaseFailure, *database.FAILURES) as error:
                failure = database.reason_for(error)
            self._note_outcome("check and back up the class's file", failure)
            if is_last_round:
                return
            # A class that is still empty has no backup, and should get one as soon as it can.
            if wants_backup and (failure or not self._backups.newest_first()):
                self.back_up_soon()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._stopping.wait(), limits.CHECK_SECONDS)

    async def _check_and_back_up(self, wants_backup: bool) -> None:
        """Do one round. Its long reads have their own connection, so no save waits for them."""
        await self._on_database_thread(self._database.checkpoint)
        wants_scan = wants_backup or time.monotonic() >= self._scan_due
        if wants_scan and await asyncio.to_thread(self._scan_finds_damage):
            await self.repair_if_damaged()
        if wants_backup:
            await self._back_up()

    def _scan_finds_damage(self) -> bool:
        """Check all pages and indexes, and put off the next scan by what this one has cost."""
        start = time.thread_time()
        is_found = is_damaged(self._path, self._backups, read_events=False)
        self._scan_due = time.monotonic() + (time.thread_time() - start) / limits.CHECK_SHARE
        return is_found

    async def _back_up(self) -> None:
        """Every event of a backup is read, so this is also what finds a garbled one in the file."""
        try:
            await asyncio.to_thread(self._backups.update, self._path)
        except database.FAILURES as error:
            if not database.is_damage(error):
                raise
            await self.repair_if_damaged()
            await asyncio.to_thread(self._backups.update, self._path)
