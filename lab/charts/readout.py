"""The numbers of one step, as a table that is also the charts' legend."""

import math
from collections.abc import Collection
from typing import NamedTuple

from lab.algorithms import Run
from lab.charts.chart import MEASURE_NAMES
from lab.charts.scene import Scene
from lab.experiment.outcome import LabelledRun
from lab.problems.base import Vector
from lab.text.ascii import for_terminal
from lab.text.spans import Line, Span, fit_to_width, fit_with_ellipsis, format_number
from lab.theory.measures import Measure

_COEFFICIENTS = {"step": "γ", "momentum": "m"}
WORST_CASE = "worst_case"
"""No column, but allowed like one: the remark that sets a typed method beside Chebyshev's."""
COLUMNS = (*MEASURE_NAMES, *_COEFFICIENTS, WORST_CASE)
_COLUMN_WIDTH = 8
_RULE_WIDTH = 24  # With more room than this left, each method's rule is shown.
_STATUS_STYLE = {"converged": "good", "diverged": "bad", "stalled": "bad"}


class _Columns(NamedTuple):
    """What the table has room for."""

    name_width: int
    width: int
    measures: list[Measure]
    coefficients: list[str]
    shows_rules: bool

    def width_of(self, coefficient: str) -> int:
        """A coefficient's width.

        Momenta are short numbers, and the narrow screen needs the two cells.
        """
        return self.width - 2 if coefficient == "momentum" else self.width


def readout(
    scene: Scene,
    t: int,
    measure: Measure,
    width: int,
    *,
    with_rules: bool = True,
    allowed: Collection[str] = COLUMNS,
) -> list[Line]:
    """A heading, then a line a run: `measure`, γ and m, and as much more as there is room for.

    Only the `allowed` columns are shown. A click on a run's name picks it.
    """
    outcome = scene.outcome
    labels = [each.label for each in outcome.labelled_runs]
    labels += [method.label for method in outcome.refused]
    columns = _columns(labels, measure, width, allowed)
    if not with_rules:
        columns = columns._replace(shows_rules=False)
    lines = [_heading(columns)] if columns.measures or columns.coefficients else []
    for each in outcome.labelled_runs:
        name = fit_with_ellipsis(_name(scene, each), columns.name_width)
        if each.key in scene.hidden:
            lines.append([*name, Span("  after you answer", "muted")])
        elif each.key in outcome.unfinished and each.run.steps <= t:
            lines.append([*name, Span("  running", "muted")])
        else:
            lines.append([*name, *_run_cells(each.run, t, columns)])
    for method in outcome.refused:
        name = fit_with_ellipsis(Span(f"✗ {method.label}", "muted"), columns.name_width)
        lines.append([*name, Span("  cannot run", "bad")])
    return [fit_to_width(line, width) for line in lines]


def update_rule(scene: Scene, t: int, width: int, allowed: Collection[str] = COLUMNS) -> str:
    """The step from t, in the fullest form that fits. A lone or picked run's has its numbers.

    It is empty if it would need a coefficient that is not among the `allowed` columns.
    """
    in_front = [run for run, pen, _ in scene.styled_runs() if not pen.is_dimmed]
    runs = [run for run in in_front if not run.form.mismatch]
    has_momentum = any(run.momentum.any() for run in runs)
    if not runs or "step" not in allowed or (has_momentum and "momentum" not in allowed):
        return ""
    rules = ["x ← x − γg + m(x − x_prev)" if has_momentum else "x ← x − γg"]
    if len(runs) == 1 and t < len(runs[0].step):
        step, momentum = runs[0].step[t], runs[0].momentum[t]
        spaced, tight = f"x ← x {_signed(-step)} g", f"x ← x {_signed(-step)}g"
        if momentum:
            spaced += f" {_signed(momentum)} (x − x_prev)"
            tight += f" {_signed(momentum)}(x−x_prev)"
        rules = [spaced, tight, *rules]
    looks_ahead = all(run.form.looks_ahead for run in runs)
    notes = [", g at x + m(x − x_prev)", ", g ahead"] if looks_ahead else [""]
    forms = [rule + note for rule in rules for note in notes]
    return next((form for form in forms if len(for_terminal(form)) <= width), forms[-1])


def _columns(labels: list[str], measure: Measure, width: int, allowed: Collection[str]) -> _Columns:
    """Share out a width. `measure`, γ and m come first, and the names give way to them."""
    name_width = max(len(for_terminal(label)) for label in labels) + 2
    coefficients = [name for name in _COEFFICIENTS if name in allowed]
    padded = _COLUMN_WIDTH + 2
    column = padded if width >= name_width + (1 + len(coefficients)) * padded else _COLUMN_WIDTH
    by_rank = [measure, *(other for other in MEASURE_NAMES if other != measure)]
    room_for = max(1, (width - name_width) // column - len(coefficients))
    measures = [name for name in by_rank if name in allowed][:room_for]
    numbers_width = column * (len(measures) + len(coefficients))
    name_width = min(name_width, width - numbers_width + (2 if "momentum" in allowed else 0))
    shows_rules = width - name_width - numbers_width > _RULE_WIDTH
    return _Columns(name_width, column, measures, coefficients, shows_rules)


def _heading(columns: _Columns) -> Line:
    line = [Span(" " * columns.name_width)]
    line += [_cell(MEASURE_NAMES[measure], columns.width, "muted") for measure in columns.measures]
    for name in columns.coefficients:
        line.append(_cell(_COEFFICIENTS[name], columns.width_of(name), "muted"))
    return line


def _name(scene: Scene, labelled_run: LabelledRun) -> Span:
    """A run's marker and label. The picked run has a pointer between them."""
    colour, marker = scene.pen(labelled_run)
    keys = scene.pickable_keys
    click = f" @screen.pick_run({keys.index(labelled_run.key)})" if labelled_run.key in keys else ""
    if labelled_run.key == scene.picked:
        return Span(f"{marker}▸{labelled_run.label}", f"{colour} bold{click}")
    return Span(f"{marker} {labelled_run.label}", colour + click)


def _run_cells(run: Run, t: int, columns: _Columns) -> Line:
    """A run's measures at step t, then its γ and m, or how it ended."""
    cells = [
        _number_cell(getattr(run, measure), min(t, run.steps), columns.width)
        for measure in columns.measures
    ]
    if t >= run.steps and run.status != "max-steps":
        room = max(sum(map(columns.width_of, columns.coefficients)), len(run.status) + 1)
        cells.append(Span(f" {_ending(run, room)}".ljust(room), _STATUS_STYLE[run.status]))
    else:
        for name in columns.coefficients:
            cells.append(_number_cell(getattr(run, name), t, columns.width_of(name)))
    return [*cells, Span(f"   {run.method.rule}" if columns.shows_rules else "", "muted")]


def _cell(text: str, width: int, style: str = "") -> Span:
    return Span(for_terminal(text).rjust(width), style)


def _number_cell(values: Vector | None, index: int, width: int) -> Span:
    """One of the values, in as many digits as fit, or a dash if there is none."""
    if values is None or index >= len(values) or math.isnan(values[index]):
        return _cell("–", width, "faint")
    for digits in (3, 2, 1):
        text = format_number(values[index], digits)
        if len(text) < width:
            return _cell(text, width)
    return _cell("≈0" if abs(values[index]) < 1 else "big", width)


def _signed(value: float) -> str:
    return f"{'+' if value > 0 else '−'} {format_number(abs(value))}"


def _ending(run: Run, room: int) -> str:
    """How a run ended. In brackets and set to the left, it does not read as a value of γ or m."""
    full = f"{run.status} at {run.steps}"
    forms = (f"({full})", full, f"({run.status})")
    return next((form for form in forms if len(form) < room), str(run.status))
