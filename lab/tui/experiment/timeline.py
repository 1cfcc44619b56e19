"""What stands under the charts: the step, the numbers at that step, and the rule of the next."""

from textual.geometry import Offset

from lab.charts.kinds.convergence import Convergence
from lab.charts.readout import WORST_CASE, readout, update_rule
from lab.charts.remarks import ending_remarks, worst_case_remarks
from lab.charts.scene import Scene
from lab.text.spans import Line, Span, align_left_and_right, printable, width_of
from lab.tui.experiment.view import ActionAt, ExperimentView, slider
from lab.tui.widgets.lines import indented, wrap_all

MAX_REMARK_ROWS = 5


class Timeline(ExperimentView):
    """The step bar and the runs' numbers. Click or drag on its bar to go to a step."""

    fits_content = True

    def draw(self, width: int, height: int) -> list[Line]:
        if self.controller.scene is None:  # There is no step yet, and a chart may come first.
            return indented([self._running_label()])
        room, scene = width - 1, self.controller.current_scene
        rows = self._readout(scene, room) if scene else []
        if scene and not scene.outcome.unfinished:
            allowed = self.controller.readout_columns
            rule = [Span(update_rule(scene, self.controller.t, room, allowed), "formula")]
            rows += [*self._remarks(scene, room), rule]
        else:  # The height stays, so that the charts above do not move.
            rows += [[] for _ in range(len(self.lines) - 1 - len(rows))]
        return [self._step_bar(room), *indented(rows)]

    def grab(self, cell: Offset) -> ActionAt | None:
        return self.grab_slider(cell, "screen.go_to")

    def _running_label(self) -> Line:
        share_done = self.controller.share_done
        return [] if share_done is None else [Span(f"running {share_done:4.0%} ", "accent")]

    def _step_bar(self, width: int) -> Line:
        t, last = self.controller.t, self.controller.last_step
        widest_label = f" t = {last} / {last} "
        label = [Span(f" t = {t} / {last}".ljust(len(widest_label)), "bold")]
        label += self._running_label()
        cell_count = width - width_of(label)
        steps = [round(cell * last / max(cell_count - 1, 1)) for cell in range(cell_count)]
        actions = [f"screen.go_to({step})" for step in steps]
        return label + slider(t / max(last, 1), actions, "accent")

    def _readout(self, scene: Scene, width: int) -> list[Line]:
        """The table of numbers, in the measure of the first convergence chart."""
        charts = (panel.chart for panel in self.controller.panels)
        first = next((chart for chart in charts if isinstance(chart, Convergence)), Convergence())
        return readout(
            scene,
            self.controller.t,
            first.measure_for(scene.problem),
            width,
            with_rules=self.controller.shows_rules,
            allowed=self.controller.readout_columns,
        )

    def _remarks(self, scene: Scene, width: int) -> list[Line]:
        """How each run compares with Chebyshev and how it ended, and why a method cannot run."""
        controller = self.controller
        knobs = controller.experiment.knobs
        # A page may use a formula for its own ends. Only the learner's is set beside Chebyshev.
        is_learners_formula = not knobs or any(knob.formula for knob in knobs)
        compares = is_learners_formula and WORST_CASE in controller.readout_columns
        remarks = []
        for run in scene.labelled_runs():
            compared = worst_case_remarks(run, controller.compared_step) if compares else []
            pen = scene.pen(run)
            for text in (*compared, *ending_remarks(run, controller.t)):
                remarks.append([Span(f"{pen.marker} ", pen.colour), Span(printable(text))])
        for method in scene.outcome.refused:
            remarks.append([Span("✗ ", "bad"), Span(printable(method.reason))])
        rows = wrap_all(remarks, width, hanging=2)
        if len(rows) > MAX_REMARK_ROWS:
            rows = rows[:MAX_REMARK_ROWS]
            rows[-1] = align_left_and_right(rows[-1], [Span("...")], width)
        return rows
