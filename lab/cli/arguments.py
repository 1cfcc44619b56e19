"""Reading a command line, and saying what is wrong with it."""

import argparse
import re
from collections.abc import Sequence

from lab.cli.command_parser import CommandParser
from lab.cli.grammar import build_parsers
from lab.errors import LabError, unknown
from lab.suggestions import meaning


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    """The options of a command line. Their `handler` names the function that carries it out."""
    parser, commands = build_parsers()
    words = _attach_negative_values(arguments)
    try:
        options, extra = parser.parse_known_args(words)
    except argparse.ArgumentError as error:
        if error.argument_name == "COMMAND":
            raise unknown("command", _command_word(words), list(commands)) from None
        parser.error(str(error))
    if options.command == "code" and options.file is None and extra and extra[0][:1] != "-":
        options.file = extra.pop(0)  # Python 3.11 does not find it after an option.
    while options.command == "book" and extra and extra[0][:1] != "-":
        options.names = [*options.names, extra.pop(0)]  # Likewise.
    if extra:
        used = commands.get(options.command, parser)
        if extra[0].startswith("-"):
            raise _unknown_flag(extra[0].partition("=")[0], used.flags)
        used.error(f"unexpected {extra[0]!r}")
    return options


def _command_word(words: list[str]) -> str:
    """The word that stands where the command should, after any shared flags."""
    parser = CommandParser(add_help=False)
    parser.add_argument("rest", nargs=argparse.REMAINDER)
    options, _ = parser.parse_known_args(words)
    return str(options.rest[0])


def _unknown_flag(flag: str, known: list[str]) -> LabError:
    """The error for a flag that does not exist. It may be an option of a method or a problem."""
    if "--method" in known and flag.startswith("--") and not meaning(flag, known):
        from lab.algorithms.catalogue import METHODS
        from lab.experiment.spec import options
        from lab.problems.catalogue import PROBLEMS

        for spec_flag, catalogue in (("--problem", PROBLEMS), ("--method", METHODS)):
            for name, constructor in catalogue.items():
                if option := meaning(flag, options(constructor)):
                    example = f"{spec_flag} {name}:{option}=…"
                    return LabError(f"no option {flag!r}; it goes in a spec, as in {example}")
    return unknown("option", flag, known)


def _attach_negative_values(arguments: Sequence[str]) -> list[str]:
    """Write `--start -1,2` as `--start=-1,2`, or argparse would take the list for an option."""
    joined: list[str] = []
    for argument in arguments:
        negative = r"-[^-]" if joined[-1:] == ["--function"] else r"-[\d.]"
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(negative, argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined
