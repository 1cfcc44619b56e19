"""The code in the lab's editor and in its file, kept so that neither can overwrite the other."""

import contextlib
import itertools
import os
import tempfile
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from lab.errors import LabError
from lab.learner_code.source import decode_source, read_start


class FileVersion(NamedTuple):
    """A file at one moment. Saving the same text again makes another version."""

    data: bytes
    modified: int


class CodeDraft:
    """One exercise's code: `text`, and the file at `path` that the learner's editor may also save.

    The lab replaces only a version of the file that it has read or written itself. Where that rule
    leaves no room for `text`, it goes into a copy beside the file.

    Edits are written on a thread. Nothing else touches the file while one is being written.

    Attributes:
        failure: Why `text` is on no disk, or else "".
        remark: What the learner should know about copies, or else "".
    """

    def __init__(self, path: Path, starter: str) -> None:
        self.path, self.text = path, starter
        self.failure = self.remark = ""
        self._starter = starter
        self._known: FileVersion | None = None
        """The version that the lab last read or wrote."""
        self._last_seen: FileVersion | None = None
        self._was_typed_here = False
        """Whether `text` has edits that the learner's own editor may never have seen."""
        self._copy_path: Path | None = None
        self._writer = ThreadPoolExecutor(max_workers=1)
        self._latest_write: Future[None] | None = None

    @property
    def holds_unsaved_work(self) -> bool:
        """Whether something that the learner typed is on no disk."""
        return bool(self.failure) and self._was_typed_here

    def open(self) -> None:
        """Take up what the file holds now, or create it from the starter."""
        self.finish_writing()
        if self.holds_unsaved_work:
            self.save()
            if self.failure:
                return
        self.remark = ""
        try:
            version = self._version_on_disk()
            if version is None:
                self.text, self._was_typed_here = self._starter, False
                self.save()
            elif version != self._known:
                self._take(version)
        except (OSError, LabError) as error:
            self._note_unreadable(error)

    def edit(self, text: str) -> None:
        """Take the editor's text, and start saving it if it is new."""
        if text != self.text:
            self.text, self._was_typed_here = text, True
            self._start_writing()

    def retry(self) -> None:
        """Start saving again, if the last attempt failed."""
        if self.failure and not self._is_writing:
            self._start_writing()

    def finish_writing(self) -> None:
        """Wait until the last edit is on disk, or `failure` says why not."""
        if self._latest_write:
            self._latest_write.result()

    def save(self) -> None:
        """Write `text` to the file, or to a copy if the file has changed. Sets `failure`."""
        try:
            if not self._replace_file():
                self._write_copy()
        except OSError as error:
            self.failure = error.strerror or str(error)
        else:
            self.failure = ""

    def take_outside_save(self) -> bool:
        """Load the file if another program has saved it, and say whether. Call this regularly."""
        if self._is_writing:
            return False
        try:
            version = self._version_on_disk()
            # An editor may empty a file and then fill it, so a version has to be seen twice.
            is_steady, self._last_seen = version == self._last_seen, version
            if version is None or version == self._known or not is_steady:
                return False
            return self._take(version)
        except (OSError, LabError) as error:
            self._note_unreadable(error)
            return False

    @property
    def _is_writing(self) -> bool:
        return self._latest_write is not None and not self._latest_write.done()

    def _start_writing(self) -> None:
        if self._latest_write:
            self._latest_write.cancel()  # If it has not begun, the next one does its work too.
        self._latest_write = self._writer.submit(self.save)

    def _take(self, version: FileVersion) -> bool:
        """Make `version` the text, unless what was typed here would then be lost."""
        text = decode_source(version.data)
        self.remark = ""
        if self._was_typed_here and text != self.text:
            try:
                self._write_copy()
            except OSError as error:
                self.failure = error.strerror or str(error)
                return False
        self.text, self._known, self.failure = text, version, ""
        self._was_typed_here, self._copy_path = False, None
        return True

    def _replace_file(self) -> bool:
        data = self.text.encode(errors="replace")
        staged = _staged_beside(self.path, data)
        try:
            # Checked after the slow write, so that another program has the least time to slip in.
            if not self._is_ours_to_replace():
                return False
            modified = staged.stat().st_mtime_ns
            staged.replace(os.path.realpath(self.path))
        finally:
            staged.unlink(missing_ok=True)
        self._known = FileVersion(data, modified)
        return True

    def _is_ours_to_replace(self) -> bool:
        try:
            return self._version_on_disk() in (None, self._known)
        except OSError:
            return False

    def _write_copy(self) -> None:
        numbered = (self.path.with_suffix(f".kept-{n}.py") for n in itertools.count(1))
        path = self._copy_path or next(path for path in numbered if not os.path.lexists(path))
        _staged_beside(path, self.text.encode(errors="replace")).replace(path)
        self._copy_path = path
        self.remark = f"The file was changed outside. What you typed here is kept in {path.name}."

    def _version_on_disk(self) -> FileVersion | None:
        try:
            return FileVersion(read_start(self.path), self.path.stat().st_mtime_ns)
        except (FileNotFoundError, NotADirectoryError):
            return None

    def _note_unreadable(self, error: Exception) -> None:
        cause = getattr(error, "strerror", None) or error
        where = self._copy_path.name if self._copy_path else "a copy beside it"
        self.remark = f"Cannot read the file: {cause}. What you type here goes into {where}."


class CodeDrafts:
    """The drafts opened in this run of the lab. One that cannot be saved waits here."""

    def __init__(self) -> None:
        self._by_path: dict[Path, CodeDraft] = {}

    def open(self, path: Path, starter: str) -> CodeDraft:
        """The draft whose file is `path`, up to date with that file."""
        draft = self._by_path.setdefault(path, CodeDraft(path, starter))
        draft.open()
        return draft

    def close(self) -> str:
        """Make a last attempt to save. Returns the code that is still unsaved, for printing."""
        reports = []
        for draft in self._by_path.values():
            draft.finish_writing()
            if draft.holds_unsaved_work:
                draft.save()
            if draft.holds_unsaved_work:
                cause = f"could not save {draft.path}: {draft.failure}"
                reports.append(f"{cause}. Copy your code from here:\n\n{draft.text}")
        return "\n".join(reports)


def _staged_beside(path: Path, data: bytes) -> Path:
    """A new, synced file that holds `data`, ready to be renamed to `path`."""
    folder = Path(os.path.realpath(path)).parent
    folder.mkdir(parents=True, exist_ok=True)
    descriptor, name = tempfile.mkstemp(dir=folder, prefix=".saving-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
    except OSError:
        with contextlib.suppress(OSError):
            os.unlink(name)
        raise
    return Path(name)
