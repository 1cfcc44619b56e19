"""The workshop's own folder, which only the lecturer's account can read."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from lab.course.progress.database import home
from lab.errors import LabError


def workshop_folder() -> Path:
    return home().resolve() / "workshop"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder, and keep a second server out of it. The lock ends with the process."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)
    with suppress(OSError):  # It may have been made or copied by hand, on a disk without modes.
        folder.chmod(0o700)
    with (folder / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise LabError(
                f"a workshop is already running in {folder.parent}, and its port is in use;"
                " stop it, or give this one another LAB_HOME and --port"
            ) from None
        yield


@contextmanager
def locked_without_server(folder: Path) -> Iterator[None]:
    """Take the lock for a write that no server has answered the request for."""
    with ExitStack() as stack:
        try:
            stack.enter_context(locked(folder))
        except LabError:
            raise LabError("a server is running, but does not answer; try again") from None
        yield


def write_private_file(path: Path, content: bytes) -> None:
    """Replace a file in one step by one that only this account can read."""
    draft = path.with_suffix(".new")
    with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
