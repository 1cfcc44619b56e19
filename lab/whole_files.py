"""Replacing a user's file all at once, so that a full disk does not cost the one that was there."""

import os
from contextlib import suppress
from pathlib import Path


def replace_file(path: Path, content: bytes) -> None:
    """Write beside `path`, and move that into its place. Raises what the system does."""
    draft = path.with_name(f".{os.getpid()}{path.suffix.lower()}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # The caller is about to say that it is saved.
        draft.replace(path)
    finally:
        with suppress(OSError, ValueError):
            draft.unlink()
