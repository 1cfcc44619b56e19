"""The commands, and the options of each."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from lab.cli.command_help import COMMAND_HELP, examples_of
from lab.cli.command_parser import CommandParser
from lab.version import __version__

EXAMPLES = """examples:
  python -m lab
  python -m lab lesson chebyshev --page 3
  python -m lab run --problem geometric:d=25,mu=1,L=10 --method chebyshev --method polyak:factor=2
  python -m lab run --problem stiffness.mtx --method conjugate-gradient --tol 1e-8 --steps 500

'python -m lab COMMAND --help' explains a command. Progress is kept in the folder
that the variable LAB_HOME names, by default momentum-lab in your user data folder."""


FORMATS = ("chart", "table", "csv", "json")


def build_parsers() -> tuple[CommandParser, Mapping[str, CommandParser]]:
    """The parser of the whole line, and that of each command by its name."""
    parser = CommandParser(
        prog="python -m lab",
        description="Momentum Lab: why momentum methods work.\n"
        "With no command, the course opens where you left it.",
        epilog=EXAMPLES,
        exit_on_error=False,
    )
    parser.add_argument("--version", action="version", version=f"momentum-lab {__version__}")
    parser.set_defaults(handler="launch:open_course", ascii=False, lessons=None)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    def command(name: str, handler: str) -> CommandParser:
        summary, description, _ = COMMAND_HELP[name]
        added = commands.add_parser(
            name, help=summary, description=description, epilog=examples_of(name)
        )
        added.set_defaults(handler=handler)
        return added

    lesson = command("lesson", "launch:open_lesson")
    lesson.add_argument("name", metavar="NAME", help="a name that the command 'lessons' lists")
    lesson.add_argument(
        "--page", type=_whole_number, metavar="N", help="the page (default: where you left it)"
    )
    code = command("code", "code:code")
    code.add_argument("name", metavar="LESSON", help="a name that the command 'lessons' lists")
    code.add_argument("file", nargs="?", metavar="FILE", help="your Python file")
    code.add_argument(
        "--page",
        type=_whole_number,
        metavar="N",
        help="the exercise's page, if the lesson has several code exercises",
    )
    run = command("run", "run:run_command")
    _add_experiment_options(run)
    run.add_choice("--format", FORMATS, default="chart", help="what to print (default: chart)")
    figure = command("figure", "figure:figure_command")
    figure.add_argument("name", nargs="?", metavar="NAME", help="without it, list the figures")
    figure.add_choice("--format", FORMATS, default="chart", help="what to print (default: chart)")
    run.add_argument(
        "--save",
        metavar="FILE",
        help="also write the numbers to a .csv or .json file, or the charts to a .png, .svg, .pdf"
        " or .gif file",
    )
    run.add_argument("--force", action="store_true", help="overwrite that file without asking")
    _add_experiment_options(command("sandbox", "launch:open_sandbox"))
    _add_certify_options(command("certify", "certify:certify_command"))
    book = command("book", "book:book_command")
    book.add_argument(
        "names",
        nargs="*",
        metavar="LESSON",
        help="a lesson's name or .md file, in the book's order (default: the whole course)",
    )
    book.add_argument(
        "--save", required=True, metavar="FILE.html", help="the file to write or replace"
    )
    book.add_argument("--answers", action="store_true", help="add the key to the exercises")
    lessons = command("lessons", "lesson_listing:list_lessons")
    lessons.add_choice(
        "--format",
        ("text", "json"),
        default="text",
        help="json prints the pages' text in place of your record (default: text)",
    )
    progress = command("progress", "progress:progress_command")
    progress.add_argument("--export", type=Path, metavar="FILE", help="write the file to hand in")
    progress.add_argument(
        "--name", metavar="LOGIN", help="your login in the class; it is remembered"
    )
    command("methods", "listings:list_methods")
    command("problems", "listings:list_problems")
    command("charts", "listings:list_charts")
    check = command("check", "check:check_command")
    check.add_argument(
        "folder",
        nargs="?",
        metavar="PATH",
        help="a folder of lessons, one lesson or an assignments file (default: the built-in"
        " lessons and figures)",
    )
    check.add_argument(
        "--run-code",
        action="store_true",
        help="also run the Python in their code exercises, which has your rights",
    )
    _add_serve_options(command("serve", "serve:serve"))
    _add_class_options(command("class", "class_command:class_command"))
    return parser, commands.choices


def _add_experiment_options(parser: CommandParser) -> None:
    add = parser.add_argument
    add(
        "--problem",
        metavar="SPEC",
        help="a built-in problem, or a matrix or table as FILE or FILE:VARIABLE, or your own"
        " FILE.py (default: geometric)",
    )
    add(
        "--eigenvalues",
        metavar="LIST",
        help="in place of --problem: the quadratic with this diagonal Hessian, such as 1,20. Its"
        " minimiser is 0, and the start is all ones",
    )
    add(
        "--function",
        metavar="FORMULA",
        help="in place of --problem: a function of x and y, or of x1, x2, ...",
    )
    add(
        "--rhs",
        metavar="FILE",
        help="for a matrix H: the b of Hx = b (default: the b that makes x all ones)",
    )
    add(
        "--target",
        metavar="COLUMN",
        help="for a table: the column to predict, by its name or its number from 1",
    )
    parser.add_choice(
        "--loss",
        ("squares", "logistic"),
        help="for a table: the loss to fit (default: squares, or logistic for a LIBSVM file with"
        " two labels)",
    )
    add("--ridge", help="for a table: the weight of a penalty on the coefficients")
    add(
        "--raw",
        action="store_const",
        const="true",
        help="for a table: do not standardise the columns",
    )
    add("--start", help="the first point: ones, zeros, random or a list such as 1,-2")
    parser.add_choice(
        "--precondition",
        ("none", "jacobi"),
        help="jacobi scales a quadratic's Hessian to a unit diagonal (default: none)",
    )
    add(
        "--method",
        action="append",
        metavar="SPEC",
        help="a built-in method, or your own FILE.py; repeat it to compare several",
    )
    add("--steps", metavar="N", help="stop after N steps (default: 100, or 10000 with --tol)")
    add(
        "--tol",
        help="stop once the gradient's norm has fallen to TOL times its first value (default: once"
        " it has fallen to rounding level)",
    )
    add("--gtol", default="0", help="also stop once no entry of the gradient exceeds GTOL")
    add(
        "--precision",
        default="float64",
        help="float32, float64 or a number of digits (default: float64)",
    )
    add(
        "--noise",
        default="0",
        metavar="SIGMA",
        help="add noise of this standard deviation to each entry of the gradient",
    )
    add("--batch", metavar="N", help="take each gradient on a mini-batch of N rows of the data")
    add(
        "--seed",
        default="0",
        metavar="N",
        help="the random seed of --batch and --noise (default: 0)",
    )
    add("--chart", action="append", metavar="SPEC", help="a chart to draw; repeat it for several")


def _add_certify_options(parser: CommandParser) -> None:
    add = parser.add_argument
    add(
        "--method",
        action="extend",
        nargs="+",
        required=True,
        metavar="SPEC",
        help="one or more methods whose coefficients are fixed in advance, as 'methods' lists them",
    )
    add("--mu", default="0", help="the least curvature of the functions (default: 0)")
    add("--L", default="1", help="their greatest curvature (default: 1)")
    add("--steps", default="10", metavar="N", help="the number of steps, up to 30 (default: 10)")
    measures = ("distance", "gap", "gradient_norm")
    parser.add_choice(
        "--measure",
        measures,
        help="the error at the last iterate (default: distance, or gap if MU is 0)",
    )
    add(
        "--proof",
        action="store_true",
        help="also print the proof's multipliers, the Lyapunov function and the worst run",
    )
    parser.add_choice("--format", ("text", "json"), default="text", help="(default: text)")


def _add_serve_options(parser: CommandParser) -> None:
    """These have no defaults here, so that one left out can take its remembered value."""
    add = parser.add_argument
    add(
        "--host",
        help="the address to listen on; 0.0.0.0 lets other machines in (default: 127.0.0.1)",
    )
    add(
        "--port",
        type=_whole_number,
        metavar="N",
        help="the port for SSH; 0 takes a free one (default: 2222)",
    )
    add("--code", help="the class code, for a first login (default: the last one, or a new one)")
    add(
        "--seats",
        type=_whole_number,
        metavar="N",
        help="the most students at one time (default: 100)",
    )
    add(
        "--idle",
        dest="idle_minutes",
        type=float,
        metavar="MINUTES",
        help="free a seat that is unused for this long (default: 120)",
    )
    _add_term_options(parser)
    add(
        "--web-port",
        type=_whole_number,
        metavar="N",
        help="also serve seats in a browser, on this port; needs the extra 'web'",
    )
    add("--certificate", type=Path, metavar="FILE", help="serve HTTPS with this PEM certificate")
    add(
        "--private-key",
        type=Path,
        metavar="FILE",
        help="the certificate's key, if it is in a file of its own",
    )
    add("--public-url", metavar="URL", help="behind a proxy: the address that students open")
    add("--forget", action="store_true", help="drop the options remembered from last time")


def _add_class_options(parser: CommandParser) -> None:
    add = parser.add_argument
    tables = ("csv", "grades", "attempts", "self-reported")
    parser.add_choice(
        "--format",
        ("screen", *tables),
        default="screen",
        help="print a CSV table in place of the screen: csv has the exercises solved, grades the"
        " scores for Moodle or Canvas, attempts every answer, and self-reported what imported"
        " work adds to each score",
    )
    add(
        "--import",
        dest="hand_ins",
        action="extend",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="import files that students wrote with 'progress --export'",
    )
    add("--name", metavar="LOGIN", help="the student whose file it is, when you import one file")
    add("--backup", type=Path, metavar="FILE", help="copy the whole class to a new file")
    add("--restore", type=Path, metavar="FILE", help="add what the class has lost from a backup")
    add(
        "--issue-codes",
        action="store_true",
        help="print a seat code, their own password, for each student who has none",
    )
    add(
        "--reissue-codes",
        action="store_true",
        help="the same, and also replace the codes that were never used",
    )
    add("--reset", metavar="NAME", help="give a student a new seat code, or undo --remove")
    add(
        "--rename",
        nargs=2,
        metavar=("OLD", "NEW"),
        help="move a student's work and seat code to another name",
    )
    add("--remove", metavar="NAME", help="bar a student; their work is kept")
    _add_term_options(parser)


def _add_term_options(parser: CommandParser) -> None:
    add = parser.add_argument
    add("--roster", type=Path, metavar="FILE", help="the class list: only its students get in")
    add(
        "--login",
        dest="login_column",
        metavar="COLUMN",
        help="the roster's column of logins, by its heading or its number from 1",
    )
    add(
        "--assignments",
        type=Path,
        metavar="FILE",
        help="a TOML file that says which lessons are offered, and when",
    )


def _whole_number(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number") from None
