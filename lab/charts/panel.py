"""A chart bound to an outcome: the one way from a spec to lines of text."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace

from lab.charts.catalogue import CHARTS
from lab.charts.chart import Chart, Frames
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import DIMMED
from lab.charts.drawing.plot import Plot
from lab.charts.drawing.render import render, render_message
from lab.charts.scene import Scene
from lab.errors import LabError
from lab.experiment.outcome import Outcome
from lab.experiment.spec import read_spec
from lab.experiment.watching import part_of_work, portions
from lab.text.spans import Line, Span


def read_chart(spec: str, outcome: Outcome) -> Chart:
    """The chart that a spec names. Its options may use the names of the outcome."""
    return read_spec("chart", spec, CHARTS, outcome.scope(outcome.last)).build()


class Panel:
    """A chart of a scene, ready to draw at any step and size.

    A bad spec is an error. A chart that does not suit the runs draws its `refusal` instead.
    With a `draft`, it shows that in place of the chart's own frames.
    """

    def __init__(self, spec: str, scene: Scene, *, draft: Frames | None = None) -> None:
        self.spec = spec
        self.is_draft = bool(draft or scene.outcome.unfinished)
        self._is_out_of_date = False
        self.chart = read_chart(spec, scene.outcome)
        self.frames: Frames | None = None
        self.refusal = ""
        self._title_without_plot = self.chart.name
        try:
            if self.chart.waits_for_answer(scene):
                self._title_without_plot = "Hidden for now"
            self.frames = self.chart.prepare(scene, draft)
        except LabError as error:
            self.refusal = str(error)

    def title(self, t: int) -> str:
        try:
            return self._plot(t).title
        except LabError:
            return self.chart.title or self._title_without_plot

    def draw(self, t: int, width: int, height: int, tag: str = "") -> list[Line]:
        """The chart at step t, in its frame. `tag` goes at the right of the title."""
        if self._is_out_of_date:
            tag = "out of date"
        elif self.is_draft:
            tag = "running"
        try:
            lines = render(self._plot(t), width, height, tag)
        except LabError as error:  # A user's own f may fail at a point that only one frame needs.
            lines = render_message(self.title(t), str(error), width, height, tag)
        if self._is_out_of_date:
            return [[Span(text, DIMMED) for text, _ in line] for line in lines]
        return lines

    def out_of_date(self) -> "Panel":
        """This panel in grey, to stand in for one that is not ready."""
        marked = copy(self)
        marked._is_out_of_date = True
        return marked

    def on_axes(self, x: Axis, y: Axis) -> "Panel":
        """This panel with these axes at every step."""
        return self._with_frames(lambda t: replace(self._plot(t), x=x, y=y))

    def on_axes_of(self, other: "Panel", *, keeps_x: bool) -> "Panel":
        """This panel on another's y axis, and perhaps its x axis, if both show the same thing."""

        def frame(t: int) -> Plot:
            plot, model = self._plot(t), other._plot(t)
            if plot.title != model.title:
                return plot
            y = model.y.with_limits(self.chart.low, self.chart.high)
            return replace(plot, x=model.x if keeps_x else plot.x, y=y)

        return self._with_frames(frame) if other.frames else self

    def _with_frames(self, frames: Frames) -> "Panel":
        changed = copy(self)
        changed.frames = frames
        return changed

    def _plot(self, t: int) -> Plot:
        if self.frames is None:
            raise LabError(self.refusal)
        return self.frames(t)


def prepare_panels(specs: Sequence[str], scene: Scene) -> list[Panel]:
    """A panel for each spec. Slow charts report their progress as shares of all the work."""
    panels = []
    for spec, portion in zip(specs, portions([1] * len(specs)), strict=True):
        with part_of_work(*portion):
            panels.append(Panel(spec, scene))
    return panels


def draft_panels(specs: Sequence[str], scene: Scene) -> dict[str, Panel]:
    """By spec, the charts that can show a scene whose runs are unfinished."""
    panels = {}
    for spec in specs:
        with suppress(LabError):  # Its options may need the runs' values.
            if read_chart(spec, scene.outcome).draws_unfinished_runs:
                panels[spec] = Panel(spec, scene)
    return {spec: panel for spec, panel in panels.items() if panel.frames}


def held_step(panels: Iterable[Panel], otherwise: int) -> int:
    """The step that the first chart with `at=` shows. Numbers beside it have to agree with it."""
    return next((panel.chart.at for panel in panels if panel.chart.at is not None), otherwise)
