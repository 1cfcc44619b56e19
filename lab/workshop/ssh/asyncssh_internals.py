"""All that the workshop uses of asyncssh beyond its documented interface.

asyncssh has no public way to a connection's transport, to other rules for user names, or to the
wording of a refused name. The server does not start unless `check_private_names` passes.
"""

import asyncio
import socket
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import cast

import asyncssh

from lab.errors import LabError
from lab.extras import install_command

_CONNECTION_MODULE = vars(asyncssh.connection)
_saslprep: Callable[[str], str] = _CONNECTION_MODULE.get("saslprep", str)


async def check_private_names() -> None:
    """Raise LabError if asyncssh lacks a name that this module uses.

    Some exist only on a live connection, so this makes one over a socket pair.
    """
    is_present = {
        "connection.saslprep": "saslprep" in _CONNECTION_MODULE,
        "SSHServerConnection._transport": False,
        "SSHServerConnection._send_disconnect": hasattr(
            asyncssh.SSHServerConnection, "_send_disconnect"
        ),
    }

    class Probe(asyncssh.SSHServer):
        def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
            transport = vars(conn).get("_transport")
            is_present["SSHServerConnection._transport"] = isinstance(transport, asyncio.Transport)

    server_end, client_end = socket.socketpair()
    client_end.close()
    throwaway_key = asyncssh.generate_private_key("ssh-ed25519")
    with suppress(asyncssh.Error, OSError):
        await asyncssh.run_server(
            server_end,
            config=None,
            server_factory=Probe,
            server_host_keys=[throwaway_key],
            gss_host=None,
        )
    missing = [name for name, present in is_present.items() if not present]
    if missing:
        raise LabError(
            f"asyncssh {asyncssh.__version__} has no {' or '.join(missing)}, which the workshop"
            f" needs to keep its clients within limits; run: {install_command('asyncssh==2.24.*')}"
        )


def transport_of(connection: asyncssh.SSHServerConnection) -> asyncio.Transport:
    return cast(asyncio.Transport, connection._transport)


def password_as_received(password: str) -> str:
    """Normalise a password as asyncssh does. Raises ValueError for one that it refuses."""
    return _saslprep(password)


def accept_names_in_any_script() -> None:
    """Let every user name through to the lab's own rules.

    SASLprep refuses a Hebrew name that ends in a digit, and every character newer than 2002.
    """
    _CONNECTION_MODULE["saslprep"] = _normalise_name


def reword_illegal_name(connection: asyncssh.SSHServerConnection, message: str) -> None:
    """Have the connection give this message for a name that is not UTF-8, or is very long."""
    send_disconnect = connection._send_disconnect

    def send_reworded(code: int, reason: str, lang: str) -> None:
        is_about_name = code == asyncssh.DISC_ILLEGAL_USER_NAME
        send_disconnect(code, message if is_about_name else reason, lang)

    vars(connection)["_send_disconnect"] = send_reworded


def _normalise_name(name: str) -> str:
    try:
        return _saslprep(name)
    except ValueError:
        return unicodedata.normalize("NFKC", name)
