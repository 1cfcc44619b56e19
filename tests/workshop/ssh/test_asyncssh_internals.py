"""The private names of asyncssh that the server relies on, and what it does without one."""

import asyncssh
import pytest

from lab.errors import LabError
from lab.workshop.server import serve
from lab.workshop.ssh.asyncssh_internals import check_private_names
from lab.workshop.storage.options import ServerOptions


async def test_each_private_name_still_exists():
    await check_private_names()


def rename_transport(monkeypatch):
    """asyncssh goes on working, and keeps its transport under another name."""
    alias = property(lambda self: self._renamed, lambda self, new: setattr(self, "_renamed", new))
    monkeypatch.setattr(asyncssh.SSHServerConnection, "_transport", alias, raising=False)


REMOVALS = {
    "_transport": rename_transport,
    "_send_disconnect": lambda patch: patch.delattr(
        asyncssh.connection.SSHConnection, "_send_disconnect"
    ),
    "saslprep": lambda patch: patch.delattr(asyncssh.connection, "saslprep"),
}


@pytest.mark.parametrize("name", REMOVALS)
async def test_the_server_does_not_start_without_one(name, monkeypatch, lab_home):
    REMOVALS[name](monkeypatch)
    options = ServerOptions(port=0)
    with pytest.raises(LabError, match=rf"asyncssh \S+ has no \w+\.{name}, which"):
        await serve(options, None, announce=lambda facts: pytest.fail("the server started"))
    assert not lab_home.exists()
