"""A lecturer's file that changes while the server runs."""

import os

import pytest
from workshop.rig import until

from lab.errors import LabError
from lab.workshop import limits
from lab.workshop.storage.watched_file import WatchedFile


def parse(data):
    if not data.isdigit():
        raise LabError("it is no number")
    return int(data)


def watch(path, content=None):
    if content:
        path.write_text(content)
    return WatchedFile("list", path, parse, path.parent)


def test_a_file_that_is_still_being_written_is_left_alone(tmp_path):
    file = watch(tmp_path / "n", "123")
    for so_far in ("", "4", "45", "456"):
        (tmp_path / "n").write_text(so_far)
        assert (file.poll(), file.content, file.warning) == (False, 123, "")
    assert (file.poll(), file.content) == (True, 456)
    assert not file.poll()


async def test_a_mistake_is_told_once_and_changes_nothing(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(limits, "WATCH_SECONDS", 0.001)
    path = tmp_path / "n"
    file, changes = watch(path, "1"), []

    async def on_change(content):
        changes.append(content)

    def replace_by(text):
        (tmp_path / "draft").write_text(text)
        (tmp_path / "draft").replace(path)

    async with file.watching(on_change):
        replace_by("one")
        await until(lambda: caplog.messages)
        assert file.content == 1
        replace_by("2")
        await until(lambda: len(caplog.messages) == 2)
    assert changes == [2]
    assert caplog.messages == [
        f"The list {path}: it is no number. Its last good version stays in force.",
        "the list is in order again",
    ]
    path.unlink()
    restarted = watch(path)
    assert restarted.content == 2
    assert "no such file" in restarted.warning


def test_a_copy_stands_in_only_for_its_own_file(tmp_path):
    watch(tmp_path / "autumn", "1").keep_copy()
    with pytest.raises(LabError, match="spring: it is no number"):
        watch(tmp_path / "spring", "one")


def test_a_pipe_is_refused_rather_than_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(LabError, match="not an ordinary file"):
        watch(tmp_path / "pipe")
