"""The command line's grammar."""

import argparse
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from lab.errors import LabError, unknown
from lab.suggestions import meaning
from lab.version import __version__

EXAMPLES = """examples:
  python -m lab
  python -m lab lesson chebyshev --page 3
  python -m lab run --problem geometric:d=25,mu=1,L=10 --method chebyshev --method polyak:factor=2
  python -m lab run --problem stiffness.mtx --method conjugate-gradient --tol 1e-8 --steps 500

Progress is kept in the folder LAB_HOME, by default your user data folder."""


FORMATS = ("chart", "table", "csv", "json")


class _Parser(argparse.ArgumentParser):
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
            help="draw with 7-bit characters only",
        )
        self.add_argument(
            "--lessons",
            type=Path,
            metavar="FOLDER",
            default=argparse.SUPPRESS,
            help="add your own lessons to the course",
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


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    """The options of a command line. Their `handler` names the function that carries it out."""
    parser, commands = _build_parsers()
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


def _build_parsers() -> tuple[_Parser, Mapping[str, _Parser]]:
    """The parser of the whole line, and that of each command by its name."""
    parser = _Parser(
        prog="python -m lab",
        description="Momentum Lab: why momentum methods work.\n"
        "With no command, the course opens where you left it.",
        epilog=EXAMPLES,
        exit_on_error=False,
    )
    parser.add_argument("--version", action="version", version=f"momentum-lab {__version__}")
    parser.set_defaults(handler="launch:open_course", ascii=False, lessons=None)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    def command(name: str, handler: str, summary: str) -> _Parser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(handler=handler)
        return added

    lesson = command("lesson", "launch:open_lesson", "open one lesson")
    lesson.add_argument("name", metavar="NAME", help="as listed by 'lessons'")
    lesson.add_argument(
        "--page", type=_whole_number, metavar="N", help="by default, where you left it"
    )
    code = command("code", "code:code", "print a code exercise's starter, or judge your file")
    code.add_argument("name", metavar="LESSON", help="as listed by 'lessons'")
    code.add_argument("file", nargs="?", metavar="FILE", help="your Python; it is run and judged")
    code.add_argument(
        "--page", type=_whole_number, metavar="N", help="where the lesson has several"
    )
    run = command("run", "run:run_command", "run methods on a problem and print the result")
    _add_experiment_options(run)
    run.add_choice("--format", FORMATS, default="chart")
    figure = command("figure", "figure:figure_command", "list the sources' figures, or redraw one")
    figure.add_argument("name", nargs="?", metavar="NAME", help="by default, list them")
    figure.add_choice("--format", FORMATS, default="chart")
    run.add_argument(
        "--save", metavar="FILE", help="also write .csv, .json, .png, .svg, .pdf or .gif"
    )
    run.add_argument("--force", action="store_true", help="overwrite that file without asking")
    _add_experiment_options(
        command("sandbox", "launch:open_sandbox", "try your own problem and methods")
    )
    _add_certify_options(
        command("certify", "certify:certify_command", "find a method's worst case and its rate")
    )
    book = command("book", "book:book_command", "write lessons as one HTML file, to read or print")
    book.add_argument(
        "names", nargs="*", metavar="LESSON", help="a name or a .md file; by default, the course"
    )
    book.add_argument("--save", required=True, metavar="FILE.html", help="the file to write")
    book.add_argument("--answers", action="store_true", help="add the key to the exercises")
    lessons = command("lessons", "lesson_listing:list_lessons", "list the lessons, and your record")
    lessons.add_choice("--format", ("text", "json"), default="text")
    progress = command("progress", "progress:progress_command", "sum up your work, or hand it in")
    progress.add_argument("--export", type=Path, metavar="FILE", help="write the file to hand in")
    progress.add_argument(
        "--name", metavar="LOGIN", help="your login in the class; it is remembered"
    )
    command("methods", "listings:list_methods", "list the methods and their options")
    command("problems", "listings:list_problems", "list the problems and their options")
    command("charts", "listings:list_charts", "list the charts and their options")
    check = command(
        "check", "check:check_command", "verify the lessons and the figures, claim by claim"
    )
    check.add_argument(
        "folder",
        nargs="?",
        metavar="FOLDER",
        help="your own lessons, one of them, or an assignments file",
    )
    check.add_argument("--run-code", action="store_true", help="also run the programs in them")
    _add_serve_options(
        command("serve", "serve:serve", "let a room of learners in, over SSH or in a browser")
    )
    _add_class_options(
        command(
            "class",
            "class_command:class_command",
            "watch and steer a workshop, or print its results",
        )
    )
    return parser, commands.choices


def _command_word(words: list[str]) -> str:
    """The word that stands where the command should, after any shared flags."""
    parser = _Parser(add_help=False)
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


def _add_experiment_options(parser: _Parser) -> None:
    add = parser.add_argument
    add(
        "--problem",
        help="name:key=value,... as listed by 'problems', FILE, FILE:VARIABLE or FILE.py",
    )
    add("--eigenvalues", metavar="LIST", help="H is this diagonal, x* = 0, the start is all ones")
    add("--function", metavar="FORMULA", help="f in x and y, or in x1, x2, ...: 'x^4 + 10y^2'")
    add("--rhs", metavar="FILE", help="b, for a matrix file; without it x* is all ones")
    add("--target", metavar="COLUMN", help="for a table: what to predict, by name or number from 1")
    parser.add_choice("--loss", ("squares", "logistic"), help="for a table or a LIBSVM file")
    add("--ridge", help="for a table: the weight of a penalty on the coefficients")
    add("--raw", action="store_const", const="true", help="leave a table's columns unscaled")
    add("--start", help="ones, zeros, random or a list")
    parser.add_choice(
        "--precondition",
        ("none", "jacobi"),
        help="jacobi scales a quadratic's H to a unit diagonal",
    )
    add(
        "--method",
        action="append",
        help="name:key=value,... as listed by 'methods', or FILE.py; repeatable",
    )
    add("--steps", metavar="N", help="stop after N steps (100; with --tol, 10000)")
    add("--tol", help="stop once the gradient's norm is TOL times its first; by default, at rest")
    add("--gtol", default="0", help="also stop once no entry of the gradient exceeds GTOL")
    add("--precision", default="float64", help="float32, float64 or a number of digits")
    add("--noise", default="0", help="the standard deviation of seeded noise in the gradient")
    add("--batch", metavar="N", help="take each gradient on N rows, reshuffled every epoch")
    add("--seed", default="0", metavar="N", help="for the order of the rows, and for --noise (0)")
    add("--chart", action="append", help="name:key=value,... as listed by 'charts'; repeatable")


def _add_certify_options(parser: _Parser) -> None:
    add = parser.add_argument
    add(
        "--method",
        action="extend",
        nargs="+",
        required=True,
        metavar="SPEC",
        help="as listed by 'methods', with fixed coefficients; one or more",
    )
    add("--mu", default="0", help="the least curvature of the functions (0)")
    add("--L", default="1", help="their greatest curvature (1)")
    add("--steps", default="10", metavar="N", help="the number of steps, up to 30 (10)")
    measures = ("distance", "gap", "gradient_norm")
    parser.add_choice("--measure", measures, help="by default distance, or gap where mu is 0")
    add("--proof", action="store_true", help="add the multipliers, V and the worst function's run")
    parser.add_choice("--format", ("text", "json"), default="text")


def _add_serve_options(parser: _Parser) -> None:
    """These have no defaults here, so that one left out can take its remembered value."""
    add = parser.add_argument
    add("--host", help="0.0.0.0 lets other machines in (127.0.0.1)")
    add("--port", type=_whole_number, metavar="N", help="for SSH; 0 takes a free one (2222)")
    add("--code", help="the class code; by default the last one, or a new one")
    add("--seats", type=_whole_number, metavar="N", help="learners at one time (100)")
    add(
        "--idle",
        dest="idle_minutes",
        type=float,
        metavar="MINUTES",
        help="free an unused seat (120)",
    )
    _add_term_options(parser)
    add("--web-port", type=_whole_number, metavar="N", help="also serve seats in a browser")
    add("--certificate", type=Path, metavar="FILE", help="serve HTTPS with this PEM certificate")
    add("--private-key", type=Path, metavar="FILE", help="its key, if that is a file of its own")
    add("--public-url", metavar="URL", help="behind a proxy: the address that students open")
    add("--forget", action="store_true", help="drop the options remembered from last time")


def _add_class_options(parser: _Parser) -> None:
    add = parser.add_argument
    tables = ("csv", "grades", "attempts", "self-reported")
    parser.add_choice("--format", ("screen", *tables), default="screen")
    add(
        "--import",
        dest="hand_ins",
        action="extend",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="take in work from 'progress --export', as self-reported",
    )
    add("--name", metavar="LOGIN", help="with --import of one file: whose it is")
    add("--backup", type=Path, metavar="FILE", help="copy the class to a new file")
    add("--issue-codes", action="store_true", help="print seat codes for students who have none")
    add("--reissue-codes", action="store_true", help="the same, and replace codes never used")
    add("--reset", metavar="NAME", help="give a student a new seat code, or undo --remove")
    add("--rename", nargs=2, metavar=("OLD", "NEW"), help="move a student's work and seat code")
    add("--remove", metavar="NAME", help="bar a student; their work is kept")
    _add_term_options(parser)


def _add_term_options(parser: _Parser) -> None:
    add = parser.add_argument
    add("--roster", type=Path, metavar="FILE", help="the class list: only its students get in")
    add("--login", dest="login_column", metavar="COLUMN", help="the roster's column of logins")
    add("--assignments", type=Path, metavar="FILE", help="which lessons are offered, and when")


def _whole_number(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number") from None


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
