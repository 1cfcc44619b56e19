"""A lecturer's file that is read again when it changes, and whose mistakes change nothing."""

import asyncio
import hashlib
import logging
import os
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Generic, TypeVar

from lab.course.progress.database import reason_for
from lab.errors import LabError
from lab.problems.readers.unpack import read_bytes
from lab.text.spans import printable
from lab.workshop import limits
from lab.workshop.storage.folder import write_private_file

log = logging.getLogger(__name__)
Content = TypeVar("Content")


@asynccontextmanager
async def polling(noun: str, look: Callable[[], Awaitable[object]]) -> AsyncIterator[None]:
    """Meanwhile call `look` about once a second. `noun` is what it looks at."""

    async def repeat() -> None:
        while True:
            await asyncio.sleep(limits.WATCH_SECONDS)
            try:
                await look()
            except Exception:  # Even a bug must not end the watch without a word.
                log.exception("a change to the %s could not be applied", noun)

    task = asyncio.create_task(repeat())
    try:
        yield
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


def tell_lecturer(news: str) -> None:
    """Say how a changed file was understood, in the server's terminal and in its log."""
    log.info("%s", news)
    with suppress(OSError):  # The terminal may have gone.
        print(printable(f"\n{news}"), flush=True)


def last_good_copy(workshop_folder: Path, path: Path) -> Path:
    """Where a file's copy is kept. It goes by the whole path, so it stands in for no other file."""
    digest = hashlib.sha256(os.fsencode(path)).hexdigest()[:12]
    return workshop_folder / "last-good" / f"{digest}{path.suffix}"


class WatchedFile(Generic[Content]):
    """Holds what `parse` made of the file when that last had no mistake.

    `parse` raises LabError for a mistake, without naming the file, and may run on any thread.
    `noun` is what messages call the file, such as "roster". A file that has a mistake from the
    start is replaced by its last good copy; where there is none, the constructor raises LabError.
    Only `keep_copy` and `watching` write anything.
    """

    def __init__(
        self, noun: str, path: Path, parse: Callable[[bytes], Content], workshop_folder: Path
    ) -> None:
        self.warning = ""
        """What is wrong with the file, for as long as it is."""
        self._noun = noun
        self._path = path
        self._parse = parse
        self._copy = last_good_copy(workshop_folder, path)
        self._last_seen = self._look()
        try:
            self._adopt(self._last_seen)
        except LabError as mistake:
            try:
                self._adopt(read_bytes(str(self._copy)))
            except LabError:
                raise LabError(f"the {noun} {path}: {mistake}") from None
            self.warning = self._warning_of(mistake)

    def poll(self) -> bool:
        """Look at the file once, and return whether `content` has been replaced.

        A change counts only once two looks in a row agree, since the file may be half written.
        """
        previous = self._last_seen
        self._last_seen = self._look()
        if self._last_seen != previous:
            return False
        has_changed = self._last_seen != self._good_bytes
        try:
            if has_changed:
                self._adopt(self._last_seen)
        except LabError as mistake:
            self.warning = self._warning_of(mistake)
            return False
        self.warning = ""
        return has_changed

    def keep_copy(self) -> None:
        """Store the bytes that `content` came from. The caller holds the workshop's lock."""
        try:
            self._copy.parent.mkdir(mode=0o700, exist_ok=True)
            write_private_file(self._copy, self._good_bytes)
        except OSError as error:
            log.error("cannot keep a copy of the %s: %s", self._noun, reason_for(error))

    @asynccontextmanager
    async def watching(
        self, on_change: Callable[[Content], Awaitable[object]]
    ) -> AsyncIterator[None]:
        """Meanwhile pass each new content to `on_change`, keep its copy, and log mistakes."""
        self.keep_copy()
        if self.warning:
            log.error("%s", self.warning)
        async with polling(self._noun, lambda: self._pass_on_change(on_change)):
            yield

    async def _pass_on_change(self, on_change: Callable[[Content], Awaitable[object]]) -> None:
        earlier_warning = self.warning
        if await asyncio.to_thread(self.poll):
            log.info("the %s has changed", self._noun)
            await asyncio.to_thread(self.keep_copy)
            await on_change(self.content)
        if self.warning != earlier_warning:
            log.error("%s", self.warning or f"the {self._noun} is in order again")

    def _look(self) -> bytes | str:
        """Return the file's bytes, or else the reason why it cannot be read."""
        if os.path.exists(self._path) and not os.path.isfile(self._path):  # A pipe would never end.
            return "this is not an ordinary file; name one that can be read again"
        try:
            return read_bytes(str(self._path))
        except LabError as error:
            return str(error)

    def _adopt(self, seen: bytes | str) -> None:
        if isinstance(seen, str):
            raise LabError(seen)
        self.content = self._parse(seen)
        self._good_bytes = seen

    def _warning_of(self, mistake: LabError) -> str:
        sentence = str(mistake) if str(mistake).endswith((".", "?")) else f"{mistake}."
        return f"The {self._noun} {self._path}: {sentence} Its last good version stays in force."
