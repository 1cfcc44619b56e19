"""The state of an experiment on the screen: its knobs, its step, its charts and its latest run."""

from collections.abc import Callable, Collection
from dataclasses import replace

from lab.charts.panel import Panel, held_step
from lab.charts.readout import COLUMNS
from lab.charts.scene import Scene
from lab.errors import LabError
from lab.experiment.experiment import Experiment
from lab.experiment.knobs import Knob, Setting, Settings
from lab.experiment.limits import Limits
from lab.experiment.outcome import Outcome
from lab.experiment.scope import problem_constants
from lab.experiment.watching import Watcher
from lab.expressions.evaluate import Scope
from lab.tui.experiment.job import Display, ExperimentJob
from lab.tui.experiment.preview import Preview, preview_of

WAIT_SECONDS = 0.08  # Quicker work is waited for, so that a key finds its result.
PREVIEW_AFTER_SECONDS = 0.03  # A frame waits less, if it can show a preview.


class ExperimentController:
    """Holds an experiment's settings, and keeps its runs up with them.

    A change only marks the run as out of date. `update` then runs the experiment again.
    """

    def __init__(
        self, experiment: Experiment, limits: Limits, hidden: Collection[str] = ()
    ) -> None:
        self.experiment = experiment
        self.settings = experiment.defaults
        self.charts = list(experiment.charts)
        """The charts' specs, in the order on screen."""
        self.display: Display | None = None
        """The latest finished work. It stays while newer work runs, or if that fails."""
        self.error = ""
        self.t = 0
        self.selected = 0
        """The index of the selected knob, or in the sandbox of the selected row."""
        self.waiting: Collection[str] = ()
        """The knobs that the learner may not turn yet, and "steps" if those wait too."""
        self.shows_rules = True
        """Whether a wide table of numbers may give each method's formulas."""
        self.readout_columns: Collection[str] = COLUMNS
        self.warm_up: Callable[[Outcome], None] = lambda outcome: None
        """Called after each run, on its thread, to work out what would hold up the screen."""
        self.picked: str | None = None
        """The key of the run in front."""
        self._limits = limits
        self._hidden = hidden
        self._current_outcome: Outcome | None = None
        """The runs of the present settings, once they have finished."""
        self._typed_formulas: dict[str, Setting] = {}
        self._out_of_date = True
        self._job: ExperimentJob | None = None
        self._preview: Preview | None = None

    @property
    def scene(self) -> Scene | None:
        """The latest finished runs, which may be those of earlier settings."""
        return self.display.scene if self.display else None

    @property
    def current_scene(self) -> Scene | None:
        """The runs of the present settings, as far as they have got."""
        if self._preview and self._preview.scene:
            return self._preview.scene
        return None if self._runs_change else self.scene

    @property
    def scope(self) -> Scope:
        """What a text may name at the step on screen. None of it is left from other settings."""
        if scene := self.current_scene:
            return scene.outcome.scope(self.t)
        return self.scene.outcome.scope_before_rerun(self.settings, self.t) if self.scene else {}

    @property
    def panels(self) -> list[Panel]:
        """The charts that have something to show, in the order on screen."""
        shown = self._preview or self.display
        ready = shown.panels if shown else {}
        return [ready[spec] for spec in self.charts if spec in ready]

    @property
    def shown_experiment(self) -> Experiment:
        """The experiment, with its charts in the order on screen."""
        return replace(self.experiment, charts=tuple(self.charts))

    @property
    def constants(self) -> dict[str, float]:
        """The problem's numbers that a typed value may name, such as L and rho."""
        return problem_constants(self.scene.problem) if self.scene else {}

    @property
    def last_step(self) -> int:
        if not self.scene:
            return 0
        finished, current = self.scene.outcome, (self.current_scene or self.scene).outcome
        # Where unfinished runs will end is not known, so the time axis stays if it can.
        stays = current.unfinished and current.steps == finished.steps
        return finished.last if stays else current.last

    @property
    def compared_step(self) -> int:
        """The step at which worst cases are compared: that of a held chart, or else t."""
        return held_step(self.panels, self.t)

    @property
    def selected_knob(self) -> Knob | None:
        return self.experiment.knobs[self.selected] if self.experiment.knobs else None

    @property
    def busy(self) -> bool:
        """Whether a run is due or under way."""
        return self._out_of_date or self._job is not None

    @property
    def has_news(self) -> bool:
        """Whether the work has ended, or has got far enough for another frame."""
        return not self._job or self._job.result.done() or self._job.is_draft_due

    @property
    def is_paused(self) -> bool:
        """Whether the work stands still for a frame. `resume` is due once that is on screen."""
        return bool(self._job and self._job.is_paused)

    @property
    def _runs_change(self) -> bool:
        return self.busy and self._current_outcome is None

    @property
    def share_done(self) -> float | None:
        """How far the run under way has got, or None if there is none."""
        return self._job.share_done if self._job else None

    def turn_knob(self, knob: Knob, direction: int) -> None:
        """Move a knob to its next stop. The formula last typed is one, so no arrow loses it."""
        if knob.name in self._typed_formulas:
            with_typed = replace(knob, stops=(*knob.stops, self._typed_formulas[knob.name]))
        else:
            with_typed = knob
        self.set_knob(knob, with_typed.turned(self.settings[knob.name], direction))

    def set_knob(self, knob: Knob, value: Setting) -> None:
        if knob.formula and value not in knob.stops:
            self._typed_formulas[knob.name] = value
        if value != self.settings[knob.name]:
            self.settings[knob.name] = value
            self.invalidate()

    def set_knobs(self, settings: Settings) -> None:
        """Set the knobs that are named, but for those that wait."""
        for knob in self.experiment.knobs:
            if knob.name in settings and knob.name not in self.waiting:
                self.set_knob(knob, settings[knob.name])

    def set_experiment(self, experiment: Experiment) -> None:
        if len(experiment.methods) < len(self.experiment.methods):
            self.picked = None  # Its key may have passed to another method.
        self.experiment = experiment
        self.charts = list(experiment.charts)
        self.invalidate()

    @property
    def pickable_keys(self) -> list[str]:
        """The keys of the runs on screen, if there are several to pick from."""
        return self.scene.pickable_keys if self.scene else []

    def pick_next_run(self) -> None:
        """Bring the next visible run to the front, or none after the last."""
        order = [None, *self.pickable_keys]
        now = order.index(self.picked) if self.picked in order else 0
        self.pick(order[(now + 1) % len(order)])

    def toggle_pick(self, key: str) -> None:
        """Bring this run to the front, or none if it is there already."""
        self.pick(None if key == self.picked else key)

    def pick(self, key: str | None) -> None:
        """Bring this run to the front, or none."""
        if key != self.picked:
            self.picked = key
            self._prepare_charts_again()

    def _prepare_charts_again(self) -> None:
        """Have the charts prepared again, from the runs that there are."""
        outcome = self._current_outcome
        self.invalidate()
        self._current_outcome = outcome

    def set_waiting(self, names: Collection[str]) -> None:
        """Hold back these knobs, or "steps", and the charts that would give them away."""
        if bool(names) != bool(self.waiting):
            self._prepare_charts_again()
        self.waiting = names

    def set_hidden(self, keys: Collection[str]) -> None:
        """Keep these runs off the screen, and no others."""
        if keys != self._hidden:
            self._hidden = keys
            self._prepare_charts_again()

    def show_chart_first(self, spec: str) -> None:
        """Move a chart to the front, or add it there."""
        if spec not in self.charts:
            self._prepare_charts_again()
        self.charts = [spec, *(other for other in self.charts if other != spec)]

    def go_to(self, t: int) -> None:
        """Go to step `t`, or to the nearest that the run has."""
        self.t = min(max(t, 0), self.last_step)

    def invalidate(self) -> None:
        """Mark the run as out of date, and abandon any that is under way."""
        self._show(self.display, None)
        self._out_of_date = True
        self._current_outcome = None
        if self._job:
            self._job.abandon()
            self._job = None

    def update(self) -> None:
        """Start the work that is due, and collect it if it has finished."""
        if job := self._job_under_way():
            if not self._preview:
                job.wait_until_aged(WAIT_SECONDS)
            if job.result.done():
                self._collect(job)

    def update_preview(self) -> None:
        """Start the work that is due. If it is slow, pause it and show how far it has got.

        The first run has no preview: it has no axes to keep, and its opening step needs all of it.
        """
        if not (self.display and (job := self._job_under_way())):
            return
        job.wait_until_aged(PREVIEW_AFTER_SECONDS)
        # On a crowded machine quick work is slow too, and a preview would only add to it.
        if not self._preview and job.processor_seconds < PREVIEW_AFTER_SECONDS / 2:
            job.wait_until_aged(WAIT_SECONDS)
        if job.is_draft_due and not job.result.done():
            preview = preview_of(job.pause_for_draft(), self.display, runs_change=self._runs_change)
            self.error = ""
            self._show(self.display, preview)

    def resume(self) -> None:
        if self._job:
            self._job.resume()

    def _job_under_way(self) -> ExperimentJob | None:
        """The job for the present state, started now if it is due."""
        if self._out_of_date:
            self._out_of_date = False
            self._job = self._start_job()
        return self._job

    def _collect(self, job: ExperimentJob) -> None:
        try:
            display = job.result.result()
        except LabError as error:
            self.error = str(error)
            self._show(self.display, None)
        else:
            self.error = ""
            self._current_outcome = display.scene.outcome
            self._show(display, None)
        finally:
            self._job = None

    def _show(self, display: Display | None, preview: Preview | None) -> None:
        """Change what is on screen. The step stays, or stays the last if it was that."""
        was_at_end = self.t > 0 and self.t == self.last_step
        self.display, self._preview = display, preview
        self.go_to(self.last_step if was_at_end else self.t)

    def _start_job(self) -> ExperimentJob:
        """Start work on a copy of the present state, which may change meanwhile."""
        experiment, settings, outcome = self.experiment, dict(self.settings), self._current_outcome
        hidden, picked, holds_back = self._hidden, self.picked, bool(self.waiting)

        def run(watch: Watcher) -> Outcome:
            return outcome or experiment.run(settings, watch, self._limits)

        def make_scene(runs: Outcome) -> Scene:
            return Scene(runs, hidden, picked, holds_back=holds_back)

        return ExperimentJob(run, make_scene, list(self.charts), self.warm_up)
