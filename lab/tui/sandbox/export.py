"""Taking the results out of the sandbox: to a file, or in a seat as a download or a copy."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from textual.worker import get_current_worker

from lab.charts.export.saving import destination, save
from lab.errors import LabError
from lab.experiment.export import as_csv, as_json
from lab.experiment.watching import watched_by
from lab.tui.sandbox.protocol import Sandbox
from lab.tui.screens.dialogs import Choice
from lab.tui.terminal.downloads import can_download, download

MAX_COPIED = 70_000  # Terminals ignore a larger clipboard without a word.
_WORKERS = "export"
_SEAT_FORMATS = {"csv": as_csv, "json": as_json}


class _Cancelled(Exception):
    """Ends an export whose worker was cancelled."""


def export_results(sandbox: Sandbox) -> None:
    """Ask for a file's name, or where no file may be written, for a format."""
    outcome = sandbox.finished_display().scene.outcome
    if sandbox.lab.policy.own_machine:
        label = "Export to a file: .csv, .json, .png, .svg, .pdf or .gif"
        sandbox.ask(label, lambda name: _export_to_file(sandbox, name))
        return
    suffixes = list(_SEAT_FORMATS)
    choices = [Choice(f"as {suffix.upper()}") for suffix in suffixes]

    def send_file(index: int) -> None:
        file_name = f"results.{suffixes[index]}"
        download(sandbox.app, file_name, _SEAT_FORMATS[suffixes[index]](outcome))
        sandbox.show_notice(f"Sent to your browser as {file_name}.")

    def copy(index: int) -> None:
        text = _SEAT_FORMATS[suffixes[index]](outcome)
        if len(text) > MAX_COPIED:
            raise LabError("that is too much for a clipboard; take fewer steps")
        sandbox.app.copy_to_clipboard(text)
        sandbox.show_notice("Sent to your terminal's clipboard.")

    if can_download():
        sandbox.choose("Download the results", choices, send_file, filters=False)
    else:
        sandbox.choose("Copy the results", choices, copy, filters=False)


def _export_to_file(sandbox: Sandbox, name: str) -> None:
    # Refused only now, or the name that is typed after `e` would act as keys.
    if any(worker.group == _WORKERS and not worker.is_finished for worker in sandbox.app.workers):
        raise LabError("The last export is still under way.")  # matplotlib draws one at a time.
    path = destination(name)

    def write() -> None:
        scene = sandbox.finished_display().scene
        panels, t = sandbox.controller.panels, sandbox.controller.t
        _save_in_background(sandbox, path, lambda: save(path, scene, panels, t))

    if os.path.lexists(path):
        sandbox.confirm_overwrite(path.name, write)
    else:
        write()


def _save_in_background(sandbox: Sandbox, path: Path, write: Callable[[], None]) -> None:
    """Call `write` on a thread, with its progress in the footer, while the keys go on working."""
    app = sandbox.app

    def tell(text: str) -> None:
        if get_current_worker().is_cancelled:
            raise _Cancelled
        app.call_later(sandbox.show_notice, text)

    def show_progress(share_done: float | None) -> None:
        tell(f"Drawing {path.name}: {share_done or 0:.0%}. Leaving the sandbox cancels it.")

    def work() -> None:
        with suppress(_Cancelled), watched_by(show_progress):
            try:
                write()
            except LabError as error:
                tell(str(error))
            else:
                tell(f"Saved {path}")

    sandbox.show_notice(f"Saving {path.name}...")
    sandbox.run_worker(work, group=_WORKERS, thread=True)
