"""The parsers that the project wrote, each with sound inputs to start from."""

import io
import json
import sqlite3
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import numpy as np

from lab import LabError, problems
from lab.charts.catalogue import CHARTS
from lab.course import setups
from lab.course.assignments_file import parse_assignments
from lab.course.lessons.check import check_page
from lab.course.lessons.lesson_parser import read_lesson_leniently
from lab.course.progress.hand_in import export_hand_in, parse_hand_in
from lab.course.progress.self_study import read_history
from lab.course.progress.tables import upgrade
from lab.experiment.experiment import Experiment, numbered
from lab.experiment.limits import Limits
from lab.experiment.problem_source import ProblemSource
from lab.experiment.spec import read_spec
from lab.experiment.typed_problem import typed_problem
from lab.expressions.evaluate import evaluate, typed_number
from lab.expressions.functions import SERIES
from lab.expressions.relations import relation_holds
from lab.tui.terminal.keyboard import InputDecoder
from lab.workshop import limits
from lab.workshop.roster.reader import parse_roster
from lab.workshop.seats.save_receiver import SaveReceiver
from lab.workshop.storage.options import ServerOptions
from lab.workshop.web.seat_socket import SeatSocket

from . import problem_files as files
from .fuzzer import Target

STORED = Path(__file__).parent.parent / "course"
SMALL = Limits(dimension=300, steps=300, methods=8, worst_case_steps=5)
SCOPE = {**SERIES, "mu": 1.0, "L": 10.0, "m": 0.5, "t": 3, "e": np.arange(1.0, 6), "side": "left"}


def _texts(*texts: str) -> list[bytes]:
    return [text.encode() for text in texts]


def _stored(*names: str) -> list[bytes]:
    return [(STORED / name).read_bytes() for name in names]


def _text(data: bytes) -> str:
    """As Python decodes a command line."""
    return data.decode(errors="surrogateescape")


def load(data, **options):
    problems.load(io.BytesIO(data), **options)


def load_table(data):
    load(data, target="y")


def load_right_side(data):
    load(files.NUMPY[0], rhs=io.BytesIO(data))


def in_scope(read, data):
    read(_text(data), SCOPE)


def function(data):
    problem = typed_problem(_text(data))
    problem.read(problem.start)


def method_spec(data):
    source = ProblemSource(eigenvalues="1,4,9")
    Experiment(source, numbered([_text(data)]), steps="4").run(limits=SMALL)


def problem_spec(data):
    ProblemSource(_text(data)).build(SCOPE, SMALL)


def chart_spec(data):
    read_spec("chart", _text(data), CHARTS, SCOPE).build()


def lesson(data):
    return read_lesson_leniently(Path("sample.md"), data)[0]


def checked_lesson(data):
    read = lesson(data)
    for page in read.pages:
        with suppress(LabError):
            page.experiment.run(limits=SMALL)  # An author may ask for a run of any length.
            check_page(read, page)


def typed_answer(data):
    for part in TYPED_PARTS:
        with suppress(LabError):  # A number may be wanted, and a formula given.
            part.judge(_text(data), {"top": 8})


def setup(data):
    opened = setups.from_json(_text(data))
    setups.command_line(opened)
    if not opened.source.paths:  # Only the fuzzer's own files are read.
        setups.setup_of(opened, opened.run(limits=SMALL))


def progress_file(data):
    path = Path("progress.sqlite3")
    path.write_bytes(data)
    read_history(path, warn=str)
    for file in Path().iterdir():
        file.unlink()


def _in_both_formats(path: Path) -> list[bytes]:
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.deserialize(path.read_bytes())
        upgrade(connection)
        return [path.read_bytes(), connection.serialize()]


def keyboard(data):
    decoder = InputDecoder()
    for start in range(0, len(data), 5):
        decoder.feed(data[start : start + 5]).encode()


def hand_in(data):
    export_hand_in(parse_hand_in(data).attempts)


def remembered_options(data):
    Path("options.json").write_bytes(data)
    ServerOptions.remembered(Path())


def seat_message(data):
    SaveReceiver(Mock(), "ann", Mock()).receive(data)


def browser_message(data):
    socket = SeatSocket.__new__(SeatSocket)  # With no connection and no seat behind it.
    socket._visit = socket._browser = socket._send = Mock()
    socket._seat = Mock(resize=limits.window_size)
    socket._obey(data.decode(errors="replace"))


EXPRESSIONS = _texts(
    "2/(L + mu) - 1e-3 * sqrt(L)^2",
    "((√L − √μ)/(√L + √μ))² + 2m|1 − L|",
    "max(e) < e[-1] and not near(m, 0.5) or side == 'left'",
    "‖e‖ + ⟨e, e⟩ + sum(log(e)) + cos(π t)",
)
NUMBERS = _texts("1/50", "m = 0,02", "2%", "2·10⁻³")
RELATIONS = _texts("(L − μ)/(L + μ) = 1 − 2μ/(L + μ) ≤ 1, m > 0", "‖e‖² = ⟨e, e⟩ ≥ 0")
FUNCTIONS = _texts(
    "(x^2 + y - 11)^2 + (x + y^2 - 7)^2",
    "f(a, b) = a² + 2ab + 3b²",
    "np.sin(x[0]) * x[1]**2 + exp(-x[0]) / 2",
    "log(1 + exp(x)) + sqrt(1 + y^2) + abs(x) + max(x, y)",
)
METHOD_SPECS = _texts(
    "heavy-ball:step=1/L,momentum=0.5,precision=float32",
    "young:cycle=4,order=random,seed=2",
    "q-minimization:q=0,1",
    "chebyshev:mu=1,L=9,precision=30",
    "schedule:steps=[0.1,0.2]",
    "adam:lr=0.1",
)
PROBLEM_SPECS = _texts(
    "geometric:d=5,mu=1,L=10,zeros=1,seed=3",
    "regression:n=8,d=3,kappa=100,noise=0.1",
    "logistic:n=20,d=3,ridge=0.1",
    "worst-case:d=6,mu=0.1",
    "log-sum-exp:n=6,d=2,smoothing=0.5",
)
CHART_SPECS = _texts("convergence:measure=gap,low=1e-8", "polynomial:low=-1,high=2", "path")
SETUPS = [
    setups.to_json(Experiment(source, numbered(["heavy-ball", "nesterov"]), "5", "1e-6")).encode()
    for source in (ProblemSource("geometric:d=4"), ProblemSource(eigenvalues="1,9", start="1,2"))
]
LESSONS = _stored("format-1/sample.md", "format-2/sample.md")
TYPED_PARTS = [
    part
    for page in lesson(LESSONS[1]).pages
    for part in page.exercise.parts
    if part.kind in ("compute", "line")
]
ANSWERS = [*NUMBERS, *_texts("(L − μ)/(L + μ)", "1 − γμ = 1 - 2mu/(L + mu)")]
PROGRESS_FILES = _in_both_formats(STORED / "format-1" / "progress.sqlite3")
KEYS = [b"a\x1b[A\x1b[M !!\xc3\xa9\x1b[M#\xa0\xa0\x1b[<0;3;4M\x1b[200~x\x1b[201~."]
ROSTERS = [
    b"Name,Login,Email\nAnn Lee,alee,alee@example.org\nBo Wu,bwu,bwu@example.org\n",
    'Nachname;Vorname;Login\r\n"Müller";Jo;jm12\r\nÖz;Su;so13\r\n'.encode("cp1252"),
    b"ann\nbo\n",
    files.workbook([["Name", "Login"], ["Ann Lee", "alee"], ["Bo Wu", 1234]]),
]
OPTIONS = {"port": 22, "idle_minutes": 1.5, "ascii_only": False, "roster": "/class.csv"}
EVENT = ["0" * 32, "ann", "answer", 1.5, "young", "order", {"answer": "1", "correct": True}]
FROM_BROWSER = _texts('["stdin", "a\\u001b"]', '["resize", {"width": 90, "height": 30}]')

TARGETS = {
    "expression": Target(partial(in_scope, evaluate), EXPRESSIONS),
    "number": Target(partial(in_scope, typed_number), NUMBERS),
    "relation": Target(partial(in_scope, relation_holds), RELATIONS),
    "function": Target(function, FUNCTIONS),
    "method-spec": Target(method_spec, METHOD_SPECS),
    "problem-spec": Target(problem_spec, PROBLEM_SPECS),
    "chart-spec": Target(chart_spec, CHART_SPECS),
    "lesson": Target(lesson, LESSONS),
    "checked-lesson": Target(checked_lesson, LESSONS, share=0.1),
    "answer": Target(typed_answer, ANSWERS),
    "set-up": Target(setup, SETUPS),
    "matlab": Target(load, files.MATLAB),
    "numpy": Target(load, files.NUMPY),
    "octave": Target(load, files.OCTAVE),
    "matrix-market": Target(load, files.MATRIX_MARKET),
    "harwell-boeing": Target(load, files.HARWELL_BOEING),
    "text-matrix": Target(load, files.TEXT_MATRICES),
    "compressed": Target(load, files.COMPRESSED),
    "libsvm": Target(load, files.LIBSVM),
    "matrix-workbook": Target(load, files.MATRIX_WORKBOOKS, share=0.2),
    "right-side": Target(load_right_side, files.RIGHT_SIDES),
    "delimited": Target(load_table, files.DELIMITED),
    "arff": Target(load_table, files.ARFF),
    "table-arrays": Target(load_table, files.TABLE_ARRAYS),
    "table-workbook": Target(load_table, files.TABLE_WORKBOOKS, share=0.2),
    "progress-file": Target(progress_file, PROGRESS_FILES, share=0.05),
    "keyboard": Target(keyboard, KEYS),
    "roster": Target(parse_roster, ROSTERS),
    "assignments": Target(parse_assignments, _stored("assignments-1/term.toml")),
    "hand-in": Target(hand_in, _stored("format-1-hand-in/ann.json")),
    "options": Target(remembered_options, _texts(json.dumps({"format": 1, "options": OPTIONS}))),
    "seat-message": Target(seat_message, _texts(json.dumps(EVENT))),
    "browser-message": Target(browser_message, FROM_BROWSER),
}
