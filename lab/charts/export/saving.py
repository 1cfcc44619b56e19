"""Results in a file, whose ending says the format."""

import os
from collections.abc import Sequence
from pathlib import Path

from lab.charts.export.animation import animation
from lab.charts.export.picture import picture
from lab.charts.panel import Panel
from lab.charts.scene import Scene
from lab.errors import LabError
from lab.experiment.export import as_csv, as_json
from lab.whole_files import replace_file

FORMATS = ("csv", "json", "png", "svg", "pdf", "gif")


def destination(name: str, formats: Sequence[str] = FORMATS) -> Path:
    """A checked place to save to. Ask before saving if it exists."""
    path = Path(os.path.expanduser(name.strip()))
    if path.suffix[1:].lower() not in formats:
        *others, last = (f".{form}" for form in formats)
        endings = f"{', '.join(others)} or {last}" if others else last
        raise LabError(f"cannot save {name!r}: its name must end in {endings}")
    if not os.path.isdir(path.parent):
        raise LabError(f"cannot save {name!r}: there is no folder {str(path.parent)!r}")
    return path


def save(path: Path, scene: Scene, panels: Sequence[Panel], t: int) -> None:
    """Write the runs' numbers, the charts at step t or a GIF of all steps, as the ending says."""
    form = path.suffix[1:].lower()
    write_whole(path, _content(form, scene, panels, t))


def write_whole(path: Path, content: bytes) -> None:
    """Write a file all at once. Raises LabError if it cannot be saved."""
    try:
        replace_file(path, content)
    except (OSError, ValueError) as error:
        raise LabError(f"cannot save {str(path)!r}: {getattr(error, 'strerror', error)}") from None


def _content(form: str, scene: Scene, panels: Sequence[Panel], t: int) -> bytes:
    if form == "csv":
        return as_csv(scene.outcome).encode()
    if form == "json":
        return as_json(scene.outcome).encode()
    if not any(panel.frames for panel in panels):
        raise LabError(f"there is no chart to save: {panels[0].refusal}")
    if form == "gif":
        return animation([panel.chart for panel in panels if panel.frames], scene)
    return picture([panel.frames(t) for panel in panels if panel.frames], scene, form)
