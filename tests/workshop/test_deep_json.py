"""JSON that is nested too deeply for Python's parser is refused like any other bad JSON."""

from unittest.mock import Mock

import pytest

from lab import LabError
from lab.workshop.seats.save_receiver import SaveReceiver
from lab.workshop.storage.options import ServerOptions

DEEP = b"[" * 100_000


def test_in_the_remembered_options(tmp_path):
    (tmp_path / "options.json").write_bytes(DEEP)
    with pytest.raises(LabError, match="--forget"):
        ServerOptions.remembered(tmp_path)


def test_from_a_seat(caplog):
    writer = Mock()
    SaveReceiver(writer, "ann", Mock()).receive(DEEP)
    writer.saver.submit.assert_not_called()
    assert "cannot be saved" in caplog.text
