"""The kind of argparse parser that every command has."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from lab.errors import LabError, unknown


class CommandParser(argparse.ArgumentParser):
    """A parser with the flags that every command takes.

    It raises one message, where argparse would print its usage and exit.
    """

    def __init__(self, **options: Any) -> None:
        self.flags: list[str] = []
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )
        # Suppressed, so that a command's default does not undo the flag given before it.
        self.add_argument(
            "--ascii",
            action="store_true",
            default=argparse.SUPPRESS,
            help="use only ASCII characters, for a font without Braille",
        )
        self.add_argument(
            "--lessons",
            type=Path,
            metavar="FOLDER",
            default=argparse.SUPPRESS,
            help="add the lessons in this folder to the course",
        )

    def add_argument(self, *names: Any, **options: Any) -> argparse.Action:
        """Add an argument, and note its flags as suggestions for a misspelt one."""
        action = super().add_argument(*names, **options)
        self.flags += action.option_strings
        return action

    def add_choice(self, flag: str, choices: Sequence[str], **options: Any) -> None:
        """Add a flag that takes one of `choices`."""
        metavar = "{" + ",".join(choices) + "}"
        self.add_argument(flag, action=_StoreChoice, const=choices, metavar=metavar, **options)

    def error(self, message: str) -> NoReturn:
        raise LabError(f"{message}; see '{self.prog} --help'")


class _StoreChoice(argparse.Action):
    """Stores one of the words in `const`. Unlike argparse's `choices`, it suggests the nearest."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, value: Any, option_string: Any = None
    ) -> None:
        if value not in self.const:
            raise unknown(self.dest, value, self.const)
        setattr(namespace, self.dest, value)
