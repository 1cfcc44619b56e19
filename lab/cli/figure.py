"""The command `figure`."""

import csv
import json
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from lab.charts.scene import Scene
from lab.cli.cost_comparison import cost_charts, cost_rows, cost_table
from lab.cli.figure_data import ChartData, Points, chart_data
from lab.cli.output import paragraph, print_lines, terminal_width
from lab.cli.report import chart_report, panels_with_progress
from lab.cli.run import run_with_progress
from lab.course.figures import Figure, find_figure, load_figures
from lab.course.lessons.prose import typeset, unmarked
from lab.errors import LabError
from lab.experiment.export import as_data
from lab.experiment.outcome import Outcome
from lab.experiment.spec import format_value
from lab.text.ascii import for_terminal, to_ascii
from lab.text.spans import Line, Span

Panels = Mapping[str, Outcome]
"""A figure's outcomes by name. If there is only one, its name is empty."""


def figure_command(options: Namespace) -> None:
    """List the figures, or run one and print it in the format asked for."""
    if options.name is None:
        if options.format != "chart":
            raise LabError("--format needs a figure's name; 'python -m lab figure' lists them")
        print_lines(_listing())
        return
    chosen = find_figure(options.name)
    panels = {_panel_name(outcome): outcome for outcome in map(run_with_progress, chosen.panels())}
    if options.format == "json":
        print(json.dumps(_as_json_data(chosen, panels), allow_nan=False))
    elif options.format == "csv":
        rows = cost_rows(panels) if chosen.is_race else _csv_rows(chosen, panels)
        csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
    else:
        print_lines(_report(chosen, panels, options.format == "table"))


def _listing() -> list[Line]:
    lines: list[Line] = []
    for source, figures in groupby(load_figures(), key=lambda figure: figure.source):
        lines += paragraph(source.title, "bold")
        lines += paragraph(source.question, "muted")
        lines += [[Span(f"  {f.name:16}", "accent bold"), Span(f.page.title)] for f in figures]
        lines.append([])
    return lines + paragraph("'python -m lab figure NAME' draws one.", "muted")


def _panel_name(outcome: Outcome) -> str:
    """The settings that tell a panel from the others. A problem needs no knob's name."""
    return ", ".join(
        format_value(value) if knob == "problem" else f"{knob} = {format_value(value)}"
        for knob, value in outcome.settings.items()
    )


def _charts_data(figure: Figure, outcome: Outcome) -> list[ChartData]:
    return [chart_data(spec, Scene(outcome)) for spec in figure.page.experiment.charts]


def _report(figure: Figure, panels: Panels, as_table: bool) -> list[Line]:
    """A figure for a person: its title, its charts or their numbers, and its caption."""
    charts = figure.page.experiment.charts
    lines = paragraph(f"{figure.name}: {figure.page.title}", "accent bold")
    lines += [*paragraph(f"After {figure.source.title}", "muted"), []]
    if figure.is_race:
        if not as_table:
            lines += cost_charts(panels, charts)
        lines += [*cost_table(panels), []]
    else:
        for name, outcome in panels.items():
            if name not in ("", outcome.problem.name):
                lines += paragraph(name, "accent")
            scene = Scene(outcome)
            drawn = [] if as_table else panels_with_progress(charts, scene)
            lines += [*chart_report(scene, drawn), []]
            if as_table:
                for chart in _charts_data(figure, outcome):
                    lines += _table(chart)
    caption = figure.caption(list(panels.values()))
    return lines + typeset(caption, terminal_width())


def _table(chart: ChartData) -> list[Line]:
    """A chart's numbers in columns. Series over the same x stand side by side."""
    lines = paragraph(chart.title, "bold")
    for _, group in groupby(chart.series, key=lambda series: series.x.tolist()):
        series = list(group)
        columns = [(chart.x_label, series[0].x)]
        for name, _, y, z, y_label in series:
            columns += [(name, y)] if z is None else [(y_label, y), (name, z)]
        names = [for_terminal(name).rjust(11) for name, _ in columns]
        lines.append([Span("  ".join(names), "muted")])
        for row in zip(*(values for _, values in columns), strict=True):
            cells = (f"{value:{len(name)}.6g}" for value, name in zip(row, names, strict=True))
            lines.append([Span("  ".join(cells))])
        lines.append([])
    return lines


def _csv_rows(figure: Figure, panels: Panels) -> Iterator[Sequence[object]]:
    """A heading, then a row for each point drawn."""
    yield ("panel", "chart", "series", "x", "y", "z")
    for panel, outcome in panels.items():
        for title, _, series in _charts_data(figure, outcome):
            for name, x, y, z, _ in series:
                names = [to_ascii(text) for text in (panel, title, name)]
                for point in zip(x, y, [""] * len(x) if z is None else z, strict=True):
                    yield (*names, *point)


def _as_json_data(figure: Figure, panels: Panels) -> dict[str, Any]:
    """The data of every panel. The first one's also stands at the top, as `run` has it."""

    def numbers(series: Points) -> dict[str, Any]:
        height = {} if series.z is None else {"z": series.z.tolist()}
        return {"name": series.name, "x": series.x.tolist(), "y": series.y.tolist(), **height}

    def charts(outcome: Outcome) -> list[dict[str, Any]]:
        return [
            {"title": title, "x_label": x_label, "series": [numbers(points) for points in series]}
            for title, x_label, series in _charts_data(figure, outcome)
        ]

    data = [{**as_data(outcome), "charts": charts(outcome)} for outcome in panels.values()]
    return {
        "figure": figure.name,
        "title": figure.page.title,
        "source": f"{figure.source.title}, {figure.source.question}",
        "caption": unmarked(figure.caption(list(panels.values()))),
        **data[0],
        "panels": [{"name": name, **panel} for name, panel in zip(panels, data, strict=True)],
    }
