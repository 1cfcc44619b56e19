"""A user's Python file, and its faults as errors that quote it."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from lab.errors import LabError
from lab.learner_code.process import CodeProcess
from lab.learner_code.source import read_source
from lab.learner_code.verdict import Fault
from lab.text.spans import printable

_MAX_QUOTED_LENGTH = 120


@dataclass(frozen=True)
class Program:
    """The text of a file at the moment when it was read."""

    path: Path
    source: str
    saved_at: float
    """So that saving it unchanged runs it again: what it imports or reads may have changed."""

    @classmethod
    def read(cls, path: str) -> "Program":
        """The program that is now at `path`."""
        file = Path(os.path.expanduser(path))
        source = read_source(file)
        try:
            return cls(file.absolute(), source, file.stat().st_mtime)
        except OSError as error:
            raise LabError(f"cannot read {file}: {error.strerror}") from None

    def load(self, process: CodeProcess, defines: Literal["method", "problem"]) -> None:
        """Run its top level in `process`."""
        if fault := process.load(self.source, str(self.path), defines):
            raise self.error(fault)

    def error(self, fault: Fault, when: str = "") -> LabError:
        """A fault as an error of one line, which quotes the code. The caller names the file."""
        lines, message, place = self.source.split("\n"), fault.message, when
        if fault.line and fault.line <= len(lines):
            place = ", ".join(filter(None, [f"line {fault.line}", when]))
            message += f" (in: {lines[fault.line - 1].strip()[:_MAX_QUOTED_LENGTH]})"
        text = f"{place}: {message}" if place else message
        return LabError(printable(" ".join(text.split())))
