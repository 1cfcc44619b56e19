"""An outcome as text for a person: charts, or a table of every step."""

from collections.abc import Sequence

from lab.charts.panel import Panel, held_step, prepare_panels
from lab.charts.remarks import coefficient_rows, problem_facts, remarks
from lab.charts.scene import Scene
from lab.cli.output import paragraph, progress_line, terminal_width
from lab.errors import LabError
from lab.experiment.export import SERIES, rows
from lab.experiment.outcome import Outcome
from lab.experiment.watching import watched_by
from lab.text.spans import Line, Span, as_shown, format_number, printable

CHART_HEIGHT = 18


def chart_report(scene: Scene, panels: Sequence[Panel]) -> list[Line]:
    """The problem, each chart at the last step, and how the runs ended."""
    outcome = scene.outcome
    lines = _problem_heading(outcome)
    for panel in panels:
        if panel.refusal:
            raise LabError(f"chart {panel.chart.name}: {panel.refusal}")
        lines += panel.draw(outcome.last, terminal_width(), CHART_HEIGHT)
    compared_step = held_step(panels, outcome.last)
    return lines + _endings(scene) + _remarks(outcome, compared_step)


def panels_with_progress(charts: Sequence[str], scene: Scene) -> list[Panel]:
    """Prepare the charts. After half a second a terminal is shown how far that has got."""
    with progress_line() as show_progress, watched_by(show_progress):
        return prepare_panels(charts, scene)


def table_report(outcome: Outcome) -> list[Line]:
    """The problem, a row for each step of each run, and how the runs ended."""
    lines = _problem_heading(outcome)
    for each in outcome.labelled_runs:
        lines += [[], [Span(each.spec, "bold")]]
        lines.append([Span("t".rjust(7) + "".join(name.rjust(14) for name in SERIES), "muted")])
        for t, row in enumerate(rows(each.run)):
            cells = "".join(("-" if value is None else f"{value:.6g}").rjust(14) for value in row)
            lines.append([Span(f"{t:7}{cells}")])
    return [*lines, [], *_endings(Scene(outcome)), *_remarks(outcome, outcome.last)]


def _endings(scene: Scene) -> list[Line]:
    """A table of how each run ended. It is also the charts' legend."""
    table = [[Span(text, "muted") for text in ("", "status", "steps", "distance", "gap", "‖g‖")]]
    for run, pen, label in scene.styled_runs():
        last_values = [
            "-" if values is None else format_number(values[-1])
            for values in (run.distance, run.gap, run.gradient_norm)
        ]
        name = Span(f"{pen.marker} {label}", pen.colour)
        table.append([name, *map(Span, (run.status, str(run.steps), *last_values))])
    table = [as_shown(row) for row in table]
    columns = zip(*table, strict=True)
    name_width, *widths = (max(len(cell.text) for cell in column) for column in columns)
    lines = []
    for name, *cells in table:
        line = [Span(name.text.ljust(name_width), name.style)]
        for cell, width in zip(cells, widths, strict=True):
            line.append(Span(cell.text.rjust(width + 2), cell.style))
        lines.append(line)
    return lines


def _remarks(outcome: Outcome, compared_step: int) -> list[Line]:
    lines: list[Line] = []
    for each in outcome.labelled_runs:
        for remark in remarks(each, each.run.steps, compared_step):
            lines += paragraph(f"{each.label}: {remark}")
        if fitted := coefficient_rows(each):
            lines += [[], [Span(f"coefficients from {each.label}", "bold")]]
            lines += [[Span(f"  {printable(row)}")] for row in fitted]
    return lines


def _problem_heading(outcome: Outcome) -> list[Line]:
    problem = outcome.problem
    heading = f"{problem.name}: {problem_facts(problem, 6)}"
    notes = [line for note in problem.notes for line in paragraph(note, "muted")]
    return paragraph(heading, "bold") + notes
