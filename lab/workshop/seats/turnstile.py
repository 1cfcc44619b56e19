"""Lets a rush of logins start their seats a few at a time."""

import asyncio
import os
from collections.abc import Callable
from contextlib import suppress

from lab.workshop import limits


class Turnstile:
    """Hundreds of seats that start together would leave the seated no share of the processor.

    In turn they take no longer in all, and the first are in at once.
    """

    def __init__(self) -> None:
        self._turns = asyncio.Semaphore(limits.STARTS_PER_CORE * _usable_cores())

    async def take_turn(self) -> Callable[[], None]:
        """Wait for a turn, and return what ends it. That may be called more than once.

        A turn also ends by itself, and nobody waits so long that their login would time out.
        """
        with suppress(TimeoutError):
            async with asyncio.timeout(limits.LOGIN_SECONDS / 2):
                await self._turns.acquire()
                return self._begin_turn()
        return lambda: None

    def _begin_turn(self) -> Callable[[], None]:
        def end_turn() -> None:
            if not timer.cancelled():
                timer.cancel()
                self._turns.release()

        timer = asyncio.get_running_loop().call_later(limits.START_SECONDS, end_turn)
        return end_turn


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # Not on macOS.
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
