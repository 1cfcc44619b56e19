"""`serve`. What it needs is imported only once it is known to exist."""

import asyncio
import shlex
import warnings
from argparse import Namespace
from dataclasses import asdict
from typing import TYPE_CHECKING

from lab.cli.workshop_options import given_options, options_in_force, require_unix
from lab.course.progress.events import count_with_noun
from lab.errors import LabError, check_count, check_positive
from lab.text.spans import printable

if TYPE_CHECKING:
    from lab.workshop.storage.options import ServerOptions

_FLAGS = {"idle_minutes": "--idle", "ascii_only": "--ascii", "login_column": "--login"}
"""Of the options whose flag is not their own name."""


def serve(arguments: Namespace) -> None:
    """Run a workshop until it is stopped."""
    require_unix()
    with warnings.catch_warnings(action="ignore"):  # Of key types that we never use.
        from lab.workshop import server
    from lab.workshop.storage.folder import workshop_folder
    from lab.workshop.storage.options import ServerOptions

    defaults = ServerOptions()
    remembered = defaults if arguments.forget else ServerOptions.remembered(workshop_folder())
    given = given_options(arguments)
    options = options_in_force(remembered, arguments)
    check_count("--port", options.port, 0, 65535)
    check_count("--seats", options.seats, 1, 10_000)
    check_positive("--idle", options.idle_minutes)
    _check_web_options(options)
    carried_over = [
        _as_typed(name, value)
        for name, value in asdict(options).items()
        if name not in given and value != getattr(defaults, name)
    ]

    def announce(facts: dict[str, str]) -> None:
        lines = [f"Momentum Lab is open, with {count_with_noun(options.seats, 'seat')}.", ""]
        lines += [
            f"  {label + ':':11} {value}".replace("\n", "\n" + " " * 14)
            for label, value in facts.items()
        ]
        if carried_over:
            lines += ["", "As last time, until you give --forget:"]
            lines += [f"  {option}" for option in carried_over]
        lines += ["", "'python -m lab class' shows the room. Ctrl+C closes the workshop."]
        if options.host in ("127.0.0.1", "::1", "localhost") and not options.public_url:
            lines.append("Only this machine can connect; --host 0.0.0.0 lets the room in.")
        print(printable("\n".join(lines)), flush=True)

    try:
        asyncio.run(server.serve(options, arguments.code, announce))
    except LabError as error:
        if not carried_over:
            raise
        raise LabError(
            f"{error}\nRemembered from last time: {' '.join(carried_over)}\n"
            "Give an option again to change it, or --forget to drop them all."
        ) from None


def _check_web_options(options: "ServerOptions") -> None:
    if options.web_port is not None:
        check_count("--web-port", options.web_port, 0, 65535)
    elif options.certificate or options.private_key or options.public_url:
        raise LabError("--certificate, --private-key and --public-url need --web-port")
    if options.private_key and not options.certificate:
        raise LabError("--private-key needs --certificate")


def _as_typed(name: str, value: object) -> str:
    """Write an option as it would stand on the command line."""
    flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
    return flag if value is True else f"{flag} {shlex.quote(str(value))}"
