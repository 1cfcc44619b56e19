"""Keeping a screen's key behind those that were typed into a field before it."""

import asyncio

from textual.widget import Widget


async def wait_for_queued_keys(field: Widget) -> None:
    """Wait until a field has taken the keys that came in one burst with a screen's key."""
    are_taken = asyncio.Event()
    if field.call_later(are_taken.set):
        await are_taken.wait()
