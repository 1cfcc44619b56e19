"""The connections that have no seat, and the limits on their time and number."""

import asyncio
from collections import Counter
from typing import Protocol

from lab.workshop import limits


class Connection(Protocol):
    address: str

    def disconnect(self, reason: str) -> None:
        """End the connection, and discard it from those that are pending."""


class PendingConnections:
    """The connections that have no seat. Each may stay a while, and there is room for so many."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._waiting: dict[Connection, asyncio.TimerHandle] = {}

    def add(self, connection: Connection) -> None:
        """Start a connection's time. If there are too many, drop the busiest address's oldest."""
        self.discard(connection)
        self._waiting[connection] = asyncio.get_running_loop().call_later(
            limits.LOGIN_SECONDS, connection.disconnect, "That took too long. Please connect again."
        )
        if len(self._waiting) > self._size:
            # Refusing newcomers would let one machine lock everybody out.
            per_address = Counter(other.address for other in self._waiting)
            oldest = max(self._waiting, key=lambda other: per_address[other.address])
            oldest.disconnect("Too many are logging in at once. Please connect again.")

    def discard(self, connection: Connection) -> None:
        timer = self._waiting.pop(connection, None)
        if timer:
            timer.cancel()

    def disconnect_all(self, reason: str) -> None:
        for connection in list(self._waiting):
            connection.disconnect(reason)
