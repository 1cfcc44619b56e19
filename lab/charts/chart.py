"""The base of every kind of chart, with the options that all of them take."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from lab.algorithms import Run
from lab.algorithms.drafts import Draft
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Plot, Rule, legend_entry, with_dimmed_behind
from lab.charts.scene import Scene, StyledRun, front_run
from lab.errors import LabError
from lab.text.spans import Line, format_number
from lab.theory.measures import Measure

MEASURE_NAMES: dict[Measure, str] = {"distance": "distance", "gap": "gap", "gradient_norm": "‖g‖"}

Scale = Literal["linear", "log"]
Frames = Callable[[int], Plot]
"""The plot at each step t. What does not change with t is worked out before."""
FRAMES_DRAFT: Draft[Frames] = Draft("frames")
"""A slow chart with the points that it has so far."""


@dataclass(frozen=True, kw_only=True)
class Chart(ABC):
    """A kind of chart. It is a frozen dataclass whose fields are the options of its spec."""

    name: ClassVar[str]
    leaves_a_trail: ClassVar[bool] = False
    """Each plot holds the steps before it. A chart with `Revealed` curves need not say so."""
    compares_problems: ClassVar[bool] = False
    """It draws nothing of the problem itself, so that its runs may be on different ones."""
    shows_other_settings: ClassVar[bool] = False
    """It shows how runs end at other settings, which a page may ask the learner to predict."""

    of: tuple[str, ...] = ()
    """The runs to show; all by default."""
    low: float | None = None
    high: float | None = None
    """The y axis's limits, to hold it still while a knob turns."""
    level: float | None = None
    """A guide line, such as the goal of an exercise."""
    title: str | None = None
    at: int | None = None
    """Always show this step, whatever the timeline says."""

    @abstractmethod
    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        """The plots of one or more runs. Raises LabError if this chart cannot show them."""

    def check_run(self, run: Run) -> None:  # noqa: B027 (most charts can show any run)
        """Raise LabError for a run that this chart cannot show. The others are still drawn."""

    @property
    def draws_unfinished_runs(self) -> bool:
        """Whether it is quick, and all that it shows of a run's beginning holds for the whole."""
        return False

    def waits_for_answer(self, scene: Scene) -> bool:
        """Whether all that it would show is held back by an exercise."""
        return not scene.styled_runs(self.of) or (self.shows_other_settings and scene.holds_back)

    def prepare(self, scene: Scene, draft: Frames | None = None) -> Frames:
        """The `frames` of the runs that suit this chart, or their `draft`, with shared options."""
        if self.waits_for_answer(scene):
            raise LabError("this chart waits for your answer: press a")
        runs = scene.styled_runs(self.of)
        with np.errstate(all="ignore"):
            shown, left_out = self._split_by_suitability(runs)
            frames = draft or self.frames(scene, shown)
        omissions = not_shown(each.pen for each in left_out)
        goal = [] if self.level is None else [Rule(y=self.level, label=format_number(self.level))]
        picked_colour = front_run(shown).pen.colour

        def frame(t: int) -> Plot:
            if self.at is not None:
                t = min(max(self.at, 0), scene.outcome.last)
            with np.errstate(all="ignore"):
                plot = frames(t)
            return replace(
                plot,
                title=self.title or plot.title,
                y=plot.y.with_limits(self.low, self.high),
                layers=[*with_dimmed_behind(plot.layers, picked_colour), *goal],
                legend=[*plot.legend, *omissions],
            )

        return frame

    def _split_by_suitability(
        self, runs: list[StyledRun]
    ) -> tuple[list[StyledRun], list[StyledRun]]:
        """The runs that pass `check_run`, and the rest. If none does, raises the first refusal."""
        passed, failed, refusals = [], [], []
        for styled_run in runs:
            try:
                self.check_run(styled_run.run)
            except LabError as refusal:
                failed.append(styled_run)
                refusals.append(refusal)
            else:
                passed.append(styled_run)
        if not passed:
            raise refusals[0]
        return passed, failed


def not_shown(pens: Iterable[Pen]) -> list[Line]:
    """The legend's entries for the runs that a chart leaves out."""
    return [legend_entry(pen.marker, pen.colour, "not shown") for pen in pens]
