"""Running an experiment and preparing its charts, away from the event loop."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from threading import Event, Thread
from time import monotonic, process_time

from lab.charts.chart import FRAMES_DRAFT
from lab.charts.panel import Panel, draft_panels
from lab.charts.scene import Scene
from lab.experiment.experiment import OUTCOME_DRAFT
from lab.experiment.outcome import Outcome
from lab.experiment.watching import Watcher, part_of_work, portions, watched_by

DRAFT_WAIT_SECONDS = 0.02  # For the work to reach its next report, and make a draft there.
MAX_PAUSE_SECONDS = 0.25
MIN_SECONDS_BETWEEN_DRAFTS = 0.1
WORK_PER_PAUSE = 4  # So that showing the work takes at most a fifth of its time.


@dataclass(frozen=True)
class Display:
    """All that is needed to draw any step: the runs, and a panel for each chart's spec."""

    scene: Scene
    panels: dict[str, Panel]


class _Abandoned(Exception):
    """Ends a run whose result is no longer wanted."""


class ExperimentJob:
    """Gets an outcome and prepares its charts, on a thread of its own.

    `run` is given a watcher. It must share nothing that the screen changes. Nor may `make_scene`,
    or `warm_up`, which works out slow values, so that the screen finds them in a cache.
    """

    def __init__(
        self,
        run: Callable[[Watcher], Outcome],
        make_scene: Callable[[Outcome], Scene],
        charts: list[str],
        warm_up: Callable[[Outcome], None],
    ) -> None:
        self.result: Future[Display] = Future()
        self.share_done = 0.0
        self._run_experiment, self._make_scene, self._warm_up = run, make_scene, warm_up
        self._charts = charts
        self._draft: Display | None = None
        """What there is to show so far. It is replaced and never changed."""
        self._chart_under_way: str | None = None
        self._abandoned = False
        self._may_work, self._has_stopped = Event(), Event()
        self._may_work.set()
        self._began_at, self._processor_time_at_start = monotonic(), process_time()
        self._pause_time = self._next_draft_time = self._began_at
        Thread(target=self._work, daemon=True).start()

    @property
    def processor_seconds(self) -> float:
        """How much of the processor this process has had since the job began."""
        return process_time() - self._processor_time_at_start

    @property
    def is_draft_due(self) -> bool:
        """Whether enough work has been done since the last draft to be worth another."""
        return not self.is_paused and monotonic() >= self._next_draft_time

    @property
    def is_paused(self) -> bool:
        return not self._may_work.is_set()

    def wait_until_aged(self, seconds: float) -> None:
        """Wait for the result, but only until the job is this old."""
        if (seconds_left := self._began_at + seconds - monotonic()) > 0:
            wait([self.result], seconds_left)

    def pause_for_draft(self) -> Display | None:
        """What there is to show so far. The work then stands still until `resume`.

        Beside a busy thread, drawing would wait for the GIL after each call into plotext.
        """
        self._pause_time = monotonic()
        self._has_stopped.clear()
        self._may_work.clear()
        self._has_stopped.wait(DRAFT_WAIT_SECONDS)
        return self._draft

    def resume(self) -> None:
        if self.is_paused:
            self._put_off_next_draft(paused_since=self._pause_time)
            self._may_work.set()

    def abandon(self) -> None:
        """Have the run stop when it next reports its progress."""
        self._abandoned = True
        self.resume()

    def _work(self) -> None:
        try:
            self.result.set_result(self._make_display())
        except Exception as error:  # It is raised again where the result is collected.
            self.result.set_exception(error)
        self._has_stopped.set()

    def _make_display(self) -> Display:
        scene = self._make_scene(self._run_experiment(self._note_progress))
        with watched_by(self._note_progress):
            self._warm_up(scene.outcome)
            # From here on the text may show the runs' values.
            display = self._draft = Display(scene, self._draft.panels if self._draft else {})
            for spec, portion in zip(self._charts, portions([1] * len(self._charts)), strict=True):
                self._chart_under_way = spec
                with part_of_work(*portion):
                    display = self._draft = _with_panel(display, Panel(spec, scene))
        return display

    def _note_progress(self, share_done: float | None) -> None:
        if share_done is not None:
            self.share_done = share_done
        if self.is_paused:
            paused_since = monotonic()
            self._update_draft()
            self._has_stopped.set()
            self._may_work.wait(MAX_PAUSE_SECONDS)
            self._put_off_next_draft(paused_since)  # A long run's draft may outlast the pause.
            self._may_work.set()
        if self._abandoned:
            raise _Abandoned

    def _put_off_next_draft(self, paused_since: float) -> None:
        now = monotonic()
        gap = max(MIN_SECONDS_BETWEEN_DRAFTS, WORK_PER_PAUSE * (now - paused_since))
        self._next_draft_time = now + gap

    def _update_draft(self) -> None:
        """Take what the chart under way has to offer, or before the charts what the runs have."""
        with watched_by(lambda share_done: None):  # A draft's own reports are no progress.
            if self._draft and self._chart_under_way:
                if frames := FRAMES_DRAFT.take():
                    panel = Panel(self._chart_under_way, self._draft.scene, draft=frames)
                    self._draft = _with_panel(self._draft, panel)
            elif outcome := OUTCOME_DRAFT.take():
                scene = self._make_scene(outcome)
                self._draft = Display(scene, draft_panels(self._charts, scene))


def _with_panel(display: Display, panel: Panel) -> Display:
    return replace(display, panels={**display.panels, panel.spec: panel})
