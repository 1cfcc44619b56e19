import os
import threading
from contextlib import contextmanager

import pytest
from driving import PATIENCE


@pytest.fixture
def slow_disk(monkeypatch):
    """A context in which no file gets to disk. Waiting for one on the event loop fails the test."""
    is_free, fsync = threading.Event(), os.fsync

    def slow_fsync(descriptor):
        assert threading.current_thread() is not threading.main_thread()
        is_free.wait(PATIENCE)
        fsync(descriptor)

    @contextmanager
    def stalled():
        monkeypatch.setattr(os, "fsync", slow_fsync)
        try:
            yield
        finally:
            is_free.set()

    return stalled
