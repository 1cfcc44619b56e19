"""From the command line to an exit status. No traceback gets past here."""

import io
import os
import pkgutil
import sys
import traceback
from collections.abc import Sequence

from lab.cli.arguments import parse_arguments
from lab.cli.quick_start import adjust_own_process
from lab.errors import LabError
from lab.text.ascii import ascii_only, to_ascii

BAD_INPUT = 2
BUG = 70
INTERRUPTED = 130
_SAY_WHAT_IS_REPLACED = ("serve", "class", "check")
"""These commands do so themselves, since they may have lessons without --lessons."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command of `python -m lab`, and return its exit status.

    Args:
        arguments: The words after `python -m lab`. By default they are those in `sys.argv`.

    Returns:
        0 for success, 1 where a check fails, 2 for bad input, 70 for a bug in the lab and 130 after
        Ctrl-C. The cause of an error is printed to standard error.

    Example:
        >>> import contextlib, io, json, lab
        >>> with contextlib.redirect_stdout(io.StringIO()) as printed:
        ...     status = lab.cli.main(["run", "--method", "conjugate-gradient", "--format", "json"])
        >>> status, json.loads(printed.getvalue())["runs"][0]["status"]
        (0, 'converged')
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    wants_ascii = not _is_utf8()
    try:
        options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
        wants_ascii = wants_ascii or options.ascii
        options.is_ascii_given, options.ascii = options.ascii, wants_ascii
        if arguments is None:
            adjust_own_process(opens_app=options.handler.startswith("launch"))
        # Each command is imported only when called, so that --help starts at once.
        handler = pkgutil.resolve_name(f"lab.cli.{options.handler}")
        with ascii_only(wants_ascii):
            if options.lessons and not options.handler.startswith(_SAY_WHAT_IS_REPLACED):
                from lab.cli.own_lessons import warn_of_replacements

                warn_of_replacements(options.lessons)
            status = handler(options)
        sys.stdout.flush()
        return int(status or 0)
    except LabError as error:
        _print_error(str(error), wants_ascii)
        return BAD_INPUT
    except KeyboardInterrupt:
        _print_error("interrupted", wants_ascii)
        return INTERRUPTED
    except BrokenPipeError:  # As in `run | head`. Python would flush again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except MemoryError:
        _print_error("there is not enough memory for this; try a smaller problem", wants_ascii)
        return BAD_INPUT
    except Exception as error:
        _print_error(
            f"sorry, the lab has a bug ({type(error).__name__}). {_log_crash()}", wants_ascii
        )
        return BUG


def _is_utf8() -> bool:
    """Whether standard output takes more than ASCII."""
    # Under LC_ALL=C Python writes UTF-8 anyway, though the terminal was said not to take it.
    if os.environ.get("LC_ALL") in ("C", "POSIX") and not os.environ.get("PYTHONUTF8"):
        return False
    return (sys.stdout.encoding or "utf-8").lower().replace("-", "").startswith("utf8")


def _print_error(message: str, wants_ascii: bool) -> None:
    from lab.text.spans import printable

    print("lab:", printable(to_ascii(message) if wants_ascii else message), file=sys.stderr)


def _log_crash() -> str:
    """Append the present exception to the crash log, and return a sentence that says where."""
    from lab.course.progress.database import home

    path = home() / "crash.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(traceback.format_exc())
    except OSError:
        return "The details could not be saved."
    return f"The details are in {path}"
