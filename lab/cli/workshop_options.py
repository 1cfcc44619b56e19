"""What `serve` and `class` share: their options, and what they need of the system."""

import importlib.util
import os
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lab.errors import LabError

if TYPE_CHECKING:
    from lab.workshop.storage.options import ServerOptions


def options_in_force(remembered: "ServerOptions", arguments: Namespace) -> "ServerOptions":
    """The remembered options, overridden by those of a command line."""
    from lab.workshop.roster.class_roster import has_heading

    options = replace(remembered, **given_options(arguments))
    if options.login_column is None:
        return options
    if options.roster is None:
        raise LabError("--login names a column of the roster; give it with --roster FILE")
    is_of_another_roster = options.roster != remembered.roster and arguments.login_column is None
    if is_of_another_roster and not has_heading(options.roster, options.login_column):
        return replace(options, login_column=None)
    return options


def given_options(arguments: Namespace) -> dict[str, Any]:
    """The fields of `ServerOptions` that a command line sets, with absolute paths."""
    from lab.workshop.storage.options import ServerOptions

    values = vars(arguments) | {"ascii_only": arguments.is_ascii_given or None}
    given = {field.name: values.get(field.name) for field in fields(ServerOptions)}
    return {
        # A link stays a link, since a renewed certificate or roster may move its target.
        name: value.expanduser().absolute() if isinstance(value, Path) else value
        for name, value in given.items()
        if value is not None
    }


def require_unix() -> None:
    """Refuse a system without fork and ptys, before anything that needs them is imported."""
    has_modules = all(importlib.util.find_spec(name) for name in ("termios", "fcntl", "resource"))
    if not (has_modules and hasattr(os, "fork") and hasattr(os, "openpty")):
        raise LabError(
            "a workshop needs fork and ptys, which this system lacks; run it on Linux, macOS or"
            " WSL. Students can connect from any system"
        )
