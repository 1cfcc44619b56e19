"""Each command's help explains every option, and its examples are valid command lines."""

import shlex

import pytest

from lab.cli.arguments import parse_arguments
from lab.cli.command_help import COMMAND_HELP
from lab.cli.grammar import build_parsers


@pytest.mark.parametrize("command", COMMAND_HELP)
def test_a_commands_help_is_whole(command):
    _, commands = build_parsers()
    assert [action.dest for action in commands[command]._actions if not action.help] == []
    assert commands[command].format_help().isascii()
    for example in COMMAND_HELP[command].examples:
        words = shlex.split(example.partition(" > ")[0])
        assert parse_arguments([command, *words]).command == command
