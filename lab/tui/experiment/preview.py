"""What stands on the screen while slow work goes on."""

from dataclasses import dataclass

from lab.charts.panel import Panel
from lab.charts.scene import Scene
from lab.tui.experiment.job import Display


@dataclass(frozen=True)
class Preview:
    """The new runs as far as they have got, if they have begun, and a panel for each chart."""

    scene: Scene | None
    panels: dict[str, Panel]


def preview_of(draft: Display | None, before: Display, *, runs_change: bool) -> Preview:
    """Put a job's draft in the place of the display before it.

    An unfinished chart keeps the axes that it had, so that they move only once, at the end. A chart
    with nothing new to show stays, and if the runs change it is marked as out of date.
    """
    panels = {
        spec: panel.out_of_date() if runs_change else panel for spec, panel in before.panels.items()
    }
    if draft is None:
        return Preview(None, panels)
    outcome = draft.scene.outcome
    keeps_x = bool(outcome.unfinished) and outcome.steps == before.scene.outcome.steps
    for spec, panel in draft.panels.items():
        if panel.is_draft and spec in before.panels:
            panels[spec] = panel.on_axes_of(before.panels[spec], keeps_x=keeps_x)
        else:
            panels[spec] = panel
    return Preview(draft.scene, panels)
