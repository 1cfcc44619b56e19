"""What `--help` says about each command, above and below its options."""

from typing import NamedTuple


class CommandHelp(NamedTuple):
    """A command's line in the list of commands, its own description, and examples of its use."""

    summary: str
    description: str
    examples: tuple[str, ...] = ()


SPEC = """A SPEC is a name, or name:key=value,... The commands 'problems', 'methods' and
'charts' list the names and their keys."""

COMMAND_HELP = {
    "lesson": CommandHelp(
        "open one lesson",
        "Open one lesson of the course. Inside it, ? lists the keys and q quits.",
        ("chebyshev --page 3",),
    ),
    "code": CommandHelp(
        "print a code exercise's starter, or judge your file",
        "Do a code exercise in your own editor. Without FILE, print the task and the code\n"
        "to start from. With FILE, run and judge it, save the verdict in your progress,\n"
        "and exit with 0 if it passes or 1 if it does not.",
        ("young > young.py", "young young.py"),
    ),
    "run": CommandHelp(
        "run methods on a problem and print the result",
        f"Run methods on a problem, and print charts or numbers.\n\n{SPEC}",
        (
            "--problem geometric:d=25,L=10 --method chebyshev",
            '--function "x^4 + 10y^2" --method adam:lr=0.1 --chart path',
        ),
    ),
    "figure": CommandHelp(
        "list the figures of the course's papers, or redraw one",
        "Compute a figure from one of the papers on which the course is based.",
        ("young-3", "young-3 --format csv"),
    ),
    "sandbox": CommandHelp(
        "try your own problem and methods",
        "Open a screen on which you choose the problem, the methods and the charts.\n"
        f"The options set what it opens with.\n\n{SPEC}",
        ("--eigenvalues 1,20 --method heavy-ball --chart path",),
    ),
    "certify": CommandHelp(
        "find a method's worst case and its rate",
        "Find a method's largest error after N steps on any convex function with a\n"
        "curvature between MU and L, from a start at most 1 from the minimiser. Also look\n"
        "for a Lyapunov function that proves a rate, and for a cycle.",
        ("--method heavy-ball nesterov --mu 1 --L 25",),
    ),
    "book": CommandHelp(
        "write lessons as one HTML file, to read or print",
        "Write lessons as one HTML file, to read or print. This needs the extra 'plot'.",
        ("young --save young.html",),
    ),
    "lessons": CommandHelp(
        "list the lessons, and your record",
        "List the lessons by name, with the exercises that you have solved.",
    ),
    "progress": CommandHelp(
        "sum up your work, or hand it in",
        "Sum up your work, or write it to a file that your lecturer can import.",
        ("--export work.json --name ann",),
    ),
    "methods": CommandHelp(
        "list the methods and their options",
        "List the names that --method takes, with their options and defaults.",
    ),
    "problems": CommandHelp(
        "list the problems and their options",
        "List the names that --problem takes, with their options and defaults.",
    ),
    "charts": CommandHelp(
        "list the charts and their options",
        "List the names that --chart takes, with their options and defaults.",
    ),
    "check": CommandHelp(
        "verify lessons, or an assignments file",
        "Verify the claims, derivations and exercises of lessons, and exit with 1 if one\n"
        "has a mistake. Given an assignments file, print its schedule instead.",
        ("my-lessons", "term.toml"),
    ),
    "serve": CommandHelp(
        "run a workshop, which students join over SSH or in a browser",
        "Run a workshop: a server that gives each student a lab of their own, called a\n"
        "seat. It prints how to log in, and Ctrl+C stops it. A server that has --roster,\n"
        "--assignments or --web-port remembers all its options for the next start.",
        ("--host 0.0.0.0", "--host 0.0.0.0 --roster class.csv --assignments term.toml"),
    ),
    "class": CommandHelp(
        "watch and steer a workshop, or print its results",
        "Watch the students of a workshop and present to them. With an option, print\n"
        "results, import work, back up, restore or change a student instead. Run it\n"
        "under the server's account, with the same LAB_HOME.",
        ("--roster class.csv --issue-codes > codes.csv", "--format grades > grades.csv"),
    ),
}


def examples_of(command: str) -> str | None:
    """The text that ends a command's help, if it has examples."""
    lines = [f"  python -m lab {command} {each}" for each in COMMAND_HELP[command].examples]
    return "\n".join(["examples:", *lines]) if lines else None
