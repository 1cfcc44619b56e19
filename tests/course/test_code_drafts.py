"""A learner's code is never lost or overwritten."""

import errno
import os

import pytest

from lab.course.code_drafts import CodeDrafts

STARTER = "# starter\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "code" / "mine.py"


@pytest.fixture
def drafts():
    return CodeDrafts()


@pytest.fixture
def fill_disk(monkeypatch):
    """Call it to make every write fail. It returns the function that frees the disk."""

    def refuse(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    def fill():
        fsync = os.fsync
        monkeypatch.setattr(os, "fsync", refuse)
        return lambda: monkeypatch.setattr(os, "fsync", fsync)

    return fill


def files_beside(path):
    return {file.name: file.read_text() for file in path.parent.iterdir()}


def type_into(draft, text):
    draft.edit(text)
    draft.finish_writing()


def notices_a_save(draft):
    return draft.take_outside_save() or draft.take_outside_save()


def test_the_starter_is_written_only_where_there_is_no_file(drafts, path):
    draft = drafts.open(path, STARTER)
    assert path.read_text() == STARTER
    type_into(draft, "mine")
    assert CodeDrafts().open(path, STARTER).text == "mine"
    assert files_beside(path) == {"mine.py": "mine"}
    path.unlink()
    assert drafts.open(path, STARTER).text == STARTER


def test_only_another_programs_save_counts_as_one(drafts, path):
    draft = drafts.open(path, STARTER)
    type_into(draft, "mine")
    assert not notices_a_save(draft)
    os.utime(path, ns=(1, 1))
    assert notices_a_save(draft)
    assert not notices_a_save(draft)
    assert files_beside(path) == {"mine.py": "mine"}


def test_a_file_that_is_half_written_is_not_taken(drafts, path):
    draft = drafts.open(path, STARTER)
    path.write_text("")
    assert not draft.take_outside_save()
    path.write_text("whole")
    assert notices_a_save(draft)
    assert draft.text == "whole"


@pytest.mark.parametrize("typed_first", [True, False])
def test_an_outside_save_that_meets_typing_keeps_both(drafts, path, typed_first):
    draft = drafts.open(path, STARTER)
    for count in (1, 2):
        if typed_first:
            type_into(draft, f"typed {count}")
        path.write_text(f"outside {count}")
        type_into(draft, f"typed {count}")
        assert notices_a_save(draft)
        assert draft.text == f"outside {count}"
        assert f"mine.kept-{count}.py" in draft.remark
    assert files_beside(path) == {
        "mine.py": "outside 2",
        "mine.kept-1.py": "typed 1",
        "mine.kept-2.py": "typed 2",
    }


def test_a_file_that_cannot_be_read_is_left_alone(drafts, path):
    path.parent.mkdir()
    path.write_text("\0binary")
    draft = drafts.open(path, STARTER)
    assert "not plain text" in draft.remark
    type_into(draft, "a")
    type_into(draft, "ab")
    assert files_beside(path) == {"mine.py": "\0binary", "mine.kept-1.py": "ab"}


def test_a_link_stays_a_link(drafts, path, tmp_path):
    path.parent.mkdir()
    (tmp_path / "real.py").write_text("old")
    path.symlink_to(tmp_path / "real.py")
    type_into(drafts.open(path, STARTER), "new")
    assert (tmp_path / "real.py").read_text() == "new"


def test_a_full_disk_spoils_neither_the_file_nor_the_draft(drafts, path, fill_disk):
    draft = drafts.open(path, STARTER)
    type_into(draft, "saved")
    free_disk = fill_disk()
    type_into(draft, "unsaved")
    assert draft.failure == "No space left on device"
    assert files_beside(path) == {"mine.py": "saved"}
    path.write_text("outside")
    assert not notices_a_save(draft)
    assert drafts.open(path, STARTER).text == "unsaved"
    assert drafts.close().endswith("Copy your code from here:\n\nunsaved")
    free_disk()
    assert drafts.close() == ""
    assert files_beside(path) == {"mine.py": "outside", "mine.kept-1.py": "unsaved"}
